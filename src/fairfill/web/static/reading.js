// Reading a file or a paste, and the form for saying how it should be read.

import { call } from "./api.js";
import { $, element, say } from "./dom.js";

// Messages name the command's flags; here those are the fields of the form.
const plain = (text) =>
  text
    .replace(/ \(--[^)]*\)| --role changes that\.| To keep it whole, use --role.*/g, "")
    .replace(/--role( "[^"]*"| \S+=\S+)?/g, "the list of rows and columns below")
    .replace(/--([a-z-]+)\b/g, "“$1” below");

export class Reading {
  // `adopt(table, notes, again)` takes what was read.
  constructor(adopt) {
    Object.assign(this, { adopt, source: null, roles: [], overrides: new Map(), choices: [] });
    $("options").onsubmit = (event) => {
      event.preventDefault();
      const typed = [...new FormData($("options"))].map(([key, value]) => [key, $("options").elements[key].type === "checkbox" || value]);
      this.read({ ...Object.fromEntries(typed), role: [...this.overrides].map(([place, role]) => `${place}=${role}`) });
    };
  }

  afresh(source) {
    $("options").reset();
    Object.assign(this, { source, roles: [], overrides: new Map(), taken: false });
    return this.read({});
  }

  async read(options) {
    try {
      const { table, notes, roles } = await call("read", { ...this.source, options });
      this.roles = roles;
      this.adopt(table, notes, this.taken);
      this.taken = true;
    } catch (error) {
      this.draw(["Settings for reading it"], true);
      $("understood").open = error.message.includes("--");
      say($("read-error"), plain(error.message));
      $("read-error").scrollIntoView({ block: "center" });
      if (!error.message.includes("Add --people")) return;
      say($("read-error"), "The list is read. Who takes part?");
      $("options").classList.add("who");
      $("options").elements.people.focus();
    }
  }

  draw(notes, visible) {
    $("reading").hidden = !visible || !notes.length;
    $("understood").querySelector("summary").textContent = notes[0]?.replace(/: (valuations|approvals|rankings) of /, ": ") ?? "";
    $("understood").open = notes.some((note) => /^(Warning|Skipped)/.test(note) && !note.includes("has no values"));
    $("notes").replaceChildren(...notes.slice(1).filter((note) => !note.includes("has no values")).map((note) => element("li", {}, plain(note))));
    $("options").hidden = !this.source;
    $("options").classList.remove("who");
    $("roles").replaceChildren(...this.roles.map((casting) => this.role(casting)));
    say($("read-error"), null);
  }

  role({ place, heading, role }) {
    const options = [...new Set([role, ...this.choices])].map((name) => element("option", { value: name, selected: name === role }, name));
    const select = element("select", { onchange: () => this.overrides.set(place, select.value) }, ...options);
    return element("label", {}, heading ? `“${heading}” (${place}) is` : `${place} is`, select);
  }
}
