// The newest events, newest first.

import { byId, html, setText, syncChildren } from './dom.js';
import { clock } from './format.js';
import { shortName } from './labels.js';

function createItem(event) {
  const more = event.more ? ` and ${event.more} more` : '';
  const [who, what] = event.kind === 'neighbour_found' ? ['', more] : [more, ''];
  return html(
    'li',
    { class: event.warning ? 'warn' : '' },
    html('span', { class: 'when' }, `${clock(event.time_unix_ms)} · frame ${event.frame}`),
    html('span', {}, html('b', {}, `${event.warning ? '! ' : ''}${shortName(event.node, 24)}${who}`), ' ', event.message, what),
  );
}

/** A newcomer finds every other node in turn, and one death costs many routes. Each deserves one line. */
function condense(events) {
  const lines = [];
  for (const event of events) {
    const last = lines.at(-1);
    const isSameFinder = event.kind === 'neighbour_found' && last?.node === event.node;
    const isSameRoute = event.kind.startsWith('route_') && last?.frame === event.frame && last.peer === event.peer;
    if (last?.kind === event.kind && (isSameFinder || isSameRoute)) last.more++;
    else lines.push({ ...event, more: 0 });
  }
  return lines;
}

export function showEvents({ network }) {
  const onlyWarnings = byId('only-warnings').checked;
  const events = condense(network.events.filter((event) => event.warning || !onlyWarnings)).reverse();
  // A restarted server numbers its events afresh, so the time is part of the key.
  const keyOf = (event) => [network.name, event.seq, event.time_unix_ms, event.more].join('/');
  syncChildren(byId('events'), events, keyOf, createItem);
  setText(byId('events-note'), events.length ? '' : `No recent ${onlyWarnings ? 'warnings' : 'events'}.`);
}
