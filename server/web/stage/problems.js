// Puts an error where it happened: under an option's field, or on the map, beside its cause and
// never over it. Where the map has no such room, the note goes to the panel.

import {element, input, onClick, say} from "../dom.js";
import {readAddress} from "../model/address.js";
import {toPixel} from "../model/camera.js";
import {capitalised, daemonText} from "../model/format.js";
import {boxAround, boxOf, clamp, cornersOf, encloses, footprintAt, middleOf, overlap}
  from "../model/geometry.js";
import {optionAtFault} from "../model/options.js";
import {currentRobot} from "../model/request.js";
import {state, update, watchFrames} from "../model/state.js";
import {waypointPose, waypointTitle, waypointsAtFault} from "../model/waypoints.js";
import {zonesAtFault} from "../model/zones.js";
import {openEnvironment} from "../service/environments.js";
import {pixelBoxOf} from "./view.js";
import {waypointPixelBoxes} from "./waypoint_handles.js";

/** Pixels from the note to its cause, to the stage's edge, and from its tip to its corner. */
const GAP = 24;
const MARGIN = 8;
const TIP_MARGIN = 16;

/** The same request may succeed later. */
const TRANSIENT_CODES =
  ["unreachable", "unauthorized", "overloaded", "timeout", "shutting_down"];

/** @param {number} index */
const waypointName = (index) => waypointTitle(index).toLowerCase().replace(/^\D+$/, "the $&");

/** @param {Problem} problem */
function headline(problem) {
  const {code} = problem, [first, ...others] = waypointsAtFault(problem).map(waypointName);
  if (first && code === "no_path") {
    const to = others.length === 1 ? others[0] : "any goal";
    return state.waypoints.some(({role}) => role === "via") ? `No path from ${first} to ${to}` :
      `No path reaches ${to}`;
  }
  if (first && code.endsWith("_in_collision")) return `The robot does not fit at ${first}`;
  if (first && code.endsWith("_outside_boundary")) return capitalised(`${first} is off the map`);
  if (code === "unreachable") return "No connection";
  return code === "unauthorized" ? "A token is needed" : capitalised(code.replace(/_/g, " "));
}

/**
 * The pixels of the obstacle at fault, or of the robot with its handle and the zone that it is in.
 * @param {Problem} problem
 * @returns {Box | null}
 */
function causeOf(problem) {
  /** @param {Ring} ring */
  const pixels = (ring) => ring.map((point) => toPixel(state.camera, point));
  const [, field, index] = (problem.pointer || "").split("/");
  const ring = field === "obstacles" && state.obstacles[Number(index)];
  if (ring) return boxOf(pixels(ring));
  const robot = currentRobot(), [pose] = waypointsAtFault(problem).map(waypointPose);
  if (!robot || !pose) return null;
  const handle = waypointPixelBoxes(pose).flatMap(cornersOf);
  const zones = zonesAtFault(problem).flatMap(({box}) => cornersOf(box));
  return boxOf([...pixels([...footprintAt(robot.footprint, pose), ...zones]), ...handle]);
}

/**
 * Moves the note to the first side of the cause that has room.
 * @param {HTMLElement} note
 * @param {Box} cause
 * @returns {boolean} whether one has
 */
function placeBeside(note, cause) {
  const {width, height} = state.camera, {offsetWidth: wide, offsetHeight: high} = note;
  const room = {left: MARGIN, bottom: MARGIN, right: width - MARGIN, top: height - MARGIN};
  const [x, y] = middleOf(cause);
  const middleX = clamp(x, room.left + wide / 2, room.right - wide / 2);
  const middleY = clamp(y, room.bottom + high / 2, room.top - high / 2);
  const sides = Object.entries({
    above: boxAround([middleX, cause.bottom - GAP - high / 2], wide, high),
    below: boxAround([middleX, cause.top + GAP + high / 2], wide, high),
    right: boxAround([cause.right + GAP + wide / 2, middleY], wide, high),
    left: boxAround([cause.left - GAP - wide / 2, middleY], wide, high),
  });
  const zoomButtons = pixelBoxOf(element("zoom"));
  const found = sides.find(([, box]) => encloses(room, box) && !overlap(box, zoomButtons));
  if (!found) return false;

  const [side, box] = found;
  const tip = side === "above" || side === "below" ?
    clamp(x - box.left, TIP_MARGIN, wide - TIP_MARGIN) :
    clamp(y - box.bottom, TIP_MARGIN, high - TIP_MARGIN);
  note.style.transform = `translate(${Math.round(box.left)}px, ${Math.round(box.bottom)}px)`;
  note.style.setProperty("--tip", `${tip}px`);
  note.dataset.side = side;
  return true;
}

/** @param {HTMLElement} note @param {Problem} problem */
function placeNote(note, problem) {
  /** @param {string} id */
  const moveTo = (id) => {
    if (note.parentElement !== element(id)) element(id).append(note);
    note.style.transform = "";
    note.dataset.side = "";
  };
  // What closes a way may lie anywhere on the map, so that note covers none of it.
  const cause = problem.code === "no_path" ? null : causeOf(problem);
  if (cause) moveTo("stage");
  if (!cause || !placeBeside(note, cause)) moveTo("problem-dock");
}

function showProblem() {
  const problem = state.mode === "plan" || !state.environment ? state.problem : null;
  const note = element("problem");
  note.hidden = !problem || Boolean(optionAtFault(problem));
  if (!problem || note.hidden) return;
  say(element("problem-headline"), headline(problem));
  say(element("problem-detail"), daemonText(problem.detail));
  // A layer knows no one-way zone, and the outline already shows a zone that is to blame.
  element("show-why").hidden =
    problem.code !== "no_path" || Boolean(problem.zone) || state.layerTheta !== null;
  element("try-again").hidden = !TRANSIENT_CODES.includes(problem.code);
  placeNote(note, problem);
}

export function startProblems() {
  watchFrames(["problem", "camera", "waypoints", "obstacles", "layerTheta", "mode"], showProblem);
  onClick("show-why", () => {
    const [from = 0] = waypointsAtFault(state.problem);
    update({layerTheta: waypointPose(from).theta});
    input("layer-heading").focus();
  });
  onClick("try-again", () => openEnvironment(readAddress(location.href)));
}
