// Keeps the floor on screen as the camera moves. A floor that is slow to paint is not painted
// during a gesture: its last picture slides over a picture of the whole map, until the view stops.

import {find} from "../dom.js";
import {fitted, toMap, toPixel} from "../model/camera.js";
import {SHOWN_KEYS, shownEnvironment} from "../model/draft.js";
import {state, watchDebounced, watchFrames} from "../model/state.js";
import {paintFloor} from "./floor.js";
import {Painter} from "./painter.js";

/** A picture of at most this many points is painted anew in every frame. */
const QUICK_POINTS = 1500;

/** A slower one is painted once the view has been still for this long. */
const DEBOUNCE_MS = 120;

class Picture {
  /** @param {string} selector */
  constructor(selector) {
    this.canvas = find(selector, HTMLCanvasElement);
    this.camera = state.camera;
    this.points = 0;
  }

  /** @param {Camera} camera @param {Layer | null} layer */
  paint(camera, layer) {
    const painter = new Painter(this.canvas, camera);
    const environment = shownEnvironment(), robot = state.mode === "plan" ? state.robot : "";
    if (environment) paintFloor(painter, environment, {layer, robot});
    this.camera = camera;
    this.points = painter.points;
    Object.assign(this.canvas.style, {width: `${camera.width}px`, height: `${camera.height}px`});
    this.slide();
  }

  /** Moves the picture to where the present camera sees it. */
  slide() {
    const [x, y] = toPixel(state.camera, toMap(this.camera, [0, 0]));
    const zoom = state.camera.scale / this.camera.scale;
    this.canvas.style.transform =
      this.camera === state.camera ? "" : `translate(${x}px, ${y}px) scale(${zoom})`;
  }
}

function shownLayer() {
  const {layer, layerEdges, mode} = state;
  if (!layer || mode === "edit") return null;
  return layerEdges ? layer : {...layer, edges: [], vertices: []};
}

export function startBackdrop() {
  const overview = new Picture("#overview");
  const detail = new Picture("#detail");

  const paint = () => {
    detail.paint(state.camera, shownLayer());
    overview.canvas.hidden = true;
  };
  watchDebounced([...SHOWN_KEYS, "robot", "dark"], DEBOUNCE_MS, () => {
    const {camera, environment} = state;
    overview.paint(environment ? fitted(camera, environment.box) : camera, null);
  });
  watchFrames([...SHOWN_KEYS, "robot", "layer", "layerEdges", "dark"], paint);
  watchFrames(["camera"], () => {
    if (detail.camera === state.camera) return;
    if (detail.points <= QUICK_POINTS) {
      paint();
    } else {
      overview.canvas.hidden = false;
      overview.slide();
      detail.slide();
    }
  });
  watchDebounced(["camera"], DEBOUNCE_MS, () => {
    if (detail.camera !== state.camera) paint();
  });
}
