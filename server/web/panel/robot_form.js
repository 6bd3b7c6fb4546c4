// The fields of the selected robot: its outline, its drive and its limits.

import {element, find, onClick, say, select} from "../dom.js";
import {BLANK_CAMERA, fitted} from "../model/camera.js";
import {addItem} from "../model/editing.js";
import {boxOf, radiusOf} from "../model/geometry.js";
import {driveOf, withMembers} from "../model/items.js";
import {OUTLINES, measuresOf, shapeOf} from "../model/outlines.js";
import {currentRobot} from "../model/request.js";
import {ARROWHEAD, Painter} from "../stage/painter.js";
import {bindCorners, bindField, bindNumber, bindSwitch, watchSelected} from "./item_fields.js";

/** A map's first robot starts as a small cart, in metres. Later ones start as the present one. */
const FIRST_OUTLINE = OUTLINES.rectangle({front: 0.5, rear: 0.5, width: 0.7, radius: 0});

const LIMITS = ["speed", "reverse_speed", "turn_rate", "acceleration"];

/** The robot whose corners the user chose to list, though they have a simpler shape. */
let listedCorners = "";

/** @param {Item} robot */
const shownShape = ({name, body}) => name === listedCorners ? "polygon" : shapeOf(body.footprint);

/** @param {Item} robot */
function showShape(robot) {
  const shape = select("robot-shape").value = shownShape(robot);
  for (const other of ["rectangle", "round", "polygon"]) {
    element(`robot-${other}`).hidden = other !== shape;
  }
}

/** @param {Item} robot @param {string} shape @param {object} measures those that change */
const reshaped = (robot, shape, measures = {}) =>
  withMembers(robot,
    {footprint: OUTLINES[shape]({...measuresOf(robot.body.footprint), ...measures})});

/** @param {Item} robot */
function paintOutline({body: {footprint}}) {
  const canvas = find("#robot-picture", HTMLCanvasElement);
  const {clientWidth: width, clientHeight: height} = canvas;
  const camera = fitted({...BLANK_CAMERA, width, height}, boxOf([...footprint, [0, 0]]));
  const painter = new Painter(canvas, camera);
  painter.use({fill: "path", stroke: "path", width: 1.5});
  painter.tint([footprint], 0.15);
  painter.use({fill: "floor", stroke: "path", width: 1.5});
  painter.shape([painter.mark(ARROWHEAD, {x: 0, y: 0, theta: 0})]);
}

function startOutlineFields() {
  bindField("robot-shape", ["robots"], showShape, (robot) => {
    const shape = select("robot-shape").value;
    listedCorners = shape === "polygon" ? robot.name : "";
    showShape(robot);
    return shape === "polygon" ? robot : reshaped(robot, shape);
  });
  for (const measure of /** @type {const} */ (["front", "rear", "width", "radius"])) {
    bindNumber(`robot-${measure}`, "robots", ({body}) => measuresOf(body.footprint)[measure],
      (robot, value) => {
        const changed = reshaped(robot, shownShape(robot), {[measure]: value || 0});
        const {front, rear, width} = measuresOf(changed.body.footprint);
        return value !== undefined && front + rear > 0 && width > 0 ? changed : robot;
      });
  }
  bindCorners("robot-corners", ["robots"], ({body}) => body.footprint,
    (robot, footprint) => withMembers(robot, {footprint}));
  watchSelected(["robots"], paintOutline);
}

/** @param {Item} robot @param {Drive} parts */
const withDrive = (robot, parts) => withMembers(robot, {drive: {...robot.body.drive, ...parts}});

function startDriveFields() {
  const menu = select("robot-drive");
  bindField("robot-drive", ["robots"], (robot) => {
    const {type} = driveOf(robot.body);
    menu.value = type;
    element("robot-steering").hidden = type !== "steered";
    element("robot-gears").hidden = type === "holonomic";
    say(element("robot-origin"), type === "holonomic" ?
      "The arrow is the origin, and points forward." :
      "The arrow is the middle of the fixed axle, and points forward.");
  }, (robot) => {
    if (menu.value === "holonomic") return withMembers(robot, {drive: undefined});
    // A steered robot needs a turning radius. Its own size is a likely one.
    const radius = Number(radiusOf(robot.body.footprint).toPrecision(2));
    return withDrive(robot,
      {type: menu.value, turning_radius: menu.value === "steered" ? radius : undefined});
  });
  bindNumber("robot-turning-radius", "robots", ({body}) => driveOf(body).turning_radius,
    (robot, radius) => radius === undefined ? robot : withDrive(robot, {turning_radius: radius}));
  bindSwitch("robot-reverse", "robots", ({body}) => driveOf(body).reverse,
    (robot, reverse) => withDrive(robot, {reverse}));
}

function startLimitFields() {
  for (const limit of LIMITS) {
    /** @param {Item} robot */
    const get = ({body}) => (body.limits || {})[limit];
    bindNumber(`robot-${limit}`, "robots", get, (robot, value) => {
      const limits = {...robot.body.limits, [limit]: value};
      const hasAny = Object.values(limits).some((given) => given !== undefined);
      return withMembers(robot, {limits: hasAny ? limits : undefined});
    });
  }
}

export function startRobotForm() {
  startOutlineFields();
  startDriveFields();
  startLimitFields();
  onClick("add-robot", () => {
    const model = currentRobot();
    addItem("robots", {footprint: model ? model.footprint : FIRST_OUTLINE});
  });
}
