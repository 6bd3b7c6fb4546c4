// What the user can do to the map's items: pick, add, change, rename and delete them.

import {toPixel} from "./camera.js";
import {edit, shownEnvironment} from "./draft.js";
import {describeItem, NOUNS} from "./format.js";
import {boxAround, contains, distance, distanceToLine, longestSide, middleOf, overlap}
  from "./geometry.js";
import {makeItem, named, unusedName, withMembers} from "./items.js";
import {state, update} from "./state.js";

/** How near the pointer must be to a place, or to the edge of a speck or a thin wall. */
const PLACE_PIXELS = 10;
const EDGE_PIXELS = 4;

/** The daemon's rule, which keeps a robot's name fit for a file name and a metric's label. */
const ROBOT_NAME = /^[A-Za-z0-9][A-Za-z0-9._-]{0,63}$/;

/**
 * The place whose dot or name is at the point.
 * @param {Point} point
 * @returns {Item | null}
 */
export function placeAt(point) {
  const environment = shownEnvironment();
  /** @param {Item} place */
  const pixels = ({box}) => distance(middleOf(box), point) * state.camera.scale;
  const pixel = boxAround(toPixel(state.camera, point), 0);
  const label = state.placeLabels.find(({box}) => overlap(box, pixel));
  return environment && (environment.places.filter((place) => pixels(place) <= PLACE_PIXELS)
    .sort((a, b) => pixels(a) - pixels(b))[0] || (label ? label.place : null));
}

/**
 * The smallest item at the point, which the larger ones would otherwise hide.
 * @param {Point} point
 * @returns {Item | null}
 */
export function itemAt(point) {
  const environment = shownEnvironment();
  if (!environment) return null;
  const reach = EDGE_PIXELS / state.camera.scale, near = boxAround(point, 2 * reach);
  /** @param {Item[]} areas */
  const smallest = (areas) => areas.filter(({box, rings}) => overlap(box, near) &&
    (contains(rings, point) ||
      rings.some((ring) => distanceToLine([...ring, ring[0]], point) <= reach)))
    .sort((a, b) => longestSide(a.box) - longestSide(b.box))[0];
  return placeAt(point) || smallest(environment.obstacles) || smallest(environment.zones) || null;
}

/** @param {Item} item */
export const isSelected = (item) => state.selection.some(({key}) => key === item.key);

/** @param {Item[]} selection */
export const selectItems = (selection) => update({selection, editProblem: ""});

/** The selected item, as a drag has it, if there is just one. */
export const selectedItem = () =>
  state.selection.length === 1 ? (state.dragged || state.selection)[0] : null;

/** @param {Kind} kind @param {object} body */
export function addItem(kind, body) {
  if (!state.draft) return;
  update({tool: null, sketch: null});
  edit([{before: null, after: makeItem(kind, unusedName(state.draft[kind], NOUNS[kind]), body)}]);
}

/** @param {(item: Item, index: number) => Item} change */
export const changeSelection = (change) =>
  edit(state.selection.map((before, index) => ({before, after: change(before, index)})));

/** Makes a drag's result one change. */
export function dropSelection() {
  const {dragged} = state;
  if (dragged) changeSelection((_, index) => dragged[index]);
}

/**
 * Changes the zones that name a robot to follow its new name, or to do without it.
 * @param {Item} item
 * @param {string[]} names
 * @returns {Change[]}
 */
function zonesFollowing(item, names) {
  if (item.kind !== "robots" || !state.draft) return [];
  return state.draft.zones.filter(({body}) => (body.robots || []).includes(item.name))
    .map((before) => {
      const robots = before.body.robots
        .flatMap((/** @type {string} */ name) => name === item.name ? names : [name]);
      return {before, after: withMembers(before, {robots})};
    });
}

/** @param {Item} item @param {string} name @returns {string} empty if the name will do */
function nameFault({kind}, name) {
  if (!name) return kind === "obstacles" ? "" : `A ${NOUNS[kind]} needs a name.`;
  if (kind === "robots" && !ROBOT_NAME.test(name)) {
    return "A robot’s name has up to 64 letters, digits, dots, dashes and underscores.";
  }
  const taken = state.draft && named(state.draft[kind], name);
  return taken ? `There is already ${describeItem(taken)}.` : "";
}

/** @param {Item} before @param {string} name */
export function renameItem(before, name) {
  if (name === before.name) return;
  const editProblem = nameFault(before, name);
  const after = makeItem(before.kind, name, before.body);
  if (editProblem) update({editProblem});
  else edit([{before, after}, ...zonesFollowing(before, [name])], [after]);
}

export function deleteSelection() {
  const zones = state.selection.flatMap((item) => zonesFollowing(item, []));
  const orphan = zones.find(({after}) => after && !after.body.robots.length);
  if (orphan && orphan.before) {
    const zone = describeItem(orphan.before);
    update({editProblem: `First change or delete ${zone}, which is for this robot alone.`});
  } else {
    edit([...zones, ...state.selection.map((before) => ({before, after: null}))], []);
  }
}
