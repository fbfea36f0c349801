// The table of nodes, with each node's own buttons.

import { send } from './commands.js';
import { byId, html, setAttributes, setText, syncChildren } from './dom.js';
import { age, words } from './format.js';
import { lossText } from './in-force.js';
import { shortName } from './labels.js';
import { chosenColumns, chosenNodes, whyNone } from './node-filter.js';
import { lookOf } from './route-words.js';
import { focusOneRow } from './row-focus.js';
import { seriesName } from './theme.js';

const table = byId('nodes');
const refreshFocus = focusOneRow(table.tBodies[0]);

function showHead(columns) {
  const heads = [
    { name: 'Node' },
    { name: 'State', isWords: true },
    ...columns,
    { name: '', attributes: { class: 'actions', 'aria-label': 'Actions' } },
  ];
  syncChildren(table.tHead.rows[0], heads, (head) => head.name, ({ name, title = '', isWords, attributes }) =>
    html('th', { scope: 'col', title, class: isWords ? 'words' : '', ...attributes }, name),
  );
}

/** Returns a tone and its words. */
function condition(node, deaf) {
  if (node.condition === 'faulty') {
    return ['bad', `✕ ${deaf.has(node.name) ? 'link missing' : node.phase === 'joined' ? 'at fault' : words(node.phase ?? 'at fault')}`];
  }
  if (node.stale && node.at_fault && node.condition === 'unreported') return ['bad', `✕ stale for ${age(node.age_ms)}`];
  if (node.alarm && ['settled', 'moving', 'joining'].includes(node.condition)) return ['warn', `! ${words(node.phase)}, alarm`];
  return lookOf(node.condition);
}

function createRow({ name }, { network, select }, columns) {
  const chooser = html('button', { type: 'button' }, shortName(name, 24));
  chooser.addEventListener('click', () => select(name));
  const actions = [0, 1, 2].map(() => html('button', { type: 'button' }));
  for (const button of actions) {
    button.addEventListener('click', () => send(button, button.dataset.route, { network: network.name, node: name }));
  }
  return html(
    'tr',
    { 'data-node': name },
    html('th', { scope: 'row' }, chooser),
    html('td', { class: 'words state' }),
    ...columns.map(({ isWords }) => html('td', { class: isWords ? 'words route' : '' })),
    html('td', { class: 'actions' }, ...actions),
  );
}

function updateActions(cell, node, { state: { controls }, live }) {
  const remote = controls.enabled && node.control;
  const actions = [
    node.phase === 'paused' ? ['Resume', 'control/resume', remote] : ['Pause', 'control/pause', remote],
    ['Rejoin', 'control/rejoin', remote],
    ['Kill', 'demo/kill', controls.enabled && controls.demo],
  ];
  actions.forEach(([label, route, offered], i) => {
    const button = cell.children[i];
    button.toggleAttribute('hidden', !offered);
    setText(button, label);
    setAttributes(button, {
      'data-route': route,
      'aria-label': `${label} ${node.name}`,
      'aria-disabled': !live || !node.online,
    });
  });
}

export function showNodes(view) {
  const { network, marks, selected } = view;
  const deaf = new Set(network.deaf_pairs.flatMap((pair) => [pair.listener, pair.sender]));
  const columns = chosenColumns(network);
  const nodes = chosenNodes(network);
  showHead(columns);
  syncChildren(
    table.tBodies[0],
    nodes,
    (node) => `${network.name}/${node.name}/${columns[0].name}`,
    (node) => createRow(node, view, columns),
    (row, node) => {
      const [name, state, ...cells] = row.cells;
      const [tone, text] = condition(node, deaf);
      const about = [node.name, node.id && `ID ${node.id}`, node.board, node.host_model];
      setAttributes(row, { class: `${tone} ${seriesName(marks.get(node.name))} ${node.online ? '' : 'gone'}` });
      setAttributes(name.firstChild, { 'aria-pressed': node.name === selected, title: about.filter(Boolean).join(' · ') });
      setText(name.firstChild, shortName(node.name, 24));
      setAttributes(state, { title: node.alarm ?? '' });
      const told = node.online && node.gateway ? `${text}, ${age(node.age_ms)} ago through ${node.gateway}` : text;
      setText(state, node.online && node.injected_loss_ratio ? `${told}, drops ${lossText(node.injected_loss_ratio)}` : told);
      columns.forEach((column, i) => setText(cells[i], column.text(node, network)));
      updateActions(cells.at(-1), node, view);
    },
  );
  refreshFocus();
  setText(byId('nodes-note'), nodes.length ? 'Choose a name to mark that node in the pictures. The arrow keys move between rows.' : whyNone());
}
