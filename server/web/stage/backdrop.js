// Keeps the floor on screen as the camera moves. A floor that is slow to paint is not painted
// during a gesture: its last picture slides over a picture of the whole map, until the view rests.

import {find} from "../dom.js";
import {fitted, toMap, toPixel} from "../model/camera.js";
import {state, watchFrames, watchRested} from "../model/state.js";
import {paintFloor} from "./floor.js";
import {Painter} from "./painter.js";

/** A picture of at most this many points is painted anew in every frame. */
const QUICK_POINTS = 1500;
const REST_MS = 120;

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
    if (state.environment) paintFloor(painter, state.environment, layer);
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

export function startBackdrop() {
  const overview = new Picture("#overview");
  const detail = new Picture("#detail");

  const paint = () => {
    detail.paint(state.camera, state.layer);
    overview.canvas.hidden = true;
  };
  watchFrames(["environment", "dark"], () => {
    const {camera, environment} = state;
    overview.paint(environment ? fitted(camera, environment.box) : camera, null);
  });
  watchFrames(["environment", "layer", "dark"], paint);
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
  watchRested(["camera"], REST_MS, () => {
    if (detail.camera !== state.camera) paint();
  });
}
