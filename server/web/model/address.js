// The current plan in the address's fragment, which a browser never sends to a server:
// #environment=warehouse&robot=amr&start=2,2,0&goal=dock-1&beta=0.5&obstacle=x,y,x,y,x,y&layer=0

import {LEAST_CORNERS, ringOf} from "./geometry.js";
import {OPTIONS} from "./options.js";
import {REQUEST_KEYS} from "./request.js";
import {state, watchDebounced} from "./state.js";

/** Safari refuses more than a few changes of address a second. */
const DEBOUNCE_MS = 300;

/**
 * @param {string | null} text
 * @returns {number[]} none, unless it is a list of numbers
 */
function numbers(text) {
  const values = (text || "").split(",").map((part) => part.trim() ? Number(part) : NaN);
  return values.every(Number.isFinite) ? values : [];
}

/** @param {string} text a pose, or a place's name */
function readTarget(text) {
  const values = numbers(text);
  const [x, y, theta] = values;
  if (values.length === 2) return {x, y};
  return values.length === 3 ? {x, y, theta} : text;
}

/** @param {Waypoint} waypoint */
const writeTarget = ({place, x, y, theta}) =>
  place && readTarget(place) === place ? place : [x, y, theta].filter(Number.isFinite).join();

/** @param {URLSearchParams} fields */
function readOptions(fields) {
  /** @type {Options} */
  const options = {};
  for (const {name, standard, choices} of OPTIONS) {
    const text = fields.get(name);
    if (text === null) continue;
    if (typeof standard === "boolean") options[name] = text !== "false";
    else if (!choices) for (const value of numbers(text)) options[name] = value;
    else if (choices.some(([value]) => value === text)) options[name] = text;
  }
  return options;
}

/**
 * @param {string} url
 * @returns {Address} without what cannot be read
 */
export function readAddress(url) {
  const fields = new URLSearchParams(new URL(url).hash.slice(1));
  const [layerTheta = null] = numbers(fields.get("layer"));
  return {
    environment: fields.get("environment") || "",
    robot: fields.get("robot") || "",
    start: fields.getAll("start").map(readTarget)[0] || null,
    vias: fields.getAll("via").map(readTarget),
    goals: fields.getAll("goal").map(readTarget),
    options: readOptions(fields),
    obstacles: fields.getAll("obstacle").map((text) => ringOf(numbers(text)))
      .filter((ring) => ring.length >= LEAST_CORNERS),
    layerTheta,
  };
}

function writeAddress() {
  if (!state.environment) return;
  const fields = new URLSearchParams({environment: state.environment.name, robot: state.robot});
  for (const waypoint of state.waypoints) fields.append(waypoint.role, writeTarget(waypoint));
  for (const [name, value] of Object.entries(state.options)) fields.set(name, String(value));
  for (const ring of state.obstacles) fields.append("obstacle", ring.join());
  if (state.layerTheta !== null) fields.set("layer", String(state.layerTheta));
  history.replaceState(null, "", `#${fields.toString().replace(/%2C/g, ",")}`);
}

export function keepAddress() {
  watchDebounced([...REQUEST_KEYS, "layerTheta"], DEBOUNCE_MS, writeAddress);
}
