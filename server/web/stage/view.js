// The stage's camera: its size, its buttons, the scale bar and what lies under the pointer.

import {element, onClick, say} from "../dom.js";
import {fitted, gridStep, rounded, toMap, visibleBox, zoomed} from "../model/camera.js";
import {itemAt} from "../model/editing.js";
import {counted, describeRules, unit} from "../model/format.js";
import {boxAround, boxOf, middleOf, overlap} from "../model/geometry.js";
import {state, update, watch, watchFrames} from "../model/state.js";

export const ZOOM_STEP = 1.5;

export const map = element("map");

/** The camera that fitted the whole map. Until the user moves it, it follows the window's size. */
let fittedCamera = state.camera;

/** @param {MouseEvent} event */
export function pixelOf(event) {
  const {left, top} = map.getBoundingClientRect();
  return [event.clientX - left, event.clientY - top];
}

/**
 * The stage's pixels that an element covers.
 * @param {HTMLElement} covering
 * @returns {Box}
 */
export function pixelBoxOf(covering) {
  const stage = map.getBoundingClientRect();
  const {left, right, top, bottom} = covering.getBoundingClientRect();
  return boxOf([[left - stage.left, top - stage.top], [right - stage.left, bottom - stage.top]]);
}

/** @param {MouseEvent} event */
export const pointOf = (event) => toMap(state.camera, pixelOf(event));

/** @param {number} factor @param {Point} pixel */
export function zoom(factor, pixel = [state.camera.width / 2, state.camera.height / 2]) {
  const {camera, environment} = state;
  if (environment) update({camera: zoomed(camera, environment.box, factor, pixel)});
}

export function fit() {
  const sized = {...state.camera, ...mapSize()};
  fittedCamera = state.environment ? fitted(sized, state.environment.box) : sized;
  update({camera: fittedCamera});
}

/**
 * Pans to a box of the map, if its middle is out of view.
 * @param {Box} box
 */
export function reveal(box) {
  const [x, y] = middleOf(box);
  const {camera} = state;
  if (!overlap(visibleBox(camera), boxAround([x, y], 0))) update({camera: {...camera, x, y}});
}

const mapSize = () => ({width: map.clientWidth || 1, height: map.clientHeight || 1});

/** @param {MouseEvent} event */
function describePoint(event) {
  if (!state.environment) return;
  const point = pointOf(event);
  const item = itemAt(point);
  const about = item ? [item.name, ...item.kind === "zones" ? describeRules(item.body) : []] : [];
  const position = rounded(state.camera, point).join(", ");
  say(element("under-pointer"), [position, ...about].filter(Boolean).join(" · "));
  map.classList.toggle("pointing",
    Boolean(item && (item.kind === "places" || state.mode === "edit")));
}

function showScale() {
  const length = gridStep(state.camera);
  const bar = element("scale");
  say(bar, !state.environment ? "" : unit() ? `${length} ${unit()}` : counted(length, "unit"));
  bar.style.width = `${length * state.camera.scale}px`;
}

export function startView() {
  new ResizeObserver(() => {
    if (state.camera === fittedCamera) fit();
    else update({camera: {...state.camera, ...mapSize()}});
  }).observe(map);

  // A map that was only edited keeps its view.
  let shown = "";
  watch(["environment"], () => {
    const {name = "", box = null} = state.environment || {};
    const key = JSON.stringify([name, box]);
    if (key !== shown) fit();
    shown = key;
  });
  watchFrames(["camera", "environment"], showScale);

  const darkness = matchMedia("(prefers-color-scheme: dark)");
  darkness.addEventListener("change", () => update({dark: darkness.matches}));
  update({dark: darkness.matches});

  onClick("zoom-in", () => zoom(ZOOM_STEP));
  onClick("zoom-out", () => zoom(1 / ZOOM_STEP));
  onClick("fit", fit);
  map.addEventListener("pointermove", describePoint);
  map.addEventListener("pointerleave", () => say(element("under-pointer"), ""));
}
