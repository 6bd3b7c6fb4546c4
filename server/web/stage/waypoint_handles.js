// The handles by which the waypoints and the request's obstacles are moved.

import {copyTemplate, element, find, keepChildren} from "../dom.js";
import {toPixel} from "../model/camera.js";
import {boxAround} from "../model/geometry.js";
import {moveObstacle, obstacleMiddle, removeObstacle} from "../model/request_obstacles.js";
import {state, watch} from "../model/state.js";
import {canRemove, heading, moveWaypoint, removeWaypoint, setWaypoint, waypointId, waypointPose,
  waypointTitle} from "../model/waypoints.js";
import {gripOf, makeMovable, makeTurnable, onDeleteKey, pin, pinPose} from "./handles.js";
import {map} from "./view.js";

/** As in stage.css: the side of a handle's dot, and how far along its arm the arrowhead is. */
const DOT_PIXELS = 16;
const ARM_PIXELS = 40;

/**
 * The pixels that a waypoint's handle covers.
 * @param {Pose} pose
 */
export function waypointPixelBoxes({x, y, theta}) {
  const [left, top] = toPixel(state.camera, [x, y]);
  return [0, ARM_PIXELS / 2, ARM_PIXELS].map((along) =>
    boxAround([left + along * Math.cos(theta), top - along * Math.sin(theta)], DOT_PIXELS));
}

/** @param {number} index */
function waypointHandle(index) {
  const handle = copyTemplate("pose-handle");
  const pose = () => waypointPose(index);
  makeMovable(handle, () => [pose().x, pose().y], (point) => moveWaypoint(index, point));
  makeTurnable(handle, pose, (degrees) => setWaypoint(index, {theta: heading(degrees)}));
  onDeleteKey(handle, () => {
    if (canRemove(index)) map.focus();
    removeWaypoint(index);
  });
  return handle;
}

/** @param {number} index */
function obstacleHandle(index) {
  const handle = copyTemplate("obstacle-handle");
  const remove = () => {
    removeObstacle(index);
    map.focus();
  };
  makeMovable(handle, () => obstacleMiddle(index), (point) => moveObstacle(index, point));
  onDeleteKey(handle, remove);
  find(".remove", HTMLElement, handle).addEventListener("click", remove);
  return handle;
}

export function startWaypointHandles() {
  watch(["waypoints", "plan", "camera"], () => {
    const handles =
      keepChildren(element("waypoint-handles"), state.waypoints.length, waypointHandle);
    handles.forEach((handle, index) => {
      const {role, theta} = state.waypoints[index];
      handle.id = `${waypointId(index)}-handle`;
      handle.className = `handle ${role}${theta === undefined ? " free" : ""}`;
      gripOf(handle).title = `${waypointTitle(index)}: drag, or use the arrow keys, Q and E`;
      find(".number", HTMLElement, handle).textContent = waypointTitle(index).replace(/\D/g, "");
      pinPose(handle, waypointPose(index));
    });
  });
  watch(["obstacles", "camera"], () => {
    keepChildren(element("obstacle-handles"), state.obstacles.length, obstacleHandle)
      .forEach((handle, index) => pin(handle, obstacleMiddle(index)));
  });
}
