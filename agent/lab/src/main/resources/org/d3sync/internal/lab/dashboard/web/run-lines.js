// The lines of a stored run: which frames a state speaks for, and where a line has a hole.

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
 * Returns a node's gap for each of so many frames. It is null where the node did not fire or did not report. Between
 * two states that follow each other it is undefined, which uPlot draws a line across.
 * @param {Series} node @param {number} first @param {number} count
 */
export function lineOf({ frames, gap_after: gaps }, first, count) {
  const longest = longestStep(frames);
  /** @type {(number | null | undefined)[]} */
  const line = Array(count).fill(null);
  frames.forEach((frame, i) => {
    if (gaps[i - 1] && gaps[i] && frame - frames[i - 1] <= longest) line.fill(undefined, frames[i - 1] - first + 1, frame - first);
    line[frame - first] = gaps[i] || null;
  });
  return line;
}
