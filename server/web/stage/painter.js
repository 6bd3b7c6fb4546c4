// Draws the map's shapes on a canvas. Points become pixels here, in double precision: a canvas's
// own transform has single precision, which loses half a metre at a UTM offset.

import {toPixel} from "../model/camera.js";
import {footprintAt} from "../model/geometry.js";

export const FONT_PIXELS = 12;

/** Pixels drawn and skipped: for what needs attention, and for what does not count. */
export const DASHED = [5, 4];
export const DOTTED = [3, 3];

/** Marks that point along a heading, in pixels. */
export const ARROWHEAD = [[10, 0], [-6, 6], [-3, 0], [-6, -6]];
export const CHEVRON = [[-3, 5], [3, 0], [-3, -5]];

export class Painter {
  /**
   * Clears the canvas, and sizes it for the camera.
   * @param {HTMLCanvasElement} canvas
   * @param {Camera} camera
   */
  constructor(canvas, camera) {
    const width = Math.round(camera.width * devicePixelRatio);
    const height = Math.round(camera.height * devicePixelRatio);
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, {width, height});

    this.camera = camera;
    this.style = getComputedStyle(canvas);
    /** How much was drawn. */
    this.points = 0;
    this.context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
    this.context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    this.context.clearRect(0, 0, camera.width, camera.height);
    this.context.lineJoin = "round";
    this.context.font = `${FONT_PIXELS}px ${this.style.fontFamily}`;
    this.context.textAlign = "center";
    this.context.textBaseline = "middle";
  }

  /** @param {string} name of a colour in theme.css */
  colour(name) {
    return this.style.getPropertyValue(`--${name}`);
  }

  /**
   * Sets what the next shapes are filled and stroked with.
   * @param {{fill?: string, stroke?: string, width?: number, dash?: number[]}} style colours'
   *   names, and pixels
   */
  use({fill, stroke, width = 1, dash = []}) {
    if (fill) this.context.fillStyle = this.colour(fill);
    if (stroke) this.context.strokeStyle = this.colour(stroke);
    this.context.lineWidth = width;
    this.context.setLineDash(dash);
  }

  /**
   * Makes the context's path of lines through the points.
   * @param {Point[][]} lines
   * @param {boolean} closed
   */
  trace(lines, closed = true) {
    const {context} = this;
    context.beginPath();
    for (const line of lines) {
      line.forEach((point, i) => {
        const [x, y] = toPixel(this.camera, point);
        if (i) context.lineTo(x, y);
        else context.moveTo(x, y);
      });
      // closePath takes time in proportion to the whole path, so long paths close by hand.
      if (closed && lines.length === 1) context.closePath();
      else if (closed && line.length) {
        const [x, y] = toPixel(this.camera, line[0]);
        context.lineTo(x, y);
      }
      this.points += line.length;
    }
    return context;
  }

  /**
   * Fills and outlines a polygon.
   * @param {Ring[]} rings
   */
  shape(rings) {
    this.trace(rings).fill("evenodd");
    this.context.stroke();
  }

  /**
   * Tints a polygon with the fill, and outlines it.
   * @param {Ring[]} rings
   * @param {number} fillOpacity
   * @param {number} lineOpacity
   */
  tint(rings, fillOpacity, lineOpacity = 1) {
    const context = this.trace(rings);
    context.globalAlpha = fillOpacity;
    context.fill("evenodd");
    context.globalAlpha = lineOpacity;
    context.stroke();
    context.globalAlpha = 1;
  }

  /** @param {Point} point @param {number} radius in pixels */
  dot(point, radius) {
    const [x, y] = toPixel(this.camera, point);
    this.context.beginPath();
    this.context.arc(x, y, radius, 0, 2 * Math.PI);
    this.context.fill();
    this.context.stroke();
  }

  /**
   * A mark that has the same size at every zoom, put at a pose.
   * @param {Point[]} pixels with +x ahead
   * @param {Pose} pose
   */
  mark(pixels, pose) {
    return footprintAt(pixels.map((pixel) => pixel.map((size) => size / this.camera.scale)), pose);
  }
}
