// The columns of the table of nodes, in two sets. Each knows its text, and the number that it sorts by.
import { byteRate, duration, NONE, percent, shorten } from './format.js';
import { shortName } from './labels.js';
import { mainWay, shortWay } from './route-words.js';

/**
 * @typedef {import('./route-words.js').Site & { id: number | null, online: boolean, stale: boolean, awaited: boolean,
 *   at_fault: boolean, alarm: string | null, phase: string | null, injected_loss_ratio: number | null,
 *   version: string | null, edge_error_ns: number | null, lateness_ns: number | null, beacons_skipped: number | null,
 *   airtime_ratio: number | null, sent_bytes_per_s: number | null, received_bytes_per_s: number | null,
 *   delivery: import('./delivery.js').Delivery | null }} Node
 * @typedef {{ slots: number, members: { node: string | null, share_slots: number, fair: boolean }[] }} Ring
 * @typedef {{ nodes: Node[], ring: Ring | null, mesh: import('./mesh.js').Mesh | null }} Network
 * @typedef {object} Column
 * @property {string} name
 * @property {string} title
 * @property {(node: Node, network: Network) => string | number} text
 * @property {(node: Node, network: Network) => number | null | undefined} [rank] the largest sorts first
 * @property {boolean} [isWords]
 */

/** Read off the ring or the frame, so that the table and the picture agree. @param {Node} node @param {Network} network */
const shareSlots = ({ name }, { ring, mesh }) =>
  ring?.members.find((member) => member.node === name)?.share_slots ?? mesh?.nodes.find((place) => place.node === name)?.window_slots;

/** @param {Node} node @param {Network} network */
function share(node, network) {
  const [slots, frame] = [shareSlots(node, network), network.ring ?? network.mesh];
  return slots == null || !frame ? NONE : `${slots} (${percent(slots / frame.slots)})`;
}

/** Keeps a line from ending at a hyphen inside a name. @param {string} name */
const unbroken = (name) => name.replaceAll('-', '-\u2060');

/** @param {Node} node */
function route(node) {
  const others = node.ways.length > 1 ? ` (and ${node.ways.length - 1} more)` : '';
  return node.ways.length ? shortWay(mainWay(node), (name) => unbroken(shortName(name, 14))) + others : node.is_gateway ? 'is a gateway' : NONE;
}

/** A missing route sorts before the longest. @param {Node} node */
const hops = (node) => (mainWay(node)?.status === 'none' ? Number.MAX_SAFE_INTEGER : mainWay(node)?.path.length);

/** @param {Node} node */
const waiting = ({ delivery }) => (delivery?.waiting_age_ns ? `${delivery.waiting} for ${duration(delivery.waiting_age_ns)}` : (delivery?.waiting ?? NONE));

/** @param {Node} node */
function store({ delivery }) {
  if (delivery?.stored == null) return NONE;
  const parts = [delivery.kept ? `${delivery.kept} kept` : '', delivery.stored ? `${delivery.stored} unread` : ''];
  return parts.filter(Boolean).join(', ') || 0;
}

/**
 * @param {string} name @param {string} title @param {(node: Node) => number | null | undefined} rank
 * @param {(value: number) => string} format @returns {Column}
 */
function figure(name, title, rank, format = String) {
  /** @param {number | null | undefined} value */
  const text = (value) => (value == null ? NONE : format(value));
  return { name, title, rank, text: (node) => text(rank(node)) };
}

/** @type {Record<string, Column[]>} */
export const COLUMN_SETS = {
  Delivery: [
    { name: 'Route', title: 'Its path to a gateway, or to where it sends', text: route, rank: hops, isWords: true },
    figure('Confirmed', 'Reliable messages that their receiver has acknowledged', (node) => node.delivery?.confirmed),
    figure('Failed', 'Messages that were given up', (node) => node.delivery?.failed),
    figure('Age', 'How old the last confirmed message was at its confirmation', (node) => node.delivery?.confirmed_age_ns, duration),
    { name: 'Waiting', title: 'Messages without a fate, and the age of the oldest', text: waiting, rank: (node) => node.delivery?.waiting },
    { name: 'Store', title: 'On its disk: messages kept for sending, and received ones that nobody has taken', text: store, rank: ({ delivery }) => delivery && (delivery.kept ?? 0) + (delivery.stored ?? 0) },
    figure('Relayed', 'Messages of others that it has taken to pass on', (node) => node.delivery?.relayed),
    figure('Airtime', 'The part of the time that it transmits', (node) => node.airtime_ratio, percent),
    figure('Duty cycle', 'The part of the band’s hourly allowance that it has used', (node) => node.delivery?.duty_cycle_ratio, percent),
  ],
  Schedule: [
    { name: 'Share', title: 'Slots from its firing to the next, and their part of the frame', text: share, rank: shareSlots },
    figure('Edge error', 'The worst distance of a beacon from its slot edges', (node) => node.edge_error_ns, duration),
    figure('Lateness', 'How late the host was for its last firing', (node) => node.lateness_ns, duration),
    figure('Skipped', 'Beacons not sent because the host woke too late', (node) => node.beacons_skipped),
    figure('Airtime', 'The part of the time that it transmits', (node) => node.airtime_ratio, percent),
    figure('Sent', 'Data sent', (node) => node.sent_bytes_per_s, byteRate),
    figure('Received', 'Data received', (node) => node.received_bytes_per_s, byteRate),
    { name: 'Version', title: 'Of d3sync', text: (node) => shorten(node.version ?? NONE, 20) },
  ],
};
