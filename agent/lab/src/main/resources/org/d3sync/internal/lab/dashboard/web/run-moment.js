// What a stored run says of the frame at its slider.

import { html } from './dom.js';
import { band, count, words } from './format.js';
import { moment as timeOf } from './run-api.js';
import { longestStep } from './run-lines.js';

/** @typedef {import('./run-api.js').RunWindow} RunWindow */

/** A frame without a row has the verdict of the last row, since each change gets one. @param {RunWindow} stretch @param {number} frame */
export function verdictAt({ moment: { verdict } }, frame) {
  if (!verdict) return `Frame ${frame}: unknown.`;
  const time = verdict.frame === frame ? `, ${timeOf(verdict.time_unix_ms)}` : '';
  const status = verdict.settled === null ? 'unknown' : verdict.settled ? 'settled' : 'not settled';
  // Whether a frame was settled may have been revised later. What the page said then was not.
  const said = verdict.headline?.replace(/^(Settled|Converging)(, but |: |$)/, '');
  const fair = verdict.fair_low === null ? '' : ` Fair share: ${band(verdict.fair_low, verdict.fair_high)}.`;
  return `Frame ${frame}${time}: ${status}${said ? ` (${said})` : ''}.${fair}`;
}

/** The conditions of a node whose last report still holds, however rarely it reports. */
const REPORTING = ['settled', 'moving', 'joining', 'no_route', 'paused', 'faulty'];

/** Returns each node's name, and its gap or what it did instead. @param {import('./run-chart.js').Layer} layer */
export function nodesAt({ stretch: { moment }, series, from }) {
  return series.map(({ name, frames, phase: [phase], gap_after: [gap] }) => {
    const isReporting = moment.verdict?.settled !== null && moment.sites.some((site) => site.name === name && REPORTING.includes(site.condition));
    const holds = frames[0] <= from && (isReporting || phase === 'paused' || from - frames[0] < longestStep(frames));
    return { name, value: !holds ? 'no report' : phase === 'joined' ? String(gap) : words(phase) };
  });
}

/** @param {RunWindow} stretch */
export function eventsOf({ events, events_left_out: leftOut }) {
  const items = events.map(({ frame, node, warning, message }) =>
    html('li', { class: warning ? 'warn' : '' }, html('span', { class: 'when' }, `frame ${frame}`), html('span', {}, html('b', {}, node), ' ', message)),
  );
  const note = `These frames have ${count(leftOut, 'more event')}, routine ones first. Show fewer frames, or export the run.`;
  return leftOut ? [html('li', { class: 'note' }, note), ...items] : items;
}

/** Returns [frame, label] pairs to jump to. @param {RunWindow} stretch @returns {[string, string][]} */
export function jumpsOf({ settlings }) {
  return settlings.map(({ frame, start_frame: start }) =>
    start === null ? [String(frame), `frame ${frame}: found settled`] : [String(start), `frame ${start}: took ${frame - start} to settle`],
  );
}
