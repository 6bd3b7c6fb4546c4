// An environment's file as a list of items, and back.

import {boxOf, shifted} from "./geometry.js";

/** @type {Kind[]} */
export const KINDS = ["places", "zones", "obstacles", "robots"];

/**
 * Zones and obstacles are areas, which the file keeps in lists. It keeps the others by name.
 * @param {Kind} kind
 */
export const isArea = (kind) => kind === "zones" || kind === "obstacles";

/**
 * With members in order, and without those that are null, which the daemon takes as absent.
 * @param {any} value
 * @returns {any}
 */
function canonical(value) {
  if (typeof value !== "object" || Array.isArray(value)) return value;
  return Object.fromEntries(Object.keys(value).sort()
    .filter((name) => value[name] !== null && value[name] !== undefined)
    .map((name) => [name, canonical(value[name])]));
}

/**
 * A place's pose, in any of the forms that the daemon reads.
 * @param {any} body
 * @returns {Target}
 */
export function targetOf(body) {
  const {x, y} = body.position || body;
  const q = body.orientation && {x: 0, y: 0, z: 0, w: 0, ...body.orientation};
  const {yaw, theta = yaw} = body;
  if (!q) return theta === undefined ? {x, y} : {x, y, theta};
  const sine = 2 * (q.w * q.z + q.x * q.y), cosine = q.w ** 2 + q.x ** 2 - q.y ** 2 - q.z ** 2;
  return {x, y, theta: Math.atan2(sine, cosine)};
}

/** @param {Robot} robot @returns its drive, with the daemon's defaults */
export const driveOf = ({drive}) => ({type: "holonomic", reverse: true, ...drive});

/**
 * @param {Kind} kind
 * @param {string} name
 * @param {any} given the body
 * @param {boolean} unique
 * @returns {Item}
 */
export function makeItem(kind, name, given, unique = name !== "") {
  const body = canonical(given);
  const rings = isArea(kind) ? [body.polygon, ...body.holes || []] : [];
  const target = kind === "places" && targetOf(body);
  const box = boxOf(target ? [[target.x, target.y]] : rings[0] || []);
  return {kind, name, unique, body, key: JSON.stringify([kind, name, body]), rings, box};
}

/** @param {Item} item @param {object} members an undefined one is removed */
export const withMembers = ({kind, name, body, unique}, members) =>
  makeItem(kind, name, {...body, ...members}, unique);

/** @param {Item} area @param {Ring[]} rings */
export const withRings = (area, [polygon, ...holes]) =>
  withMembers(area, {polygon, holes: holes.length ? holes : undefined});

/** @param {Item} place @param {Partial<Target>} parts */
export const withTarget = (place, parts) =>
  makeItem("places", place.name, {...targetOf(place.body), ...parts});

/** @param {Item} item @param {Point} offset */
export function movedItem(item, offset) {
  if (item.kind !== "places") {
    return withRings(item, item.rings.map((ring) => ring.map((point) => shifted(point, offset))));
  }
  const [x, y] = shifted([item.box.left, item.box.bottom], offset);
  return withTarget(item, {x, y});
}

/** @param {Item[]} items @param {string} name */
export const named = (items, name) => items.find((item) => item.name === name) || null;

/**
 * The first of stem-1, stem-2 and so on that no item has.
 * @param {Item[]} items
 * @param {string} stem
 */
export function unusedName(items, stem) {
  const taken = new Set(items.map(({name}) => name));
  let number = 1;
  while (taken.has(`${stem}-${number}`)) number++;
  return `${stem}-${number}`;
}

/** @param {Kind} kind @param {any[]} list */
function readAreas(kind, list) {
  /** @type {Map<string, number>} */
  const uses = new Map();
  for (const {name} of list) uses.set(name, (uses.get(name) || 0) + 1);
  return list.map((given) => {
    const {name, ...body} = Array.isArray(given) ? {name: "", polygon: given} : given;
    return makeItem(kind, name || "", body, Boolean(name) && uses.get(name) === 1);
  });
}

/**
 * @param {Pick<Environment, "name" | "revision" | "rest">} base
 * @param {Item[]} items
 * @returns {Environment}
 */
export function withItems({name, revision, rest}, items) {
  const [places, zones, obstacles, robots] =
    KINDS.map((kind) => items.filter((item) => item.kind === kind));
  const {boundary} = rest;
  const unit = rest.unit || (rest.projection ? "m" : "");
  const box = boxOf(boundary);
  return {name, revision, rest, boundary, box, unit, items, places, zones, obstacles, robots};
}

/** @param {string} name @param {string} revision @param {any} file */
export function readEnvironment(name, revision, file) {
  const rest = {...file};
  for (const kind of KINDS) delete rest[kind];
  return withItems({name, revision, rest}, KINDS.flatMap((kind) => isArea(kind) ?
    readAreas(kind, file[kind] || []) :
    Object.entries(file[kind] || {}).map(([itemName, body]) => makeItem(kind, itemName, body))));
}

/**
 * The item as it stands in the file.
 * @param {Item} item
 */
export function writeItem({kind, name, body, rings}) {
  if (isArea(kind) && name) return {name, ...body};
  return kind === "obstacles" && rings.length === 1 ? rings[0] : body;
}

/** @param {Environment} environment */
export function writeEnvironment(environment) {
  const members = KINDS.filter((kind) => kind === "robots" || environment[kind].length)
    .map((kind) => [kind, isArea(kind) ? environment[kind].map(writeItem) :
      Object.fromEntries(environment[kind].map(({name, body}) => [name, body]))]);
  return {...environment.rest, ...Object.fromEntries(members)};
}
