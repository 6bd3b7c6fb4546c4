// Between the map's coordinates and the stage's pixels, in which y points down.

import {clamp, middleOf} from "./geometry.js";

/** Pixels round a fitted map, which leave room for the player and the zoom buttons. */
const FIT_MARGIN = 56;

/** In a small window the margin gives way, so that the map has this part of it. */
const LEAST_FIT = 0.9;

/** How far the user may zoom, in multiples of the scale that fits the map. */
const LEAST_ZOOM = 0.25;
const MOST_ZOOM = 20000;

const MOST_GRID_PIXELS = 120;

/** As many as toFixed takes in every browser. */
const MOST_DECIMALS = 20;

/** @type {Camera} until a canvas has its size and a map */
export const BLANK_CAMERA = {x: 0, y: 0, scale: 1, width: 1, height: 1};

/** @param {Camera} camera @param {Point} point */
export const toPixel = (camera, [x, y]) => [
  camera.width / 2 + (x - camera.x) * camera.scale,
  camera.height / 2 - (y - camera.y) * camera.scale,
];

/** @param {Camera} camera @param {Point} pixel */
export const toMap = (camera, [x, y]) => [
  camera.x + (x - camera.width / 2) / camera.scale,
  camera.y - (y - camera.height / 2) / camera.scale,
];

/**
 * Without the digits that are finer than a pixel, which would only clutter a request.
 * @param {Camera} camera
 * @param {Point} point
 */
export function rounded(camera, point) {
  const digits = clamp(Math.ceil(Math.log10(camera.scale)), 0, MOST_DECIMALS);
  return point.map((value) => Number(value.toFixed(digits)));
}

/**
 * @param {Camera} camera
 * @returns {Box}
 */
export function visibleBox(camera) {
  const [left, top] = toMap(camera, [0, 0]);
  const [right, bottom] = toMap(camera, [camera.width, camera.height]);
  return {left, bottom, right, top};
}

/**
 * The length of the scale bar and of the grid's squares: 1, 2 or 5 times a power of ten.
 * @param {Camera} camera
 */
export function gridStep(camera) {
  const limit = MOST_GRID_PIXELS / camera.scale;
  const exponent = Math.floor(Math.log10(limit));
  return Number(`${[5, 2].find((digit) => digit * 10 ** exponent <= limit) || 1}e${exponent}`);
}

/**
 * @param {Camera} camera
 * @param {Box} box
 * @param {number} margin in pixels
 * @returns {Camera}
 */
export function fitted(camera, box, margin = FIT_MARGIN) {
  /** @param {number} pixels */
  const room = (pixels) => Math.max(pixels - 2 * margin, pixels * LEAST_FIT);
  const [x, y] = middleOf(box);
  const scale = Math.min(room(camera.width) / (box.right - box.left),
    room(camera.height) / (box.top - box.bottom));
  return {...camera, x, y, scale};
}

/**
 * @param {Camera} camera
 * @param {number} right pixels that the view moves
 * @param {number} down
 * @returns {Camera}
 */
export const panned = (camera, right, down) =>
  ({...camera, x: camera.x + right / camera.scale, y: camera.y - down / camera.scale});

/**
 * @param {Camera} camera
 * @param {Box} box the whole map
 * @param {number} factor
 * @param {Point} pixel stays where it is
 * @returns {Camera}
 */
export function zoomed(camera, box, factor, pixel) {
  const fit = fitted(camera, box).scale;
  const scale = clamp(camera.scale * factor, fit * LEAST_ZOOM, fit * MOST_ZOOM);
  const scaled = {...camera, scale};
  const [x, y] = toPixel(scaled, toMap(camera, pixel));
  return panned(scaled, x - pixel[0], y - pixel[1]);
}
