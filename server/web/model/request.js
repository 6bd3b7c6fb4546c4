// The state as a /plan request.

import {named} from "./items.js";
import {OPTIONS, STANDARD_OPTIONS, appliesTo} from "./options.js";
import {state} from "./state.js";

/** @type {import("./state.js").Keys} */
export const REQUEST_KEYS = ["environment", "robot", "waypoints", "options", "obstacles"];

/** @returns {Robot | null} */
export function currentRobot() {
  const item = state.environment && named(state.environment.robots, state.robot);
  return item && item.body;
}

/** @returns {Options} those that the user set, and that mean something for this robot */
export const givenOptions = () => Object.fromEntries(OPTIONS
  .filter((option) => option.name in state.options && appliesTo(option, currentRobot()))
  .map(({name}) => [name, state.options[name]]));

/** @returns {Options} those in force */
export function currentOptions() {
  const robot = currentRobot();
  return {...STANDARD_OPTIONS, ...(robot && robot.defaults), ...givenOptions()};
}

/** @param {Role} role */
export const waypointsOf = (role) => state.waypoints.filter((waypoint) => waypoint.role === role);

/** The request's body, or null while something is missing. */
export function planRequest() {
  const {environment, robot, obstacles} = state;
  const [[start], via, goals] = /** @type {Role[]} */ (["start", "via", "goal"])
    .map((role) => waypointsOf(role).map(({x, y, theta}) => ({x, y, theta})));
  if (!environment || !robot || !start || !goals.length) return null;
  return {
    environment: environment.name,
    robot,
    start: {...start, theta: start.theta || 0},
    ...(via.length ? {via} : {}),
    goal: goals.length === 1 ? goals[0] : goals,
    ...givenOptions(),
    ...(obstacles.length ? {obstacles} : {}),
  };
}

/** Requests with equal keys wait for the same graph. */
export function graphKey() {
  const {resolution, clearance} = currentOptions();
  const {name = "", revision = ""} = state.environment || {};
  return JSON.stringify([name, revision, state.robot, resolution, clearance]);
}
