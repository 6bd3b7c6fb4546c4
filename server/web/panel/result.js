// The plan's figures, a build's progress, and the request as a curl command.

import {element, find, say} from "../dom.js";
import {toDegrees} from "../model/geometry.js";
import {REQUEST_KEYS, planRequest} from "../model/request.js";
import {state, watch} from "../model/state.js";
import {curlCommand} from "../service/client.js";

const GRAPH_SOURCES = {memory: "in memory", store: "read from the store", built: "built"};

/** @param {number} value */
const figure = (value) => value >= 1000 ? value.toFixed(0) : value.toPrecision(4);

/** @param {number} ms */
const duration = (ms) => ms < 1000 ? `${ms.toFixed(ms < 10 ? 1 : 0)} ms` :
  `${(ms / 1000).toFixed(1)} s`;

function showPlan() {
  const {plan} = state;
  say(element("length"), plan ? figure(plan.length) : "–");
  say(element("rotation"), plan ? `${toDegrees(plan.rotation).toFixed(0)}°` : "–");
  if (!plan) {
    say(element("time"), "–");
    element("timing").textContent = "";
    return;
  }
  const {queue_ms: queue, graph_ms: graph, search_ms: search, refine_ms: refine} = plan.timing;
  say(element("time"), duration(queue + graph + search + refine));
  element("timing").textContent =
    `Cost ${figure(plan.cost)}, ${plan.path.length} poses, resolution ${plan.resolution}\n` +
    `Search ${duration(search)}, refine ${duration(refine)}\n` +
    `Graph ${GRAPH_SOURCES[plan.graph]}${plan.graph === "memory" ? "" : ` in ${duration(graph)}`}`;
}

function showBuild() {
  const {build} = state;
  element("build").hidden = !build;
  if (!build) return;
  find("#build progress", HTMLProgressElement).value = build.progress;
  say(element("build-text"),
    `Building the graph at resolution ${build.resolution}: ${Math.floor(100 * build.progress)} %`);
}

function startCopying() {
  const command = find("#curl", HTMLTextAreaElement);
  watch(REQUEST_KEYS, () => {
    command.hidden = true;
    say(element("copied"), "");
  });
  element("copy").addEventListener("click", () => {
    const request = planRequest();
    if (!request) return;
    command.value = curlCommand("plan", request);
    command.hidden = false;
    command.select();
    // navigator.clipboard exists only over HTTPS and on loopback; this works on any address.
    say(element("copied"), document.execCommand("copy") ? "Copied" : "Copy it from here");
  });
}

export function startResult() {
  watch(["plan"], showPlan);
  watch(["build"], showBuild);
  watch(["planning"], () => element("app").classList.toggle("planning", state.planning));
  startCopying();
}
