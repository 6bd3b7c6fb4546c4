// Ties a field of the editor to a part of the selected item.

import {element, find, input, readNumber, showNumber} from "../dom.js";
import {changeSelection, selectedItem} from "../model/editing.js";
import {LEAST_CORNERS, ringOf} from "../model/geometry.js";
import {update, watch} from "../model/state.js";

/**
 * Runs while one item of these kinds is selected, and whenever it changes.
 * @param {Kind[]} kinds
 * @param {(item: Item) => void} show
 */
export function watchSelected(kinds, show) {
  watch(["selection", "dragged"], () => {
    const item = selectedItem();
    if (item && kinds.includes(item.kind)) show(item);
  });
}

/**
 * @param {string} id
 * @param {Kind[]} kinds
 * @param {(item: Item) => void} show
 * @param {(item: Item) => Item} change gives the same item to refuse what was typed
 */
export function bindField(id, kinds, show, change) {
  watchSelected(kinds, show);
  element(id).addEventListener("change", () => {
    const item = selectedItem();
    if (!item || !kinds.includes(item.kind)) return;
    const changed = change(item);
    changeSelection(() => changed);
    if (changed === item && element(id) instanceof HTMLInputElement) show(item);
  });
}

/**
 * @param {string} id
 * @param {Kind} kind
 * @param {(item: Item) => number | undefined} get
 * @param {(item: Item, value: number | undefined) => Item} set gets no value from an empty field
 */
export function bindNumber(id, kind, get, set) {
  const field = input(id);
  bindField(id, [kind], (item) => showNumber(field, get(item)),
    (item) => set(item, readNumber(field)));
}

/**
 * @param {string} id
 * @param {Kind} kind
 * @param {(item: Item) => boolean} get
 * @param {(item: Item, checked: boolean) => Item} set
 */
export function bindSwitch(id, kind, get, set) {
  const field = input(id);
  bindField(id, [kind], (item) => {
    field.checked = get(item);
  }, (item) => set(item, field.checked));
}

/**
 * Takes pairs of numbers with anything between them, so Nav2's [[x, y], ...] may be pasted.
 * @param {string} text
 * @returns {Ring | null}
 */
function readCorners(text) {
  const values = text.split(/[\s,;[\]()"']+/).filter(Boolean).map(Number);
  if (values.length % 2 || !values.every(Number.isFinite)) return null;
  const ring = ringOf(values);
  return ring.length >= LEAST_CORNERS ? ring : null;
}

/**
 * A text area with a corner on each line.
 * @param {string} id
 * @param {Kind[]} kinds
 * @param {(item: Item) => Ring} get
 * @param {(item: Item, ring: Ring) => Item} set
 */
export function bindCorners(id, kinds, get, set) {
  const field = find(`#${id}`, HTMLTextAreaElement);
  bindField(id, kinds, (item) => {
    field.value = get(item).map((corner) => corner.join(", ")).join("\n");
  }, (item) => {
    const ring = readCorners(field.value);
    if (!ring) update({editProblem: "An outline needs three corners or more, each as “x, y”."});
    return ring ? set(item, ring) : item;
  });
}
