// Paints what is being edited: the unsaved items, the selection, and the outline being drawn.

import {find} from "../dom.js";
import {footprintAt, middleOf} from "../model/geometry.js";
import {targetOf} from "../model/items.js";
import {roundOutline} from "../model/outlines.js";
import {currentRobot} from "../model/request.js";
import {state, watchFrames} from "../model/state.js";
import {DASHED, DOTTED, Painter} from "./painter.js";

/** In pixels. The ring round a place is wider than its dot. */
const PLACE_RING = roundOutline(8);

/** @param {Painter} painter @param {Item} item @param {number} opacity of the fill */
function outline(painter, item, opacity) {
  if (item.kind !== "places") {
    painter.tint(item.rings, opacity);
    return;
  }
  const [x, y] = middleOf(item.box);
  painter.tint([painter.mark(PLACE_RING, {x, y, theta: 0})], opacity);
}

/** @param {Painter} painter */
function paintEditing(painter) {
  // What a change takes away stays as a ghost, until it is saved.
  painter.use({stroke: "obstacle", dash: DOTTED});
  for (const {before} of state.changes) if (before) outline(painter, before, 0);
  painter.use({stroke: "danger", width: 2, dash: DASHED});
  for (const {change, theirs} of state.conflicts) {
    for (const item of [change.after, theirs]) if (item) outline(painter, item, 0);
  }

  painter.use({fill: "accent", stroke: "accent", width: 2});
  const selection = state.dragged || state.selection, robot = currentRobot();
  for (const item of selection) outline(painter, item, item.kind === "zones" ? 0.04 : 0.18);
  if (robot && selection.length === 1 && selection[0].kind === "places") {
    painter.use({fill: "place", stroke: "place"});
    painter.tint([footprintAt(robot.footprint, {theta: 0, ...targetOf(selection[0].body)})], 0.15);
  }
}

/** @param {Painter} painter */
function paintSelection(painter) {
  if (state.mode === "edit") paintEditing(painter);
  if (!state.sketch) return;
  const colour = state.mode === "edit" ? "accent" : "extra-line";
  painter.use({fill: colour, stroke: colour, width: 1.5});
  painter.tint([state.sketch], 0.18);
  if (state.tool) for (const corner of state.sketch) painter.dot(corner, 2);
}

export function startSelectionPainting() {
  const canvas = find("#selection", HTMLCanvasElement);
  watchFrames(["mode", "draft", "selection", "dragged", "sketch", "camera", "dark"],
    () => paintSelection(new Painter(canvas, state.camera)));
}
