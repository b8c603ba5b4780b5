// @ts-check
// Helpers for the controls that index.html is known to have.

import { element } from "./dom.js";

/** @param {string} id */
export const byId = (id) => /** @type {HTMLInputElement} */ (document.getElementById(id));

/**
 * Fills a menu, and keeps what was chosen if that is still on offer.
 * @param {string} id
 * @param {[value: string, text: string][]} choices
 * @param {string} [otherwise]
 */
export function fillMenu(id, choices, otherwise = choices[0]?.[0] ?? "") {
  const chosen = byId(id).value;
  byId(id).replaceChildren(...choices.map(([value, text]) => element("option", { value }, text)));
  byId(id).value = choices.some(([value]) => value === chosen) ? chosen : otherwise;
}
