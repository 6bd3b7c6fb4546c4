// The unsaved changes and their conflicts; undo, redo, discard and save.

import {create, element, onClick, say, showList} from "../dom.js";
import {subjectOf} from "../model/changes.js";
import {discardChanges, keepBoth, keepMine, keepTheirs, redo, undo} from "../model/draft.js";
import {deleteSelection} from "../model/editing.js";
import {capitalised, counted, describeItem, summaryOf} from "../model/format.js";
import {state, watch} from "../model/state.js";
import {saveChanges} from "../service/saving.js";

/** More changes than this are only counted. */
const MOST_LISTED = 100;

/** @param {Change} change */
function describeChange(change) {
  const {before, after} = change, subject = describeItem(subjectOf(change));
  if (!before || !after) return `${after ? "Add" : "Delete"} ${subject}`;
  return before.name === after.name ? `Change ${subject}` : `Rename ${subject} to “${after.name}”`;
}

/** @param {Conflict} conflict */
function describeConflict({change, theirs}) {
  const {before, after} = change, yours = after ? "edited" : "deleted";
  if (!theirs) {
    const item = subjectOf(change);
    return `Someone else has ${item.unique ? "deleted or renamed" : "changed or deleted"} ` +
      `${describeItem(item)}, which you ${yours}.`;
  }
  return before && before.name === theirs.name ?
    `Someone else has changed ${describeItem(theirs)}, which you ${yours}.` :
    `Someone else has added ${describeItem(theirs)} too.`;
}

/**
 * Both versions in brief, or, where that would not tell them apart, the parts that differ.
 * @param {Conflict} conflict
 * @returns {string[]}
 */
function describeVersions({change: {after: mine}, theirs}) {
  if (!mine || !theirs) return [];
  if (summaryOf(mine) !== summaryOf(theirs)) {
    return [`Mine: ${summaryOf(mine)}`, `Theirs: ${summaryOf(theirs)}`];
  }
  const parts = Object.keys({...mine.body, ...theirs.body})
    .filter((part) => JSON.stringify(mine.body[part]) !== JSON.stringify(theirs.body[part]));
  return parts.length ? [`They differ in: ${parts.join(", ")}`] : [];
}

/** @param {Conflict} conflict */
function conflictCard(conflict) {
  /** @param {string} label @param {(conflict: Conflict) => void} resolve */
  const choice = (label, resolve) => create("button", {onclick: () => resolve(conflict)}, label);
  const both = conflict.theirs && conflict.change.after ? [choice("Keep both", keepBoth)] : [];
  return create("li", {className: "warning"}, create("p", {}, describeConflict(conflict)),
    ...describeVersions(conflict).map((text) => create("div", {className: "note"}, text)),
    create("div", {className: "buttons"},
      choice("Keep mine", keepMine), choice("Keep theirs", keepTheirs), ...both));
}

function showChanges() {
  const {changes, conflicts, saving} = state;
  const unsaved = counted(changes.length, "unsaved change");
  say(element("change-count"), changes.length ? String(changes.length) : "");
  say(element("unsaved-note"),
    changes.length ? `Plans use the saved map, without your ${unsaved}.` : "");
  say(element("save-status"), saving ? "Saving…" :
    conflicts.length ? `${counted(conflicts.length, "conflict")} to resolve before saving` :
      changes.length ? capitalised(unsaved) : "All saved");
  showList(element("change-list"), changes.slice(-MOST_LISTED).map(describeChange));
  element("edit-fields").toggleAttribute("disabled", saving);
  element("undo").toggleAttribute("disabled", saving || !state.undoable.length);
  element("redo").toggleAttribute("disabled", saving || !state.redoable.length);
  element("discard").toggleAttribute("disabled", saving || !changes.length);
  // Not `disabled`: the click that takes the focus from a field must save what was typed there.
  element("save").setAttribute("aria-disabled",
    `${saving || !changes.length || conflicts.length > 0}`);
}

/** @param {KeyboardEvent} event */
function shortcut(event) {
  const {target, shiftKey} = event;
  if (state.mode !== "edit" || !(target instanceof HTMLElement) || target.closest("dialog")) return;
  const isTyping = target.matches("textarea, input:not([type=checkbox])");
  const save = () => {
    if (isTyping) target.blur();
    saveChanges();
  };
  /** @type {Record<string, () => void>} */
  const actions = event.ctrlKey || event.metaKey ?
    {s: save, ...isTyping ? {} : {z: shiftKey ? redo : undo, y: redo}} :
    isTyping ? {} : {delete: deleteSelection, backspace: deleteSelection};
  const action = actions[event.key.toLowerCase()];
  if (!action) return;
  event.preventDefault();
  action();
}

export function startChanges() {
  watch(["changes", "conflicts", "saving", "undoable", "redoable"], showChanges);
  watch(["conflicts"], () => {
    element("conflicts").replaceChildren(...state.conflicts.map(conflictCard));
    element("conflicts").hidden = state.conflicts.length === 0;
  });
  watch(["editProblem"], () => say(element("edit-problem"), state.editProblem));
  onClick("undo", undo);
  onClick("redo", redo);
  onClick("discard", discardChanges);
  onClick("save", saveChanges);
  document.addEventListener("keydown", shortcut);
  addEventListener("beforeunload", (event) => {
    if (state.changes.length) event.preventDefault();
  });
}
