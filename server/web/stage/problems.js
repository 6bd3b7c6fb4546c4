// Puts an error where it happened: beside an option's field, at a point of the map, or on top.

import {element, input, say} from "../dom.js";
import {readAddress} from "../model/address.js";
import {toPixel} from "../model/camera.js";
import {boxOf, clamp, middleOf} from "../model/geometry.js";
import {NUMERIC_OPTIONS, currentPose} from "../model/request.js";
import {state, update, watchFrames} from "../model/state.js";
import {openEnvironment} from "../service/environments.js";

/** Pixels from the note to its point, clear of a handle's arm, and to the stage's edge. */
const GAP = 52;
const MARGIN = 12;

/** @type {Record<string, string>} */
const HEADLINES = {
  start_in_collision: "The robot does not fit at the start",
  goal_in_collision: "The robot does not fit at the goal",
  start_outside_boundary: "The start is outside the map",
  goal_outside_boundary: "The goal is outside the map",
  no_path: "No path reaches the goal",
  unreachable: "No connection",
  unauthorized: "A token is needed",
};

/** These may pass by themselves. */
const PASSING = ["unreachable", "unauthorized", "overloaded", "timeout", "shutting_down"];

/** @param {string} text */
const sentence = (text) => text.charAt(0).toUpperCase() + text.slice(1);

/**
 * @param {Problem} problem
 * @returns {Point | null}
 */
function placeOf({code, pointer = ""}) {
  const [, field, index] = pointer.split("/");
  const ring = field === "obstacles" && state.obstacles[Number(index)];
  if (ring) return middleOf(boxOf(ring));
  const end = code === "no_path" ? "goal" : field;
  const pose = end === "start" || end === "goal" ? currentPose(end) : null;
  return pose && [pose.x, pose.y];
}

/**
 * Above the point, or below it where there is no room, and always in view.
 * @param {HTMLElement} note
 * @param {Point | null} point
 */
function placeNote(note, point) {
  const {width, height} = state.camera;
  const [x, y] = point ? toPixel(state.camera, point) : [width / 2, MARGIN];
  const above = y - GAP - note.offsetHeight >= MARGIN;
  const left = clamp(x - note.offsetWidth / 2, MARGIN, width - note.offsetWidth - MARGIN);
  const top = clamp(above ? y - GAP - note.offsetHeight : y + GAP, MARGIN,
    height - note.offsetHeight - MARGIN);
  note.style.transform = `translate(${Math.round(left)}px, ${Math.round(top)}px)`;
  note.style.setProperty("--tip", `${clamp(x - left, 16, note.offsetWidth - 16)}px`);
  note.dataset.side = point ? (above ? "above" : "below") : "";
}

function showProblem() {
  const {problem} = state;
  const field = problem && NUMERIC_OPTIONS.find((name) => problem.pointer === `/${name}`);
  for (const name of NUMERIC_OPTIONS) input(name).setAttribute("aria-invalid", `${name === field}`);
  say(element("options-problem"), problem && field ? sentence(problem.detail) : "");

  const note = element("problem");
  note.hidden = !problem || Boolean(field);
  if (!problem || field) return;
  const {code, detail} = problem;
  say(element("problem-headline"), HEADLINES[code] || sentence(code.replace(/_/g, " ")));
  say(element("problem-detail"), sentence(detail));
  element("show-why").hidden = code !== "no_path" || state.layerTheta !== null;
  element("try-again").hidden = !PASSING.includes(code);
  placeNote(note, placeOf(problem));
}

export function startProblems() {
  watchFrames(["problem", "camera", "start", "goal", "obstacles", "layerTheta"], showProblem);
  element("show-why").addEventListener("click", () => {
    const start = currentPose("start");
    update({layerTheta: start ? start.theta : 0});
    input("layer-heading").focus();
  });
  element("try-again").addEventListener("click", () => openEnvironment(readAddress()));
}
