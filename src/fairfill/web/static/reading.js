// Reading a file or a paste: a picture of how it was understood, with a menu over each column.
import { call } from "./api.js";
import { $, button, element, say } from "./dom.js";

const DIRECTIONS = { values: "values: higher is better", ranks: "ranks: 1 is best", chores: "costs: lower is better" };
// What a refusal may ask for, with the question for each.
const ASKED = { people: "People, with commas", sheet: "Sheet", encoding: "Encoding, such as cp1251", decimal: "Decimal mark: . or ,", dates: "Order of dates: day-first or month-first", scores: "Scores, as in yes=2,maybe=1", same: "Same names, as in Robtics=Robotics" };
const ADDED_TO = ["role", "debts", "tie", "same", "ignore"]; // options that are lists
const COUNTS = ["copies", "load", "min_copies", "min_load", "per_period", "repeat", "rest"];

export class Reading {
  // `adopt(table, picture, again)` takes what was read.
  constructor(adopt) {
    Object.assign(this, { adopt, source: null, options: {}, meanings: {} });
    $("asking").onsubmit = (event) => (event.preventDefault(), this.settle([[this.asks, $("asked").value]]));
  }

  afresh(source) {
    Object.assign(this, { source, options: {}, taken: false });
    return this.read();
  }

  // Each setting is an option of the reader and its value, which is null for a switch.
  settle(settings) {
    for (const [option, value] of settings) {
      if (option in DIRECTIONS) for (const key of Object.keys(DIRECTIONS)) delete this.options[key];
      this.options[option] = ADDED_TO.includes(option) ? [...(this.options[option] ?? []), ...value.split(/,(?! )/)] : COUNTS.includes(option) ? Number(value) : (value ?? true);
    }
    return this.read();
  }

  async read() {
    const [focused, again] = [document.activeElement?.id, this.taken];
    try {
      const { table, picture } = await call("read", { ...this.source, options: this.options, forgiving: true });
      await this.adopt(table, picture, this.taken || this.source.joining);
      if (again) $("understood").open = true;
      this.taken = true;
    } catch (error) {
      this.draw(error.picture ?? { notes: [], columns: [], rows: [] }, true, error.asks);
      $("understood").open = true;
      say($("read-error"), error.message);
      const offer = ({ settings, text }) => element("li", {}, `${text[0].toUpperCase()}${text.slice(1)}. `, button("Read it this way", () => this.settle(settings)));
      $("readings").replaceChildren(...(error.readings ?? []).map(offer));
      $("read-error").scrollIntoView({ block: "center" });
      if (error.asks) return $("asked").focus();
    }
    if (focused?.startsWith("reading-")) $(focused)?.focus();
  }

  draw(picture, visible, asks = null) {
    $("reading").hidden = !visible || !picture;
    if ($("reading").hidden) return;
    const of = (...kinds) => picture.notes.filter(({ kind }) => kinds.includes(kind));
    $("understood").querySelector("summary").textContent = of("summary")[0]?.text ?? "How it is being read";
    $("understood").open = of("warning", "guess").length > 0;
    $("guesses").replaceChildren(...of("guess").map((guess) => this.guess(guess)));
    $("notes").replaceChildren(...of("warning", "detail", "unused").map(({ text }) => element("li", {}, text[0].toUpperCase() + text.slice(1))));
    $("picture").replaceChildren(...(this.source && picture.columns.length ? this.sheet(picture) : []));
    $("readings").replaceChildren();
    $("main-file").replaceChildren(...(this.source?.more?.length && !this.source.joining ? [this.mainFile()] : []));
    this.asks = (asks in ASKED && asks) || ("people" in this.options && this.source ? "people" : null);
    $("asking").hidden = !this.asks;
    $("asked-label").textContent = ASKED[this.asks] ?? "";
    $("asked").value = this.options[this.asks] ?? "";
    say($("read-error"), null);
  }

  mainFile() {
    const { more, ...main } = this.source;
    const files = [main, ...more];
    return element("label", {}, "The preferences are in ", menu("file", files.map(({ name }) => name), "0", (k) => this.afresh(withFirst(files, Number(k)))));
  }

  guess({ text, taken, otherwise, instead }) {
    const answers = [button("That is right", () => this.settle(taken)), instead.length > 0 && button(`No, ${otherwise}`, () => this.settle(instead))];
    return element("li", {}, element("b", {}, "A guess. "), text, this.source && element("div", { className: "bar start" }, ...answers));
  }

  sheet({ layout, layouts, direction, columns, rows }) {
    const whole = [
      element("label", {}, "Each row is", menu("layout", layouts, layout, (value) => ((this.options.role = []), this.settle([["layout", value]])))),
      direction && element("label", {}, "The numbers are", menu("direction", DIRECTIONS, direction, (value) => this.settle([[value, null]]))),
    ];
    const across = (make) => element("tr", {}, ...columns.map(make));
    const table = element(
      "table",
      {},
      element("thead", {}, across((part) => element("td", { className: part.guessed ? "guessed" : "" }, this.role(part))), across(({ cells, place }) => element("th", { scope: "col" }, cells[0] || place))),
      element("tbody", {}, ...columns[0].cells.slice(1).map((_, r) => across(({ cells }) => element("td", {}, cells[r + 1])))),
    );
    const odd = rows.map((part) => element("label", { className: part.guessed ? "guessed" : "" }, describe(part), this.role(part)));
    return [element("div", { className: "fields" }, ...whole), element("div", { className: "slide", tabIndex: 0, role: "group", "aria-label": "The top of the sheet" }, table), element("div", { className: "fields" }, ...odd)];
  }

  role(part) {
    const select = menu(part.place, { [part.role]: part.role, ...this.meanings }, part.role, (value) => this.settle([["role", `${part.place}=${value}`]]));
    select.setAttribute("aria-label", describe(part));
    return select;
  }
}

export const withFirst = (files, k) => ({ ...files[k], more: files.filter((_, other) => other !== k) });
const describe = ({ place, heading }) => (heading ? `“${heading}” (${place}) is` : `${place} is`);

function menu(id, choices, chosen, change) {
  const options = Object.entries(choices).map(([value, text]) => element("option", { value, selected: value === chosen }, text));
  return element("select", { id: `reading-${id}`, onchange: ({ target }) => change(target.value) }, ...options);
}
