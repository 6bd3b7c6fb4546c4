// The tools that draw something new on the map: a place, a zone, or an obstacle.

import {drag, element, isClick, say} from "../dom.js";
import {rounded, toPixel} from "../model/camera.js";
import {addItem} from "../model/editing.js";
import {LEAST_CORNERS, boxAround, cornersOf, distance, radiusOf, rectangle}
  from "../model/geometry.js";
import {currentRobot} from "../model/request.js";
import {addObstacle} from "../model/request_obstacles.js";
import {state, update, watch} from "../model/state.js";
import {heading} from "../model/waypoints.js";
import {degreesToward} from "./handles.js";
import {map, pixelOf, pointOf} from "./view.js";

/** A square that is put down with no size is about as large as the robot, and can be seen. */
const SQUARE_RADII = 1.4;
const LEAST_SQUARE_PIXELS = 28;

/** A click this near the first or the last corner ends an outline. */
const CLOSING_PIXELS = 8;

/** A zone needs a rule, so a new one starts as a slow zone: a walking pace, in metres a second. */
const NEW_ZONE_RULES = {speed: 0.5};

const OUTLINE_HINT = "Drag a rectangle, or click each corner and then press Enter.";

/** @type {Record<Tool, string>} */
const HINTS = {
  "places": "Click to put the place, or drag to give it a heading.",
  "zones": OUTLINE_HINT,
  "obstacles": OUTLINE_HINT,
  "request-obstacle": "Drag a rectangle, click, or press Enter.",
};

/** @type {Ring} the corners clicked so far */
let clicked = [];

/** @param {MouseEvent} event */
const roundedPoint = (event) => rounded(state.camera, pointOf(event));

/** @param {Ring} polygon */
function addOutline(polygon) {
  if (state.tool === "zones") addItem("zones", {polygon, ...NEW_ZONE_RULES});
  else if (state.tool === "obstacles") addItem("obstacles", {polygon});
  else addObstacle(polygon);
}

/** @param {Point} middle */
export function squareAt(middle) {
  const robot = currentRobot();
  const side = Math.max(robot ? SQUARE_RADII * radiusOf(robot.footprint) : 0,
    LEAST_SQUARE_PIXELS / state.camera.scale);
  return cornersOf(boxAround(middle, side)).map((corner) => rounded(state.camera, corner));
}

/** Ends the outline. With no corner clicked, the new thing goes in the middle of the view. */
export function finishTool() {
  const [x, y] = rounded(state.camera, [state.camera.x, state.camera.y]);
  if (state.tool === "places") addItem("places", {x, y});
  else if (clicked.length >= LEAST_CORNERS) addOutline(clicked);
  else if (state.tool && !clicked.length) addOutline(squareAt([x, y]));
}

/** @param {PointerEvent} event */
function clickCorner(event) {
  const closes = [...clicked.slice(0, 1), ...clicked.slice(-1)].some((corner) =>
    distance(toPixel(state.camera, corner), pixelOf(event)) <= CLOSING_PIXELS);
  if (closes) {
    finishTool();
  } else {
    clicked = [...clicked, roundedPoint(event)];
    update({sketch: clicked});
  }
}

/** @param {PointerEvent} down */
function drawOutline(down) {
  const corner = roundedPoint(down);
  /** @param {PointerEvent} event */
  const box = (event) => rectangle(corner, roundedPoint(event));
  drag(map, down, (event) => {
    if (state.tool && !clicked.length) update({sketch: box(event)});
  }, (up) => {
    const hasArea = roundedPoint(up).every((value, axis) => value !== corner[axis]);
    if (!state.tool || up.type === "pointercancel") update({sketch: null});
    else if (!clicked.length && hasArea && !isClick(down, up)) addOutline(box(up));
    else if (state.tool === "request-obstacle") addOutline(squareAt(pointOf(up)));
    else clickCorner(up);
  });
}

/** @param {PointerEvent} down */
function drawPlace(down) {
  const [x, y] = roundedPoint(down);
  drag(map, down, (event) => update({sketch: state.tool && [[x, y], pointOf(event)]}), (up) => {
    const theta = isClick(down, up) ? undefined : heading(degreesToward([x, y], up));
    if (state.tool && up.type !== "pointercancel") addItem("places", {x, y, theta});
    else update({sketch: null});
  });
}

/** @param {PointerEvent} down */
export const useTool = (down) => state.tool === "places" ? drawPlace(down) : drawOutline(down);

export function startTools() {
  for (const tool of /** @type {Tool[]} */ (Object.keys(HINTS))) {
    const button = element(`draw-${tool}`);
    button.addEventListener("click", () => {
      update({tool: state.tool === tool ? null : tool, sketch: null, selection: []});
      if (state.tool) map.focus();
    });
    watch(["tool"], () => button.setAttribute("aria-pressed", String(state.tool === tool)));
  }
  map.addEventListener("pointermove", (event) => {
    if (clicked.length) update({sketch: [...clicked, pointOf(event)]});
  });
  watch(["tool"], () => {
    clicked = [];
    map.classList.toggle("drawing", state.tool !== null);
    say(element("draw-hint"), state.tool ? `${HINTS[state.tool]} Esc cancels.` : "");
  });
}
