// Which nodes the table shows, in what order, and with which columns.

import { syncOptions } from './dom.js';
import { element } from './elements.js';
import { COLUMN_SETS } from './node-columns.js';

/** @typedef {import('./node-columns.js').Node} Node */
/** @typedef {import('./node-columns.js').Network} Network */

const onlyTroubled = element('only-troubled', HTMLInputElement);
const search = element('node-search', HTMLInputElement);
const order = element('node-order', HTMLSelectElement);
const columnSet = element('node-columns', HTMLSelectElement);
let hasChosenColumns = false;

/** @param {Node} node @param {Network} network */
function trouble(node, { ring }) {
  if (node.at_fault || node.condition === 'down') return 3;
  if (node.alarm || !['settled', 'moving'].includes(node.condition)) return 2;
  return ring?.members.some((member) => member.node === node.name && !member.fair) || node.injected_loss_ratio ? 1 : 0;
}

/** @param {() => void} redraw */
export function startNodeFilter(redraw) {
  columnSet.append(...Object.keys(COLUMN_SETS).map((name) => new Option(name)));
  columnSet.addEventListener('change', () => (hasChosenColumns = true));
  search.addEventListener('input', redraw);
  for (const select of [order, columnSet]) select.addEventListener('change', redraw);
}

/** Until the reader chooses, delivery comes first wherever there is any to show. @param {Network} network */
export function chosenColumns({ nodes, mesh }) {
  const usual = mesh || nodes.some((node) => node.ways.length) ? 'Delivery' : 'Schedule';
  if (!hasChosenColumns && columnSet.value !== usual) columnSet.value = usual;
  const columns = COLUMN_SETS[columnSet.value];
  syncOptions(order, ['Name', 'Problem', ...columns.filter((column) => column.rank).map((column) => column.name)].map((name) => [name, name]));
  return columns;
}

/** @param {Network} network with its nodes by name */
export function chosenNodes(network) {
  const wanted = search.value.trim().toLowerCase();
  const rankOf = order.value === 'Problem' ? trouble : COLUMN_SETS[columnSet.value].find((column) => column.name === order.value)?.rank;
  const ranks = new Map(network.nodes.map((node) => [node, rankOf?.(node, network) ?? -1]));
  return network.nodes
    .filter((node) => !onlyTroubled.checked || trouble(node, network) > 0)
    .filter((node) => [node.name, node.phase, node.version].some((text) => text?.toLowerCase().includes(wanted)))
    .sort((a, b) => (ranks.get(b) ?? 0) - (ranks.get(a) ?? 0));
}

export const whyNone = () => (search.value.trim() ? 'No node matches.' : 'No node has a problem.');
