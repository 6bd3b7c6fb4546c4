// The buttons on the map by which the start, the goal and the request's obstacles are moved.

import {arrows, drag, element, find, onKeys} from "../dom.js";
import {toMap, toPixel} from "../model/camera.js";
import {moveEnd, moveObstacle, removeObstacle, turnEnd} from "../model/edits.js";
import {boxOf, middleOf, toDegrees} from "../model/geometry.js";
import {currentPose} from "../model/request.js";
import {state, watch, watchFrames} from "../model/state.js";
import {map, pointOf} from "./view.js";

const NUDGE_PIXELS = 4;
const NUDGE_DEGREES = 5;
const SNAP_DEGREES = 15;

/** @param {HTMLElement} handle @param {Point} point */
function pin(handle, point) {
  const [x, y] = toPixel(state.camera, point);
  handle.style.transform = `translate(${x}px, ${y}px)`;
}

/**
 * @param {HTMLElement} grip
 * @param {() => Point} where
 * @param {(point: Point) => void} moveTo
 */
function makeMovable(grip, where, moveTo) {
  grip.addEventListener("pointerdown", (down) => {
    if (down.button !== 0) return;
    const [x, y] = where(), [downX, downY] = pointOf(down);
    drag(grip, down, (event) => {
      const [nowX, nowY] = pointOf(event);
      moveTo([x + nowX - downX, y + nowY - downY]);
    });
  });
  onKeys(grip, arrows(NUDGE_PIXELS, (right, down) => {
    const [x, y] = toPixel(state.camera, where());
    moveTo(toMap(state.camera, [x + right, y + down]));
  }));
}

/** @param {End} end */
function startEndHandle(end) {
  const handle = element(`${end}-handle`);
  const grip = find(".grip", HTMLElement, handle);
  const knob = find(".knob", HTMLElement, handle);
  const pose = () => currentPose(end) || {x: 0, y: 0, theta: 0};

  makeMovable(grip, () => [pose().x, pose().y], (point) => moveEnd(end, point));
  knob.addEventListener("pointerdown", (down) => drag(knob, down, (event) => {
    const [x, y] = pointOf(event);
    const step = event.shiftKey ? SNAP_DEGREES : 1;
    turnEnd(end, step * Math.round(toDegrees(Math.atan2(y - pose().y, x - pose().x)) / step));
  }));
  /** @param {number} sign */
  const turn = (sign) => (/** @type {KeyboardEvent} */ event) => turnEnd(end,
    Math.round(toDegrees(pose().theta)) + sign * (event.shiftKey ? SNAP_DEGREES : NUDGE_DEGREES));
  onKeys(grip, {q: turn(1), e: turn(-1)});

  watchFrames([end, "plan", "camera"], () => {
    handle.hidden = !state[end];
    pin(handle, [pose().x, pose().y]);
    handle.style.setProperty("--heading", `${-pose().theta}rad`);
  });
}

/** @param {number} index */
const obstacleMiddle = (index) => middleOf(boxOf(state.obstacles[index]));

/** @param {number} index */
function obstacleHandle(index) {
  const template = find("#obstacle-handle", HTMLTemplateElement);
  const handle = find(".handle", HTMLElement, document.importNode(template.content, true));
  const grip = find(".grip", HTMLElement, handle);
  const remove = () => {
    removeObstacle(index);
    map.focus();
  };
  makeMovable(grip, () => obstacleMiddle(index), (point) => moveObstacle(index, point));
  onKeys(grip, {delete: remove, backspace: remove});
  find(".remove", HTMLElement, handle).addEventListener("click", remove);
  return handle;
}

export function startHandles() {
  startEndHandle("start");
  startEndHandle("goal");

  // A handle stays while its obstacle moves, so that it keeps the pointer and the focus.
  /** @type {HTMLElement[]} */
  const handles = [];
  watch(["obstacles", "camera"], () => {
    for (const handle of handles.splice(state.obstacles.length)) handle.remove();
    while (handles.length < state.obstacles.length) {
      handles.push(element("handles").appendChild(obstacleHandle(handles.length)));
    }
    handles.forEach((handle, index) => pin(handle, obstacleMiddle(index)));
  });
}
