// The frame as a timeline with a row for each node. Cells that lie above each other share their slot.
import { html, setAttributes, setText, svg } from './dom.js';
import { element, syncItems } from './elements.js';
import { count } from './format.js';
import { labelsOf } from './labels.js';

/** @typedef {{name: string, condition: string, from: number, length: number}} Row */

const CROWDED_ROWS = 24;
const LIST = new Intl.ListFormat('en-GB');

const AXIS_STEPS = 6;

/** Outlines so many cells from this one on, each in its slot. @param {number} from @param {number} length @param {import('./mesh.js').Mesh} mesh */
const outline = (from, length, { slots, stride }) =>
  Array.from({ length: Math.min(length, slots) }, (_, i) => `M${((from + i) * stride) % slots} 0h1v1h-1z`).join('');

/** @param {number} slots */
function showAxis(slots) {
  const marks = [...new Set(Array.from({ length: AXIS_STEPS }, (_, i) => Math.floor((i * slots) / AXIS_STEPS)))];
  syncItems(element('mesh-axis', HTMLElement), marks, (slot) => `${slot}/${slots}`, (slot) => html('span', {}, String(slot)), (mark, slot) => {
    if (mark instanceof HTMLElement) mark.style.left = `${(100 * slot) / slots}%`;
  });
}

/** @param {Row} one @param {Row} other @param {number} slots */
const overlap = (one, other, slots) => (other.from - one.from + slots) % slots < one.length || (one.from - other.from + slots) % slots < other.length;

/** @param {Row} row @param {number} slots */
const windowOf = ({ name, from, length }, slots) => `${name} has ${length === 1 ? `cell ${from}` : `the ${length} cells ${from} to ${(from + length - 1) % slots}`}`;

/**
 * @param {import('./mesh.js').Mesh} mesh
 * @param {{id: number | null, name: string, condition: string}[]} sites
 * @param {string | null} selected
 * @param {(name: string) => void} select
 */
export function showFrame(mesh, sites, selected, select) {
  const places = new Map(mesh.nodes.map((each) => [each.id, each]));
  const rows = sites.flatMap(({ id, name, condition }) => {
    const own = places.get(id ?? 0);
    return own && (own.node ?? name) === name ? { name, condition, from: own.position_slots, length: Math.max(1, own.window_slots ?? 1) } : [];
  });
  const labels = labelsOf(sites.map((site) => site.name));
  const chosen = rows.find((row) => row.name === selected);
  const sharers = rows.filter((row) => chosen && row !== chosen && overlap(row, chosen, mesh.slots));
  const list = element('mesh-frame', HTMLOListElement);
  element('mesh-frame-grid', HTMLElement).classList.toggle('crowded', rows.length > CROWDED_ROWS);
  const create = (/** @type {Row} */ { name }) => {
    const item = html('li', {}, html('span'), svg('svg', { preserveAspectRatio: 'none' }, svg('path', { class: 'beacon' }), svg('path')));
    item.addEventListener('click', () => select(name));
    return item;
  };
  syncItems(list, rows, (row) => row.name, create, (item, row) => {
    const [label, track] = item.children;
    setText(label, labels.get(row.name));
    setAttributes(item, { class: `${row.condition} ${row === chosen ? 'selected' : ''} ${sharers.includes(row) ? 'sharing' : ''}`, title: windowOf(row, mesh.slots) });
    setAttributes(track, { viewBox: `0 0 ${mesh.slots} 1` });
    setAttributes(track.children[0], { d: outline(row.from, 1, mesh) });
    setAttributes(track.children[1], { d: outline(row.from + 1, row.length - 1, mesh) });
  });
  showAxis(mesh.slots);
  const used = mesh.nodes.reduce((sum, each) => sum + (each.window_slots ?? 0), 0);
  const note = chosen
    ? `${windowOf(chosen, mesh.slots)}, and shares ${sharers.length ? `some with ${LIST.format(sharers.map((row) => row.name))}` : 'none'}.`
    : `From left to right, the frame's ${count(mesh.slots, 'slot')}, over which each node's cells are spread. The strong one has its beacon. Each slot is used ${(used / mesh.slots).toFixed(1)} times: nodes more than two hops apart send at once.`;
  setText(element('mesh-frame-note', HTMLElement), rows.length ? note : 'No node reports its window.');
}
