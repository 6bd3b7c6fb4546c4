// All that the viewer knows. Modules change it through update, and follow it through watch.
// Values are replaced, never changed in place, so that identity tells what is new.

import {BLANK_CAMERA} from "./camera.js";

/** @type {Readonly<State>} */
export const state = {
  listings: null,
  environment: null,
  mapWarnings: [],
  mode: "plan",
  camera: BLANK_CAMERA,
  dark: false,
  placeLabels: [],
  tool: null,
  sketch: null,

  robot: "",
  waypoints: [],
  options: {},
  obstacles: [],
  planning: false,
  plan: null,
  problem: null,
  build: null,
  position: 0,
  playing: false,
  layerTheta: null,
  layerEdges: true,
  layer: null,
  layerProblem: null,

  changes: [],
  draft: null,
  conflicts: [],
  undoable: [],
  redoable: [],
  selection: [],
  dragged: null,
  saving: false,
  editProblem: "",
};

/** @typedef {(keyof State)[]} Keys */

/** @type {{keys: Keys, run: () => void}[]} */
const watchers = [];

/** @param {Partial<State>} changes */
export function update(changes) {
  const changed = /** @type {Keys} */ (Object.keys(changes))
    .filter((key) => changes[key] !== state[key]);
  Object.assign(state, changes);
  for (const {keys, run} of watchers) {
    if (keys.some((key) => changed.includes(key))) run();
  }
}

/**
 * Runs now, and whenever one of the keys changes.
 * @param {Keys} keys
 * @param {() => void} run
 */
export function watch(keys, run) {
  watchers.push({keys, run});
  run();
}

/**
 * As watch, but once before the next frame, however many changes came.
 * @param {Keys} keys
 * @param {() => void} run
 */
export function watchFrames(keys, run) {
  let asked = false;
  watch(keys, () => {
    if (asked) return;
    asked = true;
    requestAnimationFrame(() => {
      asked = false;
      run();
    });
  });
}

/**
 * As watch, but only once the keys have not changed for a while.
 * @param {Keys} keys
 * @param {number} milliseconds
 * @param {() => void} run
 */
export function watchDebounced(keys, milliseconds, run) {
  let timer = 0;
  watch(keys, () => {
    clearTimeout(timer);
    timer = setTimeout(run, milliseconds);
  });
}
