// Short labels for the names of one network. No two nodes get the same.

/** @type {string[]} */
let names = [];
/** @type {Map<number, Map<string, string>>} */
const labelsByLength = new Map();

/** @typedef {(letters: string[], most: number) => string} Cut */

/** @type {Cut} */
const keepEnd = (letters, most) => `…${letters.slice(1 - most).join('')}`;
/** @type {Cut} */
const keepStart = (letters, most) => `${letters.slice(0, most - 1).join('')}…`;
/** @type {Cut} */
const keepBothEnds = (letters, most) => keepStart(letters, Math.ceil(most / 2)) + letters.slice(-Math.floor(most / 2)).join('');

/** @param {string} name @param {number} most @param {Cut} cut */
const fit = (name, most, cut) => ([...name].length <= most ? name : cut([...name], most));

/** Takes the first way of cutting that tells all apart, or else numbers them. @param {number} most */
function cutAll(most) {
  for (const cut of [keepEnd, keepStart, keepBothEnds]) {
    const labels = new Map(names.map((name) => [name, fit(name, most, cut)]));
    if (new Set(labels.values()).size === names.length) return labels;
  }
  /** @type {(i: number) => Cut} */
  const numbered = (i) => (letters) => `${keepStart(letters, most - String(i + 1).length)}${i + 1}`;
  return new Map(names.map((name, i) => [name, fit(name, most, numbered(i))]));
}

/** @param {string[]} all the names that are shown together */
export function setNames(all) {
  if (all.join('/') === names.join('/')) return;
  names = all;
  labelsByLength.clear();
}

/** @param {string} name @param {number} most characters */
export function shortName(name, most) {
  const labels = labelsByLength.get(most) ?? cutAll(most);
  labelsByLength.set(most, labels);
  return labels.get(name) ?? fit(name, most, keepEnd);
}

/** For a map: names such as node-7 are told apart by their numbers alone. @param {string[]} shown */
export function labelsOf(shown) {
  const numbers = shown.map((name) => /\d{1,3}$/.exec(name)?.[0]);
  const suffice = numbers.every(Boolean) && new Set(numbers).size === shown.length;
  return new Map(shown.map((name, i) => [name, suffice ? String(numbers[i]) : shortName(name, shown.length > 30 ? 8 : 14)]));
}
