// What the pointer and the keys do on the map itself.

import {arrows, drag, element, isClick, onKeys, wheelZoom} from "../dom.js";
import {panned} from "../model/camera.js";
import {changeSelection, placeAt} from "../model/editing.js";
import {addObstacle} from "../model/request_obstacles.js";
import {state, update} from "../model/state.js";
import {firstIndexOf, moveWaypoint} from "../model/waypoints.js";
import {NUDGE_PIXELS} from "./handles.js";
import {clickMap, movedSelection, pressToEdit} from "./picking.js";
import {finishTool, squareAt, useTool} from "./tools.js";
import {ZOOM_STEP, fit, map, pixelOf, pointOf, zoom} from "./view.js";

/** One press of an arrow key pans by this much. */
const PAN_PIXELS = 40;

/**
 * The pixel of each finger that is down.
 * @type {Map<number, Point>}
 */
const fingers = new Map();

/** @param {number} right @param {number} down */
const pan = (right, down) => update({camera: panned(state.camera, right, down)});

/** @param {PointerEvent} event */
function followFinger(event) {
  const [x, y] = pixelOf(event);
  const [fromX, fromY] = fingers.get(event.pointerId) || [x, y];
  fingers.set(event.pointerId, [x, y]);
  pan((fromX - x) / fingers.size, (fromY - y) / fingers.size);

  const other = [...fingers].find(([id]) => id !== event.pointerId);
  if (!other) return;
  const [otherX, otherY] = other[1];
  const before = Math.hypot(fromX - otherX, fromY - otherY);
  const middle = [(x + otherX) / 2, (y + otherY) / 2];
  if (before > 0) zoom(Math.hypot(x - otherX, y - otherY) / before, middle);
}

/** @param {PointerEvent} down */
function press(down) {
  if (down.button > 1) return;
  const isMain = down.button === 0 && fingers.size === 0;
  if (isMain && state.tool) {
    useTool(down);
  } else if (!isMain || state.mode === "plan" || !pressToEdit(down)) {
    fingers.set(down.pointerId, pixelOf(down));
    drag(map, down, followFinger, (up) => {
      fingers.delete(down.pointerId);
      if (isMain && up.type === "pointerup" && isClick(down, up)) clickMap(up);
    });
  }
}

/**
 * The arrow keys move the selection, or the view if there is none.
 * @param {number} right
 * @param {number} down
 */
function nudge(right, down) {
  if (state.selection.some(({kind}) => kind !== "robots")) {
    const step = NUDGE_PIXELS / state.camera.scale;
    const moved = movedSelection([right * step, -down * step]);
    changeSelection((_, index) => moved[index]);
  } else {
    pan(right * PAN_PIXELS, down * PAN_PIXELS);
  }
}

/** @param {() => void} action */
const whilePlanning = (action) => {
  if (state.mode === "plan" && state.waypoints.length) action();
};

export function startGestures() {
  const middle = () => [state.camera.x, state.camera.y];
  map.addEventListener("pointerdown", press);
  element("stage").addEventListener("wheel", (event) => zoom(wheelZoom(event), pixelOf(event)),
    {passive: false});
  map.addEventListener("dblclick", (event) => whilePlanning(() => {
    const point = pointOf(event);
    if (!placeAt(point)) moveWaypoint(event.shiftKey ? 0 : firstIndexOf("goal"), point);
  }));
  onKeys(map, {
    ...arrows(1, nudge),
    "+": () => zoom(ZOOM_STEP),
    "=": () => zoom(ZOOM_STEP),
    "-": () => zoom(1 / ZOOM_STEP),
    "0": fit,
    "s": () => whilePlanning(() => moveWaypoint(0, middle())),
    "g": () => whilePlanning(() => moveWaypoint(firstIndexOf("goal"), middle())),
    "o": () => whilePlanning(() => addObstacle(squareAt(middle()))),
    "enter": finishTool,
    " ": () => element("play").click(),
  });
  document.addEventListener("keydown", ({key}) => {
    if (key === "Escape") update({tool: null, sketch: null, selection: [], dragged: null});
  });
}
