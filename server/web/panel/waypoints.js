// The panel's fields for the robot and for each waypoint.

import {copyTemplate, element, find, keepChildren, offer, onClick, readNumber, say, select,
  showNumber} from "../dom.js";
import {describeDrive, inDegrees} from "../model/format.js";
import {currentRobot} from "../model/request.js";
import {state, update, watch} from "../model/state.js";
import {addGoal, addVia, canRemove, heading, removeWaypoint, reverseWaypoints, sendToPlace,
  setWaypoint, waypointId, waypointTitle} from "../model/waypoints.js";

const places = () => state.environment ? state.environment.places : [];

function startRobotMenu() {
  const menu = select("robot");
  menu.addEventListener("change", () => update({robot: menu.value}));
  watch(["environment", "robot"], () => {
    const {environment} = state, robot = currentRobot();
    offer(menu, environment ? environment.robots.map(({name}) => [name, name]) : []);
    menu.value = state.robot;
    say(element("robot-summary"), robot ? describeDrive(robot) : "");
    find("#request-fields", HTMLFieldSetElement).disabled = !robot;
    element("no-robot").hidden = !environment || Boolean(robot);
  });
}

/** @param {HTMLElement} row */
function partsOf(row) {
  const [x, y, degrees] = row.querySelectorAll("input");
  const menu = find("select", HTMLSelectElement, row), remove = find("button", HTMLElement, row);
  return {x, y, degrees, menu, remove};
}

/** @param {HTMLElement} row */
const offerPlaces = (row) =>
  offer(partsOf(row).menu, [["", "On the map"], ...places().map(({name}) => [name, name])]);

/** @param {HTMLElement} row @param {number} index */
function showRow(row, index) {
  const {x, y, degrees, menu, remove} = partsOf(row);
  const waypoint = state.waypoints[index], title = waypointTitle(index);
  for (const [part, field] of Object.entries({x, y, heading: degrees, place: menu, remove})) {
    field.id = `${waypointId(index)}-${part}`;
  }
  row.className = `waypoint ${waypoint.role}`;
  row.setAttribute("aria-label", title);
  say(find(".waypoint-title", HTMLElement, row), title);
  showNumber(x, waypoint.x);
  showNumber(y, waypoint.y);
  showNumber(degrees, inDegrees(waypoint.theta));
  degrees.placeholder = waypoint.role === "start" ? "0" : "any";
  menu.value = waypoint.place || "";
  menu.hidden = places().length === 0;
  remove.hidden = !canRemove(index);
}

/** @param {number} index */
function makeRow(index) {
  const row = copyTemplate("waypoint-row");
  const {x, y, degrees, menu, remove} = partsOf(row);
  offerPlaces(row);
  menu.addEventListener("change", () => {
    if (menu.selectedIndex > 0) sendToPlace(index, places()[menu.selectedIndex - 1]);
  });
  for (const field of [x, y]) {
    field.addEventListener("change", () => {
      if (field.value) setWaypoint(index, {x: x.valueAsNumber, y: y.valueAsNumber});
      else showRow(row, index);
    });
  }
  degrees.addEventListener("change", () =>
    setWaypoint(index, {theta: heading(readNumber(degrees))}));
  remove.addEventListener("click", () => removeWaypoint(index));
  return row;
}

export function startWaypointFields() {
  startRobotMenu();
  const rows = () => keepChildren(element("waypoints"), state.waypoints.length, makeRow);
  watch(["environment"], () => rows().forEach(offerPlaces));
  watch(["environment", "waypoints"], () => rows().forEach(showRow));
  onClick("add-via", addVia);
  onClick("add-goal", addGoal);
  onClick("swap", reverseWaypoints);

  onClick("clear-obstacles", () => update({obstacles: []}));
  watch(["obstacles"], () => {
    element("clear-obstacles").hidden = state.obstacles.length === 0;
  });
}
