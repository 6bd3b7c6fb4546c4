// Saves the unsaved changes, item by item. Each call names the revision that the one before made,
// so nothing that someone else wrote in between is overwritten.

import {itemsAdded, namesake, subjectOf} from "../model/changes.js";
import {daemonText, describeItem} from "../model/format.js";
import {isArea, writeEnvironment, writeItem} from "../model/items.js";
import {state, update} from "../model/state.js";
import {call, environmentRoute} from "./client.js";
import {refreshEnvironment} from "./environments.js";

/** Each call writes the map to the disk, so more changes than this go as one whole map. */
const MOST_ITEM_CALLS = 50;

/** How often a save starts again, on a map that others keep changing elsewhere. */
const ATTEMPTS = 5;

/** @typedef {{method: string, route: string, body?: object, item?: Item}} Write */

/**
 * Pairs each new item with the one that it overwrites, in an order that is safe to stop in: robots
 * come before the zones that name them, and an obstacle is added before another is taken away.
 * @param {Change[]} changes
 * @returns {Change[]}
 */
function inSavingOrder(changes) {
  const removed = new Set(changes.flatMap(({before}) => before || []));
  const added = itemsAdded(changes);
  const puts = changes.flatMap(({before, after}) => {
    if (!after) return [];
    const inPlace = isArea(after.kind) && before && !namesake(added, before) ? before : null;
    const overwritten = namesake([...removed], after) || inPlace;
    if (overwritten) removed.delete(overwritten);
    return [{before: overwritten, after}];
  });
  const deletes = [...removed].map((before) => ({before, after: null}));
  return [
    ...puts.filter(({after}) => after.kind === "robots"),
    ...puts.filter(({after}) => after.kind !== "robots"),
    ...deletes.filter(({before}) => before.kind !== "robots"),
    ...deletes.filter(({before}) => before.kind === "robots"),
  ];
}

/**
 * The change's edit route below the environment's, or null if it has none.
 * @param {Item[]} list the items of its kind, as the daemon has them by then
 * @param {Change} change
 */
function routeOf(list, change) {
  const {before, after} = change, {kind, name} = subjectOf(change);
  const others = list.filter((item) => item.name === name).length - (before ? 1 : 0);
  // A browser takes "." and ".." in a URL as steps between folders, however they are encoded.
  const byName = !/^\.{0,2}$/.test(name) && others === 0 && (!after || after.name === name);
  if (byName) return `/${kind}/${encodeURIComponent(name)}`;
  if (!before || !isArea(kind)) return null;
  return `/${kind}?index=${list.findIndex(({key}) => key === before.key)}`;
}

/**
 * @param {Environment} saved
 * @param {Environment} draft
 * @param {Change[]} changes
 * @returns {Write[]}
 */
function planWrites(saved, draft, changes) {
  const whole = () => [{method: "PUT", route: "", body: writeEnvironment(draft)}];
  if (changes.length > MOST_ITEM_CALLS) return whole();
  const lists = {...saved};
  const writes = [];
  for (const change of inSavingOrder(changes)) {
    const {before, after} = change, item = after || subjectOf(change);
    const list = lists[item.kind] = [...lists[item.kind]];
    const route = routeOf(list, change);
    if (route === null) return whole();
    writes.push(after ? {method: "PUT", route, body: writeItem(after), item} :
      {method: "DELETE", route, item});
    const index = before ? list.findIndex(({key}) => key === before.key) : list.length;
    list.splice(index, 1, ...after ? [after] : []);
  }
  return writes;
}

/**
 * Stops at the first write that is refused.
 * @param {Environment} saved
 * @param {Write[]} writes
 * @returns {Promise<{problem: Problem, item?: Item} | null>}
 */
async function send({name, revision: first}, writes) {
  let revision = first;
  for (const {method, route, body, item} of writes) {
    const headers = {"If-Match": `"${revision}"`, "Content-Type": "application/json"};
    const {value, problem} =
      await call(environmentRoute(name) + route, {method, headers, body: JSON.stringify(body)});
    if (problem) return {problem, item};
    revision = value.revision;
    update({mapWarnings: value.warnings});
  }
  return null;
}

/** @returns {Promise<Partial<State>>} what to tell the user */
async function saveAndMerge() {
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    const {environment, draft, changes, conflicts} = state;
    if (!environment || !draft || !changes.length || conflicts.length) return {};
    const added = itemsAdded(changes);
    const twin = added.find((item) => item.unique && namesake(added, item) !== item);
    if (twin) return {editProblem: `Two are named “${twin.name}”: rename one.`, selection: [twin]};

    const refusal = await send(environment, planWrites(environment, draft, changes));
    // After a refusal or a lost answer, the new revision tells which changes were made.
    const unread = await refreshEnvironment(refusal ? [] : changes);
    if (unread) return {editProblem: `${daemonText(unread.detail)} Your changes are kept here.`};
    if (!refusal) return {};
    const {problem, item} = refusal;
    if (problem.code === "revision_mismatch") continue;
    const editProblem =
      `Could not save ${item ? describeItem(item) : "the map"}: ${problem.detail}`;
    return {editProblem, selection: added.filter((other) => other === item)};
  }
  return {editProblem: "Others keep changing this map. Your changes are kept here; save again."};
}

export async function saveChanges() {
  if (state.saving) return;
  update({saving: true, editProblem: ""});
  update({...await saveAndMerge(), saving: false});
}
