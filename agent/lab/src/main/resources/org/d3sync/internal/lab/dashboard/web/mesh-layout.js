// Places a mesh's nodes: where their positions say, and else so that their distances follow their hops.
import { pairKey, roundTrip } from './route-words.js';

/** @typedef {{x: number, y: number}} Point */
/** @typedef {import('./route-words.js').Link} Link */
/** @typedef {import('./route-words.js').Site} Site */

const ROUNDS = 200;
const GOOD_ROUND_TRIP = 0.3;

/** A weak link is a long one. */
const WEAK_LENGTH = 1.8;

/** A new link that would be drawn so many times too long is worth a new picture. */
const MAX_STRETCH = 1.6;

/** So are this share of new good links, and this share of good links that are no more. */
const NEW_SHARE = 0.05;
const GONE_SHARE = 1 / 3;

/** @param {Link} link */
const lengthOf = (link) => (roundTrip(link) >= GOOD_ROUND_TRIP ? 1 : WEAK_LENGTH);

/** @param {Point} one @param {Point} other */
export const distance = (one, other) => Math.hypot(one.x - other.x, one.y - other.y);

/**
 * Returns the length of the shortest way between every two nodes. Parts that nothing joins stand a little apart.
 * @param {string[]} names @param {Map<string, number>} lengths by pair
 */
function distances(names, lengths) {
  const table = names.map((a) => names.map((b) => (a === b ? 0 : (lengths.get(pairKey(a, b)) ?? Infinity))));
  for (const [via, fromVia] of table.entries()) {
    for (const row of table) {
      for (const [to, onward] of fromVia.entries()) row[to] = Math.min(row[to], row[via] + onward);
    }
  }
  const widest = table.flat().reduce((most, length) => (Number.isFinite(length) ? Math.max(most, length) : most), 1);
  return table.map((row) => row.map((length) => (Number.isFinite(length) ? length : widest / 2 + 1)));
}

/** Returns a first guess from the distances to three nodes that lie far apart. @param {number[][]} table */
function guess(table) {
  /** @param {number[]} values */
  const farthest = (values) => values.indexOf(Math.max(...values));
  const first = table[farthest(table[0])];
  const second = table[farthest(first)];
  const third = table[farthest(first.map((length, i) => Math.min(length, second[i])))];
  return table.map((_, i) => ({ x: (second[i] - first[i]) / 2 + Math.cos(i) / 500, y: third[i] - (first[i] + second[i]) / 2 + Math.sin(i) / 500 }));
}

/**
 * Moves each free point to where all others would have it: stress majorization.
 * @param {Point[]} points @param {number[][]} table @param {(i: number) => boolean} isFree
 */
function relax(points, table, isFree) {
  for (let round = 0; round < ROUNDS; round++) {
    for (const [i, point] of points.entries()) {
      if (!isFree(i)) continue;
      const sum = { x: 0, y: 0, weight: 0 };
      for (const [j, other] of points.entries()) {
        if (i === j) continue;
        const stretch = table[i][j] / (distance(point, other) || 1);
        const weight = table[i][j] ** -2;
        sum.x += weight * (other.x + stretch * (point.x - other.x));
        sum.y += weight * (other.y + stretch * (point.y - other.y));
        sum.weight += weight;
      }
      if (sum.weight > 0) Object.assign(point, { x: sum.x / sum.weight, y: sum.y / sum.weight });
    }
  }
}

/** Returns how far the points are from the distances that they should have. @param {Point[]} points @param {number[][]} table */
const stress = (points, table) =>
  points.reduce((total, one, i) => points.reduce((sum, other, j) => (i === j ? sum : sum + (distance(one, other) / table[i][j] - 1) ** 2), total), 0);

/** @param {number[]} values */
export const extent = (values) => Math.max(...values) - Math.min(...values);

/** Turns the points into the flattest box, with the first of them towards the top left. @param {Point[]} points */
function straighten(points) {
  const turns = Array.from({ length: 180 }, (_, step) => {
    const [sin, cos] = [Math.sin((step * Math.PI) / 180), Math.cos((step * Math.PI) / 180)];
    return points.map(({ x, y }) => ({ x: x * cos - y * sin, y: x * sin + y * cos }));
  });
  const heights = turns.map((turned) => extent(turned.map(({ y }) => y)));
  const flattest = turns[heights.indexOf(Math.min(...heights))];
  /** @param {'x' | 'y'} axis */
  const side = (axis) => (flattest.reduce((sum, point) => sum + point[axis] - flattest[0][axis], 0) < 0 ? -1 : 1);
  const [right, down] = [side('x'), side('y')];
  return flattest.map(({ x, y }) => ({ x: x * right, y: y * down }));
}

/** Returns the median distance from a site to its nearest neighbour, which becomes the layout's unit. @param {Point[]} points */
function usualSpacing(points) {
  const nearest = points.map((one) => Math.min(...points.map((other) => distance(one, other) || Infinity)));
  const median = nearest.toSorted((a, b) => a - b)[Math.floor(points.length / 2)];
  return Number.isFinite(median) ? median : 1;
}

/** Keeps the picture still through deaths, reloads and links that come and go. */
export class Layout {
  /** The links that the points were found for, by pair. @type {Map<string, number>} */
  #lengths = new Map();
  #storageKey;
  #saves;
  #positions = '';

  /** @type {Map<string, Point>} */
  points = new Map();

  /** What one unit of the points stands for; 0 unless they are positions. */
  metresPerUnit = 0;

  /** Begins with the layout that this browser has saved for the network. @param {string} network @param {boolean} saves */
  constructor(network, saves) {
    this.#storageKey = `d3sync.layout.${network}`;
    this.#saves = saves;
    try {
      const saved = JSON.parse(localStorage.getItem(this.#storageKey) ?? '{}');
      this.points = new Map(saved.points);
      this.#lengths = new Map(saved.lengths);
    } catch {
      // The reader has blocked site data. The layout then lasts for this visit.
    }
  }

  /** @param {Site[]} sites @param {Link[]} links */
  update(sites, links) {
    const names = sites.map((site) => site.name);
    const positions = JSON.stringify(sites.flatMap((site) => site.position ?? []));
    const hasMoved = positions !== (this.#positions || '[]');
    const hasOtherLinks = this.#hasLostItsLinks(new Set(names), links);
    if (!hasMoved && !hasOtherLinks && names.every((name) => this.points.has(name)) && !this.#hasOutgrown(links)) return;
    if (hasOtherLinks) this.#lengths.clear();
    for (const link of links) {
      const key = pairKey(link.a, link.b);
      this.#lengths.set(key, Math.min(lengthOf(link), this.#lengths.get(key) ?? Infinity));
    }
    this.#positions = positions;
    this.points = new Map(this.#place(sites, distances(names, this.#lengths)).map((point, i) => [names[i], point]));
    if (this.#saves && !this.metresPerUnit) this.#save();
  }

  /** @param {Site[]} sites @param {number[][]} table */
  #place(sites, table) {
    const known = sites.map(({ position }) => position && { x: position.x_m, y: -position.y_m });
    const fixed = known.flatMap((point) => point ?? []);
    const points = guess(table);
    this.metresPerUnit = fixed.length > 1 ? usualSpacing(fixed) : 0;
    if (!this.metresPerUnit) {
      // From the usual guess, a line of nodes keeps a bend.
      const flat = points.map(({ x, y }) => ({ x, y: y / 100 }));
      for (const each of [points, flat]) relax(each, table, () => true);
      return straighten(stress(flat, table) < 0.9 * stress(points, table) ? flat : points);
    }
    /** @param {'x' | 'y'} axis */
    const middle = (axis) => fixed.reduce((sum, point) => sum + point[axis], 0) / fixed.length;
    const centre = { x: middle('x'), y: middle('y') };
    const placed = known.map((point, i) => (point ? { x: (point.x - centre.x) / this.metresPerUnit, y: (point.y - centre.y) / this.metresPerUnit } : points[i]));
    relax(placed, table, (i) => !known[i]);
    return placed;
  }

  /** @param {Link[]} links */
  #hasOutgrown(links) {
    const fresh = links.filter((link) => lengthOf(link) < (this.#lengths.get(pairKey(link.a, link.b)) ?? Infinity));
    return (
      fresh.filter((link) => lengthOf(link) === 1).length > NEW_SHARE * this.#lengths.size ||
      fresh.some((link) => {
        const [a, b] = [this.points.get(link.a), this.points.get(link.b)];
        return roundTrip(link) >= GOOD_ROUND_TRIP && a && b && distance(a, b) > MAX_STRETCH;
      })
    );
  }

  /** Returns whether these are the names of another site than the remembered one. @param {Set<string>} names @param {Link[]} links */
  #hasLostItsLinks(names, links) {
    const present = new Set(links.map((link) => pairKey(link.a, link.b)));
    const expected = [...this.#lengths].filter(([key, length]) => length === 1 && key.split('/').every((name) => names.has(name)));
    return expected.filter(([key]) => !present.has(key)).length > GONE_SHARE * expected.length;
  }

  #save() {
    try {
      localStorage.setItem(this.#storageKey, JSON.stringify({ points: [...this.points], lengths: [...this.#lengths] }));
    } catch {
      // See the constructor.
    }
  }
}
