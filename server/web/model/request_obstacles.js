// The obstacles of the request alone, which are never saved.

import {rounded} from "./camera.js";
import {boxOf, middleOf, shifted} from "./geometry.js";
import {state, update} from "./state.js";

/** @param {Ring} ring */
export function addObstacle(ring) {
  update({obstacles: [...state.obstacles, ring], tool: null, sketch: null});
}

/** @param {number} index */
export const obstacleMiddle = (index) => middleOf(boxOf(state.obstacles[index]));

/** @param {number} index @param {Point} middle */
export function moveObstacle(index, middle) {
  const [fromX, fromY] = obstacleMiddle(index);
  const offset = rounded(state.camera, [middle[0] - fromX, middle[1] - fromY]);
  const moved = state.obstacles[index].map((corner) => shifted(corner, offset));
  update({obstacles: state.obstacles.map((other, i) => i === index ? moved : other)});
}

/** @param {number} index */
export function removeObstacle(index) {
  update({obstacles: state.obstacles.filter((_, i) => i !== index)});
}
