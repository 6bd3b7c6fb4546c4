// The map as the user has edited it: the unsaved changes, undo and redo, and ending conflicts.

import {addChange, applyChanges, findConflicts, inverse, itemsAdded, keysOf, rebaseChanges}
  from "./changes.js";
import {makeItem, unusedName, withItems} from "./items.js";
import {state, update} from "./state.js";

/** @type {import("./state.js").Keys} */
export const SHOWN_KEYS = ["environment", "draft", "mode"];

/** Plans are made on the saved map, so only the editor shows the draft. */
export const shownEnvironment = () => state.mode === "edit" ? state.draft : state.environment;

/** @param {string} name of an environment */
const storageKey = (name) => `rvgd-changes-${name}`;

/**
 * Keeps the changes over a reload of the tab, and while it shows another map.
 * @param {string} name
 * @param {Change[]} changes
 */
export function storeChanges(name, changes) {
  sessionStorage.removeItem(storageKey(name));
  /** @param {Item | null} item */
  const brief = (item) => item && [item.kind, item.name, item.body, item.unique];
  const text = JSON.stringify(changes.map(({before, after}) => [brief(before), brief(after)]));
  try {
    if (changes.length) sessionStorage.setItem(storageKey(name), text);
  } catch (full) {
    // The changes are still in memory, and the browser asks before it leaves the page.
  }
}

/** @param {string} name @returns {Change[]} */
function storedChanges(name) {
  /** @param {Parameters<typeof makeItem> | null} brief */
  const read = (brief) => brief && makeItem(...brief);
  /** @type {any[][]} */
  const pairs = JSON.parse(sessionStorage.getItem(storageKey(name)) || "[]");
  return pairs.map(([before, after]) => ({before: read(before), after: read(after)}));
}

/**
 * Stores the changes, and gives the parts of the state that follow from them.
 * @param {Environment} environment
 * @param {Change[]} changes
 * @param {Item[]} selection
 * @returns {Partial<State>}
 */
function draftState(environment, changes, selection) {
  storeChanges(environment.name, changes);
  const items = applyChanges(environment.items, changes);
  const keys = keysOf(items);
  return {
    changes,
    draft: changes.length ? withItems(environment, items) : environment,
    conflicts: findConflicts(environment.items, changes),
    selection: selection.filter(({key}) => keys.has(key)),
    dragged: null,
  };
}

/**
 * The editor's state on an environment that was just read. Unsaved changes carry over.
 * @param {Environment | null} environment
 * @param {Change[]} unsaved
 * @returns {Partial<State>}
 */
export function draftOn(environment, unsaved = state.changes) {
  const fresh = {undoable: [], redoable: [], editProblem: "", tool: null, sketch: null};
  if (!environment) return {...fresh, changes: [], draft: null, conflicts: [], selection: []};
  const {name, items} = environment;
  if (state.environment && state.environment.name === name) {
    return draftState(environment, rebaseChanges(items, unsaved), state.selection);
  }
  return {...fresh, ...draftState(environment, rebaseChanges(items, storedChanges(name)), [])};
}

/**
 * @param {Change[]} changes all that are then unsaved
 * @param {Item[]} selection
 * @param {Partial<State>} history
 */
function commit(changes, selection, history) {
  if (!state.environment || state.saving) return;
  update({...draftState(state.environment, changes, selection), editProblem: "", ...history});
}

/** @param {Change[]} action */
const remembering = (action) => ({undoable: [...state.undoable, action], redoable: []});

/**
 * Makes the changes, as one action to undo.
 * @param {Change[]} given
 * @param {Item[]} selection
 */
export function edit(given, selection = itemsAdded(given)) {
  const action = given.filter(({before, after}) => !before || !after || before.key !== after.key);
  if (!action.length) update({dragged: null});
  else commit(action.reduce(addChange, state.changes), selection, remembering(action));
}

/** @param {"undoable" | "redoable"} from @param {"undoable" | "redoable"} to */
function revertLast(from, to) {
  if (!state[from].length) return;
  const action = state[from][state[from].length - 1].map(inverse).reverse();
  commit(action.reduce(addChange, state.changes), itemsAdded(action),
    {[from]: state[from].slice(0, -1), [to]: [...state[to], action]});
}

export const undo = () => revertLast("undoable", "redoable");
export const redo = () => revertLast("redoable", "undoable");
export const discardChanges = () => edit(state.changes.map(inverse), []);

/**
 * The item that the change replaces, if the saved map still has it.
 * @param {Change} change
 */
const savedOriginal = ({before}) => before && state.environment &&
  state.environment.items.find(({key}) => key === before.key) || null;

/**
 * Puts other changes in the place of one that conflicts.
 * @param {Change} change
 * @param {Change[]} replacements
 * @param {Change} effect on the user's own item, for undo
 */
function resolve(change, replacements, effect) {
  const others = state.changes.filter((other) => other !== change);
  commit(replacements.reduce(addChange, others), itemsAdded([effect]), remembering([effect]));
}

/** @param {Conflict} conflict */
export function keepMine({change, theirs}) {
  const original = savedOriginal(change), mine = change.after;
  const replacements = [{before: theirs, after: mine}, {before: original, after: null}];
  resolve(change, replacements, {before: theirs, after: mine});
}

/** @param {Conflict} conflict */
export function keepTheirs({change, theirs}) {
  resolve(change, [], {before: change.after, after: savedOriginal(change) || theirs});
}

/**
 * The user's item takes another name.
 * @param {Conflict} conflict
 */
export function keepBoth({change}) {
  const mine = change.after;
  if (!mine || !state.draft) return;
  const after = makeItem(mine.kind, unusedName(state.draft[mine.kind], mine.name), mine.body);
  resolve(change, [{before: savedOriginal(change), after}], {before: mine, after});
}
