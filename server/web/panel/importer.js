// Imports the files of a map, dropped on the page or chosen in a dialog, as an environment.

import {element, find, input, say} from "../dom.js";
import {state} from "../model/state.js";
import {call, environmentRoute} from "../service/client.js";
import {openEnvironment} from "../service/environments.js";

const LONGEST_NAME = 64;

const dialog = find("#import-dialog", HTMLDialogElement);
const form = find("form", HTMLFormElement, dialog);

/**
 * Each file, and the menu that says which part of the request it is.
 * @type {{file: File, part: HTMLSelectElement}[]}
 */
let chosen = [];

/** @param {File} file */
function likelyPart({name}) {
  const isMask = /keep.?out|mask/i.test(name);
  if (/\.(pgm|png|pnm)$/i.test(name)) return isMask ? "keepout_image" : "image";
  return isMask && /\.ya?ml$/i.test(name) ? "keepout" : "map";
}

/** @param {File} file */
const likelyName = ({name}) => name.replace(/\.[^.]*$/, "").replace(/[^\w.-]+/g, "-")
  .replace(/^[._-]+|-+$/g, "").slice(0, LONGEST_NAME) || "map";

function showChoices() {
  const map = chosen.find(({part}) => part.value === "map");
  const name = input("import-name"), robot = input("import-robot");
  if (map && !name.value) name.value = likelyName(map.file);
  // Only an environment file brings its own robots.
  robot.required = !map || !/\.json$/i.test(map.file.name);
  element("import-replace-row").hidden =
    !(state.listings || []).some((listing) => listing.name === name.value);
}

/** @param {Iterable<File>} files */
function addFiles(files) {
  const template = find("#import-file", HTMLTemplateElement);
  for (const file of files) {
    const row = find("li", HTMLElement, document.importNode(template.content, true));
    const part = find("select", HTMLSelectElement, row);
    find("span", HTMLElement, row).textContent = file.name;
    part.value = likelyPart(file);
    find("button", HTMLElement, row).addEventListener("click", () => {
      chosen = chosen.filter((other) => other.part !== part);
      row.remove();
    });
    element("import-files").append(row);
    chosen.push({file, part});
  }
  say(element("import-problem"), "");
  showChoices();
}

function open() {
  if (dialog.open) return;
  form.reset();
  chosen = [];
  element("import-files").replaceChildren();
  say(element("import-problem"), "");
  showChoices();
  dialog.showModal();
}

function requestBody() {
  const body = new FormData();
  for (const {file, part} of chosen) body.append(part.value, file);
  // The form's named fields are the import's options.
  for (const [name, value] of new FormData(form)) if (value) body.append(name, value);
  const robot = input("import-robot").value.trim();
  if (robot) body.append(robot.includes("[") ? "footprint" : "radius", robot);
  return body;
}

/** @param {string[]} warnings */
function showWarnings(warnings) {
  element("warnings").hidden = warnings.length === 0;
  element("warning-list").replaceChildren(...warnings.map((textContent) =>
    Object.assign(document.createElement("li"), {textContent})));
}

/** @param {Problem} problem */
function showProblem({code, detail}) {
  const exists = code === "revision_mismatch";
  if (exists) element("import-replace-row").hidden = false;
  else find("details", HTMLDetailsElement, form).open = true;
  say(element("import-problem"),
    exists ? "That name is taken. Choose another, or tick “Replace”." : detail);
}

async function submit() {
  const name = input("import-name").value;
  const button = find("#import-submit", HTMLButtonElement);
  say(element("import-problem"), "");
  button.disabled = true;
  const {value, problem} = await call(environmentRoute(name), {
    method: "PUT",
    headers: input("import-replace").checked ? {} : {"If-None-Match": "*"},
    body: requestBody(),
  });
  button.disabled = false;
  if (problem) {
    showProblem(problem);
  } else {
    dialog.close();
    showWarnings(value.warnings);
    openEnvironment({environment: name});
  }
}

function acceptDrops() {
  /** @param {DragEvent} event */
  const hasFiles = ({dataTransfer}) => dataTransfer && dataTransfer.types.includes("Files");
  const veil = element("drop-veil");
  addEventListener("dragover", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    veil.hidden = false;
  });
  addEventListener("dragleave", () => {
    veil.hidden = true;
  });
  addEventListener("drop", (event) => {
    if (!event.dataTransfer || !hasFiles(event)) return;
    event.preventDefault();
    veil.hidden = true;
    open();
    addFiles(event.dataTransfer.files);
  });
}

export function startImporter() {
  acceptDrops();
  const picker = input("import-picker");
  picker.addEventListener("change", () => {
    addFiles([...picker.files || []]);
    picker.value = "";
  });
  input("import-name").addEventListener("input", () => {
    input("import-replace").checked = false;
  });
  form.addEventListener("change", showChoices);
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    submit();
  });
  element("import").addEventListener("click", open);
  element("import-choose").addEventListener("click", () => picker.click());
  element("import-cancel").addEventListener("click", () => dialog.close());
  element("dismiss-warnings").addEventListener("click", () => showWarnings([]));
  element("environment").addEventListener("change", () => showWarnings([]));
}
