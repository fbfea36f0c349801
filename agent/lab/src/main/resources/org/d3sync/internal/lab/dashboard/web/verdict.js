// The banner: whether data can flow and, if not, what is in the way.

import { deliveryFacts } from './delivery.js';
import { byId, html, setAttributes, setText, syncChildren } from './dom.js';
import { age, band, duration, NONE } from './format.js';
import { isUp } from './route-words.js';

const PROBLEMS_SHOWN = matchMedia('(max-width: 40rem)').matches ? 1 : 3;

const LOOKS = {
  settled: { tone: 'good', sign: '✓' },
  converging: { tone: 'warn', sign: '↻' },
  blocked: { tone: 'bad', sign: '✕' },
  waiting: { tone: 'idle', sign: '…', headline: 'Waiting for nodes' },
  unknown: { tone: 'idle', sign: '?' },
  no_broker: { tone: 'bad', sign: '!', headline: 'No broker' },
  no_server: { tone: 'bad', sign: '!', headline: 'No connection to the dashboard' },
};

function judge({ state, serverLost, network, chosenNetwork }) {
  if (serverLost) {
    return { status: 'no_server', text: 'The server that sent this page does not answer.' };
  }
  if (!state) return { status: 'waiting', headline: 'Connecting', text: '' };
  if (!state.broker.connected) {
    return { status: 'no_broker', text: state.broker.problem ?? `Connecting to ${state.broker.url}.` };
  }
  if (!network) {
    const where = chosenNetwork ? ` of the network “${chosenNetwork}”` : '';
    return { status: 'waiting', text: `The broker is up, but no node${where} has reported to it under the prefix “${state.broker.prefix}”.` };
  }
  const { status, headline, text, cause } = network.verdict;
  if (status !== 'settled') return { status, headline, text: text.replace(`${headline}. `, '') };
  return { status, headline, text: text.replace(/^Settled s/, 'S'), ...(cause && { tone: 'warn', sign: '!' }) };
}

function problems({ text, obstacles, warnings }) {
  const lines = (label, list) =>
    list.filter((each) => !text.includes(each.text)).map((each) => [label, each.text]);
  return [...lines('In the way:', obstacles), ...lines('Warning:', warnings)];
}

function showProblems(all) {
  const list = (parent, lines) =>
    syncChildren(parent, lines, String, ([label, text]) =>
      html('li', {}, html('b', {}, label), ' ', text),
    );
  const more = byId('more-problems');
  list(byId('problems'), all.slice(0, PROBLEMS_SHOWN));
  list(more.querySelector('ul'), all.slice(PROBLEMS_SHOWN));
  more.hidden = all.length <= PROBLEMS_SHOWN;
  setText(more.querySelector('summary'), `${all.length - PROBLEMS_SHOWN} more`);
}

function facts({ nodes, settings, ring, mesh, verdict }, nowMillis) {
  const online = nodes.filter(isUp).length;
  const since = verdict.settled_unix_ms;
  const alpha = settings?.rule === 'sweep' ? '' : `, α ${settings?.alpha}`;
  return [
    ...deliveryFacts(nodes),
    ...(since == null ? [] : [['Settled for', age(nowMillis - since)]]),
    ['Online', `${online} of ${nodes.length}`],
    ...(mesh ? [] : [['Fair share', ring ? band(ring.fair_low, ring.fair_high) : NONE]]),
    ['Frame', settings ? `${settings.slots} × ${duration(settings.slot_ns)}` : NONE],
    ['Rule', settings?.rule ? settings.rule + alpha : NONE],
  ];
}

export function showVerdict(view) {
  const { network, state } = view;
  const judged = judge(view);
  const { status, tone, sign, headline, text } = {
    ...(LOOKS[judged.status] ?? LOOKS.unknown),
    ...judged,
  };
  setAttributes(byId('verdict'), { class: `card ${tone}`, 'data-status': status });
  setText(byId('verdict-sign'), sign);
  setText(byId('headline'), headline);
  setText(byId('verdict-text'), text);
  setText(document.querySelector('title'), [headline, network?.name, 'd3sync'].filter(Boolean).join(' · '));
  const known = view.live && network;
  showProblems(known ? problems(network.verdict) : []);
  syncChildren(
    byId('facts'),
    known ? facts(network, state.time_unix_ms) : [],
    ([name]) => name,
    ([name]) => html('div', {}, html('dt', {}, name), html('dd')),
    (fact, [, value]) => setText(fact.lastChild, value),
  );
}
