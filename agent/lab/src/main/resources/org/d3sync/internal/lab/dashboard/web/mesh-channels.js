// A bar for each channel of a hopping mesh, as long as the share of beacons that it loses.
import { html, setAttributes, setText } from './dom.js';
import { element, syncItems } from './elements.js';
import { count, percent } from './format.js';

/** @typedef {{frequency_hz: number, bad: boolean, loss_ratio: number | null}} Channel */

/**
 * Shows the chosen node's own figures if it has any, and else the mean of all that report them.
 * @param {import('./mesh.js').Mesh} mesh
 * @param {string | null} selected
 */
export function showChannels(mesh, selected) {
  const measuring = mesh.nodes.filter((place) => place.channels.some((channel) => channel.loss_ratio !== null));
  element('mesh-channels-part', HTMLElement).hidden = !measuring.length;
  const chosen = measuring.find((place) => place.node === selected);
  const readings = (chosen ? [chosen] : measuring).flatMap((place) => place.channels);
  const rows = [...new Set(readings.map((channel) => channel.frequency_hz))].toSorted((a, b) => a - b).map((hertz) => {
    const own = readings.filter((channel) => channel.frequency_hz === hertz);
    return { hertz, bad: own.some((channel) => channel.bad), loss: own.reduce((sum, channel) => sum + (channel.loss_ratio ?? 0), 0) / own.length };
  });
  const create = () => html('li', {}, html('span'), html('span', { class: 'track' }, html('span')), html('span'));
  syncItems(element('mesh-channels', HTMLOListElement), rows, (row) => row.hertz, create, (item, row) => {
    const [label, track, figure] = item.children;
    setAttributes(item, { class: row.bad ? 'disturbed' : '' });
    setText(label, `${row.hertz / 1e6} MHz`);
    setText(figure, percent(row.loss));
    if (track.firstChild instanceof HTMLElement) track.firstChild.style.width = `${100 * row.loss}%`;
  });
  const where = chosen ? `at ${chosen.node}` : `as the mean of ${count(measuring.length, 'node')}`;
  setText(element('mesh-channels-note', HTMLElement), `How many fewer beacons arrive than on the best channel, ${where}.`);
}
