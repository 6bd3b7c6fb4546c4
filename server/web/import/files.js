// The files of an import, and which part of the request each one is.

import {copyTemplate, element, find} from "../dom.js";

/** So many bytes of a text file are enough to tell what it is. */
const SNIFFED_BYTES = 65536;

/**
 * Each file, and the menu that says which part it is.
 * @type {{file: File, part: HTMLSelectElement}[]}
 */
let chosen = [];

/**
 * A guess from the name and the content, which the user can correct.
 * @param {File} file
 */
async function likelyPart(file) {
  const {name} = file;
  const mask = /speed/i.test(name) ? "speed_mask" : /keep.?out|mask/i.test(name) ? "keepout" : "";
  if (/\.(pgm|ppm|pnm|png|bmp|jpe?g)$/i.test(name)) return mask ? `${mask}_image` : "image";
  // A folder cannot be read; the daemon's answer will say so. UTF-16 has a NUL beside each letter.
  const text = (await file.slice(0, SNIFFED_BYTES).text().catch(() => "")).split("\0").join("");
  if (/ros__parameters|"typeSpecification"|"physicalParameters"/.test(text)) return "robot_file";
  if (/"zoneSetId"|"zoneType"/.test(text)) return "zones";
  return mask && /\.ya?ml$/i.test(name) ? mask : "map";
}

/** @param {File[]} files @param {() => void} changed runs when one is removed */
export async function addFiles(files, changed) {
  const parts = await Promise.all(files.map(likelyPart));
  files.forEach((file, i) => {
    const row = copyTemplate("import-file"), part = find("select", HTMLSelectElement, row);
    find("span", HTMLElement, row).textContent = file.name;
    part.value = parts[i];
    find("button", HTMLElement, row).addEventListener("click", () => {
      chosen = chosen.filter((other) => other.part !== part);
      row.remove();
      changed();
    });
    element("import-files").append(row);
    chosen.push({file, part});
  });
}

export function clearFiles() {
  chosen = [];
  element("import-files").replaceChildren();
}

/** @param {string} name of a part */
export function fileOf(name) {
  const found = chosen.find(({part}) => part.value === name);
  return found ? found.file : null;
}

/** @param {FormData} body */
export function appendFiles(body) {
  for (const {file, part} of chosen) body.append(part.value, file);
}
