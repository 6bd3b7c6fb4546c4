// The current plan in the address's fragment, which a browser never sends to a server:
// #environment=warehouse&robot=amr&start=2,2,0&goal=dock-1&beta=0.5&obstacle=x,y,x,y,x,y&layer=0

import {NUMERIC_OPTIONS, REQUEST_KEYS} from "./request.js";
import {state, watchRested} from "./state.js";

/** Safari refuses more than a few changes of address a second. */
const REST_MS = 300;

/**
 * @param {string | null} text
 * @returns {number[]} none, unless it is a list of numbers
 */
function numbers(text) {
  const values = (text || "").split(",").map((part) => part.trim() ? Number(part) : NaN);
  return values.every(Number.isFinite) ? values : [];
}

/** @param {string | null} text a pose, or a place's name */
function readTarget(text) {
  const values = numbers(text);
  const [x, y, theta] = values;
  if (values.length === 2) return {x, y};
  return values.length === 3 ? {x, y, theta} : text;
}

/** @param {string} text */
function readRing(text) {
  const values = numbers(text);
  return values.flatMap((y, i) => i % 2 ? [[values[i - 1], y]] : []);
}

/** @returns {Address} without what cannot be read */
export function readAddress() {
  const fields = new URLSearchParams(location.hash.slice(1));
  /** @type {Partial<Options>} */
  const options = {};
  for (const name of NUMERIC_OPTIONS) {
    for (const value of numbers(fields.get(name))) options[name] = value;
  }
  if (fields.has("refine")) options.refine = fields.get("refine") !== "false";
  const [layerTheta = null] = numbers(fields.get("layer"));
  return {
    environment: fields.get("environment") || "",
    robot: fields.get("robot") || "",
    start: readTarget(fields.get("start")),
    goal: readTarget(fields.get("goal")),
    options,
    obstacles: fields.getAll("obstacle").map(readRing).filter((ring) => ring.length >= 3),
    layerTheta,
  };
}

/** @returns {Address} */
export function currentAddress() {
  const {environment, robot, start, goal, options, obstacles, layerTheta} = state;
  const name = environment ? environment.name : "";
  return {environment: name, robot, start, goal, options, obstacles, layerTheta};
}

function writeAddress() {
  if (!state.environment) return;
  const fields = new URLSearchParams({environment: state.environment.name, robot: state.robot});
  for (const [name, target] of Object.entries({start: state.start, goal: state.goal})) {
    if (!target) continue;
    fields.set(name, [target.x, target.y, target.theta].filter(Number.isFinite).join());
  }
  for (const [name, value] of Object.entries(state.options)) fields.set(name, String(value));
  for (const ring of state.obstacles) fields.append("obstacle", ring.join());
  if (state.layerTheta !== null) fields.set("layer", String(state.layerTheta));
  history.replaceState(null, "", `#${fields.toString().replace(/%2C/g, ",")}`);
}

export function keepAddress() {
  watchRested([...REQUEST_KEYS, "layerTheta"], REST_MS, writeAddress);
}
