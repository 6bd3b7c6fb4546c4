// Paints the places, and names them, the zones and the obstacles. Each label takes the first of its
// positions that is still free, and is left out if none is: the pointer still tells its name.

import {element, find} from "../dom.js";
import {toPixel, visibleBox} from "../model/camera.js";
import {SHOWN_KEYS, shownEnvironment} from "../model/draft.js";
import {describeRules} from "../model/format.js";
import {boxAround, crossings, encloses, middleOf, overlap} from "../model/geometry.js";
import {state, update, watchFrames} from "../model/state.js";
import {waypointPose} from "../model/waypoints.js";
import {zoneApplies} from "../model/zones.js";
import {FONT_PIXELS, Painter} from "./painter.js";
import {pixelBoxOf} from "./view.js";
import {waypointPixelBoxes} from "./waypoint_handles.js";
import {zoneColour} from "./zones.js";

/** With more of a kind in view than this, their names would cover the map. */
const MOST_LABELS = 150;

/** All in pixels. A place's label stands close, or else further off, clear of a robot on it. */
const LINE_HEIGHT = FONT_PIXELS + 2;
const PADDING = 4;
const PLACE_RADIUS = 4;
const PLACE_GAPS = [7, 18, 30];

/** @typedef {{pixel: Point, upright?: boolean}} Position of a label's middle */

class Labeller {
  /** @param {Painter} painter @param {Box[]} taken pixels that no label may cover */
  constructor(painter, taken) {
    this.painter = painter;
    this.taken = taken;
    this.stage = {left: 0, bottom: 0, right: painter.camera.width, top: painter.camera.height};
  }

  /**
   * @param {string[]} lines
   * @param {(width: number, height: number) => Position[]} positions best first
   * @param {boolean} haloed
   * @returns {Box | null} its pixels, if there was room
   */
  write(lines, positions, haloed = true) {
    const {context} = this.painter;
    const width = Math.max(...lines.map((line) => context.measureText(line).width)) + PADDING;
    const height = lines.length * LINE_HEIGHT;
    for (const {pixel, upright} of positions(width, height)) {
      const box = upright ? boxAround(pixel, height, width) : boxAround(pixel, width, height);
      if (!encloses(this.stage, box) || this.taken.some((other) => overlap(box, other))) continue;
      this.taken.push(box);
      context.save();
      context.translate(pixel[0], pixel[1]);
      if (upright) context.rotate(-Math.PI / 2);
      lines.forEach((line, i) => {
        const y = (i - (lines.length - 1) / 2) * LINE_HEIGHT;
        if (haloed) context.strokeText(line, 0, y);
        context.fillText(line, 0, y);
      });
      context.restore();
      return box;
    }
    return null;
  }
}

/** @param {Point} pixel @param {number} width @param {number} height @returns {Position[]} */
const around = ([x, y], width, height) => PLACE_GAPS.flatMap((gap) => {
  const dx = gap + width / 2, dy = gap + height / 2;
  return [[x, y + dy], [x, y - dy], [x + dx, y], [x - dx, y]].map((pixel) => ({pixel}));
});

/**
 * The first stretch inside the rings of a line through the point. The middle of an L is outside it.
 * @param {Ring[]} rings
 * @param {number} axis along which the line runs
 * @param {Point} point
 */
function firstStretch(rings, axis, point) {
  const [from = 0, to = 0] = crossings(rings, axis, point[1 - axis]);
  return {middle: Object.assign([...point], {[axis]: (from + to) / 2}), length: to - from};
}

/**
 * Where a label fits within an area, lying or upright: in the middle, or at either end.
 * @param {Item} area @param {number} width @param {number} height
 * @returns {Position[]}
 */
const within = ({rings, box}, width, height) => [0, 1].flatMap((axis) => {
  const {camera} = state;
  const across = firstStretch(rings, 1 - axis, middleOf(box));
  const along = firstStretch(rings, axis, across.middle);
  const spare = along.length * camera.scale - width;
  if (spare < 0 || across.length * camera.scale < height - 2) return [];
  const middle = toPixel(camera, along.middle), shift = Math.max(0, spare / 2 - PADDING);
  return [0, -shift, shift].map((by) =>
    ({pixel: Object.assign([...middle], {[axis]: middle[axis] + by}), upright: axis === 1}));
});

/** @param {Labeller} labeller @param {Item[]} places */
function labelPlaces(labeller, places) {
  const {painter} = labeller;
  painter.use({fill: "floor", stroke: "place", width: 1.5});
  for (const {box} of places) painter.dot(middleOf(box), PLACE_RADIUS);
  if (places.length > MOST_LABELS) return [];

  const pixels = places.map(({box}) => toPixel(painter.camera, middleOf(box)));
  labeller.taken.push(...pixels.map((pixel) => boxAround(pixel, 2 * PLACE_RADIUS)));
  painter.use({fill: "place", stroke: "floor", width: 3});
  return places.flatMap((place, i) => {
    const box = labeller.write([place.name], (width, height) => around(pixels[i], width, height));
    return box ? [{place, box}] : [];
  });
}

/**
 * With its name and its rules if there is room, and else with its rules or its name.
 * @param {Labeller} labeller
 * @param {Item} zone
 */
function labelZone(labeller, zone) {
  const rules = describeRules(zone.body), names = zone.name ? [zone.name] : [];
  const applies = state.mode === "edit" || zoneApplies(zone.body, state.robot);
  const fill = applies ? zoneColour(zone.body) : "muted", inOneLine = rules.join(", ");
  labeller.painter.use({fill, stroke: "floor", width: 3});
  const brief = describeRules({...zone.body, robots: undefined});
  const forms = [[...names, inOneLine], [...names, ...rules], [...names, ...brief], brief, names];
  forms.some((lines) =>
    lines.length && labeller.write(lines, (width, height) => within(zone, width, height)));
}

/** What floats over the map, in pixels. */
function coveredBoxes() {
  const controls = ["zoom", "player", "scale"].map((id) => pixelBoxOf(element(id)));
  if (state.mode === "edit") return controls;
  return [...controls, ...state.waypoints.flatMap((_, i) => waypointPixelBoxes(waypointPose(i)))];
}

/** @param {Painter} painter */
function paintLabels(painter) {
  const environment = shownEnvironment();
  if (!environment) return;
  const view = visibleBox(painter.camera), least = FONT_PIXELS / painter.camera.scale;
  /** @param {Item[]} areas */
  const roomy = (areas) => areas.filter(({box}) => overlap(view, box) &&
    Math.min(box.right - box.left, box.top - box.bottom) >= least).slice(0, MOST_LABELS);

  const labeller = new Labeller(painter, coveredBoxes());
  const places = environment.places.filter(({box}) => overlap(view, box));
  update({placeLabels: labelPlaces(labeller, places)});
  for (const zone of roomy(environment.zones)) labelZone(labeller, zone);
  painter.use({fill: "obstacle-name"});
  for (const obstacle of roomy(environment.obstacles.filter(({name}) => name))) {
    labeller.write([obstacle.name], (width, height) => within(obstacle, width, height), false);
  }
}

export function startLabels() {
  const canvas = find("#labels", HTMLCanvasElement);
  watchFrames([...SHOWN_KEYS, "robot", "waypoints", "plan", "camera", "dark"],
    () => paintLabels(new Painter(canvas, state.camera)));
}
