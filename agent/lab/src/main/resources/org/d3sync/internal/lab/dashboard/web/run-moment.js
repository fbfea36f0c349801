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

/** Returns each node's name, and its gap or what it did instead. @param {RunWindow} stretch @param {number} frame */
export function nodesAt({ nodes, moment: { states } }, frame) {
  const names = new Set([...states, ...nodes].map(({ name }) => name));
  return [...names].map((name) => {
    const state = states.find((each) => each.name === name);
    const isCurrent = state && (state.phase === 'paused' || frame - state.frame < longestStep(nodes.find((node) => node.name === name)?.frames ?? []));
    return { name, value: !isCurrent ? 'no report' : state.phase === 'joined' ? String(state.gap_after) : words(state.phase) };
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
