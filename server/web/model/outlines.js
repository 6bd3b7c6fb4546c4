// A robot's outline by its measures: a rectangle about its axis, or a disc.

import {boxOf, openRing, rectangle} from "./geometry.js";

/** As an import makes a round robot: its flat sides touch the disc, and four face the axes. */
const ROUND_CORNERS = 16;
const CORNER_RADIUS = 1 / Math.cos(Math.PI / ROUND_CORNERS);

/** Outlines whose corners differ by less than this part of their size are the same. */
const SAME = 1e-5;

/** @typedef {{front: number, rear: number, width: number, radius: number}} Measures */

/** @param {Ring} footprint @returns {Measures} of its box, from the origin */
export function measuresOf(footprint) {
  const {left, right, bottom, top} = boxOf(footprint);
  const reach = Math.max(right, -left, top, -bottom);
  const [front, rear, width, radius] = [right, -left, top - bottom, reach]
    .map((value) => Number(value.toPrecision(6)));
  return {front, rear, width, radius};
}

/** @param {number} radius @returns {Ring} */
export const roundOutline = (radius) => Array.from({length: ROUND_CORNERS}, (_, i) => {
  const angle = (2 * i + 1) * Math.PI / ROUND_CORNERS;
  return [Math.cos(angle), Math.sin(angle)]
    .map((part) => Number((part * radius * CORNER_RADIUS).toPrecision(9)));
});

/** @type {Record<string, (measures: Measures) => Ring>} */
export const OUTLINES = {
  rectangle: ({front, rear, width}) => rectangle([-rear, -width / 2], [front, width / 2]),
  round: ({radius}) => roundOutline(radius),
};

/** @param {Ring} footprint @returns {string} a key of OUTLINES, or "polygon" */
export function shapeOf(footprint) {
  const corners = openRing(footprint), measures = measuresOf(footprint);
  /** @param {Point} corner */
  const isCorner = ([x, y]) =>
    corners.some((other) => Math.hypot(other[0] - x, other[1] - y) <= SAME * measures.radius);
  return Object.keys(OUTLINES).find((shape) => {
    const made = OUTLINES[shape](measures);
    return made.length === corners.length && made.every(isCorner);
  }) || "polygon";
}
