// The stage's camera: its size, its buttons, the scale bar and what lies under the pointer.

import {element, say} from "../dom.js";
import {fitted, roundLength, rounded, toMap, zoomed} from "../model/camera.js";
import {contains} from "../model/geometry.js";
import {state, update, watch, watchFrames} from "../model/state.js";

export const ZOOM_STEP = 1.5;
const SCALE_BAR_PIXELS = 120;

export const map = element("map");

/** The camera that fitted the whole map. Until the user moves it, it follows the window's size. */
let whole = state.camera;

/** @param {MouseEvent} event */
export function pixelOf(event) {
  const {left, top} = map.getBoundingClientRect();
  return [event.clientX - left, event.clientY - top];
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
  whole = state.environment ? fitted(sized, state.environment.box) : sized;
  update({camera: whole});
}

const mapSize = () => ({width: map.clientWidth || 1, height: map.clientHeight || 1});

/** @param {MouseEvent} event */
function describePoint(event) {
  if (!state.environment) return;
  const point = pointOf(event);
  const named = state.environment.obstacles.find(({name, rings}) => name && contains(rings, point));
  const [x, y] = rounded(state.camera, point);
  say(element("under-pointer"), `${x}, ${y}${named ? ` · ${named.name}` : ""}`);
}

function showScale() {
  const length = roundLength(state.camera, SCALE_BAR_PIXELS);
  const bar = element("scale");
  say(bar, state.environment ? `${length} ${length === 1 ? "unit" : "units"}` : "");
  bar.style.width = `${length * state.camera.scale}px`;
}

export function startView() {
  new ResizeObserver(() => {
    if (state.camera === whole) fit();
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

  element("zoom-in").addEventListener("click", () => zoom(ZOOM_STEP));
  element("zoom-out").addEventListener("click", () => zoom(1 / ZOOM_STEP));
  element("fit").addEventListener("click", fit);
  map.addEventListener("pointermove", describePoint);
  map.addEventListener("pointerleave", () => say(element("under-pointer"), ""));
}
