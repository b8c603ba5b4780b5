// @ts-check
// A typed row is looked at as a sheet's row is: "Savings" is money, and "Mortgage" a debt. Each guess can be turned down.

import { call } from "./api.js";
import { byId } from "./controls.js";
import { button, element } from "./dom.js";

/** @import { Guess, Page } from "./types" */

export class Guesses {
  /** @param {Page} page */
  constructor(page) {
    this.page = page;
  }

  /** Those whose cells are still as they were filled in. */
  get standing() {
    const { guesses, table } = this.page.state;
    const holds = (/** @type {Guess} */ { name, cells }) =>
      table.items.some((row) => row.name === name && Object.entries(cells).every(([field, text]) => row[field] === text));
    return guesses.filter(holds);
  }

  /** Call it before the table is put to use. A fault in the table is left for that use to report. */
  async look() {
    const { page } = this;
    const { state } = page;
    if (state.table.items.every(({ name, seen }) => !name.trim() || name === seen)) return;
    const sent = JSON.stringify(state.table);
    const { suggestions = [] } = await call("look", { table: state.table }).catch(() => ({}));
    if (!suggestions.length || sent !== JSON.stringify(state.table)) return;
    page.edit((table) => {
      for (const { item, cells, text } of suggestions) {
        const row = table.items[item];
        Object.assign(row, cells, { seen: row.name });
        state.guesses.push({ name: row.name, cells, text });
      }
    });
    page.draw();
  }

  /** @param {Guess} guess @param {boolean} isRight */
  settle(guess, isRight) {
    const { page } = this;
    const { state } = page;
    (isRight ? page.amend : page.edit)((table) => {
      state.guesses = state.guesses.filter((other) => other !== guess);
      const row = table.items.find(({ name }) => name === guess.name);
      if (row && !isRight) for (const field of Object.keys(guess.cells)) row[field] = "";
    });
    page.draw();
  }

  draw() {
    const line = (/** @type {Guess} */ guess) => {
      const answers = [button("That is right", () => this.settle(guess, true)), button("No, it is a plain item", () => this.settle(guess, false))];
      return element("li", {}, element("b", {}, "A guess. "), guess.text, element("div", { className: "bar start" }, ...answers));
    };
    byId("typed-guesses").replaceChildren(...this.standing.map(line));
  }
}
