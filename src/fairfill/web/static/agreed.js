// @ts-check
// The division that was agreed. It is part of the table, so it outlasts edits and is saved with it.

import { byId } from "./controls.js";
import { element } from "./dom.js";

/** @import { Division, Page } from "./types" */

const PEOPLE_LISTED = 12;

export class Agreed {
  /** @param {Page} page */
  constructor(page) {
    this.page = page;
    byId("agree").onclick = () => this.agree();
    byId("restore-agreed").onclick = () => this.restore();
    byId("forget-agreed").onclick = () => this.forget();
  }

  get isShown() {
    const { agreed, answer } = this.page.state;
    return Boolean(agreed && answer) && JSON.stringify(agreed?.answer.result) === JSON.stringify(answer?.result);
  }

  async agree() {
    const { page } = this;
    const { state } = page;
    const { answer } = state;
    if (!answer || this.isShown) return;
    if (state.table.agreed && !confirm("Replace the division that was agreed with this one?")) return;
    const shown = await page.ask("show", { result: answer.result });
    if (!shown) return;
    page.amend((table) => {
      table.agreed = shown.division;
      state.agreed = structuredClone({ table, answer });
    });
    page.draw();
  }

  // With the table as it was then, since an answer is true only of its own table.
  restore() {
    const { page } = this;
    page.amend(() => Object.assign(page.state, structuredClone(page.state.agreed), { offers: [] }));
    page.draw();
  }

  forget() {
    const { page } = this;
    page.amend((table) => {
      delete table.agreed;
      page.state.agreed = null;
    });
    page.draw();
  }

  draw() {
    const { table, agreed } = this.page.state;
    byId("agree").textContent = this.isShown ? "This is the agreed division" : "Mark as agreed";
    byId("agree").setAttribute("aria-disabled", String(this.isShown));
    byId("agreed").hidden = !table.agreed || this.isShown;
    if (!table.agreed) return;
    byId("restore-agreed").hidden = !agreed;
    const lines = agreed
      ? agreed.answer.lots.map(({ person, holdings, payment }) => lotInWords(person, [...holdings.map(({ label }) => label), payment]))
      : lotsOf(table.agreed);
    const listed = lines.slice(0, PEOPLE_LISTED);
    if (lines.length > PEOPLE_LISTED) listed.push(`and ${lines.length - PEOPLE_LISTED} more`);
    const sold = Object.keys(table.agreed.sold ?? {});
    if (sold.length) listed.push(`Sold: ${sold.join(", ")}`);
    byId("agreed-lots").replaceChildren(...listed.map((text) => element("li", {}, text)));
  }
}

/** @param {string} person @param {string[]} things */
const lotInWords = (person, things) => `${person}: ${things.filter(Boolean).join(", ") || "nothing"}`;

/** For a division that came with a file. @param {Division} division */
function lotsOf({ allocation, payments }) {
  return Object.entries(allocation).map(([person, items]) => {
    const sum = String(payments?.[person] || "");
    return lotInWords(person, [...items, sum && (sum.startsWith("-") ? `pays ${sum.slice(1)}` : `receives ${sum}`)]);
  });
}
