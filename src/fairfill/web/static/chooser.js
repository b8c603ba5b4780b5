// Choosing people, in a dialog. A list that acts as soon as an arrow key is pressed would trap the keyboard.

import { $, button, element, matches } from "./dom.js";

const FILTERED_FROM = 10;

// `choices` are [value, name]. With `chosen` they are ticked, and `done` gets them all; otherwise it gets the one pressed.
export function choose({ title, choices, chosen, most = Infinity, done }) {
  const ticked = new Set(chosen);
  const finish = (answer) => ($("chooser").close(), done(answer));
  const row = ([value, name]) => {
    if (!chosen) return button(name, () => finish(value));
    if (most === 1) return button(name, () => finish([value]), { "aria-pressed": ticked.has(value) });
    const onchange = ({ target }) => (target.checked ? ticked.add(value) : ticked.delete(value));
    return element("label", { className: "tick" }, element("input", { type: "checkbox", checked: ticked.has(value), onchange }), name);
  };
  const list = element("div", { className: "names" });
  const fill = (filter) => list.replaceChildren(...choices.filter(([, name]) => matches(name, filter)).map(row));
  fill("");
  $("chooser").replaceChildren(
    element("h2", { id: "chooser-title" }, title),
    choices.length >= FILTERED_FROM ? element("input", { type: "search", "aria-label": "Find a name", placeholder: "Find a name", oninput: ({ target }) => fill(target.value) }) : "",
    choices.length ? list : element("p", {}, "There is nobody else who may have it."),
    element(
      "p",
      { className: "bar" },
      chosen && most !== 1 ? button("Done", () => finish([...ticked]), { className: "primary" }) : null,
      chosen ? button("Nobody", () => finish([])) : null,
      button("Close", () => $("chooser").close(), { className: "quiet" }),
    ),
  );
  $("chooser").showModal();
}
