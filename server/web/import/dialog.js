// Imports the files of a map, dropped on the page or chosen in a dialog, as an environment. Every
// change of a file or an option asks the daemon for a preview, which stores nothing.

import {element, find, input, onClick, say, select, showList} from "../dom.js";
import {counted} from "../model/format.js";
import {state, update} from "../model/state.js";
import {call, environmentRoute} from "../service/client.js";
import {openEnvironment} from "../service/environments.js";
import {clearChoices, layerExclusions, showChoices, startChoices} from "./choices.js";
import {addFiles, appendFiles, clearFiles, fileOf} from "./files.js";
import {fieldOf, importText, warningsAfterImport} from "./messages.js";
import {showPicture} from "./picture.js";

/** The daemon's limit for an environment's name. */
const LONGEST_NAME = 64;

const dialog = find("#import-dialog", HTMLDialogElement);
const form = find("form", HTMLFormElement, dialog);

let previewing = new AbortController();

/** @type {File | null} the map that the choices of floor and layers are about */
let previewedMap = null;

/** @param {File} file */
const likelyName = ({name}) => name.replace(/\.[^.]*$/, "").replace(/[^\w.-]+/g, "-")
  .replace(/^[._-]+|-+$/g, "").slice(0, LONGEST_NAME) || "map";

function showFields() {
  const map = fileOf("map"), name = input("import-name"), drive = select("import-drive").value;
  if (map && !name.value) name.value = likelyName(map);
  input("import-turning-radius").disabled = drive !== "steered";
  select("import-reverse").disabled = drive === "holonomic";
  element("import-replace-row").hidden =
    !(state.listings || []).some((listing) => listing.name === name.value);
}

function requestBody() {
  const body = new FormData();
  appendFiles(body);
  // The form's named fields are the import's options, but for the radio buttons.
  for (const [name, value] of new FormData(form)) {
    if (value && name !== "click") body.append(name, value);
  }
  for (const filter of layerExclusions()) body.append("exclude", filter);
  const robot = input("import-robot").value.trim();
  if (robot) body.append(robot.includes("[") ? "footprint" : "radius", robot);
  return body;
}

/** @param {Problem | null} problem */
function showProblem(problem) {
  const isTaken = Boolean(problem && problem.code === "revision_mismatch");
  if (isTaken) element("import-replace-row").hidden = false;
  say(element("import-problem"),
    isTaken ? "That name is taken. Choose another, or tick “Replace”." :
      problem ? importText(problem.detail) : "");
  for (const field of form.querySelectorAll("[name]")) {
    const atFault = Boolean(problem && problem.pointer === `/${field.getAttribute("name")}`);
    field.setAttribute("aria-invalid", String(atFault));
  }
  if (!problem) return;
  const flags = (problem.detail.match(/--[a-z-]+/g) || []).map((flag) => flag.slice(2));
  for (const field of [...flags, (problem.pointer || "").slice(1)].map(fieldOf)) {
    const folded = field && field.closest("details");
    if (!field || !folded || folded.open) continue;
    folded.open = true;
    field.scrollIntoView({block: "nearest"});
  }
}

/** @param {Preview | null} preview */
function showPreview(preview) {
  const omitted = preview && preview.omitted_features ?
    [`${counted(preview.omitted_features, "small feature")} cannot be shown or clicked.`] : [];
  showPicture(preview);
  showChoices(preview ? preview.features : []);
  showList(element("import-warnings"),
    preview ? [...preview.warnings.map(importText), ...omitted] : []);
}

async function refresh() {
  showFields();
  previewing.abort();
  previewing = new AbortController();
  const {signal} = previewing, map = fileOf("map");
  if (map !== previewedMap) {
    if (previewedMap) clearChoices();
    showPreview(null);
  }
  previewedMap = map;
  showProblem(null);
  form.setAttribute("aria-busy", String(Boolean(map)));
  if (!map) return;

  /** @type {import("../service/client.js").Outcome<Preview>} */
  const {value, problem} = await call("import", {method: "POST", body: requestBody(), signal});
  if (signal.aborted) return;
  form.setAttribute("aria-busy", "false");
  if (value) showPreview(value);
  showProblem(value ? value.error || null : problem);
}

/** @param {File[]} files */
async function add(files) {
  form.setAttribute("aria-busy", "true");
  await addFiles(files, refresh);
  refresh();
}

function open() {
  if (dialog.open) return;
  form.reset();
  clearFiles();
  dialog.showModal();
  refresh();
}

async function submit() {
  const name = input("import-name").value;
  const button = find("#import-submit", HTMLButtonElement);
  previewing.abort();
  showProblem(null);
  button.disabled = true;
  form.setAttribute("aria-busy", "true");
  const {value, problem} = await call(environmentRoute(name), {
    method: "PUT",
    headers: input("import-replace").checked ? {} : {"If-None-Match": "*"},
    body: requestBody(),
  });
  button.disabled = false;
  form.setAttribute("aria-busy", "false");
  showProblem(problem);
  if (problem) return;
  dialog.close();
  update({mapWarnings: warningsAfterImport(value.warnings)});
  openEnvironment({environment: name});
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
    add([...event.dataTransfer.files]);
  });
}

export function startImporter() {
  acceptDrops();
  startChoices(refresh);
  const picker = input("import-picker");
  picker.addEventListener("change", () => {
    add([...picker.files || []]);
    picker.value = "";
  });
  input("import-name").addEventListener("input", () => {
    input("import-replace").checked = false;
    showFields();
  });
  form.addEventListener("change", ({target}) => {
    const changesMap = ![picker, input("import-name"), input("import-replace")]
      .some((field) => field === target);
    if (changesMap) refresh();
  });
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    submit();
  });
  dialog.addEventListener("close", () => previewing.abort());
  onClick("import", open);
  onClick("import-choose", () => picker.click());
  onClick("import-cancel", () => dialog.close());
}
