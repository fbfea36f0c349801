// The gaps of one stored run, or of two laid over each other.

import { element } from './elements.js';
import { lineOf } from './run-lines.js';
import { colour, NAMED_NODES } from './theme.js';

/**
 * @typedef {object} Layer
 * @property {import('./run-api.js').RunWindow} stretch
 * @property {import('./run-api.js').Series[]} series
 * @property {number} from
 * @property {string} colourName of the run
 * @property {string | null} selected
 */

const WHOLE_STEPS = [1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 2000, 5000];

const box = element('gaps', HTMLDivElement);
/** @type {uPlot | null} */
let plot = null;

/**
 * Returns the name of the colour for a node's line. Alone, a run gives its nodes colours of their own. In a crowd these
 * repeat, and in a comparison they would hide the run, so there a node is told apart by being chosen.
 * @param {Layer} layer @param {string} name @param {boolean} overlaid
 */
export function colourOf({ series, colourName, selected }, name, overlaid) {
  if (name === selected) return 'ink';
  const index = series.findIndex((node) => node.name === name);
  return overlaid || index < 0 ? colourName : `series-${index % NAMED_NODES}`;
}

/** A node that hears nobody measures the whole frame, which would flatten all other lines. @param {Layer[]} layers */
function highestGap(layers) {
  const fair = layers.map(({ stretch }) => stretch.frames.findLast((frame) => frame.fair_high)?.fair_high);
  return Math.max(...fair.map((gap) => (gap ? 2 * gap + 1 : Infinity)));
}

/** @param {string} label @returns {NonNullable<uPlotOptions['axes']>[number]} */
function axis(label) {
  const font = `13px ${getComputedStyle(box).fontFamily}`;
  const grid = { stroke: colour('line'), width: 1 };
  return { label, font, labelFont: font, labelSize: 20, incrs: WHOLE_STEPS, stroke: colour('soft'), grid, ticks: { show: false } };
}

/** The chosen line comes last, and so lies on top. @param {Layer[]} layers @param {number} span */
function linesOf(layers, span) {
  const anyChosen = layers.some(({ stretch, selected }) => stretch.nodes.some((node) => node.name === selected));
  const lines = layers.flatMap((layer, index) =>
    layer.series.map((node) => {
      const chosen = node.name === layer.selected;
      const stroke = colour(colourOf(layer, node.name, layers.length > 1));
      const look = { stroke, alpha: anyChosen && !chosen ? 0.3 : 1, width: chosen ? 3.5 : 1.5, dash: index ? [6, 4] : [], points: { show: false } };
      return { chosen, look, gaps: lineOf(node, layer.from, span) };
    }),
  );
  return lines.sort((a, b) => Number(a.chosen) - Number(b.chosen));
}

/** @param {Layer[]} layers @param {number} span in frames */
export function showRunChart(layers, span) {
  plot?.destroy();
  plot = null;
  const overlaid = layers.length > 1;
  const frames = Math.max(span, ...layers.flatMap(({ stretch, from }) => stretch.nodes.map((node) => (node.frames.at(-1) ?? from) - from + 1)));
  const lines = linesOf(layers, frames);
  box.setAttribute('aria-label', `Chart of ${lines.length} lines of gaps. The export has the numbers.`);
  if (lines.length === 0) return;
  const first = overlaid ? 0 : layers[0].from;
  /** @type {uPlotOptions} */
  const options = {
    width: box.clientWidth,
    height: box.clientHeight,
    legend: { show: false },
    cursor: { show: false },
    scales: {
      x: { time: false, range: [first, first + span] },
      y: { range: (_, least, most) => [Math.max(0, least - 1), Math.min(most, highestGap(layers)) + 1] },
    },
    axes: [{ ...axis(overlaid ? 'Frames after each slider' : 'Frame'), size: 28, space: 80 }, { ...axis('Gap to the next firing, slots'), size: 36 }],
    series: [{}, ...lines.map((line) => line.look)],
  };
  plot = new uPlot(options, [Array.from({ length: frames }, (_, i) => first + i), ...lines.map((line) => line.gaps)], box);
}

new ResizeObserver(() => plot?.setSize({ width: box.clientWidth, height: box.clientHeight })).observe(box);
