// The plan's figures, legs and warnings, a build's progress, and the request as a curl command.

import {create, element, find, onClick, say, showList} from "../dom.js";
import {counted, daemonText, durationText, figure, lengthText} from "../model/format.js";
import {toDegrees} from "../model/geometry.js";
import {REQUEST_KEYS, planRequest} from "../model/request.js";
import {state, watch} from "../model/state.js";
import {firstIndexOf, waypointTitle} from "../model/waypoints.js";
import {curlCommand} from "../service/client.js";

const GRAPH_SOURCES = {memory: "", store: "reading the graph", built: "building the graph"};

/** @param {number} ms */
const computingTime = (ms) => ms < 1000 ? `${ms.toFixed(ms < 10 ? 1 : 0)} ms` :
  `${(ms / 1000).toFixed(1)} s`;

/** @param {Plan} plan */
function describeComputing({timing, graph, resolution}) {
  const total = timing.queue_ms + timing.graph_ms + timing.search_ms + timing.refine_ms;
  const source = GRAPH_SOURCES[graph];
  const wait = source && ` (${computingTime(timing.graph_ms)} ${source})`;
  return `Computed in ${computingTime(total)}${wait}, with ${resolution} headings`;
}

/** @param {Plan} plan */
const describeReversing = ({reverse_length: length, cusps}) => [
  length && `${lengthText(length)} in reverse`,
  cusps && counted(cusps, "gear change"),
].filter(Boolean).join(", ");

/** @param {string} waypoint @param {number} moved @param {number} turned in radians */
function describeAdjustment(waypoint, moved = 0, turned = 0) {
  const changes = [
    moved && `moved by ${lengthText(moved)}`,
    turned && `turned by ${figure(toDegrees(turned))}°`,
  ].filter(Boolean);
  return changes.length ? [`${waypoint} was ${changes.join(" and ")}, so the robot fits.`] : [];
}

/**
 * The title of the waypoint at which a leg ends.
 * @param {Plan} plan
 * @param {number} leg
 */
function legEnd({goal_index: chosen = 0}, leg) {
  const index = leg + 1 < firstIndexOf("goal") ? leg + 1 : firstIndexOf("goal") + chosen;
  return state.waypoints[index] ? waypointTitle(index) : "";
}

/** @param {Plan | null} plan */
function showLegs(plan) {
  const legs = plan ? plan.legs : [];
  element("legs").hidden = legs.length < 2;
  if (!plan) return;
  find("#legs tbody", HTMLElement).replaceChildren(...legs.map(({length, cost, duration}, leg) =>
    create("tr", {}, ...[
      legEnd(plan, leg), lengthText(length), duration === undefined ? "–" : durationText(duration),
      figure(cost),
    ].map((text) => create("td", {}, text)))));
}

/** @param {Plan | null} plan */
function showFigures(plan) {
  const duration = plan ? plan.duration : undefined;
  say(element("length"), plan ? lengthText(plan.length) : "–");
  say(element("duration"), duration === undefined ? "–" : durationText(duration));
  element("duration").title = plan && duration === undefined ? "This robot has no limits" : "";
  say(element("cost"), plan ? figure(plan.cost) : "–");
  say(element("rotation"), plan ? `Turns by ${toDegrees(plan.rotation).toFixed(0)}° in all` : "");
  say(element("reversing"), plan ? describeReversing(plan) : "");
  say(element("computing"), plan ? describeComputing(plan) : "");
}

function showPlan() {
  const {plan} = state;
  showFigures(plan);
  showLegs(plan);
  say(element("chosen-goal"), plan && plan.goal_index !== undefined ?
    `${legEnd(plan, Infinity)} is the cheapest to reach` : "");
  showList(element("plan-warnings"), plan ? [
    ...describeAdjustment("The start", plan.start_moved, plan.start_turned),
    ...plan.legs.flatMap((leg, index) =>
      describeAdjustment(`Via ${index + 1}`, leg.via_moved, leg.via_turned)),
    ...describeAdjustment("The goal", plan.goal_moved, plan.goal_turned),
    ...(plan.warnings || []).map(daemonText),
  ] : []);
}

function showBuild() {
  const {build} = state;
  element("build").hidden = !build;
  if (!build) return;
  find("#build progress", HTMLProgressElement).value = build.progress;
  say(element("build-text"),
    `Building the graph for ${build.resolution} headings: ${Math.floor(100 * build.progress)} %`);
}

function startCopying() {
  const command = find("#curl", HTMLTextAreaElement);
  watch(REQUEST_KEYS, () => {
    command.hidden = true;
    say(element("copied"), "");
  });
  onClick("copy", () => {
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
