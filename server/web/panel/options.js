// A field for each of a plan's options.

import {create, element, offer, onClick, readNumber, say} from "../dom.js";
import {edit} from "../model/draft.js";
import {daemonText, unit} from "../model/format.js";
import {named, withMembers} from "../model/items.js";
import {OPTIONS, appliesTo, optionAtFault} from "../model/options.js";
import {currentOptions, currentRobot, givenOptions} from "../model/request.js";
import {state, update, watch} from "../model/state.js";

/** @typedef {import("../model/options.js").Option} Option */

/** @param {string} name @param {Options[string] | undefined} value none returns to the default */
function setOption(name, value) {
  const options = {...state.options};
  if (value === undefined) delete options[name];
  else options[name] = value;
  update({options});
}

/** @param {Option} option */
function makeControl({name, choices, standard, placeholder = ""}) {
  if (choices) {
    const menu = create("select", {id: name});
    menu.addEventListener("change", () => setOption(name, menu.value));
    offer(menu, choices);
    return menu;
  }
  const isSwitch = typeof standard === "boolean";
  const field = create("input",
    isSwitch ? {id: name, type: "checkbox"} : {id: name, type: "number", step: "any", placeholder});
  field.addEventListener("change", () =>
    setOption(name, isSwitch ? field.checked : readNumber(field)));
  return field;
}

/** @param {Option} option */
function makeField(option) {
  const {name, label, help, standard, choices, isLength} = option;
  const control = makeControl(option), caption = create("span", {});
  const title = `${help} (${name})`;
  const field = typeof standard === "boolean" ?
    create("label", {title, className: "check"}, control, caption) :
    create("label", {title, className: choices ? "wide" : ""}, caption, control);

  watch(["environment", "robot", "options"], () => {
    const value = currentOptions()[name];
    caption.textContent = isLength && unit() ? `${label} (${unit()})` : label;
    field.hidden = !appliesTo(option, currentRobot());
    field.classList.toggle("given", name in state.options);
    if (typeof value === "boolean") Object.assign(control, {checked: value});
    else control.value = value === undefined ? "" : String(value);
  });
  watch(["problem"], () =>
    control.setAttribute("aria-invalid", String(optionAtFault(state.problem) === option)));
  return field;
}

/** Makes the options part of the robot, as an unsaved change. */
function keepAsDefaults() {
  const before = state.draft && named(state.draft.robots, state.robot);
  if (!before) return;
  const defaults = {...before.body.defaults, ...givenOptions()};
  update({mode: "edit", tool: null});
  edit([{before, after: withMembers(before, {defaults})}]);
}

export function startOptionFields() {
  const note = element("options-problem");
  for (const group of new Set(OPTIONS.map((option) => option.group))) {
    const fields = OPTIONS.filter((option) => option.group === group).map(makeField);
    element("option-groups").append(
      create("fieldset", {className: `options ${group.toLowerCase()}`},
        create("legend", {}, group), ...fields));
  }
  watch(["problem"], () => {
    const {problem} = state, option = optionAtFault(problem);
    say(note, problem && option ? daemonText(problem.detail) : "");
    const group = option && element(option.name).closest("fieldset");
    if (!group) return;
    group.after(note);
    element("options").toggleAttribute("open", true);
  });

  onClick("reset-options", () => update({options: {}}));
  onClick("keep-options", keepAsDefaults);
  watch(["options"], () => {
    element("option-actions").hidden = Object.keys(state.options).length === 0;
  });
}
