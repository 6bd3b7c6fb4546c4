// Changes to the request that the pointer, the keys and the panel all make.

import {rounded} from "./camera.js";
import {boxOf, middleOf, radiusOf, rectangle, toRadians, wrap} from "./geometry.js";
import {currentRobot} from "./request.js";
import {state, update} from "./state.js";

/** Pixels from the middle of a new obstacle to its sides, at least. */
const LEAST_HALF_SIDE = 14;

/** @param {End} end @param {Point} point */
export function moveEnd(end, point) {
  const [x, y] = rounded(state.camera, point);
  update({[end]: {...state[end], x, y}});
}

/** @param {End} end @param {number | null} degrees null leaves the heading open */
export function turnEnd(end, degrees) {
  const target = state[end];
  if (!target) return;
  const {x, y} = target;
  update({[end]: degrees === null ? {x, y} : {x, y, theta: wrap(toRadians(degrees))}});
}

/** @param {Ring} ring */
export function addObstacle(ring) {
  update({obstacles: [...state.obstacles, ring], drawing: false, sketch: null});
}

/**
 * Adds a square obstacle about as large as the robot.
 * @param {Point} middle
 */
export function dropObstacle([x, y]) {
  const robot = currentRobot();
  if (!robot) return;
  const half = Math.max(0.7 * radiusOf(robot.footprint), LEAST_HALF_SIDE / state.camera.scale);
  const corners = rectangle([x - half, y - half], [x + half, y + half]);
  addObstacle(corners.map((corner) => rounded(state.camera, corner)));
}

/** @param {number} index @param {Point} middle */
export function moveObstacle(index, middle) {
  const ring = state.obstacles[index];
  const [fromX, fromY] = middleOf(boxOf(ring));
  const [dx, dy] = rounded(state.camera, [middle[0] - fromX, middle[1] - fromY]);
  // Fifteen digits drop the sum's binary noise, and leave the shape as it was.
  const moved = ring.map(([x, y]) => [x + dx, y + dy].map((sum) => Number(sum.toPrecision(15))));
  update({obstacles: state.obstacles.map((other, i) => i === index ? moved : other)});
}

/** @param {number} index */
export function removeObstacle(index) {
  update({obstacles: state.obstacles.filter((_, i) => i !== index)});
}
