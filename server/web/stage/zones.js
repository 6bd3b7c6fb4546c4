// Paints a zone, so that its rules show without its label: a colour, hatching and arrows.

import {visibleBox} from "../model/camera.js";
import {middleOf} from "../model/geometry.js";
import {zoneApplies} from "../model/zones.js";
import {DOTTED} from "./painter.js";

/** @typedef {import("./painter.js").Painter} Painter */

/** Pixels between the lines that hatch a blocked zone, and between a one-way zone's arrows. */
const HATCH_PIXELS = 10;
const ARROW_PIXELS = 34;
const ARROW = [[[-7, 0], [7, 0]], [[2, 4], [7, 0], [2, -4]]];

const FILL_OPACITY = 0.14;
const MARK_OPACITY = 0.55;

/**
 * The colour of its strictest rule.
 * @param {ZoneRules} rules
 */
export function zoneColour({blocked, direction, speed, cost_factor: factor = 1}) {
  if (blocked) return "zone-blocked";
  if (direction !== undefined) return "zone-one-way";
  if (speed !== undefined) return "zone-slow";
  return factor < 1 ? "zone-preferred" : "zone-costly";
}

/**
 * Evenly spaced values from low to high, in step with origin so that a pattern pans with the map.
 * @param {number} low @param {number} high @param {number} origin @param {number} step
 */
function steps(low, high, origin, step) {
  const first = Math.floor((low - origin) / step), last = Math.ceil((high - origin) / step);
  return Array.from({length: last - first + 1}, (_, i) => origin + (first + i) * step);
}

/** @param {Painter} painter @param {Item} zone */
function paintPattern(painter, {body, box}) {
  const {scale} = painter.camera, view = visibleBox(painter.camera);
  const left = Math.max(box.left, view.left), right = Math.min(box.right, view.right);
  const bottom = Math.max(box.bottom, view.bottom), top = Math.min(box.top, view.top);
  const [middleX, middleY] = middleOf(box);
  if (body.blocked) {
    const height = top - bottom;
    const feet = steps(left - height, right, middleX + bottom - middleY, HATCH_PIXELS / scale);
    painter.trace(feet.map((x) => [[x, bottom], [x + height, top]]), false).stroke();
    return;
  }
  const spacing = ARROW_PIXELS / scale;
  const arrows = steps(left, right, middleX, spacing).flatMap((x) =>
    steps(bottom, top, middleY, spacing).flatMap((y) =>
      ARROW.map((line) => painter.mark(line, {x, y, theta: body.direction}))));
  painter.trace(arrows, false).stroke();
}

/** @param {Painter} painter @param {Item} zone @param {string} robot */
export function paintZone(painter, zone, robot) {
  const {context} = painter, {body, rings} = zone, colour = zoneColour(body);
  const applies = zoneApplies(body, robot);
  painter.use({fill: colour, stroke: colour, dash: applies ? [] : DOTTED});
  painter.tint(rings, applies ? FILL_OPACITY : 0, MARK_OPACITY);
  if (!applies || (!body.blocked && body.direction === undefined)) return;

  context.save();
  painter.trace(rings).clip("evenodd");
  context.globalAlpha = MARK_OPACITY;
  paintPattern(painter, zone);
  context.restore();
}
