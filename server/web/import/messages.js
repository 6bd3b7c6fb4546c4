// The import's warnings and errors, which name flags and parts, in the terms of the dialog.

import {element} from "../dom.js";
import {daemonText} from "../model/format.js";

/** @param {string} name of a part, or of a flag without its leading dashes */
export const fieldOf = (name) => [...element("import-fields").querySelectorAll("[name]")]
  .find((field) => field.getAttribute("name") === name.replace(/-/g, "_"));

/**
 * @param {string} name of a part or a flag
 * @returns {string} in quotes, and without a menu's choices; empty if it has no field
 */
function labelOf(name) {
  const field = fieldOf(name), label = field && field.closest("label");
  if (!label) return "";
  const texts = [...label.childNodes].filter((node) => node instanceof Text);
  return `“${texts.map((node) => node.textContent).join("").trim()}”`;
}

/** @param {string} text */
export const importText = (text) => daemonText(text
  .replace(/^boundary: none was chosen/, "no floor was chosen")
  .replace(/(is taken as the floor);.*/, "$1")
  .replace(/^(map|boundary): /, (_, part) => part === "map" ? "" : "Floor: ")
  .replace(/ \((over HTTP, )?-F [^)]*\)/g, "")
  .replace(/say --boundary \d+/, "click it in the import’s picture")
  .replace(/say (--[a-z-]+) (?=\d)/g, "set $1 to ")
  .replace(/--([a-z-]+)/g, (flag, name) => labelOf(name) || flag)
  .replace(/\b[a-z]+_[a-z]+\b/g, (part) => labelOf(part) || part));

/**
 * For the panel, which says by itself that a map has no robot.
 * @param {string[]} warnings
 */
export const warningsAfterImport = (warnings) =>
  warnings.filter((text) => !text.startsWith("there is no robot")).map(importText);
