// The selected item's handles: a place's pose, or an area's corners and the middles of its sides.

import {copyTemplate, drag, element, keepChildren} from "../dom.js";
import {rounded, visibleBox} from "../model/camera.js";
import {changeSelection, dropSelection, selectedItem} from "../model/editing.js";
import {LEAST_CORNERS, boxAround, distance, openRing, overlap} from "../model/geometry.js";
import {targetOf, withRings, withTarget} from "../model/items.js";
import {state, update, watch} from "../model/state.js";
import {heading} from "../model/waypoints.js";
import {gripOf, makeMovable, makeTurnable, onDeleteKey, pin, pinPose} from "./handles.js";
import {pointOf} from "./view.js";

/** With more corners in view, their handles would hide the outline; zooming in brings them. */
const MOST_CORNERS = 120;

/** A side shorter than this many pixels has no room for a handle between its corners. */
const LEAST_SIDE_PIXELS = 48;

/** @typedef {{ring: number, index: number, point: Point}} Corner */

/** @type {Corner[]} */
let corners = [];

/** @type {Corner[]} each as the corner that a drag of it inserts */
let middles = [];

/** @param {(item: Item) => Item} change of the item as it was before the drag */
const preview = (change) => update({dragged: state.selection.map(change)});

/**
 * @param {Item} area
 * @param {Corner} corner
 * @param {number} removed how many corners go
 * @param {Point[]} added
 */
function splicedArea(area, {ring, index}, removed, ...added) {
  const rings = area.rings.map((points) => [...openRing(points)]);
  rings[ring].splice(index, removed, ...added);
  return withRings(area, rings);
}

/** @param {number} number */
function cornerHandle(number) {
  const handle = copyTemplate("corner-handle");
  makeMovable(handle, () => corners[number].point, (point) =>
    preview((area) => splicedArea(area, corners[number], 1, rounded(state.camera, point))),
  dropSelection);
  const remove = () => changeSelection((area) =>
    openRing(area.rings[corners[number].ring]).length > LEAST_CORNERS ?
      splicedArea(area, corners[number], 1) : area);
  onDeleteKey(handle, remove);
  handle.addEventListener("dblclick", remove);
  return handle;
}

/** @param {number} number */
function middleHandle(number) {
  const handle = copyTemplate("middle-handle");
  gripOf(handle).addEventListener("pointerdown", (down) => {
    const corner = middles[number];
    drag(gripOf(handle), down, (event) => preview((area) =>
      splicedArea(area, corner, 0, rounded(state.camera, pointOf(event)))), dropSelection);
  });
  return handle;
}

/** Lists the selected area's corners that are in view. */
function listCorners() {
  const view = visibleBox(state.camera);
  /** @param {Corner} corner */
  const inView = ({point}) => overlap(view, boxAround(point, 0));
  const rings = state.selection.length === 1 ? state.selection[0].rings.map(openRing) : [];
  corners = rings.flatMap((points, ring) => points.map((point, index) => ({ring, index, point})))
    .filter(inView);
  if (corners.length > MOST_CORNERS) corners = [];
  middles = corners.flatMap(({ring, index, point}) => {
    const next = rings[ring][(index + 1) % rings[ring].length];
    if (distance(point, next) * state.camera.scale < LEAST_SIDE_PIXELS) return [];
    return [{ring, index: index + 1, point: [(point[0] + next[0]) / 2, (point[1] + next[1]) / 2]}];
  });
}

function showCorners() {
  element("item-handles").classList.toggle("dragging", Boolean(state.dragged));
  // During a drag, each handle keeps its corner.
  if (state.dragged) return;
  listCorners();
  keepChildren(element("corner-handles"), corners.length, cornerHandle)
    .forEach((handle, number) => pin(handle, corners[number].point));
  keepChildren(element("middle-handles"), middles.length, middleHandle)
    .forEach((handle, number) => pin(handle, middles[number].point));
}

function startPlaceHandle() {
  const handle = element("item-handles").appendChild(copyTemplate("pose-handle"));
  handle.id = "place-handle";
  gripOf(handle).title = "Drag, or use the arrow keys, Q and E";
  const target = () => {
    const item = selectedItem();
    return item && item.kind === "places" ? targetOf(item.body) : null;
  };
  const pose = () => ({x: 0, y: 0, theta: 0, ...target()});

  makeMovable(handle, () => [pose().x, pose().y], (point) => {
    const [x, y] = rounded(state.camera, point);
    preview((place) => withTarget(place, {x, y}));
  }, dropSelection);
  makeTurnable(handle, pose, (degrees) =>
    preview((place) => withTarget(place, {theta: heading(degrees)})), dropSelection);
  watch(["selection", "dragged", "camera"], () => {
    const shown = target();
    handle.hidden = !shown;
    handle.className = `handle place${shown && shown.theta === undefined ? " free" : ""}`;
    pinPose(handle, pose());
  });
}

export function startItemHandles() {
  startPlaceHandle();
  watch(["selection", "dragged", "camera"], showCorners);
}
