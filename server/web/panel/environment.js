// The top of the panel: choosing, exporting and deleting a map, and the tabs.

import {create, element, find, offer, onClick, say, select, showList} from "../dom.js";
import {daemonText} from "../model/format.js";
import {writeEnvironment} from "../model/items.js";
import {state, update, watch} from "../model/state.js";
import {deleteEnvironment, openEnvironment, refreshEnvironment} from "../service/environments.js";

function startMenu() {
  const menu = select("environment");
  menu.addEventListener("change", () => {
    update({mapWarnings: []});
    openEnvironment({environment: menu.value});
  });
  watch(["listings", "environment", "saving"], () => {
    const {environment, listings, saving} = state;
    offer(menu, (listings || []).map(({name, error}) => [name, error ? `${name} (broken)` : name]));
    menu.value = environment ? environment.name : "";
    menu.disabled = saving;
    document.title = environment ? `${environment.name} · rvgd` : "rvgd";
    element("empty").hidden = !listings || listings.length > 0;
    for (const id of ["zoom", "player", "request-fields"]) element(id).hidden = !environment;
    for (const id of ["export", "delete-map", "tab-edit"]) {
      element(id).toggleAttribute("disabled", !environment || saving);
    }
  });
  onClick("dismiss-warnings", () => update({mapWarnings: []}));
  watch(["mapWarnings"], () => {
    element("warnings").hidden = state.mapWarnings.length === 0;
    showList(element("warning-list"), state.mapWarnings.map(daemonText));
  });
}

/**
 * JSON with a line for each item, so that two exports can be compared.
 * @param {Environment} environment
 */
function fileText(environment) {
  /** @param {[string, unknown]} member @param {(value: any) => string} write */
  const memberText = ([name, value], write = JSON.stringify) =>
    `${JSON.stringify(name)}: ${write(value)}`;
  /** @param {any} value */
  const lineByLine = (value) => {
    if (!value || typeof value !== "object") return JSON.stringify(value);
    return Array.isArray(value) ?
      `[\n    ${value.map((part) => JSON.stringify(part)).join(",\n    ")}]` :
      `{\n    ${Object.entries(value).map((part) => memberText(part)).join(",\n    ")}}`;
  };
  const members = Object.entries(writeEnvironment(environment));
  return `{\n  ${members.map((member) => memberText(member, lineByLine)).join(",\n  ")}\n}\n`;
}

/** With the unsaved changes, which a daemon that cannot write would otherwise never give back. */
function exportMap() {
  if (!state.draft) return;
  const href = URL.createObjectURL(new Blob([fileText(state.draft)], {type: "application/json"}));
  create("a", {href, download: `${state.draft.name}.json`}).click();
  URL.revokeObjectURL(href);
}

function startDeleting() {
  const dialog = find("#delete-dialog", HTMLDialogElement);
  onClick("delete-map", () => {
    say(element("delete-name"), state.environment ? state.environment.name : "");
    say(element("delete-problem"), "");
    dialog.showModal();
  });
  onClick("delete-cancel", () => dialog.close());
  onClick("delete-confirm", async () => {
    const problem = state.environment && await deleteEnvironment(state.environment);
    if (!problem) {
      update({mapWarnings: []});
      dialog.close();
    } else if (problem.code === "revision_mismatch") {
      await refreshEnvironment();
      say(element("delete-problem"), "Someone has just changed this map, so it was not deleted.");
    } else {
      say(element("delete-problem"), daemonText(problem.detail));
    }
  });
}

function startTabs() {
  for (const mode of /** @type {State["mode"][]} */ (["plan", "edit"])) {
    onClick(`tab-${mode}`, () => update({mode, tool: null, sketch: null, selection: []}));
    watch(["mode"], () =>
      element(`tab-${mode}`).setAttribute("aria-pressed", `${state.mode === mode}`));
  }
  watch(["mode"], () => {
    element("app").dataset.mode = state.mode;
  });
  watch(["environment"], () => {
    if (!state.environment) update({mode: "plan"});
  });
}

export function startEnvironmentFields() {
  startMenu();
  startTabs();
  startDeleting();
  onClick("export", exportMap);
}
