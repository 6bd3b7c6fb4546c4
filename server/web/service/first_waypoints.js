// Chooses the waypoints that an address leaves open, so that a map opens on a plan.

import {contains, longestSide} from "../model/geometry.js";
import {named} from "../model/items.js";
import {waypointAt} from "../model/waypoints.js";
import {post} from "./client.js";

/** Points tried for a first start and goal on a map without places, and calls spent on each end. */
const SAMPLES = 2000;
const TRIES = 24;

/** The part of the samples that is tried: not the very corner, and not past the middle. */
const FIRST_SAMPLE = 0.1;
const LAST_SAMPLE = 0.5;

/** Samples are rounded to about a thousandth of the map, so that they read well. */
const SAMPLE_DIGITS = 3;

/**
 * Points spread evenly inside the boundary, from the lower left to the upper right.
 * @param {Environment} environment
 */
function samplePoints({box, boundary}) {
  const width = box.right - box.left, height = box.top - box.bottom;
  const digits = Math.max(0, Math.ceil(SAMPLE_DIGITS - Math.log10(longestSide(box))));
  const goldenRatio = (1 + Math.sqrt(5)) / 2;
  return Array.from({length: SAMPLES}, (_, i) => [(i + 0.5) / SAMPLES, i * goldenRatio % 1])
    .sort((a, b) => a[0] + a[1] - b[0] - b[1])
    .map(([u, v]) => [box.left + u * width, box.bottom + v * height])
    .map((point) => point.map((value) => Number(value.toFixed(digits))))
    .filter((point) => contains([boundary], point));
}

/**
 * A pose where the robot fits, near the map's lower left for a start and its upper right for a
 * goal; or else one in the middle.
 * @param {Environment} environment
 * @param {string} robot
 * @param {Role} role
 * @returns {Promise<Waypoint>}
 */
async function freeWaypoint(environment, robot, role) {
  const points = role === "start" ? samplePoints(environment) : samplePoints(environment).reverse();
  /** @param {number} attempt */
  const poseOf = (attempt) => {
    const fraction = FIRST_SAMPLE + (LAST_SAMPLE - FIRST_SAMPLE) * attempt / TRIES;
    const [x, y] = points[Math.floor(fraction * points.length)] || environment.boundary[0];
    return {x, y, theta: 0};
  };
  for (let attempt = 0; attempt < TRIES; attempt++) {
    const pose = poseOf(attempt);
    const request = {environment: environment.name, robot, path: [pose, pose]};
    const {value} = await post("validate", request);
    if (!value || value.valid) return {role, ...pose};
  }
  return {role, ...poseOf(TRIES)};
}

/**
 * Those of the address; or else the first place and the furthest from it; or else free poses.
 * @param {Environment} environment
 * @param {string} robot
 * @param {Partial<Address>} address
 * @returns {Promise<Waypoint[]>}
 */
export async function firstWaypoints(environment, robot, {start: from, vias = [], goals = []}) {
  if (!robot) return [];
  const {places} = environment;
  /** @param {Role} role @param {(Target | string)[]} targets @returns {Waypoint[]} */
  const known = (role, targets) => targets.flatMap((target) => {
    if (typeof target !== "string") return [{role, ...target}];
    const place = named(places, target);
    return place ? [waypointAt(role, place)] : [];
  });
  const start = known("start", from ? [from] : [])[0] ||
    (places.length ? waypointAt("start", places[0]) : null) ||
    await freeWaypoint(environment, robot, "start");

  /** @param {Target} place */
  const away = (place) => Math.hypot(place.x - start.x, place.y - start.y);
  const ends = known("goal", goals);
  if (!ends.length) {
    ends.push(places.map((place) => waypointAt("goal", place)).filter(away)
      .sort((a, b) => away(b) - away(a))[0] || await freeWaypoint(environment, robot, "goal"));
  }
  return [start, ...known("via", vias), ...ends];
}
