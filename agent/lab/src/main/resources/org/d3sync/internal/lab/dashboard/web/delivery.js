// How a node's messages fare, in words.
import { count, duration, percent } from './format.js';

/**
 * @typedef {{ confirmed: number, failed: number, relayed: number, waiting: number, waiting_age_ns: number,
 *   confirmed_age_ns: number | null, duty_cycle_ratio: number | null,
 *   stored: number | null, kept: number | null, kept_age_ns: number | null }} Delivery
 */

/** @param {Delivery | null} delivery */
export function deliveryInWords(delivery) {
  if (!delivery) return '';
  const { confirmed, failed, relayed, waiting, waiting_age_ns: waited, confirmed_age_ns: took, duty_cycle_ratio: duty } = delivery;
  return [
    `${count(confirmed, 'message')} confirmed${took === null ? '' : `, the last after ${duration(took)}`}; ${failed} failed.`,
    waiting ? `${waiting} waiting${waited ? `, the oldest for ${duration(waited)}` : ''}.` : '',
    delivery.kept ? `It keeps ${count(delivery.kept, 'message')} on its disk, the oldest for ${duration(delivery.kept_age_ns)}.` : '',
    delivery.stored ? `Its store holds ${count(delivery.stored, 'message')} that nobody has taken.` : '',
    relayed ? `It has relayed ${relayed}.` : '',
    duty === null ? '' : `It has used ${percent(duty)} of its duty cycle.`,
  ].filter(Boolean).join(' ');
}

/**
 * Sums a network up, as [name, value] pairs. There are none while no node sends or has a gateway.
 * @param {{ ways: import('./route-words.js').Way[], delivery: Delivery | null }[]} nodes
 */
export function deliveryFacts(nodes) {
  const senders = nodes.filter((node) => node.ways.length);
  const served = senders.filter((node) => node.ways.every((way) => way.status === 'open' || way.status === 'idle'));
  /** @param {'confirmed' | 'failed' | 'stored' | 'kept'} key */
  const total = (key) => nodes.reduce((sum, node) => sum + (node.delivery?.[key] ?? 0), 0);
  return [
    ...(senders.length ? [['Have a route', `${served.length} of ${senders.length}`]] : []),
    ...(total('confirmed') + total('failed') ? [['Confirmed', total('confirmed')], ['Failed', total('failed')]] : []),
    ...(total('kept') ? [['Kept', total('kept')]] : []),
    ...(total('stored') ? [['Unread', total('stored')]] : []),
  ];
}
