// Keeps the plan up with the request. One call runs at a time, and the next takes the newest
// request, so a drag goes at the daemon's pace and never fills its queue.

import {drawingStep} from "../model/motion.js";
import {REQUEST_KEYS, currentRobot, graphKey, planRequest} from "../model/request.js";
import {state, update, watch} from "../model/state.js";
import {awaitingGraph} from "./builds.js";
import {post} from "./client.js";
import {refreshEnvironment} from "./environments.js";

/** Multiples of the drawing step, tried in turn while the path has more poses than are allowed. */
const COARSENINGS = [8, 64];

/** @type {{graph: string, controller: AbortController} | null} */
let running = null;

/**
 * @param {object} request
 * @param {number} step
 * @param {AbortSignal} signal
 * @returns {Promise<import("./client.js").Outcome<Plan>>}
 */
async function fetchPlan(request, step, signal) {
  /** @param {number} factor */
  const ask = (factor) =>
    awaitingGraph(() => post("plan", {...request, max_step: factor * step}, signal));
  let outcome = await ask(1);
  for (const factor of COARSENINGS) {
    const {problem} = outcome;
    if (problem && problem.limit === "--max-path-poses") outcome = await ask(factor);
  }
  return outcome;
}

/** @param {object} request @param {number} step */
async function plan(request, step) {
  const controller = new AbortController();
  running = {graph: graphKey(), controller};
  update({planning: true});
  const {value, problem} = await fetchPlan(request, step, controller.signal);
  if (controller.signal.aborted) return;

  running = null;
  const outdated = JSON.stringify(request) !== JSON.stringify(planRequest());
  update({plan: value, problem, planning: outdated});
  if (outdated) replan();
  else if (value && state.environment && value.revision !== state.environment.revision) {
    refreshEnvironment();
  }
}

function replan() {
  const request = state.mode === "plan" && planRequest(), robot = currentRobot();
  if (running && request && running.graph === graphKey()) return;
  if (running) running.controller.abort();
  running = null;
  if (request && robot && state.environment) {
    plan(request, drawingStep(robot.footprint, state.environment.box));
  } else {
    update({planning: false, plan: null});
  }
}

export function startPlanner() {
  watch(["environment", "robot"], () => update({plan: null, position: 0, playing: false}));
  watch([...REQUEST_KEYS, "mode"], replan);
}
