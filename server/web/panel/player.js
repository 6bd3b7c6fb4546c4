// Plays and scrubs the robot along the path.

import {element, input} from "../dom.js";
import {clamp, radiusOf, toDegrees} from "../model/geometry.js";
import {rounded} from "../model/camera.js";
import {poseAt} from "../model/motion.js";
import {currentRobot} from "../model/request.js";
import {state, update, watch} from "../model/state.js";

/** The robot goes about this many of its radii a second, within these lengths of a whole run. */
const RADII_PER_SECOND = 8;
const LEAST_SECONDS = 2;
const MOST_SECONDS = 15;

let frame = 0;

/** @param {number | null} before the last frame's time */
function advance(before) {
  frame = requestAnimationFrame((now) => {
    const robot = currentRobot();
    if (!robot || !state.plan) {
      update({playing: false});
      return;
    }
    const radii = state.plan.length / radiusOf(robot.footprint) + state.plan.rotation;
    const seconds = clamp(radii / RADII_PER_SECOND, LEAST_SECONDS, MOST_SECONDS);
    const position = Math.min(1, state.position + (before ? now - before : 0) / 1000 / seconds);
    update({position, playing: position < 1});
    if (state.playing) advance(now);
  });
}

function describePose() {
  const robot = currentRobot();
  if (!robot || !state.plan) return "";
  const {x, y, theta} = poseAt(state.plan.path, robot.footprint, state.position);
  return `${rounded(state.camera, [x, y]).join(", ")}, ${Math.round(toDegrees(theta))}°`;
}

export function startPlayer() {
  const play = element("play"), scrubber = input("position");
  play.addEventListener("click", () =>
    update({playing: !state.playing, position: state.position === 1 ? 0 : state.position}));
  scrubber.addEventListener("input", () =>
    update({playing: false, position: scrubber.valueAsNumber / Number(scrubber.max)}));

  watch(["playing"], () => {
    play.setAttribute("aria-pressed", String(state.playing));
    cancelAnimationFrame(frame);
    if (state.playing) advance(null);
  });
  watch(["plan", "position"], () => {
    for (const control of [play, scrubber]) control.toggleAttribute("disabled", !state.plan);
    const pose = describePose();
    scrubber.valueAsNumber = state.position * Number(scrubber.max);
    scrubber.setAttribute("aria-valuetext", pose);
    element("pose").textContent = pose;
  });
}
