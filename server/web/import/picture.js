// The import's picture: the map that would be stored, under the file's own features.

import {drag, element, find, isClick, say, wheelZoom} from "../dom.js";
import {BLANK_CAMERA, fitted, panned, toMap, zoomed} from "../model/camera.js";
import {counted, figure} from "../model/format.js";
import {boxOf} from "../model/geometry.js";
import {readEnvironment} from "../model/items.js";
import {paintFloor} from "../stage/floor.js";
import {DOTTED, Painter} from "../stage/painter.js";
import {linesOf} from "./features.js";

/** A click this near a line means that line. */
const REACH_PIXELS = 5;

/** The room round the fitted drawing. */
const MARGIN_PIXELS = 32;

const canvas = find("#import-picture", HTMLCanvasElement);

/** @type {{features: Feature[], environment: Environment | null, box: Box} | null} */
let shown = null;

/** @type {Feature[]} those that a click would choose */
let pointedAt = [];

let camera = BLANK_CAMERA;

let frame = 0;

/** @param {Painter} painter @param {Feature[]} features */
function strokeFeatures(painter, features) {
  for (const feature of features) painter.trace(linesOf(feature), false).stroke();
}

function paint() {
  const painter = new Painter(canvas, camera);
  if (!shown) return;
  const {features, environment} = shown;
  if (environment) paintFloor(painter, environment);
  /** @param {Feature["role"]} wanted */
  const withRole = (wanted) => features.filter(({role}) => role === wanted);
  painter.use({stroke: "obstacle-far", dash: DOTTED});
  strokeFeatures(painter, withRole("ignored"));
  painter.use({stroke: "wall"});
  strokeFeatures(painter, withRole("obstacle"));
  painter.use({stroke: "start", width: 3});
  strokeFeatures(painter, withRole("boundary"));
  painter.use({stroke: "accent", width: 2});
  strokeFeatures(painter, pointedAt);
}

function paintSoon() {
  cancelAnimationFrame(frame);
  frame = requestAnimationFrame(paint);
}

function fit() {
  camera = {...camera, width: canvas.clientWidth || 1, height: canvas.clientHeight || 1};
  if (shown) camera = fitted(camera, shown.box, MARGIN_PIXELS);
  paintSoon();
}

/** @param {Preview | null} preview */
export function showPicture(preview) {
  const before = shown && shown.box;
  const environment =
    preview && preview.environment ? readEnvironment("", "", preview.environment) : null;
  const features = preview ? preview.features : [];
  const points =
    features.length ? features.flatMap(linesOf).flat() : environment && environment.boundary;
  shown = points && {features, environment, box: boxOf(points)};
  pointedAt = [];
  element("import-empty").hidden = Boolean(shown);
  say(element("import-size"), environment ? describeSize(environment) : "");
  // Another choice of floor or layers keeps the view.
  if (shown && JSON.stringify(before) === JSON.stringify(shown.box)) paintSoon();
  else fit();
}

/**
 * The floor's size shows a wrong unit at once.
 * @param {Environment} environment
 */
function describeSize({box, unit, obstacles}) {
  const size = [box.right - box.left, box.top - box.bottom].map(figure).join(" × ");
  return `${size} ${unit || "units"}, ${counted(obstacles.length, "obstacle")}`;
}

/** @param {Feature[]} features */
export function highlight(features) {
  if (features.length === pointedAt.length && features[0] === pointedAt[0]) return;
  pointedAt = features;
  paintSoon();
}

/**
 * @param {(point: Point, reach: number) => void} point runs as the pointer moves
 * @param {(point: Point, reach: number, adds: boolean) => void} click
 */
export function startPicture(point, click) {
  /** @param {MouseEvent} event */
  const pointOf = ({offsetX, offsetY}) => toMap(camera, [offsetX, offsetY]);
  new ResizeObserver(fit).observe(canvas);
  canvas.addEventListener("wheel", (event) => {
    if (shown) camera = zoomed(camera, shown.box, wheelZoom(event), [event.offsetX, event.offsetY]);
    paintSoon();
  }, {passive: false});
  canvas.addEventListener("pointermove", (event) => {
    if (!event.buttons) point(pointOf(event), REACH_PIXELS / camera.scale);
  });
  canvas.addEventListener("pointerleave", () => highlight([]));
  canvas.addEventListener("pointerdown", (down) => {
    const from = camera;
    drag(canvas, down, ({clientX, clientY}) => {
      camera = panned(from, down.clientX - clientX, down.clientY - clientY);
      paintSoon();
    }, (up) => {
      if (isClick(down, up)) click(pointOf(up), REACH_PIXELS / camera.scale, up.shiftKey);
    });
  });
}
