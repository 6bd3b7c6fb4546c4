// Paints what the plan lies on: the floor, the zones, a layer and the obstacles.

import {gridStep, toPixel, visibleBox} from "../model/camera.js";
import {longestSide, overlap} from "../model/geometry.js";
import {paintZone} from "./zones.js";

/** @typedef {import("./painter.js").Painter} Painter */

/** Below this many pixels, an outline would hide the obstacle, and costs more than its fill. */
const LEAST_OUTLINED = 8;

/** The side of a vertex's square. */
const VERTEX_PIXELS = 3;

/** @param {Painter} painter */
function paintGrid(painter) {
  const step = gridStep(painter.camera);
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
    painter.context.fillRect(x - VERTEX_PIXELS / 2, y - VERTEX_PIXELS / 2,
      VERTEX_PIXELS, VERTEX_PIXELS);
  }
}

/** @param {Painter} painter @param {Item[]} obstacles */
function paintObstacles(painter, obstacles) {
  /** @param {Item} obstacle */
  const isSmall = ({box}) => longestSide(box) * painter.camera.scale < LEAST_OUTLINED;
  painter.use({fill: "obstacle-far"});
  for (const {rings} of obstacles.filter(isSmall)) painter.trace(rings).fill("evenodd");
  painter.use({fill: "obstacle", stroke: "obstacle-line", width: 0.75});
  for (const obstacle of obstacles) if (!isSmall(obstacle)) painter.shape(obstacle.rings);
}

/**
 * @param {Painter} painter
 * @param {Environment} environment
 * @param {{layer?: Layer | null, robot?: string}} extras zones for other robots than this one fade
 */
export function paintFloor(painter, environment, {layer = null, robot = ""} = {}) {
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
  for (const zone of environment.zones) {
    if (overlap(view, zone.box)) paintZone(painter, zone, robot);
  }
  paintObstacles(painter, obstacles);

  // Covering the outside is much quicker than clipping every obstacle to the inside.
  painter.use({fill: "outside", stroke: "wall", width: 1.5});
  painter.trace([environment.boundary]).rect(-1, -1, camera.width + 2, camera.height + 2);
  context.fill("evenodd");
  painter.trace([environment.boundary]).stroke();
  if (layer) paintGraph(painter, layer);
}
