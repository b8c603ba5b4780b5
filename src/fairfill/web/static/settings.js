// @ts-check
// The boxes round the table. Each holds one of its settings, under the same name.

import { byId } from "./controls.js";
import { button, element } from "./dom.js";
import { taskOf } from "./tasks.js";

/** @import { Page } from "./types" */

const PERIODS = ["periods", "per_period", "repeat", "rest", "since"];
const TYPED = ["cash", "currency", "rent", "bequests", "equal_by", "selling_cost", "mix", ...PERIODS];
const TICKED = { or_cancel: true, only_wanted: true, fair_to: "items" };

export class Settings {
  /** @param {Page} page */
  constructor(page) {
    this.page = page;
    for (const key of TYPED) byId(key).oninput = () => page.edit((table) => (table[key] = byId(key).value), key);
    for (const [key, value] of Object.entries(TICKED)) byId(key).onchange = () => page.edit((table) => (table[key] = byId(key).checked && value));
    byId("title").oninput = () => page.amend((table) => (table.title = byId("title").value), "title");
  }

  draw() {
    const { table } = this.page.state;
    for (const key of [...TYPED, "title"]) byId(key).value = table[key] ?? "";
    for (const key of Object.keys(TICKED)) byId(key).checked = Boolean(table[key]);
    if (PERIODS.some((key) => table[key])) byId("over-periods").setAttribute("open", "");
    byId("left-out").replaceChildren(...(table.without ?? []).map((name) => this.dropout(name)));
    const grades = Array.isArray(table.grades) ? table.grades : [];
    byId("grades").textContent = grades.length ? `The words count as: ${grades.map(([word, score]) => `${word} ${score}`).join(", ")}.` : "";
  }

  /** A box is offered where it could matter, and shown wherever it holds something. */
  drawOffered() {
    const { table } = this.page.state;
    const anyItemHas = (/** @type {string} */ field) => table.items.some((item) => item[field]?.length);
    const offered = {
      money: (taskOf(table).money && table.kind === "values") || table.cash,
      "rent-line": table.task === "rent" || table.rent,
      "fair-line": table.task === "reviews" || table.fair_to,
      "bequests-line": (table.task === "estate" && anyItemHas("assigned")) || table.bequests,
      "equal-line": anyItemHas("appraisal") || table.equal_by,
      "selling-line": anyItemHas("appraisal") || anyItemHas("price") || table.selling_cost,
      "mix-line": anyItemHas("second") || table.mix,
      "over-periods": !["estate", "rent", "reviews"].includes(table.task) || PERIODS.some((key) => table[key]),
      "since-line": table.agreed || table.since,
    };
    for (const [id, isOffered] of Object.entries(offered)) byId(id).hidden = !isOffered;
  }

  /** @param {string} name */
  dropout(name) {
    const bringBack = () => {
      this.page.edit((table) => (table.without = table.without?.filter((other) => other !== name)));
      this.draw();
    };
    return element("span", { className: "ff-item" }, `${name} is left out`, button("×", bringBack, { className: "quiet", "aria-label": `Bring ${name} back` }));
  }
}
