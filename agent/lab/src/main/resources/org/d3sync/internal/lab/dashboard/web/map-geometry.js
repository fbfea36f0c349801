// Turns a layout into pixels: where the nodes stand, and lines between them that cross no third.
import { distance, extent } from './mesh-layout.js';

/** @typedef {import('./mesh-layout.js').Point} Point */

const MARGIN_PX = 28;
const MAX_HOP_PX = 130;
const MIN_HEIGHT_PX = 170;
const NARROW_PX = 480;

/** How far a layout without positions may be stretched in one direction. */
const MAX_STRETCH = 1.8;

/** Between a node's rim and a line that passes it. Nodes stand more than twice this apart. */
const CLEARANCE_PX = 4;

/** The bends that a line tries, as the offset of its control point in radii. */
const BENDS = [0, 1.5, -1.5, 3, -3, 4.5, -4.5, 6, -6];
const SAMPLE_PX = 4;

/**
 * Scales the layout to the room that there is. One without positions stands upright on a narrow screen.
 * @param {Map<string, Point>} points @param {boolean} toScale @param {number} widthPx @param {number} maxHeightPx
 */
export function fit(points, toScale, widthPx, maxHeightPx) {
  const upright = widthPx < NARROW_PX && !toScale;
  const turned = [...points].map(([name, { x, y }]) => ({ name, x: upright ? y : x, y: upright ? x : y }));
  const [xs, ys] = [turned.map(({ x }) => x), turned.map(({ y }) => y)];
  const [width, height] = [extent(xs), extent(ys)];
  const stretch = toScale ? 1 : MAX_STRETCH;
  const roomAcross = Math.min(MAX_HOP_PX, (widthPx - 2 * MARGIN_PX) / width);
  const roomDown = Math.min(MAX_HOP_PX, (maxHeightPx - 2 * MARGIN_PX) / height);
  const crowded = points.size > 30;
  const across = Math.min(crowded ? (widthPx - 2 * MARGIN_PX) / width : roomAcross, stretch * roomDown);
  const down = Math.min(roomDown, stretch * across);
  const heightPx = Math.round(Math.max(MIN_HEIGHT_PX, height * down + 2 * MARGIN_PX, crowded ? maxHeightPx : 0));
  const [left, top] = [(widthPx - width * across) / 2 - Math.min(...xs) * across, (heightPx - height * down) / 2 - Math.min(...ys) * down];
  const places = new Map(turned.map(({ name, x, y }) => [name, { x: left + x * across, y: top + y * down }]));
  return { places, heightPx, unitPx: Math.min(across, down) };
}

/** Pushes apart the nodes that would cover each other, within a box. @param {Point[]} places @param {number} radiusPx @param {Point} size */
export function separate(places, radiusPx, size) {
  const apartPx = 2 * (radiusPx + CLEARANCE_PX) + 5;
  for (let round = 0, crowded = true; round < 100 && crowded; round++) {
    crowded = false;
    for (const [i, one] of places.entries()) {
      for (let j = i + 1; j < places.length; j++) {
        const other = places[j];
        const [dx, dy] = [other.x - one.x || 0.1, other.y - one.y || 0.1];
        const push = (apartPx / Math.hypot(dx, dy) - 1) / 2;
        if (push <= 0) continue;
        crowded ||= push > 0.02;
        Object.assign(one, { x: one.x - dx * push, y: one.y - dy * push });
        Object.assign(other, { x: other.x + dx * push, y: other.y + dy * push });
      }
      one.x = Math.min(size.x - apartPx / 2, Math.max(apartPx / 2, one.x));
      one.y = Math.min(size.y - apartPx / 2, Math.max(apartPx / 2, one.y));
    }
  }
}

/** @param {Point} point */
const text = ({ x, y }) => `${x.toFixed(1)} ${y.toFixed(1)}`;

/** @param {Point} from @param {Point} towards @param {number} lengthPx */
function step(from, towards, lengthPx) {
  const share = lengthPx / distance(from, towards);
  return { x: from.x + share * (towards.x - from.x), y: from.y + share * (towards.y - from.y) };
}

/** @param {Point} from @param {Point} to @param {number} radiusPx */
export const straightPath = (from, to, radiusPx) => `M${text(step(from, to, radiusPx))}L${text(step(to, from, radiusPx))}`;

/** @param {Point[]} curve from, control and to @param {Point[]} obstacles @param {number} keepPx */
function isClear([from, control, to], obstacles, keepPx) {
  const samples = Math.ceil(distance(from, to) / SAMPLE_PX);
  return Array.from({ length: samples }, (_, i) => i / samples).every((t) => {
    const [a, b, c] = [(1 - t) ** 2, 2 * t * (1 - t), t ** 2];
    const point = { x: a * from.x + b * control.x + c * to.x, y: a * from.y + b * control.y + c * to.y };
    return obstacles.every((obstacle) => distance(point, obstacle) >= keepPx);
  });
}

/**
 * Returns a path between the rims of two nodes. It takes the least bend that clears all others. In a crowd, where no
 * bend does, it runs straight and round each node in its way.
 * @param {Point} from @param {Point} to @param {Point[]} all @param {number} radiusPx
 */
export function clearPath(from, to, all, radiusPx) {
  const length = distance(from, to);
  const unit = { x: (to.x - from.x) / length, y: (to.y - from.y) / length };
  /** @param {number} along @param {number} aside */
  const at = (along, aside) => ({ x: from.x + along * unit.x + aside * unit.y, y: from.y + along * unit.y - aside * unit.x });
  const near = all
    .filter((point) => point !== from && point !== to)
    .map((point) => ({ ...point, along: (point.x - from.x) * unit.x + (point.y - from.y) * unit.y, aside: (point.x - from.x) * unit.y - (point.y - from.y) * unit.x }))
    .filter(({ along, aside }) => along > 0 && along < length && Math.abs(aside) < 6 * radiusPx);
  const keepPx = radiusPx + CLEARANCE_PX;
  for (const bend of BENDS) {
    const control = at(length / 2, bend * radiusPx);
    const curve = [step(from, control, radiusPx + 1), control, step(to, control, radiusPx + 1)];
    if (isClear(curve, near, keepPx + 2)) return `M${text(curve[0])}Q${text(control)} ${text(curve[2])}`;
  }
  const detours = near
    .filter(({ aside }) => Math.abs(aside) < keepPx)
    .sort((one, other) => one.along - other.along)
    .map(({ along, aside }) => {
      const half = Math.sqrt(keepPx ** 2 - aside ** 2);
      return `L${text(at(along - half, 0))}A${keepPx} ${keepPx} 0 0 ${aside > 0 ? 0 : 1} ${text(at(along + half, 0))}`;
    });
  return `M${text(at(radiusPx + 1, 0))}${detours.join('')}L${text(at(length - radiusPx - 1, 0))}`;
}
