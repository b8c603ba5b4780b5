// @ts-check
// The questions that follow an answer: why not, and what if. Their answers stand beside it until one is taken up.

import { byId, fillMenu } from "./controls.js";
import { button, element } from "./dom.js";
import { tidy } from "./table.js";

/** @import { Answer, Page, Table } from "./types" */
/** @typedef {{ kind: "given" | "withheld" | "copies", person: string, item: string, copies?: string }} Supposition */

export class Questions {
  /** @param {Page} page */
  constructor(page) {
    this.page = page;
    /** @type {Supposition[]} */
    this.supposed = [];
    /** @type {Answer | null} */
    this.about = null;
    byId("ask-why").onclick = () => this.askWhy();
    byId("suppose-given").onclick = () => this.suppose({ kind: "given", ...this.pair });
    byId("suppose-withheld").onclick = () => this.suppose({ kind: "withheld", ...this.pair });
    byId("suppose-copies").onclick = () => this.suppose({ kind: "copies", ...this.pair, person: "", copies: byId("supposed-copies").value });
  }

  get pair() {
    return { person: byId("asker").value, item: byId("asked-about").value };
  }

  draw() {
    const { answer, table } = this.page.state;
    byId("questions").hidden = !answer?.result.allocation || table.task === "rent";
    if (!answer || answer === this.about) return;
    this.about = answer;
    this.supposed = [];
    this.showReply([]);
    fillMenu("asker", answer.lots.map(({ person }) => [person, person]));
    fillMenu("asked-about", (answer.items ?? table.items.map(({ name }) => name)).map((item) => [item, item]));
    byId("copies-line").hidden = answer.task === "estate" || Boolean(answer.result.schedule);
  }

  async askWhy() {
    const asked = await this.page.ask("why", { result: this.about?.result, ...this.pair });
    if (!asked) return;
    this.supposed = [];
    const forHer = asked.discreet !== asked.reason && element("p", {}, element("b", {}, "To send, with nobody else named: "), asked.discreet);
    this.showReply([element("p", {}, element("b", {}, asked.reason)), forHer, ...(asked.alternative ? this.beside(asked.alternative) : [])]);
  }

  /** @param {Supposition} added */
  suppose(added) {
    if (added.kind === "copies" && !added.copies?.trim()) return byId("supposed-copies").focus();
    return this.askWhatIf([...this.supposed.filter(({ person, item }) => person !== added.person || item !== added.item), added]);
  }

  /** @param {Supposition[]} supposed */
  async askWhatIf(supposed) {
    const { state } = this.page;
    const earlier = this.about?.result;
    const table = structuredClone(state.table);
    changeCopies(table, supposed);
    // Payments and sales are kept only by a revision.
    const search = earlier?.payments ? { action: "revise", previous: earlier } : { requirement: state.wanted.join("+") || undefined };
    const request = { table, ...search, given: pins(supposed, "given"), withheld: pins(supposed, "withheld"), beside: earlier };
    const other = supposed.length ? await this.page.ask("solve", request) : null;
    if (supposed.length && !other) return;
    this.supposed = supposed;
    this.showReply(other ? [element("p", {}, element("b", {}, other.headline)), ...other.reasons.map(paragraph), ...this.beside(other)] : []);
  }

  /** @param {Answer} other */
  beside(other) {
    if (!other.result.allocation) return [];
    const tables = element("div", { innerHTML: other.view }); // escaped by the server's template
    return [tables, button("Use this division", () => this.takeUp(other))];
  }

  /** It is then an answer in its own right, and no longer compared with the earlier one. @param {Answer} other */
  async takeUp(other) {
    const { page, supposed } = this;
    const result = structuredClone(other.result);
    delete result.evidence.what_if;
    delete result.changes;
    delete result.previous;
    const table = structuredClone(page.state.table);
    changeCopies(table, supposed);
    const shown = await page.ask("show", { table, result });
    if (!shown) return;
    page.amend(() => Object.assign(page.state, { table, answer: shown, offers: [] }));
    page.draw();
    byId("verdict").focus();
  }

  /** @param {(Node | false)[]} parts */
  showReply(parts) {
    const chip = (/** @type {Supposition} */ each) => {
      const drop = () => this.askWhatIf(this.supposed.filter((other) => other !== each));
      return element("span", { className: "ff-item" }, inWords(each), button("×", drop, { className: "quiet", "aria-label": `Do not suppose that ${inWords(each)}` }));
    };
    byId("supposed").replaceChildren(...this.supposed.map(chip));
    byId("reply").replaceChildren(...parts.filter((part) => part !== false));
  }
}

/** @param {string} text */
const paragraph = (text) => element("p", {}, text);

/** @param {Supposition} supposition */
function inWords({ kind, person, item, copies }) {
  if (kind === "copies") return `${item} has room for ${copies}`;
  return `${person} ${kind === "given" ? "gets" : "does not get"} ${item}`;
}

/** @param {Supposition[]} supposed @param {string} kind */
function pins(supposed, kind) {
  const own = supposed.filter((each) => each.kind === kind);
  return Object.fromEntries(own.map(({ person }) => [person, own.filter((each) => each.person === person).map(({ item }) => item)]));
}

/** @param {Table} table @param {Supposition[]} supposed */
function changeCopies(table, supposed) {
  for (const { item, copies } of supposed.filter(({ kind }) => kind === "copies")) {
    for (const row of table.items.filter(({ name }) => tidy(name) === item)) row.copies = copies;
  }
}
