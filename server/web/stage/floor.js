// Paints what the plan lies on: the floor, a layer, the obstacles and their names.

import {roundLength, toPixel, visibleBox} from "../model/camera.js";
import {crossings, middleOf, overlap} from "../model/geometry.js";
import {FONT_PIXELS} from "./painter.js";

/** @typedef {import("./painter.js").Painter} Painter */

const GRID_PIXELS = 120;

/** Below this many pixels, an outline would hide the obstacle, and costs more than its fill. */
const LEAST_OUTLINED = 8;

/** @param {Painter} painter */
function paintGrid(painter) {
  const step = roundLength(painter.camera, GRID_PIXELS);
  const {left, bottom, right, top} = visibleBox(painter.camera);
  /** @param {number} low @param {number} high */
  const marks = (low, high) => Array.from(
    {length: Math.ceil((high - low) / step)}, (_, i) => (Math.ceil(low / step) + i) * step);
  painter.use({stroke: "grid"});
  for (const x of marks(left, right)) painter.trace([[[x, bottom], [x, top]]], false).stroke();
  for (const y of marks(bottom, top)) painter.trace([[[left, y], [right, y]]], false).stroke();
}

/** @param {Painter} painter @param {Layer} layer */
function paintGraph(painter, {edges, vertices}) {
  painter.use({stroke: "edge", fill: "vertex", width: 0.75});
  for (const edge of edges) painter.trace([[edge.slice(0, 2), edge.slice(2)]], false).stroke();
  for (const vertex of vertices) {
    const [x, y] = toPixel(painter.camera, vertex);
    painter.context.fillRect(x - 1.5, y - 1.5, 3, 3);
  }
}

/** @param {Painter} painter @param {Obstacle[]} obstacles */
function paintObstacles(painter, obstacles) {
  /** @param {Obstacle} obstacle */
  const isSmall = ({box}) =>
    Math.max(box.right - box.left, box.top - box.bottom) * painter.camera.scale < LEAST_OUTLINED;
  painter.use({fill: "obstacle-far"});
  for (const {rings} of obstacles.filter(isSmall)) painter.trace(rings).fill("evenodd");
  painter.use({fill: "obstacle", stroke: "obstacle-line", width: 0.75});
  for (const obstacle of obstacles) if (!isSmall(obstacle)) painter.shape(obstacle.rings);
}

/**
 * The first stretch inside the rings of a line through the point. The middle of an L is outside it.
 * @param {Ring[]} rings
 * @param {number} axis along which the line runs
 * @param {Point} point
 */
function firstStretch(rings, axis, point) {
  const [from = 0, to = 0] = crossings(rings, axis, point[1 - axis]);
  return {middle: Object.assign([...point], {[axis]: (from + to) / 2}), length: to - from};
}

/**
 * Writes the name on the obstacle, lying or upright, if it fits.
 * @param {Painter} painter
 * @param {Obstacle} obstacle
 */
function nameObstacle({camera, context}, {name, rings, box}) {
  if (Math.min(box.right - box.left, box.top - box.bottom) * camera.scale < FONT_PIXELS) return;
  const width = context.measureText(name).width + 4;
  for (const axis of [0, 1]) {
    const across = firstStretch(rings, 1 - axis, middleOf(box));
    const along = firstStretch(rings, axis, across.middle);
    if (along.length * camera.scale < width || across.length * camera.scale < FONT_PIXELS) continue;
    const [x, y] = toPixel(camera, along.middle);
    context.save();
    context.translate(x, y);
    context.rotate(-axis * Math.PI / 2);
    context.fillText(name, 0, 0);
    context.restore();
    return;
  }
}

/**
 * @param {Painter} painter
 * @param {Environment} environment
 * @param {Layer | null} layer
 */
export function paintFloor(painter, environment, layer) {
  const {camera, context} = painter;
  const view = visibleBox(camera);
  const obstacles = environment.obstacles.filter(({box}) => overlap(view, box));

  painter.use({fill: "floor"});
  context.fillRect(0, 0, camera.width, camera.height);
  paintGrid(painter);
  if (layer) {
    // Opaque and outlined in its own colour, so that the overlapping pieces read as one area.
    painter.use({fill: "grown", stroke: "grown", width: 0.5});
    for (const ring of layer.grown) painter.shape([ring]);
  }
  paintObstacles(painter, obstacles);

  // Covering the outside is much quicker than clipping every obstacle to the inside.
  painter.use({fill: "outside", stroke: "wall", width: 1.5});
  painter.trace([environment.boundary]).rect(-1, -1, camera.width + 2, camera.height + 2);
  context.fill("evenodd");
  painter.trace([environment.boundary]).stroke();
  if (layer) paintGraph(painter, layer);

  painter.use({fill: "obstacle-name"});
  for (const obstacle of obstacles) if (obstacle.name) nameObstacle(painter, obstacle);
}
