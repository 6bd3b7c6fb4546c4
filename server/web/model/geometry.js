// Boxes, headings and poses, in the map's own units.

/** @param {number} angle */
export const toDegrees = (angle) => angle * 180 / Math.PI;

/** @param {number} degrees */
export const toRadians = (degrees) => degrees / 180 * Math.PI;

/**
 * The same direction, in (-pi, pi].
 * @param {number} angle
 */
export const wrap = (angle) => angle - 2 * Math.PI * Math.ceil(angle / (2 * Math.PI) - 0.5);

/** @param {number} value @param {number} low @param {number} high */
export const clamp = (value, low, high) => Math.max(low, Math.min(high, value));

/**
 * @param {Ring} ring
 * @returns {Box}
 */
export function boxOf(ring) {
  const box = {left: Infinity, bottom: Infinity, right: -Infinity, top: -Infinity};
  for (const [x, y] of ring) {
    box.left = Math.min(box.left, x);
    box.right = Math.max(box.right, x);
    box.bottom = Math.min(box.bottom, y);
    box.top = Math.max(box.top, y);
  }
  return box;
}

/** @param {Box} box */
export const middleOf = (box) => [(box.left + box.right) / 2, (box.bottom + box.top) / 2];

/** @param {Box} a @param {Box} b */
export const overlap = (a, b) =>
  a.left <= b.right && b.left <= a.right && a.bottom <= b.top && b.bottom <= a.top;

/** @param {Box} outer @param {Box} inner */
export const encloses = (outer, inner) => outer.left <= inner.left && inner.right <= outer.right &&
  outer.bottom <= inner.bottom && inner.top <= outer.top;

/** @param {Point} middle @param {number} width @param {number} height @returns {Box} */
export const boxAround = ([x, y], width, height = width) =>
  ({left: x - width / 2, bottom: y - height / 2, right: x + width / 2, top: y + height / 2});

/** @param {Box} box */
export const cornersOf = (box) => rectangle([box.left, box.bottom], [box.right, box.top]);

/** @param {Box} box */
export const longestSide = (box) => Math.max(box.right - box.left, box.top - box.bottom);

/** @param {Point} a @param {Point} b */
export const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);

/**
 * Fifteen digits drop a sum's binary noise, so that 0.1 moved by 0.2 is saved as 0.3.
 * @param {Point} point
 * @param {Point} offset
 */
export const shifted = (point, offset) =>
  offset.map((by, axis) => Number((point[axis] + by).toPrecision(15)));

/** A polygon has at least this many. */
export const LEAST_CORNERS = 3;

/** @param {number[]} values x, y, x, y and so on @returns {Ring} */
export const ringOf = (values) => values.flatMap((y, i) => i % 2 ? [[values[i - 1], y]] : []);

/** @param {Point} corner @param {Point} opposite */
export const rectangle = ([x0, y0], [x1, y1]) => [[x0, y0], [x1, y0], [x1, y1], [x0, y1]];

/**
 * Where the rings cross a level line, in ascending order.
 * @param {Ring[]} rings
 * @param {number} axis along which the line runs: 0 for x, 1 for y
 * @param {number} level its other coordinate
 */
export function crossings(rings, axis, level) {
  /** @type {number[]} */
  const found = [];
  for (const ring of rings) {
    ring.forEach((a, i) => {
      const b = ring[(i + 1) % ring.length];
      const from = a[1 - axis], to = b[1 - axis];
      if (from > level === to > level) return;
      found.push(a[axis] + (level - from) / (to - from) * (b[axis] - a[axis]));
    });
  }
  return found.sort((a, b) => a - b);
}

/**
 * By the even-odd rule.
 * @param {Ring[]} rings
 * @param {Point} point
 */
export const contains = (rings, [x, y]) =>
  crossings(rings, 0, y).filter((crossing) => crossing > x).length % 2 === 1;

/**
 * To the nearest point of a line through these points.
 * @param {Point[]} line
 * @param {Point} point
 */
export const distanceToLine = (line, [x, y]) => line.slice(1).reduce((least, [bx, by], i) => {
  const [ax, ay] = line[i];
  const dx = bx - ax, dy = by - ay;
  const t = clamp(((x - ax) * dx + (y - ay) * dy) / (dx * dx + dy * dy) || 0, 0, 1);
  return Math.min(least, Math.hypot(ax + t * dx - x, ay + t * dy - y));
}, Infinity);

/**
 * Without a last corner that repeats the first.
 * @param {Ring} ring
 */
export const openRing = (ring) =>
  distance(ring[0], ring[ring.length - 1]) === 0 ? ring.slice(0, -1) : ring;

/**
 * Twice the area, which is positive for a counter-clockwise ring.
 * @param {Ring} ring
 */
export function signedArea(ring) {
  const [x, y] = ring[0];
  return ring.reduce((sum, [ax, ay], i) => {
    const [bx, by] = ring[(i + 1) % ring.length];
    return sum + (ax - x) * (by - y) - (bx - x) * (ay - y);
  }, 0);
}

/** @param {Ring} footprint */
export const radiusOf = (footprint) => Math.max(...footprint.map(([x, y]) => Math.hypot(x, y)));

/**
 * @param {Ring} footprint
 * @param {Pose} pose
 * @returns {Ring}
 */
export function footprintAt(footprint, pose) {
  const cos = Math.cos(pose.theta), sin = Math.sin(pose.theta);
  return footprint.map(([x, y]) => [pose.x + cos * x - sin * y, pose.y + sin * x + cos * y]);
}
