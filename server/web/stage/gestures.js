// What the pointer and the keys do on the map itself.

import {arrows, drag, element, onKeys} from "../dom.js";
import {panned, rounded} from "../model/camera.js";
import {addObstacle, dropObstacle, moveEnd} from "../model/edits.js";
import {rectangle} from "../model/geometry.js";
import {state, update, watch} from "../model/state.js";
import {ZOOM_STEP, fit, map, pixelOf, pointOf, zoom} from "./view.js";

const PAN_PIXELS = 40;

/** A shorter drag, along either axis, is a click. */
const LEAST_SIDE_PIXELS = 3;

/** Wheel travel that doubles the scale. A touchpad's pinch comes as a slow wheel with Ctrl. */
const WHEEL_PIXELS = 300;
const PINCH_PIXELS = 70;
const LINE_PIXELS = 30;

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
function sketchObstacle(down) {
  const corner = rounded(state.camera, pointOf(down));
  /** @param {PointerEvent} event */
  const sketch = (event) => rectangle(corner, rounded(state.camera, pointOf(event)));
  drag(map, down, (event) => update({sketch: state.drawing ? sketch(event) : null}), (up) => {
    const side = Math.min(Math.abs(up.clientX - down.clientX), Math.abs(up.clientY - down.clientY));
    if (!state.drawing || up.type === "pointercancel") update({sketch: null});
    else if (side < LEAST_SIDE_PIXELS) dropObstacle(pointOf(up));
    else addObstacle(sketch(up));
  });
}

/** @param {PointerEvent} event */
function press(event) {
  if (event.button > 1) return;
  if (state.drawing && event.button === 0) {
    sketchObstacle(event);
  } else {
    fingers.set(event.pointerId, pixelOf(event));
    drag(map, event, followFinger, () => fingers.delete(event.pointerId));
  }
}

/** @param {WheelEvent} event */
function wheel(event) {
  event.preventDefault();
  const pixels = event.deltaMode === event.DOM_DELTA_PIXEL ? 1 : LINE_PIXELS;
  const doubling = event.ctrlKey ? PINCH_PIXELS : WHEEL_PIXELS;
  zoom(2 ** (-event.deltaY * pixels / doubling), pixelOf(event));
}

export function startGestures() {
  const middle = () => [state.camera.x, state.camera.y];
  map.addEventListener("pointerdown", press);
  element("stage").addEventListener("wheel", wheel, {passive: false});
  map.addEventListener("dblclick", (event) => {
    if (state.robot) moveEnd(event.shiftKey ? "start" : "goal", pointOf(event));
  });
  onKeys(map, {
    ...arrows(PAN_PIXELS, pan),
    "+": () => zoom(ZOOM_STEP),
    "=": () => zoom(ZOOM_STEP),
    "-": () => zoom(1 / ZOOM_STEP),
    "0": fit,
    "s": () => moveEnd("start", middle()),
    "g": () => moveEnd("goal", middle()),
    "o": () => dropObstacle(middle()),
    "enter": () => state.drawing && dropObstacle(middle()),
    " ": () => element("play").click(),
  });

  const tool = element("draw");
  tool.addEventListener("click", () => {
    update({drawing: !state.drawing});
    if (state.drawing) map.focus();
  });
  document.addEventListener("keydown", ({key}) => {
    if (key === "Escape") update({drawing: false, sketch: null});
  });
  watch(["drawing"], () => {
    tool.setAttribute("aria-pressed", String(state.drawing));
    map.classList.toggle("drawing", state.drawing);
    element("draw-hint").hidden = !state.drawing;
  });
}
