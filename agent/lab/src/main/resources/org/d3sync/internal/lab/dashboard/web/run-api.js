// Reads stored runs from the server. docs/dashboard-api.md describes the documents.

/**
 * @typedef {{ id: number, network: string, name: string, note: string, started_unix_ms: number,
 *   ended_unix_ms: number, first_frame: number, last_frame: number, recording?: boolean }} Run
 * @typedef {{ storage: { file: string | null, problem: string | null },
 *   controls: { enabled: boolean, token_needed: boolean }, runs: Run[] }} Listing
 * @typedef {{ frame: number, time_unix_ms: number, settled: boolean | null, fair_low: number | null,
 *   fair_high: number | null, headline: string | null }} Frame
 * @typedef {{ name: string, frames: number[], phase: string[], gap_after: number[] }} Series
 * @typedef {{ frame: number, node: string, warning: boolean, message: string }} RunEvent
 * @typedef {{ frame: number, start_frame: number | null }} Settling
 * @typedef {{ name: string, frame: number, phase: string, gap_after: number,
 *   delivery: import('./delivery.js').Delivery | null }} NodeState
 * @typedef {{ verdict: Frame | null, states: NodeState[], sites: import('./route-words.js').Site[],
 *   links: import('./route-words.js').Link[] }} Moment
 * @typedef {{ run: Run, frames: Frame[], nodes: Series[], moment: Moment, events: RunEvent[],
 *   events_left_out: number, settlings: Settling[] }} RunWindow
 */

const PATIENCE_MILLIS = 20_000;

/** Throws an error whose message is for the reader. @param {string} path */
async function get(path) {
  const response = await fetch(path, { signal: AbortSignal.timeout(PATIENCE_MILLIS) }).catch(() => {
    throw new Error('The dashboard does not answer.');
  });
  const document = await response.json();
  if (!response.ok) throw new Error(document.message);
  return document;
}

/** @returns {Promise<Listing>} */
export const fetchRuns = () => get('api/runs');

/** @param {number} id @param {number} from @param {number} frames @returns {Promise<RunWindow>} */
export const fetchWindow = (id, from, frames) => get(`api/runs/${id}?from=${from}&frames=${frames}`);

/** @param {Run} run */
export const titleOf = (run) => `Run ${run.id}${run.name ? `: ${run.name}` : ''}`;

const MOMENT = new Intl.DateTimeFormat('sv-SE', { dateStyle: 'short', timeStyle: 'medium' });

/** Local time, as 2026-03-01 14:05:09. @param {number} unixMillis */
export const moment = (unixMillis) => MOMENT.format(unixMillis);
