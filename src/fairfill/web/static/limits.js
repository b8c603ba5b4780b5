// The table of further limits, with the headings of a sheet called Limits.

import { $, button, element, say } from "./dom.js";

const HINTS = { Name: "Dr Hale", "For each": "", People: "everyone", Items: "all, or Group=Science", Counting: "items", "At least": "", "At most": "", "Or none": "" };
const MENUS = { "For each": { "": "in all", person: "person", item: "item" }, "Or none": { "": "no", yes: "yes" }, Counting: { "": "items", Credits: "credits" } };

export class Limits {
  // `edit(change, key)` applies a change to the table.
  constructor(state, edit) {
    Object.assign(this, { state, edit });
    $("add-limit").onclick = () => {
      edit((table) => (table.limits ??= []).push({}));
      this.draw();
      $(`limit-${state.table.limits.length - 1}-Name`).focus();
    };
  }

  draw() {
    const rows = this.state.table.limits ?? [];
    const head = element("tr", {}, ...Object.keys(HINTS).map((heading) => element("th", { scope: "col" }, heading)), element("td"));
    $("limit-rows").replaceChildren(...(rows.length ? [element("table", {}, element("thead", {}, head), element("tbody", {}, ...rows.map((row, k) => this.row(row, k))))] : []));
    $("further-limits").open ||= rows.length > 0;
    say($("limit-error"), null);
  }

  row(row, k) {
    const control = (heading) => {
      const id = `limit-${k}-${heading}`;
      const shared = { id, "aria-label": `Limit ${k + 1}: ${heading}`, oninput: ({ target }) => (this.edit(() => (row[heading] = target.value), id), say($("limit-error"), null)) };
      if (!(heading in MENUS)) return element("input", { ...shared, value: row[heading] ?? "", placeholder: HINTS[heading], className: heading.startsWith("At") ? "short" : "" });
      const menu = { [row[heading] ?? ""]: row[heading], ...MENUS[heading] }; // a file may count by a heading of its own
      return element("select", shared, ...Object.entries(menu).map(([value, text]) => element("option", { value, selected: value === (row[heading] ?? "") }, text)));
    };
    const remove = () => (this.edit(({ limits }) => limits.splice(k, 1)), this.draw(), $("add-limit").focus());
    const cross = button("×", remove, { className: "quiet", "aria-label": `Remove limit ${k + 1}` });
    return element("tr", {}, ...Object.keys(HINTS).map((heading) => element("td", {}, control(heading))), element("td", {}, cross));
  }

  showError(k, text) {
    $("further-limits").open = true;
    say($("limit-error"), text);
    $(`limit-${k}-Name`).focus();
  }
}
