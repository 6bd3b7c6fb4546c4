// The editor's lists of places, zones, obstacles and robots.

import {create, element, find, input, keepChildren, say} from "../dom.js";
import {isSelected, selectItems} from "../model/editing.js";
import {NOUNS, capitalised, summaryOf} from "../model/format.js";
import {KINDS} from "../model/items.js";
import {state, watch} from "../model/state.js";
import {reveal} from "../stage/view.js";

/** A scan has thousands of obstacles. The rest are found by name, or on the map. */
const MOST_LISTED = 60;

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
      find(".note", HTMLElement, row).textContent = summaryOf(item);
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
