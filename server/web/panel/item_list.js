// The editor's lists of places, zones, obstacles and robots.

import {create, element, find, input, keepChildren, say} from "../dom.js";
import {isSelected, selectItems} from "../model/editing.js";
import {NOUNS, capitalised, describeDrive, describeRules, inDegrees} from "../model/format.js";
import {KINDS, targetOf} from "../model/items.js";
import {state, watch} from "../model/state.js";
import {reveal} from "../stage/view.js";

/** A scan has thousands of obstacles. The rest are found by name, or on the map. */
const MOST_LISTED = 60;

/** @param {Item} item */
function summary({kind, body, rings}) {
  if (kind === "zones") return describeRules(body).join(", ");
  if (kind === "robots") return describeDrive(body);
  if (kind === "obstacles") return `${rings[0].length} corners`;
  const {x, y, theta} = targetOf(body);
  const position = [x, y].map((value) => Number(value.toFixed(2))).join(", ");
  return theta === undefined ? position : `${position}, ${inDegrees(theta)}°`;
}

/** @param {Kind} kind */
function makeList(kind) {
  /** @type {Item[]} */
  let listed = [];
  const count = create("span", {className: "note"}), rest = create("p", {className: "note"});
  const rows = create("div", {className: "item-rows"});
  /** @param {number} index */
  const makeRow = (index) => create("button", {onclick: () => {
    const item = listed[index];
    selectItems([item]);
    element("inspector").scrollIntoView({block: "nearest"});
    if (kind !== "robots") reveal(item.box);
  }}, create("span", {}), create("span", {className: "note"}));

  const show = () => {
    const wanted = input("item-filter").value.trim().toLowerCase();
    const items = (state.draft ? state.draft[kind] : [])
      .filter(({name}) => name.toLowerCase().includes(wanted));
    listed = items.slice(0, MOST_LISTED);
    count.textContent = String(items.length);
    say(rest, items.length > listed.length ? `and ${items.length - listed.length} more` : "");
    keepChildren(rows, listed.length, makeRow).forEach((row, index) => {
      const item = listed[index];
      find("span", HTMLElement, row).textContent = item.name || `Unnamed ${NOUNS[kind]}`;
      find(".note", HTMLElement, row).textContent = summary(item);
      row.setAttribute("aria-current", String(isSelected(item)));
    });
  };
  watch(["draft", "selection"], show);
  input("item-filter").addEventListener("input", show);
  return create("details", {id: `list-${kind}`, open: kind !== "obstacles"},
    create("summary", {}, `${capitalised(kind)} `, count), rows, rest);
}

export function startItemLists() {
  element("item-lists").append(...KINDS.map(makeList));
}
