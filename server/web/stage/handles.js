// What all handles share. A handle is a button on the map, so it works by pointer and by keys.

import {arrows, drag, find, onKeys} from "../dom.js";
import {toMap, toPixel} from "../model/camera.js";
import {toDegrees} from "../model/geometry.js";
import {state} from "../model/state.js";
import {pointOf} from "./view.js";

/** One press of a key moves or turns by this much. */
export const NUDGE_PIXELS = 4;
const NUDGE_DEGREES = 5;

/** With Shift, a heading changes in steps of this size. */
const SNAP_DEGREES = 15;

/** @param {HTMLElement} handle @param {Point} point */
export function pin(handle, point) {
  const [x, y] = toPixel(state.camera, point);
  handle.style.transform = `translate(${x}px, ${y}px)`;
}

/** @param {HTMLElement} handle @param {Pose} pose */
export function pinPose(handle, {x, y, theta}) {
  pin(handle, [x, y]);
  handle.style.setProperty("--heading", `${-theta}rad`);
}

/** @param {HTMLElement} handle */
export const gripOf = (handle) => find(".grip", HTMLElement, handle);

/**
 * @param {HTMLElement} handle
 * @param {() => Point} where
 * @param {(point: Point) => void} moveTo
 * @param {() => void} [done] follows each drag and each key
 */
export function makeMovable(handle, where, moveTo, done = () => {}) {
  const grip = gripOf(handle);
  grip.addEventListener("pointerdown", (down) => {
    if (down.button !== 0) return;
    const [x, y] = where(), [downX, downY] = pointOf(down);
    drag(grip, down, (event) => {
      const [nowX, nowY] = pointOf(event);
      moveTo([x + nowX - downX, y + nowY - downY]);
    }, done);
  });
  onKeys(grip, arrows(NUDGE_PIXELS, (right, down) => {
    const [x, y] = toPixel(state.camera, where());
    moveTo(toMap(state.camera, [x + right, y + down]));
    done();
  }));
}

/**
 * In whole degrees, from a point toward the pointer.
 * @param {Point} from
 * @param {PointerEvent} event
 */
export function degreesToward([fromX, fromY], event) {
  const [x, y] = pointOf(event), step = event.shiftKey ? SNAP_DEGREES : 1;
  return step * Math.round(toDegrees(Math.atan2(y - fromY, x - fromX)) / step);
}

/**
 * @param {HTMLElement} handle
 * @param {() => Pose} pose
 * @param {(degrees: number) => void} turnTo
 * @param {() => void} [done] follows each drag and each key
 */
export function makeTurnable(handle, pose, turnTo, done = () => {}) {
  const knob = find(".knob", HTMLElement, handle);
  knob.addEventListener("pointerdown", (down) =>
    drag(knob, down, (event) => turnTo(degreesToward([pose().x, pose().y], event)), done));
  /** @param {number} sign */
  const turn = (sign) => (/** @type {KeyboardEvent} */ {shiftKey}) => {
    turnTo(Math.round(toDegrees(pose().theta)) + sign * (shiftKey ? SNAP_DEGREES : NUDGE_DEGREES));
    done();
  };
  onKeys(gripOf(handle), {q: turn(1), e: turn(-1)});
}

/** @param {HTMLElement} handle @param {() => void} remove */
export function onDeleteKey(handle, remove) {
  onKeys(gripOf(handle), {delete: remove, backspace: remove});
}
