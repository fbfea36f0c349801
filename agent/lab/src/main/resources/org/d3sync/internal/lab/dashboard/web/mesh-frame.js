// The frame as a timeline with a row for each node. Windows that lie above each other share their slots.
import { html, setAttributes, setText } from './dom.js';
import { element, syncItems } from './elements.js';
import { count } from './format.js';
import { labelsOf } from './labels.js';

/** @typedef {{name: string, condition: string, from: number, length: number}} Row */

const CROWDED_ROWS = 24;
const LIST = new Intl.ListFormat('en-GB');

/** @param {Element} bar @param {number} from @param {number} length @param {number} slots */
function place(bar, from, length, slots) {
  if (!(bar instanceof HTMLElement)) return;
  bar.hidden = length <= 0;
  bar.style.left = `${(100 * from) / slots}%`;
  bar.style.width = `${(100 * length) / slots}%`;
}

/** @param {Row} one @param {Row} other @param {number} slots */
const overlap = (one, other, slots) => (other.from - one.from + slots) % slots < one.length || (one.from - other.from + slots) % slots < other.length;

/** @param {Row} row */
const windowOf = ({ name, from, length }) => `${name} has ${count(length, 'slot')} from slot ${from}`;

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
  list.classList.toggle('crowded', rows.length > CROWDED_ROWS);
  const create = (/** @type {Row} */ { name }) => {
    const item = html('li', {}, html('span'), html('div', {}, html('i'), html('i', { class: 'rest' })));
    item.addEventListener('click', () => select(name));
    return item;
  };
  syncItems(list, rows, (row) => row.name, create, (item, row) => {
    const [label, track] = item.children;
    setText(label, labels.get(row.name));
    setAttributes(item, { class: `${row.condition} ${row === chosen ? 'selected' : ''} ${sharers.includes(row) ? 'sharing' : ''}`, title: windowOf(row) });
    place(track.children[0], row.from, Math.min(row.length, mesh.slots - row.from), mesh.slots);
    place(track.children[1], 0, row.from + row.length - mesh.slots, mesh.slots);
  });
  const used = mesh.nodes.reduce((sum, each) => sum + (each.window_slots ?? 0), 0);
  const note = chosen
    ? `${windowOf(chosen)}, and shares ${sharers.length ? `slots with ${LIST.format(sharers.map((row) => row.name))}` : 'none'}.`
    : `From left to right, the frame's ${count(mesh.slots, 'slot')}. Each is used ${(used / mesh.slots).toFixed(1)} times: nodes more than two hops apart send at once.`;
  setText(element('mesh-frame-note', HTMLElement), rows.length ? note : 'No node reports its window.');
}
