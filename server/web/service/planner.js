// Keeps the plan up with the request. One call runs at a time, and the next takes the newest
// request, so a drag goes at the daemon's pace and never fills its queue.

import {REQUEST_KEYS, graphKey, planRequest} from "../model/request.js";
import {state, update, watch} from "../model/state.js";
import {awaitingGraph} from "./builds.js";
import {post} from "./client.js";
import {refreshEnvironment} from "./environments.js";

/** @type {{graph: string, controller: AbortController} | null} */
let running = null;

/** @param {NonNullable<ReturnType<typeof planRequest>>} request */
async function plan(request) {
  const controller = new AbortController();
  running = {graph: graphKey(), controller};
  update({planning: true});
  /** @type {import("./client.js").Outcome<Plan>} */
  const {value, problem} = await awaitingGraph(() => post("plan", request, controller.signal));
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
  const request = planRequest();
  if (running && request && running.graph === graphKey()) return;
  if (running) running.controller.abort();
  running = null;
  if (request) plan(request);
  else update({planning: false, plan: null});
}

export function startPlanner() {
  watch(["environment", "robot"], () => update({plan: null, position: 0, playing: false}));
  watch(REQUEST_KEYS, replan);
}
