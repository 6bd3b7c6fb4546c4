// Paints the plan: its swept area and path, the places, the request's obstacles, and the robot.

import {find} from "../dom.js";
import {toPixel, visibleBox} from "../model/camera.js";
import {footprintAt, overlap} from "../model/geometry.js";
import {poseAt, sweep} from "../model/motion.js";
import {REQUEST_KEYS, currentOptions, currentPose, currentRobot} from "../model/request.js";
import {state, watchFrames} from "../model/state.js";
import {Painter} from "./painter.js";

/** With more places in view than this, their names would cover the map. */
const MOST_NAMED_PLACES = 80;
const NAME_OFFSET = 28;

/** @type {WeakMap<Plan, Ring[]>} */
const sweptAreas = new WeakMap();

/** @param {Painter} painter @param {Plan} plan @param {Ring} footprint */
function paintPath(painter, plan, footprint) {
  const swept = sweptAreas.get(plan) || sweep(plan.path, footprint);
  sweptAreas.set(plan, swept);
  painter.use({fill: "swept", stroke: "path", width: 2});
  painter.trace(swept).fill("nonzero");
  painter.trace([plan.path.map(({x, y}) => [x, y])], false).stroke();
}

/**
 * The footprint, in a band as wide as the clearance.
 * @param {Painter} painter
 * @param {Ring} footprint
 * @param {Pose} pose
 * @param {string} colour
 * @param {number} opacity of the fill
 */
function paintRobot(painter, footprint, pose, colour, opacity) {
  const context = painter.trace([footprintAt(footprint, pose)]);
  const band = 2 * currentOptions().clearance * painter.camera.scale;
  if (band > 0) {
    painter.use({stroke: colour, width: band});
    context.globalAlpha = 0.15;
    context.stroke();
  }
  painter.use({fill: colour, stroke: colour, width: 1.5});
  context.globalAlpha = opacity;
  context.fill();
  context.globalAlpha = 1;
  context.stroke();
}

/** @param {Painter} painter @param {Map<string, Target>} places */
function paintPlaces(painter, places) {
  const {camera, context} = painter;
  const view = visibleBox(camera);
  const shown = [...places]
    .filter(([, {x, y}]) => overlap(view, {left: x, right: x, bottom: y, top: y}))
    .map(([name, {x, y}]) => ({name, pixel: toPixel(camera, [x, y])}));

  painter.use({fill: "floor", stroke: "place", width: 1.5});
  for (const {pixel: [x, y]} of shown) {
    context.beginPath();
    context.arc(x, y, 3.5, 0, 2 * Math.PI);
    context.fill();
    context.stroke();
  }
  if (shown.length > MOST_NAMED_PLACES) return;
  painter.use({fill: "place", stroke: "floor", width: 3});
  for (const {name, pixel: [x, y]} of shown) {
    context.strokeText(name, x, y + NAME_OFFSET);
    context.fillText(name, x, y + NAME_OFFSET);
  }
}

/** @param {Painter} painter */
function paintRequest(painter) {
  const robot = currentRobot();
  if (robot && state.plan) paintPath(painter, state.plan, robot.footprint);
  if (state.environment) paintPlaces(painter, state.environment.places);
  if (!robot) return;

  painter.use({fill: "extra", stroke: "extra-line", width: 1.5});
  for (const ring of state.obstacles) painter.shape([ring]);
  if (state.sketch) painter.shape([state.sketch]);

  for (const end of /** @type {End[]} */ (["start", "goal"])) {
    const pose = currentPose(end);
    const atFault = state.problem && state.problem.code.startsWith(end);
    if (pose) paintRobot(painter, robot.footprint, pose, atFault ? "danger" : end, 0.22);
  }
}

/** @param {Painter} painter */
function paintPlayback(painter) {
  const robot = currentRobot();
  if (!robot || !state.plan || state.position === 0) return;
  const pose = poseAt(state.plan.path, robot.footprint, state.position);
  paintRobot(painter, robot.footprint, pose, "path", 0.65);

  // A nose of a fixed size shows the heading, and finds a robot that is too small to see.
  const pixel = 1 / painter.camera.scale;
  const nose = [[10, 0], [-6, 6], [-3, 0], [-6, -6]].map(([x, y]) => [x * pixel, y * pixel]);
  painter.use({fill: "floor", stroke: "path", width: 1.5});
  painter.shape([footprintAt(nose, pose)]);
}

export function startForeground() {
  /** @type {import("../model/state.js").Keys} */
  const keys = [...REQUEST_KEYS, "plan", "camera", "dark"];
  const request = find("#request", HTMLCanvasElement);
  const playback = find("#playback", HTMLCanvasElement);
  watchFrames([...keys, "problem", "sketch"],
    () => paintRequest(new Painter(request, state.camera)));
  watchFrames([...keys, "position"], () => paintPlayback(new Painter(playback, state.camera)));
}
