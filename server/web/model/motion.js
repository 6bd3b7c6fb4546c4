// The robot's motion along a path: between two poses x, y and theta change linearly.

import {footprintAt, radiusOf, signedArea, toRadians, wrap} from "./geometry.js";

/** The swept area follows an arc in chords of this angle. */
const SWEEP_STEP = toRadians(1.5);

/** @param {Pose} from @param {Pose} to @param {number} t */
const between = (from, to, t) => ({
  x: from.x + t * (to.x - from.x),
  y: from.y + t * (to.y - from.y),
  theta: wrap(from.theta + t * wrap(to.theta - from.theta)),
});

/**
 * The pose at a fraction of the path, measured so that a turn on the spot takes time too.
 * @param {Pose[]} path
 * @param {Ring} footprint
 * @param {number} fraction
 * @returns {Pose}
 */
export function poseAt(path, footprint, fraction) {
  const radius = radiusOf(footprint);
  const steps = path.slice(1).map((to, i) => {
    const from = path[i];
    const turn = Math.abs(wrap(to.theta - from.theta));
    return Math.hypot(to.x - from.x, to.y - from.y) + radius * turn;
  });
  let left = fraction * steps.reduce((sum, step) => sum + step, 0);
  for (const [i, step] of steps.entries()) {
    if (left < step) return between(path[i], path[i + 1], left / step);
    left -= step;
  }
  return path[path.length - 1];
}

/**
 * Counter-clockwise rings whose union is the swept area: the first footprint, and the ground that
 * each side gains as it advances.
 * @param {Pose[]} path
 * @param {Ring} footprint
 * @returns {Ring[]}
 */
export function sweep(path, footprint) {
  const outline = signedArea(footprint) > 0 ? footprint : [...footprint].reverse();
  const rings = [footprintAt(outline, path[0])];
  let before = rings[0];
  path.slice(1).forEach((to, step) => {
    const from = path[step];
    const parts = Math.max(1, Math.ceil(Math.abs(wrap(to.theta - from.theta)) / SWEEP_STEP));
    for (let part = 1; part <= parts; part++) {
      const after = footprintAt(outline, between(from, to, part / parts));
      for (let i = 0; i < outline.length; i++) {
        const next = (i + 1) % outline.length;
        const halves = [[before[i], after[i], after[next]], [before[i], after[next], before[next]]];
        rings.push(...halves.filter((triangle) => signedArea(triangle) > 0));
      }
      before = after;
    }
  });
  return rings;
}
