// The features of a drawing: which one a click means, and how they group into layers.

import {LEAST_CORNERS, boxOf, contains, distance, distanceToLine, longestSide}
  from "../model/geometry.js";

/** A property with more values than this names features, and does not group them. */
const MOST_LAYERS = 200;

/** Properties that usually say what a feature is, the likeliest first. */
const LAYER_KEYS = ["Layer", "layer", "kind", "type", "category", "class"];

/** @param {Feature} feature @returns {Point[][]} its rings, closed, and its lines */
export const linesOf = ({polygons, lines}) =>
  [...polygons.flat().map((ring) => [...ring, ring[0]]), ...lines];

/** @param {Feature} feature @returns {Ring[]} those that could go round a floor */
const outlinesOf = ({polygons, lines}) => [
  ...polygons.map(([outer]) => outer),
  ...lines.filter((line) =>
    line.length > LEAST_CORNERS && distance(line[0], line[line.length - 1]) === 0),
];

/**
 * The feature whose line is within reach of the point, or else the smallest that goes round it.
 * @param {Feature[]} features
 * @param {Point} point
 * @param {number} reach
 * @returns {Feature | null}
 */
export function featureAt(features, point, reach) {
  /** @param {Feature[]} candidates @param {(feature: Feature) => number} measure */
  const least = (candidates, measure) => candidates
    .map((feature) => ({feature, by: measure(feature)}))
    .sort((a, b) => a.by - b.by)[0];
  const nearest = least(features, (feature) => linesOf(feature)
    .reduce((best, line) => Math.min(best, distanceToLine(line, point)), Infinity));
  if (nearest && nearest.by <= reach) return nearest.feature;
  const smallest = least(
    features.filter((feature) => outlinesOf(feature).some((ring) => contains([ring], point))),
    (feature) => longestSide(boxOf(linesOf(feature).flat())));
  return smallest ? smallest.feature : null;
}

/** @param {Feature} feature */
export const canBeFloor = (feature) => outlinesOf(feature).length > 0;

/**
 * @param {Feature} feature
 * @param {string} key
 * @returns {string} empty if it has no such property
 */
export function layerOf({properties}, key) {
  const value = properties[key];
  return value === undefined || value === null ? "" : String(value);
}

/**
 * @param {Feature[]} features
 * @param {string} key
 * @returns {Map<string, Feature[]>} by the property's value
 */
export function layersOf(features, key) {
  const layers = new Map();
  for (const feature of features) {
    const layer = layerOf(feature, key);
    if (!layers.has(layer)) layers.set(layer, []);
    layers.get(layer).push(feature);
  }
  return layers;
}

/**
 * The properties by which the features can be grouped, the likeliest first.
 * @param {Feature[]} features
 */
export function layerKeys(features) {
  const keys = [...new Set(features.flatMap(({properties}) => Object.keys(properties)))];
  const sizes = new Map(keys.map((key) => [key, layersOf(features, key).size]));
  /** @param {string} key */
  const rank = (key) => LAYER_KEYS.includes(key) ? LAYER_KEYS.indexOf(key) - LAYER_KEYS.length :
    sizes.get(key) === 1 ? MOST_LAYERS : sizes.get(key) || 0;
  return keys.filter((key) => (sizes.get(key) || 0) <= MOST_LAYERS)
    .sort((a, b) => rank(a) - rank(b));
}

/** @param {Feature[]} features */
export const numberFilter = (features) => features.map(({index}) => index).join();

/**
 * The filter that matches a layer: by its name where a filter can spell that, since the preview of
 * a large drawing omits features, and else by their numbers.
 * @param {string} key
 * @param {string} layer
 * @param {Feature[]} features those in it
 */
export function layerFilter(key, layer, features) {
  const canSpell =
    [key, layer].every((text) => text && text === text.trim() && !/[,&=\n]/.test(text));
  return canSpell ? `${key}=${layer}` : numberFilter(features);
}
