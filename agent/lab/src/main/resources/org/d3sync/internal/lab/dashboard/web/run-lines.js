// The lines of a stored run: which frames a state speaks for, and where a line has a hole.

import { compareNames } from './format.js';

/** @typedef {import('./run-api.js').Series} Series */

const MAX_SKIPPED_FRAMES = 2;

/** A node that reports through a gateway may lose two reports in a row. */
const MAX_SKIPPED_STEPS = 3;

/** Returns the most frames that may lie between two rows of one source without a hole. @param {number[]} frames */
export function longestStep(frames) {
  const steps = frames.slice(1).map((frame, i) => frame - frames[i]);
  const usual = steps.sort((a, b) => a - b)[Math.floor((steps.length - 1) / 2)] ?? 1;
  return Math.max(usual + MAX_SKIPPED_FRAMES, usual * MAX_SKIPPED_STEPS);
}

/**
 * Returns each node's states in a stretch, after the one that held when it began. The order hardly depends on the
 * stretch, so a node keeps its colour while the slider moves.
 * @param {import('./run-api.js').RunWindow} stretch @returns {Series[]}
 */
export function seriesOf({ nodes, moment }) {
  const byName = new Map(nodes.map((node) => [node.name, node]));
  for (const { name, frame, phase, gap_after: gap } of moment.states) {
    const later = byName.get(name) ?? { frames: [], phase: [], gap_after: [] };
    if (later.frames[0] !== frame) byName.set(name, { name, frames: [frame, ...later.frames], phase: [phase, ...later.phase], gap_after: [gap, ...later.gap_after] });
  }
  return [...byName.values()].sort((a, b) => compareNames(a.name, b.name));
}

/**
 * Returns a node's gap for each of so many frames. It is null where the node did not fire or did not report. Between
 * two states that follow each other it is undefined, which uPlot draws a line across.
 * @param {Series} node @param {number} first @param {number} count
 */
export function lineOf({ frames, gap_after: gaps }, first, count) {
  const longest = longestStep(frames);
  /** @type {(number | null | undefined)[]} */
  const line = Array(count).fill(null);
  frames.forEach((frame, i) => {
    if (frame < first) return;
    if (gaps[i - 1] && gaps[i] && frame - frames[i - 1] <= longest) {
      const before = Math.max(0, frames[i - 1] - first);
      line.fill(undefined, before, frame - first);
      line[before] = gaps[i - 1];
    }
    line[frame - first] = gaps[i] || null;
  });
  return line;
}
