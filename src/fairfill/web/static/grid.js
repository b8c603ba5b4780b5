// The editable table on the screen.

import { choose } from "./chooser.js";
import { $, button, element, matches, pager, say } from "./dom.js";
import { appendPerson, block, hasPreamble, isEmpty, isHeaded, newItem, pasteBlock, removePerson, tidy, transposed } from "./table.js";
import { labelsOf, shownFields, taskOf } from "./tasks.js";

const ROWS = 100;
const COLUMNS = 12;
const FILTERED_FROM = 12; // items
const LISTS = { assigned: "forbidden", forbidden: "assigned" }; // each with the list that it excludes
const PEERS = ["friends", "apart"]; // they name other people
const HINTS = { copies: "1", share: "equal", load: "any", budget: "any", date: "2027-03-01" };
const FOR_ALL = ["copies", "load", "least"];
const NUMERIC = ["value", "copies", "least", "parts", "credits", "appraisal", "price", "owed", "share", "load", "priority", "had", "budget"];
const WIDEST_NAME = 40; // characters that a box grows to

const cellId = ({ field, item, person }) => ((item ?? person ?? null) === null ? field : `cell-${field}-${item ?? ""}-${person ?? ""}`);

const peersIn = (text = "") => text.split(";").map(tidy).filter(Boolean);

export class Grid {
  // `edit(change, key)` applies a change to the table; changes with the same key are one step of undo.
  // `read(text)` takes a whole table in place of this one.
  constructor(state, edit, read) {
    Object.assign(this, { state, edit, read, firstRow: 0, firstColumn: 0 });
    $("grid").onkeydown = (event) => this.navigate(event);
    $("filter").oninput = () => this.draw();
  }

  get table() {
    return this.state.table;
  }

  get words() {
    return taskOf(this.table);
  }

  personName(i) {
    return this.table.people[i].name || `${this.words.person.toLowerCase()} ${i + 1}`;
  }

  itemName(g) {
    return this.table.items[g].name || `${this.words.item.toLowerCase()} ${g + 1}`;
  }

  restructure(change, focus) {
    this.edit(change);
    this.draw(focus);
  }

  // With many people it is they who are in the rows.
  get turned() {
    const { people, items } = this.table;
    return people.length > COLUMNS && people.length > items.length;
  }

  // The table's two sides, as the rows and then the columns.
  get sides() {
    const { words, table, state } = this;
    const side = (key, list) => ({ key, list, labels: labelsOf(table, key), noun: words[key], lines: table[list], fields: shownFields(state, key) });
    const sides = [side("item", "items"), side("person", "people")];
    return this.turned ? sides.reverse() : sides;
  }

  matching(lines) {
    return [...lines.entries()].filter(([, { name, about }]) => matches(`${name} ${about ?? ""}`, $("filter").value)).map(([k]) => k);
  }

  draw(focus) {
    const [down, across] = this.sides;
    const wanted = focus?.[down.key];
    if (wanted >= 0 && !this.matching(down.lines).includes(wanted)) $("filter").value = "";
    this.rows = this.matching(down.lines);
    const within = (first, wanted, size, length) => Math.floor(Math.max(0, Math.min(wanted ?? first, length - 1)) / size) * size;
    this.firstRow = within(this.firstRow, this.rows.includes(wanted) ? this.rows.indexOf(wanted) : null, ROWS, this.rows.length);
    this.firstColumn = within(this.firstColumn, focus?.[across.key], COLUMNS, across.lines.length);
    const columns = [...across.lines.keys()].slice(this.firstColumn, this.firstColumn + COLUMNS);
    const caption = (text, scope) => element("th", { className: "caption", scope }, text);
    const row = (r) => element("tr", {}, this.head(down, r, "row"), ...columns.map((c) => this.value({ [down.key]: r, [across.key]: c })), ...down.fields.map((field) => this.rule(down, r, field)));
    const footer = (field) => element("tr", {}, caption(across.labels[field], "row"), ...columns.map((c) => this.rule(across, c, field)));
    $("grid").replaceChildren(
      element("thead", {}, element("tr", {}, caption(down.noun, "col"), ...columns.map((c) => this.head(across, c, "col")), ...down.fields.map((field) => caption(down.labels[field], "col")))),
      element("tbody", {}, ...this.rows.slice(this.firstRow, this.firstRow + ROWS).map(row)),
      element("tfoot", {}, ...across.fields.map(footer)),
    );
    this.label();
    const go = (key) => (first) => ((this[key] = first), this.draw());
    const plural = ({ key, noun }) => (key === "person" ? "people" : `${noun.toLowerCase()}s`);
    $("pager").replaceChildren(
      ...pager("rows", plural(down), this.firstRow, ROWS, this.rows.length, go("firstRow")),
      ...pager("columns", plural(across), this.firstColumn, COLUMNS, across.lines.length, go("firstColumn")),
    );
    $("filter").hidden = down.lines.length < FILTERED_FROM && !$("filter").value;
    $("for-all").replaceChildren(...[down, across].flatMap(({ fields, labels, list, noun }) => this.forAll(fields, labels, list, noun)));
    say($("cell-error"), this.rows.length || !down.lines.length ? null : "Nothing matches the filter.");
    if (focus) ($(cellId(focus)) ?? $("add-item")).focus();
  }

  forAll(fields, labels, lines, noun) {
    return fields.filter((field) => FOR_ALL.includes(field)).map((field) => {
      const id = `all-${lines}-${field}`;
      const oninput = ({ target }) => {
        this.edit((table) => (((table.defaults ??= {})[lines] ??= {})[field] = target.value), id);
        for (const input of $("grid").querySelectorAll("input")) if (input.cell.field === field) input.placeholder = this.hint(input.cell);
      };
      const input = element("input", { id, className: "short", inputMode: "numeric", value: this.table.defaults?.[lines]?.[field] ?? "", oninput });
      const whom = this.table[lines].some((line) => line[field]) ? " with none in the table" : "";
      return element("label", {}, `${labels[field]}, for every ${noun.toLowerCase()}${whom} `, input);
    });
  }

  // Labels follow the names as they are typed.
  label() {
    const { item: itemNoun, person: personNoun } = this.words;
    const [columns, rows] = [labelsOf(this.table, "item"), labelsOf(this.table, "person")];
    for (const control of $("grid").querySelectorAll("input, .people button")) {
      const { field, item, person } = control.cell;
      let text = item === undefined ? `${rows[field]}: ${this.personName(person)}` : `${this.itemName(item)}: ${columns[field]?.toLowerCase()}`;
      if (field === "value") text = `${this.itemName(item)} to ${this.personName(person)}`;
      if (field === "name") text = `Name of ${(item === undefined ? personNoun : itemNoun).toLowerCase()} ${(item ?? person) + 1}`;
      if (control.tagName === "BUTTON") {
        const names = field in LISTS ? this.table.items[item][field].map((i) => this.personName(i)) : peersIn(this.table.people[person][field]);
        control.textContent = names.length > 3 ? `${names.length} people` : names.join(", ") || "–";
        text += ` ${names.length ? control.textContent : "nobody"}`;
      }
      control.setAttribute("aria-label", text);
    }
  }

  hint({ field, item }) {
    return this.table.defaults?.[item === undefined ? "people" : "items"]?.[field] || (HINTS[field] ?? "");
  }

  input(cell, holder, key, placeholder = this.hint(cell)) {
    const wordy = !NUMERIC.includes(cell.field);
    const input = element("input", { id: cellId(cell), cell, value: holder[key] ?? "", placeholder, autocomplete: "off" });
    if (cell.field === "value" && this.table.kind === "ticks") {
      Object.assign(input, { type: "checkbox", checked: !["", "0"].includes(holder[key].trim()) });
    } else {
      input.className = wordy ? "" : "number";
    }
    const fit = () => wordy && (input.style.minWidth = `${Math.min(Math.max(input.value.length, 8) + 3, WIDEST_NAME)}ch`);
    fit();
    input.oninput = () => {
      this.edit(() => (holder[key] = input.type === "checkbox" ? (input.checked ? "1" : "") : input.value), input.id);
      this.clearError();
      fit();
      if (cell.field === "name") this.label();
    };
    input.onpaste = (event) => this.paste(event, cell);
    return input;
  }

  paste(event, cell) {
    const text = event.clipboardData.getData("text");
    const rows = block(text);
    if (rows.flat().length <= 1) return;
    event.preventDefault();
    if (cell.field === "name" && cell.item === 0 && (hasPreamble(rows) || (isEmpty(this.table) && isHeaded(rows)))) return this.read(text);
    const [filled, visible] = [structuredClone(this.table), $("filter").value.trim() ? { [this.sides[0].key]: this.rows } : {}];
    if (!pasteBlock(filled, this.turned ? transposed(rows) : rows, cell, visible)) {
      return say($("cell-error"), "The block has more rows than the filter shows from here on, so nothing was pasted. Clear the filter, or copy fewer rows.");
    }
    this.restructure((table) => Object.assign(table, filled), cell);
  }

  named(cell, holder, noun, remove) {
    const label = `Remove ${noun.toLowerCase()} ${(cell.item ?? cell.person) + 1}`;
    const cross = button("×", () => this.restructure(remove, cell), { className: "quiet remove", "aria-label": label, title: "Remove" });
    return element("div", { className: "named" }, this.input(cell, holder, "name", noun), cross);
  }

  head({ key, lines, noun }, k, scope) {
    const remove = key === "person" ? (table) => removePerson(table, k) : ({ items }) => items.splice(k, 1);
    return element("th", { scope }, this.named({ field: "name", [key]: k }, lines[k], noun, remove));
  }

  value({ item, person }) {
    const { assigned, forbidden, values } = this.table.items[item];
    const className = assigned.includes(person) ? "promised" : forbidden.includes(person) ? "barred" : "";
    return element("td", { className }, this.input({ field: "value", item, person }, values, person));
  }

  rule({ key, lines }, k, field) {
    if (key === "person" && PEERS.includes(field)) return this.peers({ field, person: k });
    return field in LISTS ? this.people({ field, item: k }) : element("td", {}, this.input({ field, [key]: k }, lines[k], field));
  }

  people(cell) {
    const { field } = cell;
    const item = this.table.items[cell.item];
    const open = () =>
      choose({
        title: `${this.itemName(cell.item)}: ${this.words.columns[field].toLowerCase()}`,
        choices: [...this.table.people.keys()].filter((i) => !item[LISTS[field]].includes(i)).map((i) => [i, this.personName(i)]),
        chosen: item[field],
        most: field === "assigned" ? Number(item.copies) || 1 : Infinity,
        done: (chosen) => this.restructure(() => (item[field] = chosen.sort((a, b) => a - b)), cell),
      });
    return element("td", { className: "people" }, button("", open, { id: cellId(cell), cell, "aria-haspopup": "dialog" }));
  }

  peers(cell) {
    const { field } = cell;
    const person = this.table.people[cell.person];
    const open = () => {
      const others = this.table.people.filter((other) => other !== person && other.name.trim()).map(({ name }) => tidy(name));
      choose({
        title: `${this.personName(cell.person)}: ${labelsOf(this.table, "person")[field].toLowerCase()}`,
        choices: [...new Set([...others, ...peersIn(person[field])])].map((name) => [name, name]),
        chosen: peersIn(person[field]),
        done: (chosen) => this.restructure(() => (person[field] = chosen.join("; ")), cell),
      });
    };
    return element("td", { className: "people" }, button("", open, { id: cellId(cell), cell, "aria-haspopup": "dialog" }));
  }

  addPerson() {
    this.restructure(appendPerson, { field: "name", person: this.table.people.length });
  }

  addItem() {
    $("filter").value = "";
    this.restructure(({ people, items }) => items.push(newItem(people.length)), { field: "name", item: this.table.items.length });
  }

  // Arrow keys and Enter move as in a spreadsheet; Enter on the last row adds one, and Escape leaves the table.
  navigate(event) {
    const input = event.target;
    if (event.key === "Escape") return $("add-item").focus();
    if (!["name", "value"].includes(input.cell?.field)) return;
    const ticked = input.type === "checkbox";
    const atStart = ticked || input.selectionStart === 0;
    const atEnd = ticked || input.selectionEnd === input.value.length;
    const steps = { ArrowUp: [-1, 0], ArrowDown: [1, 0], Enter: [1, 0], ArrowLeft: atStart && [0, -1], ArrowRight: atEnd && [0, 1] };
    const step = steps[event.key];
    if (!step || event.shiftKey || event.isComposing) return;
    const [down, across] = this.sides;
    const [place, c] = [this.rows.indexOf(input.cell[down.key]) + step[0], (input.cell[across.key] ?? -1) + step[1]];
    if (place === this.rows.length && event.key === "Enter") return this.turned ? this.addPerson() : this.addItem();
    if (place < -1 || c < -1 || place + c === -2 || place >= this.rows.length || c >= across.lines.length) return;
    event.preventDefault();
    const cell = { field: place < 0 || c < 0 ? "name" : "value", [down.key]: this.rows[place], [across.key]: c < 0 ? undefined : c };
    if (!$(cellId(cell))) this.draw(cell);
    $(cellId(cell)).focus();
    $(cellId(cell)).select();
  }

  showError({ field, item, person }, text) {
    const cell = { field, item: item ?? undefined, person: person ?? undefined };
    $(cellId(cell))?.closest("details")?.setAttribute("open", "");
    this.draw(cell);
    const input = $(cellId(cell));
    if (!input?.closest("table")) return say($("cell-error"), text);
    input.setAttribute("aria-invalid", "true");
    input.setAttribute("aria-describedby", "why");
    input.closest("th, td").append(element("span", { id: "why", className: "error", role: "alert" }, text));
  }

  clearError() {
    $("why")?.remove();
    $("grid").querySelector("[aria-invalid]")?.removeAttribute("aria-invalid");
  }
}
