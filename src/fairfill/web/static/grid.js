// The editable table. Cells hold text as typed; the server decides what it means.

import { $, element, picker, say } from "./dom.js";

const ROWS = 50;
const COLUMNS = 12;

export const newPerson = () => ({ name: "", share: "", load: "" });
export const newItem = (people) => ({ name: "", values: Array(people).fill(""), copies: "", assigned: [], forbidden: [] });
const cellId = ({ field, item, person }) => `cell-${field}-${item ?? ""}-${person ?? ""}`;

export class Grid {
  // `edit(change, key)` applies a change to the table; changes with the same key are one step of undo.
  constructor(state, edit) {
    Object.assign(this, { state, edit, firstRow: 0, firstColumn: 0 });
    $("grid").onkeydown = (event) => this.navigate(event);
  }

  get table() {
    return this.state.table;
  }

  personName(i) {
    return this.table.people[i].name || `person ${i + 1}`;
  }

  itemName(g) {
    return this.table.items[g].name || `item ${g + 1}`;
  }

  restructure(change, focus) {
    this.edit(change);
    this.draw(focus);
  }

  draw(focus) {
    const { people, items } = this.table;
    const within = (first, wanted, size, length) => Math.floor(Math.max(0, Math.min(wanted ?? first, length - 1)) / size) * size;
    this.firstRow = within(this.firstRow, focus?.item, ROWS, items.length);
    this.firstColumn = within(this.firstColumn, focus?.person, COLUMNS, people.length);
    const rows = [...items.keys()].slice(this.firstRow, this.firstRow + ROWS);
    const columns = [...people.keys()].slice(this.firstColumn, this.firstColumn + COLUMNS);
    const caption = (text, scope) => element("th", { className: "caption", scope }, text);
    const extra = ["Already promised to", ...(this.state.more ? ["Not for", "Copies"] : [])];
    const footer = (field, text, hint) =>
      element("tr", {}, caption(text, "row"), ...columns.map((i) => element("td", {}, this.input({ field, person: i }, people[i], field, hint))));
    $("grid").replaceChildren(
      element("thead", {}, element("tr", {}, caption("Item", "col"), ...columns.map((i) => this.head(i)), ...extra.map((text) => caption(text, "col")))),
      element("tbody", {}, ...rows.map((g) => this.row(g, columns))),
      element("tfoot", {}, ...(this.state.more ? [footer("share", "Share", "equal"), footer("load", "Most items", "any")] : [])),
    );
    this.label();
    $("pager").replaceChildren(...this.pages("Items", "firstRow", ROWS, items.length), ...this.pages("People", "firstColumn", COLUMNS, people.length));
    say($("cell-error"), null);
    if (focus) $(cellId(focus))?.focus();
  }

  pages(noun, key, size, length) {
    if (length <= size) return [];
    const starts = Array.from({ length: Math.ceil(length / size) }, (_, k) => k * size);
    const options = starts.map((start) => element("option", { value: start, selected: start === this[key] }, `${start + 1} to ${Math.min(start + size, length)}`));
    const onchange = (event) => {
      this[key] = Number(event.target.value);
      this.draw();
      $(key).focus();
    };
    return [element("label", {}, ` ${noun} `, element("select", { id: key, onchange }, ...options))];
  }

  // Labels and lists of people follow the names as they are typed.
  label() {
    for (const input of $("grid").querySelectorAll("input")) {
      const { field, item, person } = input.cell;
      const [what, who] = [item === undefined ? null : this.itemName(item), person === undefined ? null : this.personName(person)];
      const texts = {
        name: item === undefined ? `Name of person ${person + 1}` : `Name of item ${item + 1}`,
        value: `${what} to ${who}`,
        share: `Share of ${who}`,
        load: `Most items for ${who}`,
        copies: `Copies of ${what}`,
      };
      input.setAttribute("aria-label", texts[field]);
    }
    for (const cell of $("grid").querySelectorAll("td.people")) cell.replaceChildren(...this.lists(cell.field, cell.item));
  }

  input(cell, holder, key, placeholder = "") {
    const input = element("input", { id: cellId(cell), cell, value: holder[key], placeholder, autocomplete: "off" });
    if (cell.field === "value" && this.table.kind === "ticks") {
      Object.assign(input, { type: "checkbox", checked: !["", "0"].includes(holder[key].trim()) });
    } else if (cell.field !== "name") {
      input.className = "number";
    }
    input.oninput = () => {
      this.edit(() => (holder[key] = input.type === "checkbox" ? (input.checked ? "1" : "") : input.value), input.id);
      this.clearError();
      if (cell.field === "name") this.label();
    };
    input.onpaste = (event) => cell.field === "value" && this.paste(event, cell);
    return input;
  }

  // A block copied from a spreadsheet fills the cells from here on.
  paste(event, cell) {
    const lines = event.clipboardData.getData("text").replace(/[\r\n]+$/, "").split(/\r?\n/).map((line) => line.split("\t"));
    if (lines.length === 1 && lines[0].length === 1) return;
    event.preventDefault();
    this.restructure(({ people, items }) => {
      lines.forEach((line, r) => {
        while (cell.person + line.length > people.length) this.appendPerson();
        items[cell.item + r] ??= newItem(people.length);
        items[cell.item + r].values.splice(cell.person, line.length, ...line);
      });
    }, cell);
  }

  named(cell, holder, placeholder, remove) {
    const label = `Remove ${placeholder.toLowerCase()} ${(cell.item ?? cell.person) + 1}`;
    const onclick = () => this.restructure(remove, cell);
    const button = element("button", { className: "quiet remove", "aria-label": label, title: "Remove", onclick }, "×");
    return element("div", { className: "named" }, this.input(cell, holder, "name", placeholder), button);
  }

  head(i) {
    const remove = ({ people, items }) => {
      people.splice(i, 1);
      for (const item of items) {
        item.values.splice(i, 1);
        for (const key of ["assigned", "forbidden"]) item[key] = item[key].filter((j) => j !== i).map((j) => j - (j > i));
      }
    };
    return element("th", { scope: "col" }, this.named({ field: "name", person: i }, this.table.people[i], "Person", remove));
  }

  row(g, columns) {
    const item = this.table.items[g];
    const value = (i) => {
      const className = item.assigned.includes(i) ? "promised" : item.forbidden.includes(i) ? "barred" : "";
      return element("td", { className }, this.input({ field: "value", item: g, person: i }, item.values, i));
    };
    const people = (field) => element("td", { className: "people", field, item: g });
    const copies = this.input({ field: "copies", item: g }, item, "copies", "1");
    copies.onchange = () => this.label();
    return element(
      "tr",
      {},
      element("th", { scope: "row" }, this.named({ field: "name", item: g }, item, "Item", ({ items }) => items.splice(g, 1))),
      ...columns.map(value),
      people("assigned"),
      ...(this.state.more ? [people("forbidden"), element("td", {}, copies)] : []),
    );
  }

  // One list for each person chosen so far, and one more while there is room.
  lists(field, g) {
    const item = this.table.items[g];
    const chosen = item[field];
    const room = field === "forbidden" || chosen.length < (Number(item.copies) || 1);
    const others = [...this.table.people.keys()].filter((i) => !chosen.includes(i)).map((i) => [i, this.personName(i)]);
    return [...chosen, ...(room ? [null] : [])].map((current, k) => {
      const label = `${this.itemName(g)}: ${field === "assigned" ? "already promised to" : "not for"}${k ? ` (${k + 1})` : ""}`;
      const choose = (value) => this.restructure(() => chosen.splice(k, 1, ...(value === "nobody" ? [] : [Number(value)])), { field, item: g });
      const choices = current === null ? others : [...others, ["nobody", "nobody"]];
      const properties = { "aria-label": label, ...(k ? {} : { id: cellId({ field, item: g }) }) };
      return picker(properties, current === null ? "–" : this.personName(current), choices, choose);
    });
  }

  appendPerson() {
    this.table.people.push(newPerson());
    for (const item of this.table.items) item.values.push("");
  }

  addPerson() {
    this.restructure(() => this.appendPerson(), { field: "name", person: this.table.people.length });
  }

  addItem() {
    this.restructure(({ people, items }) => items.push(newItem(people.length)), { field: "name", item: this.table.items.length });
  }

  // Arrow keys and Enter move as in a spreadsheet; Enter on the last row adds one.
  navigate(event) {
    const input = event.target;
    if (!["name", "value"].includes(input.cell?.field)) return;
    const ticked = input.type === "checkbox";
    const atStart = ticked || input.selectionStart === 0;
    const atEnd = ticked || input.selectionEnd === input.value.length;
    const steps = { ArrowUp: [-1, 0], ArrowDown: [1, 0], Enter: [1, 0], ArrowLeft: atStart && [0, -1], ArrowRight: atEnd && [0, 1] };
    const step = steps[event.key];
    if (!step || event.shiftKey || event.isComposing) return;
    const [g, i] = [(input.cell.item ?? -1) + step[0], (input.cell.person ?? -1) + step[1]];
    if (g === this.table.items.length && event.key === "Enter") return this.addItem();
    if (g < -1 || i < -1 || g + i === -2 || g >= this.table.items.length || i >= this.table.people.length) return;
    event.preventDefault();
    const cell = { field: g < 0 || i < 0 ? "name" : "value", item: g < 0 ? undefined : g, person: i < 0 ? undefined : i };
    if (!$(cellId(cell))) this.draw(cell);
    $(cellId(cell)).focus();
    $(cellId(cell)).select();
  }

  showError(cell, text) {
    this.draw(cell);
    const input = $(cellId(cell));
    if (!input) return say($("cell-error"), text);
    input.setAttribute("aria-invalid", "true");
    input.setAttribute("aria-describedby", "why");
    input.closest("th, td").append(element("span", { id: "why", className: "error", role: "alert" }, text));
  }

  clearError() {
    $("why")?.remove();
    $("grid").querySelector("[aria-invalid]")?.removeAttribute("aria-invalid");
  }
}
