// Holds what the server has said and what the reader has chosen, and draws the panels from that.

import { showAdvice } from './advice.js';
import { showControls, startControls } from './controls.js';
import { showDial } from './dial.js';
import { byId } from './dom.js';
import { showEvents } from './events.js';
import { startFeed } from './feed.js';
import { showGaps } from './gaps.js';
import { showHeader } from './header.js';
import { extend, NO_HISTORY } from './history.js';
import { setNames } from './labels.js';
import { showLinks } from './links.js';
import { showMesh } from './mesh.js';
import { startNodeFilter } from './node-filter.js';
import { showNodes } from './nodes.js';
import { NAMED_NODES, startTheme } from './theme.js';
import { showVerdict } from './verdict.js';

const REST_MILLIS = 50;

const histories = new Map();
let state = null;
let serverLost = false;
let chosenNetwork = new URLSearchParams(location.search).get('network');
let selected = null;
let drawIsDue = false;
let drawnMillis = -Infinity;

function currentNetwork() {
  const networks = state?.networks ?? [];
  // A network that appears later must not take the page, and its buttons, from under the reader.
  const online = (network) => network.nodes.filter((node) => node.online).length;
  const [liveliest] = networks.toSorted((a, b) => online(b) - online(a));
  if (liveliest && online(liveliest) > 0) chosenNetwork ??= liveliest.name;
  return networks.find((network) => network.name === (chosenNetwork ?? liveliest.name)) ?? null;
}

/** Maps names to marks while there are few enough nodes to tell marks apart. */
function marks(network) {
  const { nodes } = network;
  const marked = nodes.length <= NAMED_NODES ? nodes : nodes.filter((node) => node.online);
  return new Map(marked.length <= NAMED_NODES ? marked.map((node, i) => [node.name, i]) : []);
}

function select(name) {
  selected = name === selected ? null : name;
  draw();
}

function draw() {
  const network = currentNetwork();
  const live = !serverLost && Boolean(state?.broker.connected);
  const view = { state, serverLost, live, network, chosenNetwork };
  setNames(network?.nodes.map((node) => node.name) ?? []);
  showHeader(view);
  showVerdict(view);
  showAdvice(view);
  byId('panels').hidden = !network;
  byId('panels').classList.toggle('outdated', !live);
  if (!network) return;
  const history = histories.get(network.name) ?? NO_HISTORY;
  Object.assign(view, { history, marks: marks(network), selected, select });
  showMesh(view);
  const ringPanels = network.mesh ? [] : [showDial, showGaps, showLinks];
  for (const show of [...ringPanels, showNodes, showControls, showEvents]) {
    show(view);
  }
}

/** Draws once for a burst of news, and rests in between so that input is never kept waiting. */
function drawSoon() {
  if (drawIsDue) return;
  drawIsDue = true;
  setTimeout(() => {
    drawIsDue = false;
    draw();
    drawnMillis = performance.now();
  }, drawnMillis + REST_MILLIS - performance.now());
}

byId('network').addEventListener('change', (event) => {
  chosenNetwork = event.target.value;
  selected = null;
  history.replaceState(null, '', `?${new URLSearchParams({ network: chosenNetwork })}`);
  draw();
});
for (const id of ['span', 'near-band', 'only-troubled', 'only-warnings']) {
  byId(id).addEventListener('change', draw);
}
startTheme(draw);
startControls();
startNodeFilter(draw);
startFeed({
  onState(news) {
    state = news;
    serverLost = false;
    for (const name of histories.keys()) {
      if (!state.networks.some((network) => network.name === name)) histories.delete(name);
    }
    drawSoon();
  },
  onHistory(increment) {
    const before = histories.get(increment.network) ?? NO_HISTORY;
    histories.set(increment.network, extend(before, increment));
    drawSoon();
  },
  onLost() {
    serverLost = true;
    drawSoon();
  },
});
