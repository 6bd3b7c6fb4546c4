// Plays and scrubs the robot along the path: in real time, if the plan has times.

import {element, input, select} from "../dom.js";
import {rounded} from "../model/camera.js";
import {durationText, speedText} from "../model/format.js";
import {clamp, radiusOf, toDegrees} from "../model/geometry.js";
import {poseAt} from "../model/motion.js";
import {currentRobot} from "../model/request.js";
import {state, update, watch} from "../model/state.js";

/** A plan with no times plays at this many of the robot's radii a second, within these bounds. */
const RADII_PER_SECOND = 8;
const LEAST_SECONDS = 2;
const MOST_SECONDS = 15;

let frame = 0;

/** @param {Plan} plan @param {Robot} robot */
function playingSeconds(plan, robot) {
  if (plan.duration) return plan.duration / Number(select("play-rate").value);
  const radii = plan.length / radiusOf(robot.footprint) + plan.rotation;
  return clamp(radii / RADII_PER_SECOND, LEAST_SECONDS, MOST_SECONDS);
}

/** @param {number | null} before the last frame's time */
function advance(before) {
  frame = requestAnimationFrame((now) => {
    const robot = currentRobot();
    if (!robot || !state.plan) {
      update({playing: false});
      return;
    }
    const elapsed = (before ? now - before : 0) / 1000;
    const position = Math.min(1, state.position + elapsed / playingSeconds(state.plan, robot));
    update({position, playing: position < 1});
    if (state.playing) advance(now);
  });
}

/** @param {Plan} plan */
function describeMoment(plan) {
  const {x, y, theta, time = 0, speed = 0} = poseAt(plan, state.position);
  return {
    pose: `${rounded(state.camera, [x, y]).join(", ")}, ${Math.round(toDegrees(theta))}°`,
    clock: plan.duration ? `${durationText(time)} · ${speedText(speed.toFixed(2))}` : "",
  };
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
    const {pose, clock} = state.plan ? describeMoment(state.plan) : {pose: "", clock: ""};
    scrubber.valueAsNumber = state.position * Number(scrubber.max);
    scrubber.setAttribute("aria-valuetext", clock || pose);
    element("pose").textContent = pose;
    element("clock").textContent = clock;
    element("play-rate").hidden = !clock;
  });
}
