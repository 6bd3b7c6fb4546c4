// The fields of the selected place, zone or obstacle. A robot's are in robot_form.js.

import {create, element, find, input, keepChildren, onClick, say} from "../dom.js";
import {deleteSelection, renameItem, selectedItem} from "../model/editing.js";
import {NOUNS, capitalised, counted, inDegrees, unit} from "../model/format.js";
import {targetOf, withMembers, withTarget} from "../model/items.js";
import {state, watch} from "../model/state.js";
import {heading} from "../model/waypoints.js";
import {bindCorners, bindField, bindNumber, bindSwitch} from "./item_fields.js";

function startPlaceFields() {
  for (const axis of /** @type {const} */ (["x", "y"])) {
    bindNumber(`place-${axis}`, "places", ({body}) => targetOf(body)[axis],
      (place, value) => value === undefined ? place : withTarget(place, {[axis]: value}));
  }
  bindNumber("place-heading", "places", ({body}) => inDegrees(targetOf(body).theta),
    (place, degrees) => withTarget(place, {theta: heading(degrees)}));
}

/** A tick for each robot. With all ticked the zone names none, and so holds for new ones too. */
function startZoneRobots() {
  const list = element("zone-robots");
  const makeTick = () =>
    create("label", {className: "check"}, create("input", {type: "checkbox"}), create("span", {}));
  bindField("zone-robots", ["zones"], ({body}) => {
    const robots = state.draft ? state.draft.robots : [];
    const ticked = robots.filter(({name}) => !body.robots || body.robots.includes(name));
    keepChildren(list, robots.length, makeTick).forEach((label, index) => {
      const checked = ticked.includes(robots[index]), value = robots[index].name;
      Object.assign(find("input", HTMLInputElement, label),
        {value, checked, disabled: checked && ticked.length === 1});
      find("span", HTMLElement, label).textContent = value;
    });
  }, (zone) => {
    const ticks = [...list.querySelectorAll("input")];
    const robots = ticks.filter(({checked}) => checked).map(({value}) => value);
    return withMembers(zone, {robots: robots.length < ticks.length ? robots : undefined});
  });
}

function startZoneFields() {
  bindSwitch("zone-blocked", "zones", ({body}) => Boolean(body.blocked),
    (zone, blocked) => withMembers(zone, {blocked: blocked || undefined}));
  for (const rule of ["speed", "cost_factor"]) {
    bindNumber(`zone-${rule}`, "zones", ({body}) => body[rule],
      (zone, value) => withMembers(zone, {[rule]: value}));
  }
  bindNumber("zone-direction", "zones", ({body}) => inDegrees(body.direction),
    (zone, degrees) => withMembers(zone, {direction: heading(degrees)}));
  startZoneRobots();
}

function showSelection() {
  const {selection} = state, item = selectedItem();
  element("inspector").hidden = selection.length === 0;
  element("edit-hint").hidden = selection.length > 0;
  say(element("item-title"),
    item ? capitalised(NOUNS[item.kind]) : counted(selection.length, "item"));
  for (const part of element("inspector").querySelectorAll("[data-kinds]")) {
    const kinds = (part.getAttribute("data-kinds") || "").split(" ");
    part.toggleAttribute("hidden", !item || !kinds.includes(item.kind));
  }
  input("item-name").value = item ? item.name : "";
}

export function startInspector() {
  watch(["selection"], showSelection);
  startPlaceFields();
  startZoneFields();
  bindCorners("area-corners", ["zones", "obstacles"], ({body}) => body.polygon,
    (area, polygon) => withMembers(area, {polygon}));
  input("item-name").addEventListener("change", () => {
    const item = selectedItem();
    if (item) renameItem(item, input("item-name").value.trim());
  });
  onClick("delete-item", deleteSelection);
  watch(["environment"], () => {
    for (const span of element("edit-pane").querySelectorAll("[data-unit]")) {
      span.textContent = unit() || "units";
    }
  });
}
