// The panel's fields for the request: environment, robot, start, goal and options.

import {element, find, input, offer, select} from "../dom.js";
import {turnEnd} from "../model/edits.js";
import {toDegrees} from "../model/geometry.js";
import {NUMERIC_OPTIONS, currentOptions} from "../model/request.js";
import {state, update, watch} from "../model/state.js";
import {openEnvironment} from "../service/environments.js";

function startMenus() {
  const environments = select("environment"), robots = select("robot");
  environments.addEventListener("change", () => openEnvironment({environment: environments.value}));
  robots.addEventListener("change", () => update({robot: robots.value}));

  watch(["listings", "environment"], () => {
    const {environment, listings} = state;
    offer(environments,
      (listings || []).map(({name, error}) => [name, error ? `${name} (broken)` : name]));
    environments.value = environment ? environment.name : "";
    offer(robots, environment ? [...environment.robots.keys()].map((name) => [name, name]) : []);
    document.title = environment ? `${environment.name} · rvgd` : "rvgd";
    element("empty").hidden = !listings || listings.length > 0;
  });
  watch(["listings", "environment", "robot"], () => {
    robots.value = state.robot;
    find("#request-fields", HTMLFieldSetElement).disabled = !state.robot;
    element("no-robot").hidden = !state.environment || Boolean(state.robot);
  });
}

/** @param {End} end */
function startEnd(end) {
  const menu = select(`${end}-place`);
  const [x, y, heading] = ["x", "y", "heading"].map((part) => input(`${end}-${part}`));
  const places = () => state.environment ? [...state.environment.places] : [];

  const show = () => {
    const target = state[end];
    const theta = target ? target.theta : undefined;
    x.value = target ? String(target.x) : "";
    y.value = target ? String(target.y) : "";
    heading.value = theta === undefined ? "" : String(Number(toDegrees(theta).toFixed(2)));
    menu.selectedIndex = 1 + places().findIndex(([, place]) =>
      target && place.x === target.x && place.y === target.y && place.theta === theta);
  };
  watch(["environment"], () => {
    offer(menu, [["", "On the map"], ...places().map(([name]) => [name, name])]);
    menu.hidden = places().length === 0;
  });
  watch(["environment", end], show);

  menu.addEventListener("change", () => {
    if (menu.selectedIndex > 0) update({[end]: places()[menu.selectedIndex - 1][1]});
  });
  for (const field of [x, y]) {
    field.addEventListener("change", () => {
      if (!field.value) show();
      else update({[end]: {...state[end], x: x.valueAsNumber, y: y.valueAsNumber}});
    });
  }
  heading.addEventListener("change", () =>
    turnEnd(end, heading.value ? heading.valueAsNumber : null));
}

function startOptions() {
  for (const name of NUMERIC_OPTIONS) {
    const field = input(name);
    field.addEventListener("change", () => {
      const options = {...state.options, [name]: field.valueAsNumber};
      if (!field.value) delete options[name];
      update({options});
    });
  }
  const refine = input("refine");
  refine.addEventListener("change", () =>
    update({options: {...state.options, refine: refine.checked}}));

  watch(["environment", "robot", "options"], () => {
    const options = currentOptions();
    for (const name of NUMERIC_OPTIONS) input(name).value = String(options[name]);
    refine.checked = options.refine;
  });
}

export function startRequestFields() {
  startMenus();
  startEnd("start");
  startEnd("goal");
  startOptions();
  element("swap").addEventListener("click", () => update({start: state.goal, goal: state.start}));

  const clear = element("clear-obstacles");
  clear.addEventListener("click", () => update({obstacles: []}));
  watch(["obstacles"], () => clear.toggleAttribute("disabled", state.obstacles.length === 0));
}
