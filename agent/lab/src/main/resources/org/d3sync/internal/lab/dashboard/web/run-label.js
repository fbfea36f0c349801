// The form for a run's name and note. It saves only what was edited, and follows other pages in the rest.

import { send } from './commands.js';

/** @typedef {import('./run-api.js').Run} Run */

/** @type {('name' | 'note')[]} */
const KEYS = ['name', 'note'];

export class RunLabel {
  /** @type {Run | null} */
  #run = null;
  #fields;
  #sign;

  /** What the fields held before they were edited. */
  #saved = { name: '', note: '' };

  /** @param {HTMLFormElement} form @param {{name: HTMLInputElement, note: HTMLTextAreaElement}} fields @param {HTMLElement} button @param {HTMLElement} sign */
  constructor(form, fields, button, sign) {
    this.#fields = fields;
    this.#sign = sign;
    form.addEventListener('input', () => this.#showSign());
    form.addEventListener('submit', async (event) => {
      event.preventDefault();
      const run = this.#run;
      const edits = Object.fromEntries(this.#edited().map((key) => [key, fields[key].value]));
      if ((await send(button, `runs/${run?.id}/label`, edits)) && run?.id === this.#run?.id) Object.assign(this.#saved, edits);
      this.#showSign();
    });
    addEventListener('beforeunload', (event) => {
      if (this.#edited().length) event.preventDefault();
    });
  }

  #edited() {
    return this.#run ? KEYS.filter((key) => this.#fields[key].value !== this.#saved[key]) : [];
  }

  #showSign() {
    this.#sign.hidden = this.#edited().length === 0;
  }

  /** Asks before an edit is dropped, and returns whether it may be. */
  mayClose() {
    const edited = this.#edited();
    return edited.length === 0 || confirm(`Drop the unsaved ${edited.join(' and ')} of run ${this.#run?.id}?`);
  }

  /** @param {Run | null} run */
  show(run) {
    const kept = run?.id === this.#run?.id ? this.#edited() : [];
    this.#run = run;
    for (const key of KEYS.filter((each) => !kept.includes(each))) {
      if (this.#fields[key].value !== (run?.[key] ?? '')) this.#fields[key].value = run?.[key] ?? '';
      // A field may hold other line breaks than it was given.
      this.#saved[key] = this.#fields[key].value;
    }
    this.#showSign();
  }
}
