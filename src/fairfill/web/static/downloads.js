// @ts-check
// The files that go out, and whose values each of them shows.

import { download } from "./api.js";
import { byId, fillMenu } from "./controls.js";

/** @import { Page } from "./types" */

const [ORGANISER, EVERYONE, ONE] = ["all", "none", ":"];
/** @type {Record<string, string>} */
const REVEALS = {
  [ORGANISER]: "These files show everyone’s values.",
  [EVERYONE]: "These files show who gets what and who pays whom, and nobody’s values. The sums of money in them do follow from the values.",
};

const controls = () => /** @type {HTMLElement[]} */ ([...document.querySelectorAll("[data-export]")]);

export class Downloads {
  /** @param {Page} page */
  constructor(page) {
    this.page = page;
    for (const control of controls()) control.onclick = () => this.save(control.dataset.export ?? "");
    byId("reader").onchange = () => this.drawOffered();
  }

  get person() {
    const reader = byId("reader").value;
    return reader.startsWith(ONE) ? reader.slice(ONE.length) : undefined;
  }

  draw() {
    const { answer, asked } = this.page.state;
    if (!answer) return;
    /** @type {[string, string][]} */
    const people = answer.lots.map(({ person }) => [ONE + person, `${person} alone`]);
    fillMenu("reader", [[ORGANISER, "the organiser, with all values"], [EVERYONE, "everyone, without values"], ...people], asked ? EVERYONE : ORGANISER);
    this.drawOffered();
  }

  drawOffered() {
    const { answer } = this.page.state;
    const reader = byId("reader").value;
    byId("reveals").textContent = REVEALS[reader] ?? `These files show the values of ${this.person} alone, and nobody else’s sums of money.`;
    /** @type {Record<string, unknown>} */
    const offered = {
      pairs: answer?.task === "reviews",
      hotcrp: answer?.task === "reviews",
      changes: answer?.changes,
      people: answer?.task === "places" || answer?.result.schedule,
      calendar: answer?.dated,
      reasons: answer?.task === "places" && reader === ORGANISER,
      proof: answer?.refuted && reader === ORGANISER,
    };
    for (const control of controls()) {
      const what = control.dataset.export ?? "";
      control.hidden = what in offered && !offered[what];
    }
  }

  /** @param {string} what */
  async save(what) {
    if (what === "table") await this.page.prepare();
    const { answer } = this.page.state;
    const { person } = this;
    const values = byId("reader").value !== EVERYONE;
    const cover = { result: answer?.result, person, values, date: byId("date").value };
    const whose = person ? ` for ${person}` : values ? "" : " to sign";
    /** @type {Record<string, [name: string, route: string, body: object]>} */
    const files = {
      table: ["table.json", "export", { format: "json" }],
      report: [`report${whose}.html`, "export", { format: "html", ...cover }],
      workbook: [`division${whose}.xlsx`, "export", { format: "xlsx", ...cover }],
      pairs: ["reviews.csv", "export", { format: "csv", layout: "pairs", ...cover }],
      hotcrp: ["hotcrp assignments.csv", "export", { format: "csv", layout: "hotcrp", ...cover }],
      changes: ["changes.xlsx", "export", { format: "xlsx", layout: "changes", ...cover }],
      people: ["people.xlsx", "export", { format: "xlsx", layout: "people", ...cover }],
      calendar: [`rota${person ? whose : ""}.ics`, "export", { format: "ics", ...cover }],
      reasons: ["reasons.xlsx", "reasons", { result: answer?.result }],
      proof: ["proof.zip", "proof", { requirement: answer?.refuted }],
    };
    const [name, route, body] = files[what];
    const file = await this.page.ask(route, body);
    if (file) download(name, file.base64);
  }
}
