// The start, the vias and the goals: how they are changed, and what the answer says of them.

import {rounded} from "./camera.js";
import {distance, toRadians, wrap} from "./geometry.js";
import {targetOf} from "./items.js";
import {waypointsOf} from "./request.js";
import {state, update} from "./state.js";

/** A new goal with no place to go to stands this many pixels from the last, clear of its handle. */
const NEW_GOAL_PIXELS = 60;

/** @param {Role} role @param {Item} place @returns {Waypoint} */
export const waypointAt = (role, place) => ({role, place: place.name, ...targetOf(place.body)});

/** @param {Role} role */
export const firstIndexOf = (role) => state.waypoints.findIndex((other) => other.role === role);

/**
 * "Start", "Via 1", "Goal", "Goal 2" and so on.
 * @param {number} index
 */
export function waypointTitle(index) {
  const {role} = state.waypoints[index], number = index - firstIndexOf(role) + 1;
  if (role === "via") return `Via ${number}`;
  return role === "start" ? "Start" : number === 1 ? "Goal" : `Goal ${number}`;
}

/** @param {number} index @returns {string} for the ids of its elements */
export const waypointId = (index) => waypointTitle(index).toLowerCase().replace(" ", "-");

/** @param {number} index @param {(waypoint: Waypoint) => Waypoint} change */
const changeWaypoint = (index, change) =>
  update({waypoints: state.waypoints.map((other, i) => i === index ? change(other) : other)});

/** @param {number} index @param {Partial<Target>} parts */
export const setWaypoint = (index, parts) =>
  changeWaypoint(index, ({role, x, y, theta}) => ({role, x, y, theta, ...parts}));

/** @param {number} index @param {Point} point */
export function moveWaypoint(index, point) {
  const [x, y] = rounded(state.camera, point);
  setWaypoint(index, {x, y});
}

/** @param {number | undefined} degrees none leaves the heading open */
export const heading = (degrees) => degrees === undefined ? undefined : wrap(toRadians(degrees));

/** @param {number} index @param {Item} place */
export const sendToPlace = (index, place) =>
  changeWaypoint(index, ({role}) => waypointAt(role, place));

/** @param {number} index @param {number} removed how many @param {Waypoint[]} added */
function spliceWaypoints(index, removed, ...added) {
  const waypoints = [...state.waypoints];
  waypoints.splice(index, removed, ...added);
  update({waypoints, plan: null});
}

/** @param {number} index */
export const canRemove = (index) =>
  state.waypoints[index].role === "via" || waypointsOf(state.waypoints[index].role).length > 1;

/** @param {number} index */
export function removeWaypoint(index) {
  if (canRemove(index)) spliceWaypoints(index, 1);
}

/** @param {Waypoint} via */
export const appendVia = (via) => spliceWaypoints(firstIndexOf("goal"), 0, via);

/** Halfway along the last leg, where the robot is known to fit. */
export function addVia() {
  const goal = firstIndexOf("goal"), from = state.waypoints[goal - 1], to = state.waypoints[goal];
  const {path, legs} = state.plan || {path: [], legs: []};
  const leg = path.slice(legs.length > 1 ? legs[legs.length - 2].pose : 0);
  const middle = leg[Math.floor(leg.length / 2)] ||
    {x: (from.x + to.x) / 2, y: (from.y + to.y) / 2};
  const [x, y] = rounded(state.camera, [middle.x, middle.y]);
  appendVia({role: "via", x, y});
}

/** At the unused place nearest to the last goal, or else beside that goal. */
export function addGoal() {
  const {waypoints, environment, camera} = state;
  const last = waypoints[waypoints.length - 1];
  /** @param {Waypoint} other */
  const away = (other) => distance([other.x, other.y], [last.x, last.y]);
  const [nearest] = (environment ? environment.places : [])
    .filter(({name}) => !waypoints.some(({place}) => place === name))
    .map((place) => waypointAt("goal", place)).sort((a, b) => away(a) - away(b));
  const [x, y] = rounded(camera, [last.x, last.y - NEW_GOAL_PIXELS / camera.scale]);
  spliceWaypoints(waypoints.length, 0, nearest || {role: "goal", x, y});
}

/** Goes the other way. Of several goals, the one that was reached becomes the start. */
export function reverseWaypoints() {
  const goal = waypointsOf("goal")[state.plan && state.plan.goal_index || 0];
  update({waypoints: [
    {...goal, role: "start"},
    ...waypointsOf("via").reverse(),
    {...state.waypoints[0], role: "goal"},
  ]});
}

/**
 * The pose in which the plan passes a waypoint, which a tolerance may have moved.
 * @param {number} index
 * @returns {Pose | null}
 */
export function reachedPose(index) {
  if (!state.plan) return null;
  const {path, legs, goal_index: chosen = 0} = state.plan;
  const {role} = state.waypoints[index];
  if (role === "start") return path[0];
  if (role === "via") return legs[index - 1] ? path[legs[index - 1].pose] : null;
  return index === firstIndexOf("goal") + chosen ? path[path.length - 1] : null;
}

/**
 * Where a waypoint lies. One that leaves the heading open has the one that the plan chose.
 * @param {number} index
 * @returns {Pose}
 */
export function waypointPose(index) {
  const reached = reachedPose(index);
  const {x, y, theta = reached ? reached.theta : 0} = state.waypoints[index];
  return {x, y, theta};
}

/**
 * The indices of the waypoints that a problem is about: one that is refused, or a leg's ends.
 * @param {Problem | null} problem
 */
export function waypointsAtFault(problem) {
  if (!problem) return [];
  const {code, pointer = "", leg = 0} = problem;
  const [, role, number] = pointer.split("/");
  const firstGoal = firstIndexOf("goal");
  return state.waypoints.flatMap((waypoint, index) => {
    const atFault = code === "no_path" ? index === leg || Math.min(index, firstGoal) === leg + 1 :
      waypoint.role === role && index === firstIndexOf(waypoint.role) + (Number(number) || 0);
    return atFault ? [index] : [];
  });
}
