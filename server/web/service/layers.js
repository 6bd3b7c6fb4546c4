// Fetches the chosen layer, for the part of the map in view.

import {visibleBox} from "../model/camera.js";
import {graphKey} from "../model/request.js";
import {state, update, watch, watchDebounced} from "../model/state.js";
import {awaitingGraph} from "./builds.js";
import {call, environmentRoute} from "./client.js";

/** A layer is fetched once the view has been still for this long. */
const DEBOUNCE_MS = 80;

let running = new AbortController();

/**
 * Without the lists that the daemon cut short, which would show closed gaps as open and open ones
 * as closed. The longest list is one of those.
 * @param {Layer} layer
 * @returns {Layer}
 */
function wholeParts(layer) {
  if (!layer.truncated) return layer;
  const {grown, vertices, edges} = layer;
  const isWhole = grown.length < Math.max(vertices.length, edges.length);
  return {...layer, grown: isWhole ? grown : [], vertices: [], edges: []};
}

async function fetchLayer() {
  const {environment, robot, layerTheta} = state;
  if (!environment || !robot || layerTheta === null) return;
  running.abort();
  running = new AbortController();
  const {signal} = running;
  // The daemon takes an empty parameter as absent, and fills in the default.
  const {resolution = "", clearance = ""} = state.options;
  const {left, bottom, right, top} = visibleBox(state.camera);
  const query = new URLSearchParams({
    robot,
    resolution: String(resolution),
    clearance: String(clearance),
    theta: String(layerTheta),
    window: [left, bottom, right, top].join(),
  });
  const route = `${environmentRoute(environment.name)}/layer?${query}`;
  const {value, problem} = await awaitingGraph(() => call(route, {signal}));
  if (!signal.aborted) update({layer: value && wholeParts(value), layerProblem: problem});
}

export function startLayers() {
  let shown = "";
  /** @type {import("../model/state.js").Keys} */
  const keys = ["environment", "robot", "options", "layerTheta"];
  watch(keys, () => {
    const wanted = state.layerTheta === null ? "" : graphKey();
    if (wanted === shown) return;
    shown = wanted;
    running.abort();
    update({layer: null, layerProblem: null});
  });
  watchDebounced([...keys, "camera"], DEBOUNCE_MS, fetchLayer);
}
