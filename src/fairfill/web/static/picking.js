// @ts-check
// Picking in turn. The server says whose turn it is, and marks the picks that would leave no fair ending.

import { byId } from "./controls.js";
import { button, element } from "./dom.js";

/** @import { Page, Pick } from "./types" */
/** @typedef {{ item: string, label: string, guard: string, reason: string | null }} Choice */
/** @typedef {{ person: string | null, picks: Choice[], fair_ending: boolean | null }} Turn */

export class Picking {
  /** @param {Page} page */
  constructor(page) {
    this.page = page;
    /** @type {Turn | null} */
    this.turn = null;
    byId("take-turns").onclick = () => page.prepare().then(() => this.setPicks([]));
    byId("resume-picking").onclick = () => this.askForTurn();
    byId("undo-pick").onclick = () => this.picks.length && this.setPicks(this.picks.slice(0, -1));
    byId("stop-picking").onclick = () => this.setPicks(null);
    byId("complete-rest").onclick = () => this.complete();
  }

  get picks() {
    return this.page.state.picks ?? [];
  }

  /** The marks are true only of the table and the picks that they were worked out for. */
  outdate() {
    this.turn = null;
  }

  /** @param {Pick[] | null} picks */
  async setPicks(picks) {
    this.page.edit(() => (this.page.state.picks = picks));
    if (picks) await this.askForTurn();
  }

  /** With `finishing`, the last pick leads on to the division. */
  async askForTurn({ finishing = true } = {}) {
    byId("turn").textContent = "Working out whose turn it is…";
    byId("resume-picking").hidden = true;
    this.turn = await this.page.ask("pick", { picks: this.picks });
    this.draw();
    if (!this.turn) return;
    byId("turn").focus();
    if (finishing && this.turn.person === null) await this.complete();
  }

  complete() {
    return this.page.solve({ picks: this.picks, requirement: undefined });
  }

  /** @param {string} person @param {Choice} choice */
  take(person, { item, guard, reason }) {
    const overruled = guard === "cannot";
    if (overruled && !confirm(`${reason} Take it all the same?`)) return;
    this.setPicks([...this.picks, { person, item, overruled }]);
  }

  draw() {
    const { picks, table } = this.page.state;
    byId("take-turns").hidden = Boolean(picks) || table.task === "rent";
    byId("picking").hidden = !picks;
    if (!picks) return;
    const { turn } = this;
    const person = turn?.person;
    byId("turn").textContent = !turn ? "Picking in turn" : person ? `${person} picks` : "Nothing is left to pick";
    byId("resume-picking").hidden = Boolean(turn);
    byId("no-fair-ending").hidden = turn?.fair_ending !== false;
    byId("undo-pick").setAttribute("aria-disabled", String(!picks.length));
    byId("on-offer").replaceChildren(...(turn && person ? turn.picks.map((choice, k) => this.offer(person, choice, k)) : []));
    const inWords = (/** @type {Pick} */ pick) => `${pick.person}: ${pick.item}${pick.overruled ? ", against the warning" : ""}`;
    byId("picked").replaceChildren(...picks.map((pick) => element("li", {}, inWords(pick))));
  }

  /** @param {string} person @param {Choice} choice @param {number} k */
  offer(person, choice, k) {
    const id = `warning-${k}`;
    const properties = { "aria-label": `Pick ${choice.label}`, ...(choice.reason ? { "aria-describedby": id } : {}) };
    const control = button(choice.label, () => this.take(person, choice), properties);
    return element("li", { className: choice.guard }, control, choice.reason && element("small", { id }, choice.reason));
  }
}
