// Shows a live mesh in place of the ring: gathers what its map and its frame draw.
import { deliveryInWords } from './delivery.js';
import { element } from './elements.js';
import { showChannels } from './mesh-channels.js';
import { showFrame } from './mesh-frame.js';
import { Layout } from './mesh-layout.js';
import { MeshMap } from './mesh-map.js';

/** @typedef {{node: string | null, id: number, position_slots: number, window_slots: number | null, reporting: boolean, channels: import('./mesh-channels.js').Channel[]}} Place */
/** @typedef {{a: number, b: number, forward_ratio: number, back_ratio: number}} IdLink */
/** @typedef {{slots: number, stride: number, nodes: Place[], links: IdLink[], lost_links: IdLink[]}} Mesh */
/** @typedef {import('./node-columns.js').Node} Node */

const map = new MeshMap(element('mesh-map-card', HTMLElement), 'Routes');

/** @type {Map<string, Layout>} */
const layouts = new Map();

/** Adds the nodes that are only heard. @param {Node[]} nodes @param {Mesh} mesh */
function sitesOf(nodes, mesh) {
  const strangers = mesh.nodes.filter((place) => place.node === null);
  return [
    ...nodes.filter((node) => node.id !== null),
    ...strangers.map(({ id }) => ({ id, name: `id ${id}`, online: false, condition: 'unreported', is_gateway: false, ways: [] })),
  ];
}

/** @param {{network: {name: string, nodes: Node[], mesh: Mesh | null}, selected: string | null, select: (name: string | null) => void}} view */
export function showMesh({ network, selected, select }) {
  const { mesh } = network;
  element('panels', HTMLElement).classList.toggle('mesh', Boolean(mesh));
  if (!mesh) return;
  const sites = sitesOf(network.nodes, mesh);
  // Of two nodes with one ID, the one that is online counts.
  const names = new Map(sites.toSorted((a, b) => Number(a.online) - Number(b.online)).map((site) => [site.id, site.name]));
  /** @param {IdLink[]} list @param {boolean} lost */
  const named = (list, lost) =>
    list.flatMap((link) => {
      const [a, b] = [names.get(link.a), names.get(link.b)];
      return a && b ? { ...link, a, b, lost } : [];
    });
  const layout = layouts.get(network.name) ?? new Layout(network.name, true);
  layouts.set(network.name, layout);
  const remark = deliveryInWords(network.nodes.find((node) => node.name === selected)?.delivery ?? null);
  map.show({ sites, links: [...named(mesh.links, false), ...named(mesh.lost_links, true)], layout, selected, select, remark });
  showFrame(mesh, sites, selected, select);
  showChannels(mesh, selected);
}
