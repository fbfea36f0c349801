// The page of stored runs: their list, and the one or two that are open.

import { send } from './commands.js';
import { html, setAttributes, setText, syncChildren } from './dom.js';
import { element } from './elements.js';
import { age } from './format.js';
import { setNames } from './labels.js';
import { fetchRuns, moment, titleOf } from './run-api.js';
import { showRunChart } from './run-chart.js';
import { RunPanel } from './run-panel.js';
import { startTheme } from './theme.js';

/** @typedef {import('./run-api.js').Run} Run */

const REFRESH_MILLIS = 2000;
/** The keys of the address that hold the open runs, so that a comparison can be linked to. */
const KEYS = ['run', 'with'];

const span = element('span', HTMLSelectElement);
const panels = [new RunPanel('first-run', 'series-0', drawChart), new RunPanel('second-run', 'series-1', drawChart)];
const query = new URLSearchParams(location.search);
/** @type {Run[]} */
let runs = [];

function drawChart() {
  const layers = panels.flatMap((panel) => panel.layer ?? []);
  element('chart-card', HTMLElement).hidden = layers.length === 0;
  showRunChart(layers, Number(span.value));
  setNames([...new Set(layers.flatMap(({ stretch }) => stretch.moment.sites.map((site) => site.name)))]);
  panels.forEach((panel) => panel.drawNodes(layers.length > 1));
}

/** Opens a run under this key, or closes it if it is open. @param {string} key @param {Run} run */
function toggle(key, { id }) {
  if (!panels[KEYS.indexOf(key)].label.mayClose()) return;
  if (query.get(key) === String(id)) query.delete(key);
  else query.set(key, String(id));
  history.replaceState(null, '', `?${query}`);
  draw();
}

/** @param {Run} run */
function createRow(run) {
  const buttons = ['Open', 'Compare'].map((verb, i) => {
    const button = html('button', { type: 'button', 'aria-label': `${verb} run ${run.id}` }, verb);
    button.addEventListener('click', () => toggle(KEYS[i], run));
    return button;
  });
  const cells = ['words', 'words', '', '', 'words'].map((look) => html('td', { class: look }));
  return html('tr', {}, html('th', { scope: 'row' }), html('td', { class: 'words' }, ...buttons), ...cells);
}

/** @param {HTMLTableRowElement} row @param {Run} run */
function updateRow(row, run) {
  const [title, actions, ...cells] = row.cells;
  const length = age(run.ended_unix_ms - run.started_unix_ms) + (run.recording ? ', recording' : '');
  const texts = [run.network, moment(run.started_unix_ms), length, run.last_frame - run.first_frame + 1, run.note];
  setText(title, titleOf(run));
  texts.forEach((text, i) => setText(cells[i], text));
  KEYS.forEach((key, i) => setAttributes(actions.children[i], { 'aria-pressed': query.get(key) === String(run.id) }));
}

/** @param {string} network */
function createStarter(network) {
  const button = html('button', { type: 'button', class: 'edits' }, `Begin a new run of ${network}`);
  button.addEventListener('click', () => send(button, 'runs/new', { network }));
  return button;
}

function draw() {
  syncChildren(element('runs', HTMLTableSectionElement), runs, (/** @type {Run} */ run) => run.id, createRow, /** @type {() => void} */ (updateRow));
  const recorded = runs.filter((run) => run.recording).map((run) => run.network);
  syncChildren(element('starters', HTMLElement), recorded, String, createStarter);
  const layersBefore = panels.map((panel) => panel.layer);
  KEYS.forEach((key, i) => panels[i].show(runs.find((run) => String(run.id) === query.get(key)) ?? null));
  const missing = KEYS.flatMap((key, i) => (query.has(key) && !panels[i].run ? `There is no run ${query.get(key)}: it was deleted, or made room for newer ones.` : []));
  element('missing-run', HTMLElement).hidden = missing.length === 0;
  setText(element('missing-run', HTMLElement), missing.join(' '));
  if (panels.some((panel, i) => panel.layer !== layersBefore[i])) drawChart();
}

/** @param {import('./run-api.js').Listing} listing */
function showListing({ storage, controls, runs: listed }) {
  runs = listed;
  const none = storage.file ? 'No runs yet. One begins when a node reports.' : 'This dashboard stores no runs. Start it with --data DIR.';
  setText(element('source', HTMLElement), storage.file ? `Stored in ${storage.file}` : '');
  setText(element('runs-note', HTMLElement), runs.length ? 'When the store is full, the oldest runs without a name or a note make room.' : none);
  element('token-form', HTMLElement).hidden = !controls.enabled || !controls.token_needed;
  document.body.classList.toggle('read-only', !controls.enabled);
  draw();
}

/** @param {string | null} text */
function showProblem(text) {
  const problem = element('storage-problem', HTMLElement);
  problem.hidden = !text;
  setText(problem, text ?? '');
}

async function refresh() {
  try {
    const listing = await fetchRuns();
    showListing(listing);
    showProblem(listing.storage.problem);
  } catch (error) {
    showProblem(error instanceof Error ? error.message : String(error));
  }
  setTimeout(refresh, REFRESH_MILLIS);
}

span.addEventListener('change', () => panels.forEach((panel) => panel.load()));
startTheme(drawChart);
refresh();
