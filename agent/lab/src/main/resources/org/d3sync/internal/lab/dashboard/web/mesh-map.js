// The map of who hears whom with the routes on it, and the chosen node's route in words.
import { html, setAttributes, setText, svg, syncOptions } from './dom.js';
import { syncItems } from './elements.js';
import { labelsOf } from './labels.js';
import { clearPath, fit, separate, straightPath } from './map-geometry.js';
import { Zoom } from './map-zoom.js';
import { conditionInWords, hopsOf, isWeak, linksInWords, mainWay, pairKey, siteInWords } from './route-words.js';

/** @typedef {import('./mesh-layout.js').Point} Point */
/** @typedef {import('./route-words.js').Link} Link */
/** @typedef {import('./route-words.js').Site} Site */
/**
 * @typedef {object} Picture
 * @property {Site[]} sites
 * @property {Link[]} links
 * @property {import('./mesh-layout.js').Layout} layout
 * @property {string | null} selected
 * @property {(name: string | null) => void} select
 * @property {string} remark more about the chosen node
 */
/** @typedef {{from: string, to: string, chosen: boolean}} Arrow */

const MAX_HEIGHT_PX = 560;
const RADIUS_PX = { least: 10, most: 17 };

/** With more links than this for each node, a weak one is drawn only where it matters. */
const DENSE_LINKS = 3;

const KEYS = [['link', 'link'], ['weak', 'weak link'], ['lost', 'lost link'], ['route', 'route'], ['route weak', 'route on a weak link']];
let maps = 0;

/** Each node's main way, and all those of the chosen one, which come last and so lie on top. @param {Picture} picture */
function arrowsOf({ sites, selected }) {
  /** @type {Map<string, Arrow>} */
  const arrows = new Map();
  /** @param {Site} site @param {import('./route-words.js').Way | undefined} way @param {boolean} chosen */
  const add = (site, way, chosen) => {
    for (const [from, to] of way ? hopsOf(site.name, way) : []) {
      arrows.delete(`${from}/${to}`);
      arrows.set(`${from}/${to}`, { from, to, chosen });
    }
  };
  for (const site of sites.filter((each) => !each.is_gateway)) add(site, mainWay(site), false);
  for (const site of sites.filter((each) => each.name === selected)) site.ways.forEach((way) => add(site, way, true));
  return [...arrows.values()];
}

/** Returns a length of 1, 2 or 5 times a power of ten that is at most the given one. @param {number} metres */
function roundLength(metres) {
  const power = 10 ** Math.floor(Math.log10(metres));
  return power * ([5, 2].find((digit) => digit * power <= metres) ?? 1);
}

export class MeshMap {
  #id = `map-${maps++}`;
  #layers = { links: svg('g', { class: 'links' }), routes: svg('g', { class: 'routes' }), nodes: svg('g', { class: 'nodes' }) };
  #moving = svg('g', {}, ...Object.values(this.#layers));
  #ruler = svg('g', { class: 'ruler' }, svg('path'), svg('text', { y: -8 }));
  /** @type {SVGSVGElement} */
  #frame = svg('svg', { role: 'img' }, ...['plain', 'chosen', 'weak'].map((look) => this.#arrowhead(look)), this.#moving, this.#ruler);
  /** @type {HTMLSelectElement} */
  #chooser = html('select');
  #words = html('p', { class: 'route-words', 'aria-live': 'polite' });
  #details = html('p', { class: 'note' });
  #zoom = new Zoom(this.#frame, () => this.#draw());
  /** @type {Picture | null} */
  #picture = null;
  /** What follows from the layout and the zoom alone, and is dear to find. */
  #geometry = { key: '', places: /** @type {Map<string, Point>} */ (new Map()), paths: /** @type {Map<string, string>} */ (new Map()), radiusPx: 0 };

  /** Fills an empty element. @param {HTMLElement} box @param {string} title */
  constructor(box, title) {
    /** @param {string} sign @param {string} label @param {number} factor */
    const zoomer = (sign, label, factor) => {
      const button = html('button', { type: 'button', 'aria-label': label, title: label }, sign);
      button.addEventListener('click', () => this.#zoom.by(factor));
      return button;
    };
    box.classList.add('mesh-map');
    box.append(
      html('div', { class: 'heading' }, html('h2', {}, title), html('label', {}, 'Node ', this.#chooser), html('span', { class: 'row' }, zoomer('+', 'Zoom in', 1.6), zoomer('−', 'Zoom out', 1 / 1.6))),
      this.#frame,
      this.#words,
      this.#details,
      html('ul', { class: 'legend' }, ...KEYS.map(([look, words]) => html('li', { class: `mesh-key ${look}` }, words))),
    );
    this.#chooser.addEventListener('change', () => {
      this.#picture?.select(this.#chooser.value || null);
      const place = this.#geometry.places.get(this.#chooser.value);
      if (place) this.#zoom.reveal(place);
    });
    new ResizeObserver(() => requestAnimationFrame(() => this.#draw())).observe(box);
  }

  /** @param {string} look */
  #arrowhead(look) {
    const size = look === 'chosen' ? 13 : 9;
    const attributes = { id: `${this.#id}-${look}`, class: look, viewBox: '0 0 6 6', refX: 5, refY: 3, markerWidth: size, markerHeight: size, markerUnits: 'userSpaceOnUse', orient: 'auto' };
    return svg('marker', attributes, svg('path', { d: 'M0 0L6 3L0 6z' }));
  }

  /** @param {Picture} picture */
  show(picture) {
    this.#picture = picture;
    const { sites, links, layout, selected, remark } = picture;
    if (sites.length) layout.update(sites, links);
    syncOptions(this.#chooser, [['', 'none chosen'], ...sites.map(({ name }) => [name, name])]);
    const site = sites.find(({ name }) => name === selected);
    if (this.#chooser.value !== (site?.name ?? '')) this.#chooser.value = site?.name ?? '';
    setText(this.#words, site ? siteInWords(site, links) : 'Choose a node to read its route.');
    setText(this.#details, site ? `${remark} ${linksInWords(site.name, links)}`.trim() : '');
    this.#draw();
  }

  /** @param {Picture} picture @param {number} widthPx */
  #measure({ sites, layout }, widthPx) {
    const points = new Map(sites.flatMap(({ name }) => (layout.points.has(name) ? [[name, /** @type {Point} */ (layout.points.get(name))]] : [])));
    const { scale } = this.#zoom;
    const maxHeightPx = Math.min(MAX_HEIGHT_PX, Math.round(0.62 * document.documentElement.clientHeight));
    const key = JSON.stringify([[...points], widthPx, maxHeightPx, scale]);
    if (key === this.#geometry.key) return;
    const { places, heightPx, unitPx } = fit(points, layout.metresPerUnit > 0, widthPx, maxHeightPx);
    const roomPx = Math.sqrt((widthPx * heightPx) / places.size) * scale;
    const radiusPx = Math.max(RADIUS_PX.least, Math.min(RADIUS_PX.most, (unitPx * scale) / 3.5, roomPx / 6));
    for (const place of places.values()) Object.assign(place, { x: place.x * scale, y: place.y * scale });
    separate([...places.values()], radiusPx, { x: widthPx * scale, y: heightPx * scale });
    this.#geometry = { key, places, paths: new Map(), radiusPx };
    this.#frame.style.height = `${heightPx}px`;
    this.#drawRuler(layout.metresPerUnit / (unitPx * scale), heightPx);
  }

  /** @param {number} metresPerPx 0 without positions @param {number} heightPx */
  #drawRuler(metresPerPx, heightPx) {
    const metres = metresPerPx && roundLength(100 * metresPerPx);
    setAttributes(this.#ruler, { transform: `translate(8 ${heightPx - 6})`, visibility: metres ? 'visible' : 'hidden' });
    setAttributes(this.#ruler.firstChild, { d: `M0 -5V0H${metres && metres / metresPerPx}V-5` });
    setText(this.#ruler.lastChild, metres >= 1000 ? `${metres / 1000} km` : `${Number(metres.toPrecision(1))} m`);
  }

  /** @param {string} fromName @param {string} toName @param {boolean} avoidsNodes */
  #pathOf(fromName, toName, avoidsNodes) {
    const { places, paths, radiusPx } = this.#geometry;
    const [from, to] = [places.get(fromName), places.get(toName)];
    if (!from || !to) return '';
    if (!avoidsNodes) return straightPath(from, to, radiusPx);
    const path = paths.get(`${fromName}/${toName}`) ?? clearPath(from, to, [...places.values()], radiusPx);
    paths.set(`${fromName}/${toName}`, path);
    return path;
  }

  #draw() {
    const picture = this.#picture;
    if (!picture?.sites.length || !this.#frame.clientWidth) return;
    this.#measure(picture, this.#frame.clientWidth);
    const arrows = arrowsOf(picture);
    const { x, y } = this.#zoom.offset;
    setAttributes(this.#moving, { transform: `translate(${x.toFixed(1)} ${y.toFixed(1)})`, class: arrows.some((arrow) => arrow.chosen) ? 'focused' : '' });
    setAttributes(this.#frame, { 'aria-label': `Map of ${picture.sites.length} nodes and ${picture.links.length} links` });
    this.#drawLinks(picture, arrows);
    this.#drawArrows(picture, arrows);
    this.#drawNodes(picture, arrows);
  }

  /** @param {Picture} picture @param {Arrow[]} arrows */
  #drawLinks({ sites, links, selected }, arrows) {
    const dense = links.length > DENSE_LINKS * sites.length;
    const routed = new Set(arrows.map(({ from, to }) => pairKey(from, to)));
    /** @param {Link} link */
    const isChosen = (link) => link.a === selected || link.b === selected;
    const routeless = new Set(sites.filter((site) => site.condition === 'no_route').map((site) => site.name));
    /** @param {Link} link */
    const isWayOut = (link) => routeless.has(link.a) !== routeless.has(link.b);
    const shown = links.filter((link) => !routed.has(pairKey(link.a, link.b)) && (!dense || !isWeak(link) || isChosen(link) || isWayOut(link)));
    this.#layers.links.classList.toggle('dense', dense);
    syncItems(this.#layers.links, shown, (link) => pairKey(link.a, link.b), () => svg('path'), (line, link) => {
      const look = link.lost ? 'lost' : isWeak(link) ? 'weak' : '';
      setAttributes(line, { d: this.#pathOf(link.a, link.b, !dense), class: `${look} ${isChosen(link) || (look && isWayOut(link)) ? 'chosen' : ''}` });
    });
  }

  /** @param {Picture} picture @param {Arrow[]} arrows */
  #drawArrows({ links }, arrows) {
    const weak = new Set(links.filter(isWeak).map((link) => pairKey(link.a, link.b)));
    syncItems(this.#layers.routes, arrows, ({ from, to }) => `${from}/${to}`, () => svg('path'), (line, { from, to, chosen }) => {
      const looks = [...(weak.has(pairKey(from, to)) ? ['weak'] : []), ...(chosen ? ['chosen'] : [])];
      setAttributes(line, { d: this.#pathOf(from, to, true), class: looks.join(' '), 'marker-end': `url(#${this.#id}-${looks[0] ?? 'plain'})` });
    });
  }

  /** @param {Picture} picture @param {Arrow[]} arrows */
  #drawNodes({ sites, selected }, arrows) {
    const { places, radiusPx } = this.#geometry;
    const labels = labelsOf(sites.map(({ name }) => name));
    const onRoute = new Set(arrows.filter((arrow) => arrow.chosen).map((arrow) => arrow.to));
    const ends = new Set(sites.flatMap((site) => (site.is_gateway ? site.name : (mainWay(site)?.to ?? []))));
    /** @param {Site} site */
    const create = ({ name }) => {
      const group = svg('g', { 'data-name': name }, svg('title'), svg('rect'), svg('text'));
      group.addEventListener('click', () => this.#picture?.select(this.#picture.selected === name ? null : name));
      return group;
    };
    syncItems(this.#layers.nodes, sites, (site) => site.name, create, (group, { name, condition }) => {
      const [place, label] = [places.get(name), labels.get(name) ?? name];
      const [title, shape, text] = group.children;
      const marks = [condition, name === selected ? 'selected' : '', onRoute.has(name) ? 'on-route' : ''];
      setAttributes(group, { transform: `translate(${place?.x.toFixed(1)} ${place?.y.toFixed(1)})`, class: marks.join(' ').trim() });
      setAttributes(shape, { x: -radiusPx, y: -radiusPx, width: 2 * radiusPx, height: 2 * radiusPx, rx: ends.has(name) ? radiusPx / 3 : radiusPx });
      setAttributes(text, { y: label.length > 3 ? radiusPx + 9 : 0, class: label.length > 3 ? 'below' : '', 'font-size': Math.min(13, radiusPx + 1) });
      setText(text, label);
      setText(title, `${name}: ${conditionInWords(condition)}`);
    });
  }
}
