// Calls that may have to wait for a graph.

import {currentOptions} from "../model/request.js";
import {state, update} from "../model/state.js";
import {call, environmentRoute} from "./client.js";

const POLL_MS = 200;

let waiting = 0;
let polling = false;

/** @returns {Promise<GraphEntry | null>} */
async function currentBuild() {
  if (!state.environment) return null;
  const {value} = await call(`${environmentRoute(state.environment.name)}/graphs`);
  /** @type {GraphEntry[]} */
  const graphs = value ? value.graphs : [];
  const {resolution, clearance} = currentOptions();
  const building = graphs.filter((graph) => graph.state === "building");
  // Robots of one shape share a graph, and max_resolution goes on to finer ones.
  return building.find((graph) => graph.robot === state.robot &&
    graph.resolution === resolution && graph.clearance === clearance) || building[0] || null;
}

/** Starts late, so that a plan on a ready graph costs no second call. */
function pollSoon() {
  polling = true;
  setTimeout(async () => {
    const build = waiting ? await currentBuild() : null;
    polling = false;
    if (!waiting) return;
    update({build});
    pollSoon();
  }, POLL_MS);
}

/**
 * Reports the build's progress meanwhile, and asks again if the build outlasts the call.
 * @template T
 * @param {() => Promise<import("./client.js").Outcome<T>>} attempt
 */
export async function awaitingGraph(attempt) {
  waiting++;
  if (!polling) pollSoon();
  let outcome = await attempt();
  while (outcome.problem && outcome.problem.code === "timeout" && state.build) {
    outcome = await attempt();
  }
  if (--waiting === 0) update({build: null});
  return outcome;
}
