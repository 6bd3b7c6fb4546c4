// Opens an environment, and chooses what its address leaves open.

import {currentAddress} from "../model/address.js";
import {boxOf, contains} from "../model/geometry.js";
import {update} from "../model/state.js";
import {call, environmentRoute, post} from "./client.js";

/** Points tried for a first start and goal on a map without places, and calls spent on each end. */
const SAMPLES = 2000;
const TRIES = 24;

/** Counts the openings, so that a slow one cannot undo a later one. */
let latest = 0;

/**
 * To the daemon, a member that is null is absent.
 * @template T
 * @param {Record<string, T>} [members]
 * @returns {Map<string, T>}
 */
const readMembers = (members) => new Map(Object.entries(
  JSON.parse(JSON.stringify(members || {}), (_, value) => value === null ? undefined : value)));

/**
 * @param {Listing} listing
 * @param {EnvironmentFile} file
 * @returns {Environment}
 */
function readEnvironment({name, revision}, file) {
  const obstacles = (file.obstacles || []).map((given) => {
    const obstacle = Array.isArray(given) ? {polygon: given} : given;
    const rings = [obstacle.polygon, ...obstacle.holes || []];
    return {name: obstacle.name || "", rings, box: boxOf(obstacle.polygon)};
  });
  return {
    name,
    revision,
    boundary: file.boundary,
    box: boxOf(file.boundary),
    obstacles,
    robots: readMembers(file.robots),
    places: readMembers(file.places),
  };
}

/**
 * Points spread evenly inside the boundary, from the lower left to the upper right.
 * @param {Environment} environment
 */
function samplePoints({box, boundary}) {
  const width = box.right - box.left, height = box.top - box.bottom;
  const digits = Math.max(0, Math.ceil(3 - Math.log10(Math.max(width, height))));
  const goldenRatio = (1 + Math.sqrt(5)) / 2;
  return Array.from({length: SAMPLES}, (_, i) => [(i + 0.5) / SAMPLES, i * goldenRatio % 1])
    .sort((a, b) => a[0] + a[1] - b[0] - b[1])
    .map(([u, v]) => [box.left + u * width, box.bottom + v * height])
    .map((point) => point.map((value) => Number(value.toFixed(digits))))
    .filter((point) => contains([boundary], point));
}

/**
 * The first of points, in big strides, where the robot fits; or else the middle one.
 * @param {Environment} environment
 * @param {string} robot
 * @param {Point[]} points
 * @returns {Promise<Pose>}
 */
async function freePose(environment, robot, points) {
  /** @param {number} fraction */
  const poseAt = (fraction) => {
    const [x, y] = points[Math.floor(fraction * points.length)] || environment.boundary[0];
    return {x, y, theta: 0};
  };
  for (let i = 0; i < TRIES; i++) {
    const pose = poseAt(0.1 + 0.4 * i / TRIES);
    const request = {environment: environment.name, robot, path: [pose, pose]};
    const {value} = await post("validate", request);
    if (!value || value.valid) return pose;
  }
  return poseAt(0.5);
}

/**
 * Those of the address; or else the first place and the furthest from it; or else free poses.
 * @param {Environment} environment
 * @param {string} robot
 * @param {Partial<Address>} address
 */
async function chooseEnds(environment, robot, address) {
  /** @param {Target | string | null} [given] */
  const known = (given) => typeof given === "string" ? environment.places.get(given) : given;
  const places = [...environment.places.values()];
  const start = known(address.start) || places[0] ||
    await freePose(environment, robot, samplePoints(environment));

  /** @param {Target} place */
  const distance = (place) => Math.hypot(place.x - start.x, place.y - start.y);
  const goal = known(address.goal) ||
    places.filter(distance).sort((a, b) => distance(b) - distance(a))[0] ||
    await freePose(environment, robot, samplePoints(environment).reverse());
  return {start, goal};
}

/**
 * @param {Partial<Address>} address
 * @returns {Promise<Partial<State>>}
 */
async function load(address) {
  const closed = {environment: null, robot: "", start: null, goal: null, obstacles: []};
  const list = await call("environments");
  if (list.problem) return {problem: list.problem};

  /** @type {Listing[]} */
  const listings = list.value.environments;
  const listing = address.environment
    ? listings.find(({name}) => name === address.environment) || {name: address.environment}
    : listings.find(({error}) => !error) || listings[0];
  if (!listing) return {...closed, listings, problem: null};
  const file = await call(environmentRoute(listing.name));
  if (file.problem) return {...closed, listings, problem: file.problem};

  const environment = readEnvironment(listing, file.value);
  const robots = [...environment.robots.keys()];
  const robot = robots.find((name) => name === address.robot) || robots[0] || "";
  const {options = {}, obstacles = [], layerTheta = null} = address;
  const ends = robot ? await chooseEnds(environment, robot, address) : {start: null, goal: null};
  return {listings, environment, robot, ...ends, options, obstacles, layerTheta, problem: null};
}

/** @param {Partial<Address>} address */
export async function openEnvironment(address) {
  const opening = ++latest;
  const changes = await load(address);
  if (opening === latest) update(changes);
}

/** Reads the map again, since someone changed it, and keeps the request. */
export const refreshEnvironment = () => openEnvironment(currentAddress());
