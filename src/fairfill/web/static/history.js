// @ts-check
// Undo goes back one step, whether that changed the table, the division or the picks. The steps are kept with the table.

/** @import { State } from "./types" */

const MOST_STEPS = 30;
const UNDONE = ["table", "answer", "offers", "previous", "agreed", "picks", "guesses", "merged"];

export class History {
  /** @param {State} state */
  constructor(state) {
    this.state = state;
    /** @type {string | null} */
    this.lastKey = null;
  }

  /**
   * Call it before a change. Changes in a row with the same key, such as the letters of one cell, are one step.
   * @param {string | null} key
   */
  remember(key = null) {
    const { history } = this.state;
    if (key === null || key !== this.lastKey) {
      history.push(JSON.stringify(Object.fromEntries(Object.entries(this.state).filter(([name]) => UNDONE.includes(name)))));
    }
    if (history.length > MOST_STEPS) history.shift();
    this.lastKey = key;
  }

  /** Returns whether there was a step to undo. */
  undo() {
    const step = this.state.history.pop();
    if (step) Object.assign(this.state, JSON.parse(step));
    this.lastKey = null;
    return Boolean(step);
  }
}
