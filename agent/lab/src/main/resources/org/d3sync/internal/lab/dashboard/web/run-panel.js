// One opened run: its time slider, what it says there, and its name and note.

import { report, send } from './commands.js';
import { deliveryInWords } from './delivery.js';
import { html, setAttributes, setText, syncOptions } from './dom.js';
import { element, syncItems } from './elements.js';
import { Layout } from './mesh-layout.js';
import { MeshMap } from './mesh-map.js';
import { fetchWindow, titleOf } from './run-api.js';
import { colourOf } from './run-chart.js';
import { RunLabel } from './run-label.js';
import { seriesOf } from './run-lines.js';
import { eventsOf, jumpsOf, nodesAt, verdictAt } from './run-moment.js';

/** @typedef {import('./run-api.js').Run} Run */

export class RunPanel {
  /** @type {Run | null} */
  run = null;
  /** @type {import('./run-chart.js').Layer | null} */
  layer = null;
  label;
  #card;
  #colourName;
  #slider;
  #map;
  /** @type {Layout | null} */
  #layout = null;
  /** @type {string | null} */
  #selected = null;
  #onChange;
  #loading = false;
  #outdated = false;

  /** @param {string} id of the empty card @param {string} colourName @param {() => void} onChange */
  constructor(id, colourName, onChange) {
    this.#card = element(id, HTMLElement);
    this.#card.append(element('run-template', HTMLTemplateElement).content.cloneNode(true));
    this.#card.classList.add(colourName);
    this.#colourName = colourName;
    this.#onChange = onChange;
    this.#slider = this.#part('[type=range]', HTMLInputElement);
    this.#slider.addEventListener('input', () => this.load());
    const jump = this.#part('.jump', HTMLSelectElement);
    jump.addEventListener('change', () => {
      if (jump.value) this.#slider.value = jump.value;
      jump.value = '';
      this.load();
    });
    this.#map = new MeshMap(this.#part('.map', HTMLElement), 'Routes');
    const fields = { name: this.#part('[name=name]', HTMLInputElement), note: this.#part('[name=note]', HTMLTextAreaElement) };
    this.label = new RunLabel(this.#part('form', HTMLFormElement), fields, this.#part('.save', HTMLElement), this.#part('.unsaved', HTMLElement));
    const remove = this.#part('.delete', HTMLElement);
    remove.addEventListener('click', () => {
      if (this.run && confirm(`Delete ${titleOf(this.run)} for good?`)) send(remove, `runs/${this.run.id}/delete`, {});
    });
  }

  /** @template {Element} T @param {string} selector @param {new () => T} type @returns {T} */
  #part(selector, type) {
    const found = this.#card.querySelector(selector);
    if (!(found instanceof type)) throw new TypeError(`${selector} is no ${type.name}`);
    return found;
  }

  /** Shows a run, or nothing. The same run again keeps the slider and what was typed. @param {Run | null} run */
  show(run) {
    const before = this.run;
    this.run = run;
    this.#card.hidden = !run;
    this.label.show(run);
    if (run?.id !== before?.id) [this.layer, this.#selected] = [null, null];
    if (!run) return;
    setText(this.#part('.title', HTMLElement), titleOf(run));
    this.#part('.export', HTMLAnchorElement).href = `api/runs/${run.id}/export.zip`;
    Object.assign(this.#slider, { min: run.first_frame, max: run.last_frame });
    if (run.id !== before?.id) {
      this.#layout = new Layout(run.network, false);
      this.#slider.valueAsNumber = run.first_frame;
    }
    if (!this.layer || run.last_frame !== before?.last_frame) this.load();
  }

  /** Keeps one request under way, however fast the slider moves. */
  async load() {
    this.#outdated = true;
    if (this.#loading) return;
    this.#loading = true;
    try {
      while (this.#outdated && this.run) {
        this.#outdated = false;
        const from = this.#slider.valueAsNumber;
        const stretch = await fetchWindow(this.run.id, from, Number(element('span', HTMLSelectElement).value));
        if (stretch.run.id === this.run?.id) this.#take(stretch, from);
      }
    } catch (error) {
      report('bad', error instanceof Error ? error.message : String(error));
    } finally {
      this.#loading = false;
    }
  }

  /** @param {import('./run-api.js').RunWindow} stretch @param {number} from */
  #take(stretch, from) {
    this.layer = { stretch, series: seriesOf(stretch), from, colourName: this.#colourName, selected: this.#selected };
    setText(this.#part('.verdict', HTMLElement), verdictAt(stretch, from));
    syncOptions(this.#part('.jump', HTMLSelectElement), [['', 'Go to a settling…'], ...jumpsOf(stretch)]);
    this.#part('.events', HTMLElement).replaceChildren(...eventsOf(stretch));
    this.#onChange();
  }

  /** @param {string | null} name */
  #select(name) {
    this.#selected = name;
    if (this.layer) this.layer.selected = name;
    this.#onChange();
  }

  /** Draws what follows the chart's colours and the chosen node. @param {boolean} overlaid whether two runs share the chart */
  drawNodes(overlaid) {
    const layer = this.layer;
    if (!layer || !this.#layout) return;
    const create = (/** @type {{name: string}} */ { name }) => {
      const button = html('button', { type: 'button' }, name, html('b'));
      button.addEventListener('click', () => this.#select(name === this.#selected ? null : name));
      return html('li', {}, button);
    };
    syncItems(this.#part('.gaps', HTMLElement), nodesAt(layer), (node) => node.name, create, (item, { name, value }) => {
      const button = item.children[0];
      setAttributes(button, { class: colourOf(layer, name, overlaid), 'aria-pressed': name === this.#selected });
      setText(button.lastChild, value);
    });
    const { sites, links, states } = layer.stretch.moment;
    // Without links or positions, a map would only be a heap of nodes.
    const isShapeless = links.length === 0 && !sites.some((site) => site.position);
    this.#part('.map', HTMLElement).hidden = isShapeless;
    this.#part('.no-map', HTMLElement).hidden = !isShapeless || sites.length === 0;
    if (isShapeless) return;
    const remark = deliveryInWords(states.find((state) => state.name === this.#selected)?.delivery ?? null);
    this.#map.show({ sites, links, layout: this.#layout, selected: this.#selected, select: (name) => this.#select(name), remark });
  }
}
