// Unsaved changes, and how they merge with a map that someone else changes meanwhile.
//
// A change names the item that it replaces by value, not by name or position. So it applies to any
// revision that still has that item, and where the item is gone, someone else has touched it.

/** @param {Item | null} a @param {Item | null} b */
const same = (a, b) => (a && a.key) === (b && b.key);

/** @param {Item[]} items */
export const keysOf = (items) => new Set(items.map(({key}) => key));

/** @param {Change[]} changes */
export const itemsAdded = (changes) => changes.flatMap(({after}) => after || []);

/** @param {Change} change @returns {Change} */
export const inverse = ({before, after}) => ({before: after, after: before});

/** @param {Change} change @returns {Item} the one that it replaces, or else the one that it adds */
export const subjectOf = ({before, after}) => /** @type {Item} */ (before || after);

/**
 * Adds a change to the list. One that continues an earlier change is folded into it.
 * @param {Change[]} changes
 * @param {Change} next
 */
export function addChange(changes, next) {
  const earlier = changes.find(({before, after}) =>
    same(after, next.before) && (after || same(before, next.after)));
  const folded = {before: (earlier || next).before, after: next.after};
  const others = changes.filter((change) => change !== earlier);
  return same(folded.before, folded.after) ? others : [...others, folded];
}

/**
 * A replaced item keeps its position. Of several equal items, a change takes one.
 * @param {Item[]} items
 * @param {Change[]} changes
 */
export function applyChanges(items, changes) {
  const left = new Set(changes);
  const touched = new Set(changes.map(({before}) => before && before.key));
  const kept = items.flatMap((item) => {
    const change = touched.has(item.key) && [...left].find(({before}) => same(before, item));
    if (!change) return [item];
    left.delete(change);
    return change.after || [];
  });
  return [...kept, ...itemsAdded([...left])];
}

/** @param {Item[]} saved @param {Change[]} changes */
const untouchedItems = (saved, changes) =>
  applyChanges(saved, changes.map(({before}) => ({before, after: null})));

/**
 * The item that goes by the same name, if that name identifies it.
 * @param {Item[]} items
 * @param {Item | null} item
 */
export const namesake = (items, item) => item && item.unique &&
  items.find(({kind, name}) => kind === item.kind && name === item.name) || null;

/**
 * What is left to do on a new revision: a save that was cut short, or someone else, may have made
 * some of the changes already.
 * @param {Item[]} saved
 * @param {Change[]} changes
 * @returns {Change[]}
 */
export function rebaseChanges(saved, changes) {
  const untouched = untouchedItems(saved, changes);
  const present = keysOf(saved), kept = keysOf(untouched);
  const mine = keysOf(itemsAdded(changes));
  return changes.flatMap(/** @returns {Change[]} */ ({before, after}) => {
    const isThere = Boolean(before && present.has(before.key));
    if (after && !kept.has(after.key)) return [{before, after}];
    const theirs = namesake(untouched, before);
    // Theirs, in place of an item that is to be deleted, is a conflict and must stay one.
    return isThere || (theirs && !mine.has(theirs.key) && !after) ? [{before, after: null}] : [];
  });
}

/**
 * @param {Item[]} saved
 * @param {Change[]} changes
 * @returns {Conflict[]}
 */
export function findConflicts(saved, changes) {
  if (!changes.length) return [];
  const untouched = untouchedItems(saved, changes);
  const present = keysOf(saved);
  return changes.flatMap((change) => {
    const {before, after} = change;
    if (before && !present.has(before.key)) return [{change, theirs: namesake(untouched, before)}];
    const keepsName = before && after && before.name === after.name;
    const theirs = keepsName ? null : namesake(untouched, after);
    return theirs ? [{change, theirs}] : [];
  });
}
