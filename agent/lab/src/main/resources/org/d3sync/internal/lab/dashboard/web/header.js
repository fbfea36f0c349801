// The bars at the top and the bottom: the network chooser, the export, and where the data is from.

import { byId, setAttributes, setText, syncOptions } from './dom.js';
import { words } from './format.js';
import { isUp } from './route-words.js';

function showChooser({ state, network, chosenNetwork }) {
  const networks = state?.networks ?? [];
  const options = networks.map(({ name, verdict, nodes }) => [
    name,
    `${name}: ${verdict.status}, ${nodes.filter(isUp).length} online`,
  ]);
  if (!network && chosenNetwork) options.push([chosenNetwork, `${chosenNetwork} (absent)`]);
  const select = byId('network');
  byId('network-chooser').hidden = networks.length === 0;
  syncOptions(select, options);
  if (document.activeElement !== select) select.value = network?.name ?? chosenNetwork;
}

function footer({ version, messages, storage }) {
  const dropped = Object.entries(messages)
    .filter(([cause, number]) => cause !== 'accepted' && number > 0)
    .map(([cause, number]) => `${number} ${words(cause)}`);
  const stored = storage.file ? ` · Runs are stored in ${storage.file}` : '';
  return `d3sync ${version}${stored}${dropped.length ? ` · Messages dropped: ${dropped.join(', ')}` : ''}`;
}

export function showHeader(view) {
  const { state, network, live, serverLost } = view;
  showChooser(view);
  byId('export').hidden = !network || serverLost;
  if (network) {
    const query = new URLSearchParams({ network: network.name });
    setAttributes(byId('export'), { href: `api/export.csv?${query}` });
  }
  if (state) {
    const lastKnown = network ? 'Not live: showing what was last known' : 'Not live';
    setText(byId('source'), live ? `Live from ${state.broker.url}` : lastKnown);
    setText(byId('footer'), footer(state));
    byId('storage-problem').hidden = !state.storage.problem;
    setText(byId('storage-problem'), state.storage.problem ?? '');
  }
}
