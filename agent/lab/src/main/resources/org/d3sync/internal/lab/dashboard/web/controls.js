// The forms for an experiment, and the demo's buttons. Live updates never touch what was typed.

import { report, send } from './commands.js';
import { byId, setAttributes, setText, syncOptions } from './dom.js';
import { inForce } from './in-force.js';
import { shortName } from './labels.js';

const NANOS_PER_MILLI = 1e6;

let network = null;

const otherRule = () => (network.settings?.rule === 'sweep' ? 'd3sync' : 'sweep');
const target = () => ({ node: byId('target').value || undefined });
const leftOut = () => ({ without: byId('without').checked ? 'offline' : undefined });
const typedNumber = (id) => (byId(id).value === '' ? undefined : byId(id).valueAsNumber);
const command = (button, route, body) => send(button, route, { network: network.name, ...body });

function onClick(id, route, body = () => ({})) {
  byId(id).addEventListener('click', () => command(byId(id), route, body()));
}

function onSubmit(id, action) {
  byId(id).addEventListener('submit', (event) => {
    event.preventDefault();
    action(byId(id).querySelector('button'));
  });
}

async function applySettings(button) {
  const slotMillis = typedNumber('slot-ms');
  const change = {
    alpha: typedNumber('alpha'),
    rule: byId('rule').value || undefined,
    slots: typedNumber('slots'),
    slot_ns: slotMillis && Math.round(slotMillis * NANOS_PER_MILLI),
  };
  if (Object.values(change).every((value) => value === undefined)) {
    report('bad', 'Fill in α, the rule, the slots or the slot first. What is left empty stays as it is.');
  } else if (await command(button, 'control/set', { ...change, ...leftOut() })) {
    byId('set-form').reset();
  }
}

export function startControls() {
  for (const verb of ['pause', 'resume', 'rejoin']) onClick(verb, `control/${verb}`, target);
  byId('restore').addEventListener('click', async () => {
    if (await command(byId('restore'), 'control/restore', leftOut())) byId('set-form').reset();
  });
  onClick('add-node', 'demo/add');
  onClick('switch-rule', 'control/set', () => ({ rule: otherRule(), ...leftOut() }));
  onSubmit('token-form', (button) => send(button, 'control/token', {}));
  onSubmit('set-form', applySettings);
  onSubmit('loss-form', (button) =>
    command(button, 'control/loss', { ...target(), loss_ratio: Number((typedNumber('loss') / 100).toPrecision(12)) }),
  );
}

function whyOff({ enabled }, online) {
  if (!enabled) return 'The controls are off: this dashboard is open to the LAN and has no token. See d3sync dashboard --help.';
  if (online.length === 0) return 'No node is online.';
  if (!online.some((node) => node.control)) return 'No node allows remote control. Each must allow it in its node file.';
  return '';
}

function showTargets(changedNetwork) {
  const select = byId('target');
  if (changedNetwork) select.value = '';
  const options = network.nodes.map(({ name }) => [name, shortName(name, 24)]);
  // Were a vanished node's option dropped, the next command would go to all nodes.
  if (select.value && !options.some(([name]) => name === select.value)) {
    options.push([select.value, `${shortName(select.value, 24)} (gone)`]);
  }
  syncOptions(select, [['', 'all nodes'], ...options]);
}

export function showControls(view) {
  const { controls } = view.state;
  const changedNetwork = network?.name !== view.network.name;
  network = view.network;
  const off = whyOff(controls, network.nodes.filter((node) => node.online));
  setText(byId('controls-note'), off);
  setText(byId('in-force'), inForce(network.nodes));
  byId('controls').hidden = off !== '';
  byId('token-form').hidden = !controls.enabled || !controls.token_needed;
  byId('demo-buttons').hidden = !controls.enabled || !controls.demo;
  byId('without-label').hidden = network.nodes.every((node) => node.online);
  byId('switch-rule').hidden = Boolean(network.mesh);
  setText(byId('switch-rule'), `Switch to the ${otherRule()} rule`);
  showTargets(changedNetwork);
  if (changedNetwork) byId('set-form').reset();
  const { alpha, slots, slot_ns: slotNanos } = network.settings ?? {};
  setAttributes(byId('alpha'), { placeholder: alpha ?? '' });
  setAttributes(byId('slots'), { placeholder: slots ?? '' });
  setAttributes(byId('slot-ms'), { placeholder: slotNanos ? slotNanos / NANOS_PER_MILLI : '' });
  for (const button of document.querySelectorAll('[data-sends]')) {
    setAttributes(button, { 'aria-disabled': !view.live });
  }
}
