// What a click or a drag on the map does to its places and other items.

import {drag, isClick} from "../dom.js";
import {rounded} from "../model/camera.js";
import {dropSelection, isSelected, itemAt, placeAt, selectItems} from "../model/editing.js";
import {boxOf, encloses, rectangle} from "../model/geometry.js";
import {movedItem} from "../model/items.js";
import {state, update} from "../model/state.js";
import {appendVia, firstIndexOf, sendToPlace, waypointAt} from "../model/waypoints.js";
import {map, pointOf} from "./view.js";

/**
 * A click on a place makes it the goal; with Shift the start, and with Alt a via.
 * @param {PointerEvent} event
 */
function goToPlace(event) {
  const place = placeAt(pointOf(event));
  if (!place || !state.waypoints.length) return;
  if (event.altKey) appendVia(waypointAt("via", place));
  else sendToPlace(event.shiftKey ? 0 : firstIndexOf("goal"), place);
}

/** A robot is not on the map, so it never joins what is selected there. */
const selectedOnMap = () => state.selection.filter(({kind}) => kind !== "robots");

/** @param {PointerEvent} event */
export function clickMap(event) {
  if (state.mode === "plan") {
    goToPlace(event);
    return;
  }
  const item = itemAt(pointOf(event));
  const others = event.shiftKey ? selectedOnMap().filter(({key}) => !item || key !== item.key) : [];
  selectItems(item && !(event.shiftKey && isSelected(item)) ? [...others, item] : others);
}

/** @param {Point} offset */
export const movedSelection = (offset) =>
  state.selection.map((item) => movedItem(item, rounded(state.camera, offset)));

/** @param {PointerEvent} down */
function dragSelection(down) {
  const [fromX, fromY] = pointOf(down);
  drag(map, down, (event) => {
    const [x, y] = pointOf(event);
    if (!state.dragged && isClick(down, event)) return;
    update({dragged: movedSelection([x - fromX, y - fromY])});
  }, (up) => {
    if (up.type === "pointercancel") update({dragged: null});
    else if (state.dragged) dropSelection();
    else clickMap(up);
  });
}

/** @param {PointerEvent} down */
function selectBox(down) {
  const corner = pointOf(down);
  drag(map, down, (event) => update({sketch: rectangle(corner, pointOf(event))}), (up) => {
    update({sketch: null});
    const box = boxOf([corner, pointOf(up)]);
    if (isClick(down, up)) {
      clickMap(up);
    } else if (state.draft) {
      selectItems([...selectedOnMap(), ...state.draft.items.filter((item) =>
        item.kind !== "robots" && encloses(box, item.box) && !isSelected(item))]);
    }
  });
}

/**
 * Takes a press that edits. An area moves only once it is selected, so a crowded map still pans.
 * @param {PointerEvent} down
 * @returns {boolean} whether it did
 */
export function pressToEdit(down) {
  if (down.shiftKey) {
    selectBox(down);
    return true;
  }
  const item = itemAt(pointOf(down));
  if (!item || (item.kind !== "places" && !isSelected(item))) return false;
  if (!isSelected(item)) selectItems([item]);
  dragSelection(down);
  return true;
}
