// Opens, rereads and deletes environments.

import {draftOn, storeChanges} from "../model/draft.js";
import {named, readEnvironment} from "../model/items.js";
import {state, update} from "../model/state.js";
import {waypointAt} from "../model/waypoints.js";
import {call, environmentRoute} from "./client.js";
import {firstWaypoints} from "./first_waypoints.js";

/** Counts the openings, so that a slow one cannot undo a later one. */
let latest = 0;

/**
 * The revision comes from the list, since a proxy may alter an ETag. The list is read first, so
 * the revision is never newer than the file, and a save can at worst be refused.
 * @param {string} wanted empty for the first that is not broken
 * @returns {Promise<{listings?: Listing[], environment?: Environment, problem: Problem | null}>}
 */
async function fetchEnvironment(wanted) {
  const list = await call("environments");
  if (list.problem) return {problem: list.problem};

  /** @type {Listing[]} */
  const listings = list.value.environments;
  const listing = wanted ? listings.find(({name}) => name === wanted) || {name: wanted} :
    listings.find(({error}) => !error) || listings[0];
  if (!listing) return {listings, problem: null};
  const {name, revision = ""} = listing;
  const {value, problem} = await call(environmentRoute(name));
  if (problem) return {listings, problem};
  return {listings, environment: readEnvironment(name, revision, value), problem};
}

/** @param {Environment} environment @param {string} wanted */
const chooseRobot = ({robots}, wanted = "") =>
  (named(robots, wanted) || robots[0] || {name: ""}).name;

/**
 * @param {Partial<Address>} address
 * @returns {Promise<Partial<State>>}
 */
async function load(address) {
  const {listings, environment, problem} = await fetchEnvironment(address.environment || "");
  if (!listings) return {problem};
  if (!environment) {
    return {listings, problem, environment: null, robot: "", waypoints: [], obstacles: []};
  }
  const robot = chooseRobot(environment, address.robot);
  const {options = {}, obstacles = [], layerTheta = null} = address;
  const waypoints = await firstWaypoints(environment, robot, address);
  return {listings, environment, robot, waypoints, options, obstacles, layerTheta, problem: null};
}

/** @param {Partial<Address>} address */
export async function openEnvironment(address) {
  const opening = ++latest;
  const loaded = await load(address);
  if (opening !== latest) return;
  update(loaded.environment === undefined ? loaded : {...loaded, ...draftOn(loaded.environment)});
}

/**
 * A waypoint at a place follows it, and stays where it is if the place is gone.
 * @param {Environment} environment
 * @param {Waypoint} waypoint
 */
function following({places}, {place: name, ...waypoint}) {
  const place = name ? named(places, name) : null;
  return place ? waypointAt(waypoint.role, place) : waypoint;
}

/**
 * Reads the map again, since it has changed. The request and the unsaved changes stay.
 * @param {Change[]} saved those of the changes that the daemon has taken
 * @returns {Promise<Problem | null>}
 */
export async function refreshEnvironment(saved = []) {
  if (!state.environment) return null;
  const opening = latest;
  const {environment, problem} = await fetchEnvironment(state.environment.name);
  if (!environment) return problem;
  const robot = chooseRobot(environment, state.robot);
  const first = state.waypoints.length ? null : await firstWaypoints(environment, robot, {});
  if (opening !== latest) return null;
  const waypoints = first || state.waypoints.map((waypoint) => following(environment, waypoint));
  const unsaved = state.changes.filter((change) => !saved.includes(change));
  update({environment, robot, waypoints, ...draftOn(environment, unsaved)});
  return null;
}

/**
 * Deletes the revision that is shown, and no later one.
 * @param {Environment} environment
 * @returns {Promise<Problem | null>}
 */
export async function deleteEnvironment({name, revision}) {
  const {problem} =
    await call(environmentRoute(name), {method: "DELETE", headers: {"If-Match": `"${revision}"`}});
  if (problem) return problem;
  storeChanges(name, []);
  history.replaceState(null, "", "#");
  await openEnvironment({});
  return null;
}
