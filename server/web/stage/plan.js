// Paints the plan: its motion, the robot at each waypoint, its own obstacles and the playback.

import {find} from "../dom.js";
import {visibleBox} from "../model/camera.js";
import {boxAround, boxOf, cornersOf, distance, footprintAt, longestSide, overlap, radiusOf,
  toRadians} from "../model/geometry.js";
import {coursesAlong, poseAt, spacedPoses, stretchesOf, sweep} from "../model/motion.js";
import {REQUEST_KEYS, currentOptions, currentRobot} from "../model/request.js";
import {state, watchFrames} from "../model/state.js";
import {reachedPose, waypointPose, waypointsAtFault} from "../model/waypoints.js";
import {zonesAtFault} from "../model/zones.js";
import {ARROWHEAD, CHEVRON, DASHED, Painter} from "./painter.js";

/** Footprints along the path leave a gap, so that each one's front is plain. A turn has more. */
const FOOTPRINT_LENGTHS = 1.35;
const LEAST_FOOTPRINT_PIXELS = 14;
const FOOTPRINT_TURN = toRadians(35);

/** Pixels between the arrows that show which way the path runs. */
const CHEVRON_PIXELS = 90;

/** The front part of a footprint is tinted, to show the heading. */
const FRONT_PART = 0.22;

/** The radius of the ring at a gear change. */
const CUSP_PIXELS = 4;

/** @type {WeakMap<Plan, Ring[]>} */
const sweptAreas = new WeakMap();

/** @param {PathPose} pose */
const colourOf = ({motion}) => motion === "reverse" ? "reverse" : "path";

/** @param {Painter} painter @param {Plan} plan @param {Ring} footprint */
function paintFootprints(painter, plan, footprint) {
  const swept = sweptAreas.get(plan) || sweep(plan.path, footprint);
  sweptAreas.set(plan, swept);
  painter.use({fill: "swept"});
  painter.trace(swept).fill("nonzero");

  const box = boxOf(footprint), {camera, context} = painter;
  const spacing =
    Math.max(FOOTPRINT_LENGTHS * longestSide(box), LEAST_FOOTPRINT_PIXELS / camera.scale);
  const front = cornersOf({...box, left: box.right - FRONT_PART * (box.right - box.left)});
  const view = visibleBox(camera), diameter = 2 * radiusOf(footprint);
  for (const pose of spacedPoses(plan.path, spacing, FOOTPRINT_TURN)) {
    if (!overlap(view, boxAround([pose.x, pose.y], diameter))) continue;
    painter.use({fill: colourOf(pose), stroke: colourOf(pose)});
    painter.tint([footprintAt(footprint, pose)], 0, 0.35);
    context.save();
    context.clip();
    painter.tint([footprintAt(front, pose)], 0.25, 0);
    context.restore();
  }
}

/**
 * The origin's line, with arrows along it and a ring at each gear change.
 * @param {Painter} painter
 * @param {PathPose[]} path
 */
function paintLine(painter, path) {
  const stretches = stretchesOf(path);
  for (const {reverse, line} of stretches) {
    painter.use({stroke: reverse ? "reverse" : "path", width: 2.5});
    painter.trace([line], false).stroke();
    const courses = coursesAlong(line, CHEVRON_PIXELS / painter.camera.scale);
    painter.trace(courses.map((course) => painter.mark(CHEVRON, course)), false).stroke();
  }
  painter.use({fill: "floor", stroke: "reverse", width: 2});
  for (const {line} of stretches.slice(1)) painter.dot(line[0], CUSP_PIXELS);
}

/**
 * The footprint, in a band as wide as the clearance.
 * @param {Painter} painter
 * @param {Ring} outline
 * @param {string} colour
 * @param {number} opacity of the fill
 */
function paintRobot(painter, outline, colour, opacity) {
  const band = 2 * Number(currentOptions().clearance) * painter.camera.scale;
  if (band > 0) {
    painter.use({stroke: colour, width: band});
    painter.tint([outline], 0, 0.15);
  }
  painter.use({fill: colour, stroke: colour, width: 1.5});
  painter.tint([outline], opacity);
}

/**
 * Where a tolerance moved or turned it, the pose that was asked for stays as a dashed outline.
 * @param {Painter} painter
 * @param {Ring} footprint
 * @param {number} index
 * @param {string} colour
 */
function paintWaypoint(painter, footprint, index, colour) {
  const pose = waypointPose(index);
  const asked = footprintAt(footprint, pose);
  const reached = footprintAt(footprint, !state.planning && reachedPose(index) || pose);
  paintRobot(painter, reached, colour, 0.22);
  if (asked.every((corner, i) => distance(corner, reached[i]) * painter.camera.scale < 1)) return;
  painter.use({stroke: colour, dash: DASHED});
  painter.trace([asked]).stroke();
}

/** @param {Painter} painter @param {number[]} ends indices of the leg's waypoints */
function paintFailedLeg(painter, ends) {
  const [from, ...targets] = ends.map(waypointPose).map(({x, y}) => [x, y]);
  painter.use({stroke: "danger", width: 1.5, dash: DASHED});
  painter.trace(targets.map((to) => [from, to]), false).stroke();
}

/** @param {Painter} painter */
function paintRequest(painter) {
  const robot = currentRobot(), {plan, problem} = state;
  if (!robot || state.mode !== "plan") return;
  if (plan) {
    paintFootprints(painter, plan, robot.footprint);
    paintLine(painter, plan.path);
  }
  painter.use({fill: "extra", stroke: "extra-line", width: 1.5});
  for (const ring of state.obstacles) painter.shape([ring]);

  painter.use({stroke: "danger", width: 3});
  for (const {rings} of zonesAtFault(problem)) painter.trace(rings).stroke();

  const atFault = waypointsAtFault(problem), isLeg = problem && problem.code === "no_path";
  if (isLeg) paintFailedLeg(painter, atFault);
  state.waypoints.forEach(({role}, index) => paintWaypoint(painter, robot.footprint, index,
    !isLeg && atFault.includes(index) ? "danger" : role));
}

/** @param {Painter} painter */
function paintPlayback(painter) {
  const robot = currentRobot();
  if (!robot || !state.plan || state.position === 0) return;
  const pose = poseAt(state.plan, state.position);
  paintRobot(painter, footprintAt(robot.footprint, pose), colourOf(pose), 0.65);

  // The arrowhead shows the heading, and finds a robot that is too small to see.
  painter.use({fill: "floor", stroke: colourOf(pose), width: 1.5});
  painter.shape([painter.mark(ARROWHEAD, pose)]);
}

export function startPlanPainting() {
  /** @type {import("../model/state.js").Keys} */
  const keys = [...REQUEST_KEYS, "mode", "plan", "camera", "dark"];
  const request = find("#request", HTMLCanvasElement);
  const playback = find("#playback", HTMLCanvasElement);
  watchFrames([...keys, "problem", "planning"],
    () => paintRequest(new Painter(request, state.camera)));
  watchFrames([...keys, "position"], () => paintPlayback(new Painter(playback, state.camera)));
}
