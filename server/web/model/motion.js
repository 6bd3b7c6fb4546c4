// What is drawn of a plan's motion. The viewer knows no drive: it asks for a small `max_step`, so
// the daemon's own poses trace every arc, and it only chooses among them.

import {distance, footprintAt, longestSide, radiusOf, signedArea, toRadians, wrap}
  from "./geometry.js";

/** Steps in the robot's radius. A corner's chord then strays from its arc by 0.2 % of that. */
const STEPS_PER_RADIUS = 8;

/** The most steps along the map's side, which bounds the answer for a tiny robot on a large map. */
const STEPS_PER_MAP = 2000;

/** The swept area skips poses until the heading or the course has changed by this much. */
const SWEEP_ANGLE = toRadians(1.5);

/** @param {Ring} footprint @param {Box} map @returns {number} the `max_step` to ask for */
export const drawingStep = (footprint, map) =>
  Math.max(radiusOf(footprint) / STEPS_PER_RADIUS, longestSide(map) / STEPS_PER_MAP);

/**
 * The robot at a fraction of the plan's duration, or of its poses if it has no times. Between two
 * poses it is blended, only so that it does not jump from one frame to the next.
 * @param {Plan} plan
 * @param {number} fraction
 * @returns {PathPose}
 */
export function poseAt({path, duration}, fraction) {
  /** @param {number} index */
  const clock = (index) => duration ? path[index].time || 0 : index;
  const now = fraction * clock(path.length - 1);
  const next = path.findIndex((_, index) => clock(index) > now);
  if (next < 1) return path[path.length - 1];

  const from = path[next - 1], to = path[next];
  const t = (now - clock(next - 1)) / (clock(next) - clock(next - 1));
  const blend = (a = 0, b = 0) => a + t * (b - a);
  return {
    x: blend(from.x, to.x),
    y: blend(from.y, to.y),
    theta: wrap(from.theta + t * wrap(to.theta - from.theta)),
    motion: from.motion,
    time: blend(from.time, to.time),
    speed: blend(from.speed, to.speed),
  };
}

/**
 * The path in stretches that are driven forward or backward. A turn on the spot ends none.
 * @param {PathPose[]} path
 */
export function stretchesOf(path) {
  /** @type {{reverse: boolean, line: Point[]}[]} */
  const stretches = [];
  path.slice(1).forEach((to, index) => {
    const {x, y, motion} = path[index];
    if (motion === "turn" || (x === to.x && y === to.y)) return;
    const reverse = motion === "reverse", last = stretches[stretches.length - 1];
    if (last && last.reverse === reverse) last.line.push([to.x, to.y]);
    else stretches.push({reverse, line: [[x, y], [to.x, to.y]]});
  });
  return stretches;
}

/**
 * Poses between the ends, each at least so far from the one before, or turned by so much.
 * @param {PathPose[]} path
 * @param {number} spacing
 * @param {number} turn in radians
 */
export function spacedPoses(path, spacing, turn = Infinity) {
  let last = path[0];
  return path.slice(1, -1).filter((pose) => {
    const isNear = distance([pose.x, pose.y], [last.x, last.y]) < spacing;
    if (isNear && Math.abs(wrap(pose.theta - last.theta)) < turn) return false;
    last = pose;
    return true;
  });
}

/**
 * Points of a line that are at least `spacing` apart, each headed the way that the line runs.
 * @param {Point[]} line
 * @param {number} spacing
 */
export function coursesAlong(line, spacing) {
  const courses = line.slice(1).map(([toX, toY], i) => {
    const [x, y] = line[i];
    return {x, y, theta: Math.atan2(toY - y, toX - x)};
  });
  return spacedPoses(courses, spacing);
}

/**
 * The ends, and the poses at which the path has bent or the robot has turned.
 * @param {Pose[]} path
 */
function bendsOf(path) {
  /** @param {number} i */
  const course = (i) => Math.atan2(path[i + 1].y - path[i].y, path[i + 1].x - path[i].x);
  let last = 0;
  return path.filter((_, i) => {
    const bends = i === 0 || i === path.length - 1 ||
      Math.abs(wrap(path[i + 1].theta - path[last].theta)) > SWEEP_ANGLE ||
      Math.abs(wrap(course(i) - course(last))) > SWEEP_ANGLE;
    if (bends) last = i;
    return bends;
  });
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
  const placed = bendsOf(path).map((pose) => footprintAt(outline, pose));
  return [placed[0], ...placed.slice(1).flatMap((after, step) => outline.flatMap((_, i) => {
    const before = placed[step], next = (i + 1) % outline.length;
    const halves = [[before[i], after[i], after[next]], [before[i], after[next], before[next]]];
    return halves.filter((triangle) => signedArea(triangle) > 0);
  }))];
}
