// The state as a /plan request.

import {state} from "./state.js";

/** @type {import("./state.js").Keys} */
export const REQUEST_KEYS = ["environment", "robot", "start", "goal", "options", "obstacles"];

/**
 * The daemon's defaults.
 * @type {Options}
 */
const DEFAULTS = {resolution: 36, alpha: 1, beta: 0, clearance: 0, refine: true};

export const NUMERIC_OPTIONS = /** @type {const} */ (["resolution", "alpha", "beta", "clearance"]);

export const currentRobot = () =>
  state.environment && state.environment.robots.get(state.robot) || null;

/** @returns {Options} those in force */
export function currentOptions() {
  const robot = currentRobot();
  return {...DEFAULTS, ...(robot && robot.defaults), ...state.options};
}

/**
 * Where an end lies. A goal that leaves the heading open has the one that the plan chose.
 * @param {End} end
 * @returns {Pose | null}
 */
export function currentPose(end) {
  const target = state[end];
  const chosen = state.plan && end === "goal" ? state.plan.path[state.plan.path.length - 1] : null;
  return target && {theta: chosen ? chosen.theta : 0, ...target};
}

/** The request's body, or null while something is missing. */
export function planRequest() {
  const {environment, robot, goal, options, obstacles} = state;
  const start = currentPose("start");
  if (!environment || !robot || !start || !goal) return null;
  return {
    environment: environment.name,
    robot,
    start: {x: start.x, y: start.y, theta: start.theta},
    goal,
    ...options,
    ...(obstacles.length ? {obstacles} : {}),
  };
}

/** Requests with equal keys wait for the same graph. */
export function graphKey() {
  const {resolution, clearance} = currentOptions();
  const {name = "", revision = ""} = state.environment || {};
  return JSON.stringify([name, revision, state.robot, resolution, clearance]);
}
