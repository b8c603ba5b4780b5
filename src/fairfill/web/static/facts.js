// @ts-check
// Adding a fact about people or items: any that a sheet could have, or a label of one's own for limits to name.

import { byId } from "./controls.js";
import { element } from "./dom.js";
import { labelsOf, shownFields } from "./tasks.js";

/** @import { Column, Page } from "./types" */

const OWN_LABEL = "own";
/** @type {[Column["about"], string][]} */
const SIDES = [["person", "About each person"], ["item", "About each item"]];

export class Facts {
  /** @param {Page} page */
  constructor(page) {
    this.page = page;
    /** @type {Column[]} all that the server knows */
    this.known = [];
    byId("new-fact").onchange = () => this.askForHeading();
    byId("add-fact").onsubmit = (event) => {
      event.preventDefault();
      this.add();
    };
  }

  askForHeading() {
    const isOwn = byId("new-fact").value.endsWith(` ${OWN_LABEL}`);
    byId("heading-line").hidden = !isOwn;
    byId("new-heading").required = isOwn;
  }

  add() {
    const [about, field] = byId("new-fact").value.split(" ");
    const own = { about, field: `label${Date.now()}`, role: "description", heading: byId("new-heading").value.trim() };
    const column = this.known.find((each) => each.about === about && each.field === field) ?? /** @type {Column} */ (own);
    this.page.amend((table) => (table.facts ??= []).push(column));
    byId("new-heading").value = "";
    this.page.draw();
    this.page.drawGrid({ field: column.field, [column.about]: 0 });
  }

  draw() {
    const { state } = this.page;
    const group = (/** @type {[Column["about"], string]} */ [about, label]) => {
      const [shown, labels] = [shownFields(state, about), labelsOf(state.table, about)];
      const unused = this.known.filter((column) => column.about === about && !shown.includes(column.field));
      const choices = [[OWN_LABEL, "A label of my own, such as Level"], ...unused.map(({ field, heading }) => [field, labels[field] ?? heading])];
      return element("optgroup", { label }, ...choices.map(([field, text]) => element("option", { value: `${about} ${field}` }, text)));
    };
    byId("new-fact").replaceChildren(...SIDES.map(group));
    this.askForHeading();
  }
}
