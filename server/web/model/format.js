// Numbers, rules and names, as the user reads them.

import {toDegrees} from "./geometry.js";
import {driveOf, targetOf} from "./items.js";
import {state} from "./state.js";

/** @type {Record<Kind, string>} */
export const NOUNS = {places: "place", zones: "zone", obstacles: "obstacle", robots: "robot"};

/** @param {string} text */
export const capitalised = (text) => text.charAt(0).toUpperCase() + text.slice(1);

/**
 * A message of the daemon's in the viewer's terms, which count waypoints from 1 and call options by
 * their labels. One that starts with a field's name keeps its spelling.
 * @param {string} text
 */
export function daemonText(text) {
  const translated = text
    .replace(/\b(via|goal)\[(\d+)\]/g, (_, role, index) => `${role} ${Number(index) + 1}`)
    .replace(/\bat resolution (\d+)/, "at a resolution of $1 headings")
    .replace(/\bthe (blocked )?zone "zones\[\d+\]"/, "an unnamed $1zone")
    .replace(/\b(start|via|goal)_tolerance lets/, "a $1 tolerance, under Options, lets")
    .replace(/\b(start|via|goal)_tolerance \(/, "the $1 tolerance (")
    .replace("a higher max_resolution", "a higher “Retry up to”, under Options,");
  return /^[a-z]+[ ,]/.test(translated) ? capitalised(translated) : translated;
}

/** @param {number} count @param {string} noun */
export const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

/** @param {number} value */
export const figure = (value) => value >= 1000 ? value.toFixed(0) :
  value >= 1 || value === 0 ? value.toFixed(2) : String(Number(value.toPrecision(2)));

/** @param {number | undefined} angle in radians */
export const inDegrees = (angle) =>
  angle === undefined ? undefined : Number(toDegrees(angle).toFixed(2));

/** The map's unit of length, if it states one. */
export const unit = () => state.environment ? state.environment.unit : "";

/** @param {number} length */
export const lengthText = (length) => `${figure(length)} ${unit()}`.trim();

/** @param {number | string} speed */
export const speedText = (speed) => `${speed} ${unit() || "units"}/s`;

/** @param {number} seconds */
export function durationText(seconds) {
  if (seconds < 100) return `${seconds.toFixed(1)} s`;
  const whole = Math.round(seconds);
  return `${Math.floor(whole / 60)}:${String(whole % 60).padStart(2, "0")} min`;
}

/** @param {Item} item */
export const describeItem = ({kind, name}) =>
  name ? `the ${NOUNS[kind]} “${name}”` : `an unnamed ${NOUNS[kind]}`;

/** @param {ZoneRules} rules */
export const describeRules = ({blocked, speed, cost_factor: factor, direction, robots}) => [
  blocked && "blocked",
  direction !== undefined && "one way",
  speed !== undefined && `≤ ${speedText(Number(speed.toPrecision(3)))}`,
  factor !== undefined && `cost × ${Number(factor.toPrecision(3))}`,
  robots && `${robots.join(", ")} only`,
].flatMap((rule) => rule || []);

/** @param {Robot} robot */
export function describeDrive(robot) {
  const {type, turning_radius: radius, reverse} = driveOf(robot), {limits} = robot;
  return [
    type,
    radius && `turning radius ${radius} ${unit()}`.trim(),
    !reverse && "forward only",
    limits && limits.speed && speedText(limits.speed),
  ].filter(Boolean).join(", ");
}

/** @param {Item} item @returns {string} its pose, its rules, its drive or its corners, in brief */
export function summaryOf({kind, body, rings}) {
  if (kind === "zones") return describeRules(body).join(", ");
  if (kind === "robots") return describeDrive(body);
  if (kind === "obstacles") return `${rings[0].length} corners`;
  const {x, y, theta} = targetOf(body);
  const position = [x, y].map((value) => Number(value.toFixed(2))).join(", ");
  return theta === undefined ? position : `${position}, ${inDegrees(theta)}°`;
}
