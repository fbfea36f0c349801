// A node's condition and its ways in words, for the live page and for stored runs.

/**
 * @typedef {{ to: string | null, gateway: boolean, status: string, path: string[] }} Way
 * @typedef {{ a: string, b: string, forward_ratio: number, back_ratio: number, lost: boolean }} Link
 * @typedef {{ x_m: number, y_m: number }} Position
 * @typedef {{ name: string, condition: string, is_gateway: boolean, ways: Way[], position?: Position | null }} Site
 */

/** Stands in a path for the hops that no report shows. */
const UNSEEN_HOPS = '…';
const WEAK_ROUND_TRIP = 0.4;
const LINKS_LISTED = 10;

/** A tone and the words for each condition. @type {Record<string, [string, string] | undefined>} */
const CONDITIONS = {
  settled: ['good', '✓ settled'],
  moving: ['warn', '↻ converging'],
  joining: ['warn', '↻ joining'],
  no_route: ['warn', '! no route'],
  missed: ['warn', '? not heard'],
  unreported: ['idle', '○ heard, no reports'],
  unseen: ['idle', '? out of sight'],
  awaited: ['idle', '? unknown'],
  paused: ['idle', '‖ paused'],
  stopped: ['idle', '○ offline, stopped'],
  down: ['bad', '✕ offline'],
  faulty: ['bad', '✕ at fault'],
};

/** @param {string} condition @returns {[string, string]} */
export const lookOf = (condition) => CONDITIONS[condition] ?? ['idle', condition];

/** The broker still calls a node online whose gateway has died. @param {{online: boolean, condition: string}} node */
export const isUp = ({ online, condition }) => online && !['awaited', 'unseen', 'down'].includes(condition);

/** Without its sign. @param {string} condition */
export const conditionInWords = (condition) => lookOf(condition)[1].replace(/^. /, '');

/** @param {Link} link */
export const roundTrip = (link) => link.forward_ratio * link.back_ratio;

/** @param {Link} link */
export const isWeak = (link) => roundTrip(link) < WEAK_ROUND_TRIP;

/** The same for both directions. A name holds no slash. @param {string} one @param {string} other */
export const pairKey = (one, other) => (one < other ? `${one}/${other}` : `${other}/${one}`);

/** Returns the hops of a way that reports show, as [from, to]. @param {string} name @param {Way} way */
export const hopsOf = (name, { path }) =>
  path.map((to, i) => [i ? path[i - 1] : name, to]).filter((hop) => !hop.includes(UNSEEN_HOPS));

/** The way that matters most: a missing one, or else the one to a gateway. @param {Site} site */
export const mainWay = ({ ways }) => ways.find((way) => way.status === 'none') ?? ways.find((way) => way.gateway) ?? ways.at(0);

/** @param {Way} way */
const endOf = (way) => way.to ?? 'a gateway';

/** For a table's cell. @param {Way | undefined} way @param {(name: string) => string} label */
export function shortWay(way, label) {
  if (!way) return '';
  if (way.status === 'open') return way.path.map((name) => `→ ${label(name)}`).join(' ');
  return { none: `✕ none to ${endOf(way)}`, idle: `to ${endOf(way)} on demand` }[way.status] ?? 'unknown';
}

const LIST = new Intl.ListFormat('en-GB');

/** @param {number} share */
const percent = (share) => `${Math.round(100 * share)} %`;

/** @param {string} name @param {Way} way @param {Link[]} links */
function weakHops(name, way, links) {
  const onWay = new Set(hopsOf(name, way).map(([from, to]) => pairKey(from, to)));
  return links
    .filter((link) => onWay.has(pairKey(link.a, link.b)) && isWeak(link))
    .map((link) => ` The link between ${link.a} and ${link.b} is weak: ${percent(link.forward_ratio)} and ${percent(link.back_ratio)} of beacons arrive.`)
    .join('');
}

/** @param {string} name @param {Way} way @param {Link[]} links */
function wayInWords(name, way, links) {
  const end = way.gateway && way.to ? `gateway ${way.to}` : endOf(way);
  if (way.status === 'none') return `${name} has no route to ${end}.`;
  if (way.status === 'idle') return `${name} asks for a route to ${end} when it next sends.`;
  if (way.status !== 'open') return `Whether ${name} has a route to ${end} is not known.`;
  const relays = way.path.slice(0, -1);
  const hops = relays.includes(UNSEEN_HOPS) ? '' : ` in ${way.path.length} hops`;
  const through = LIST.format(relays.map((relay) => (relay === UNSEEN_HOPS ? 'nodes that no report shows' : relay)));
  return `${name} reaches ${end}${relays.length ? `${hops}, through ${through}` : ' directly'}.${weakHops(name, way, links)}`;
}

/** @param {Site} site @param {Link[]} links */
export function siteInWords({ name, condition, is_gateway: isGateway, ways }, links) {
  const sentences = ways.map((way) => wayInWords(name, way, links));
  if (!['settled', 'moving', 'no_route'].includes(condition)) return [`${name}: ${conditionInWords(condition)}.`, ...sentences].join(' ');
  return sentences.join(' ') || `${name} ${isGateway ? 'is a gateway' : 'sends to no single node'}.`;
}

/** @param {string} name @param {Link[]} links */
export function linksInWords(name, links) {
  const own = links
    .filter((link) => link.a === name || link.b === name)
    .toSorted((one, other) => Number(one.lost) - Number(other.lost) || roundTrip(other) - roundTrip(one))
    .map((link) => {
      const [other, from, to] = link.a === name ? [link.b, link.back_ratio, link.forward_ratio] : [link.a, link.forward_ratio, link.back_ratio];
      return link.lost ? `${other} lost` : `${other} ${Math.round(100 * from)}/${Math.round(100 * to)}`;
    });
  const more = own.length > LINKS_LISTED ? `, and ${own.length - LINKS_LISTED} that are no better` : '';
  return own.length ? `Its links, with the % of beacons in/out: ${own.slice(0, LINKS_LISTED).join(', ')}${more}.` : 'It has no links.';
}
