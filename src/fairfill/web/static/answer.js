// Shows what the server answered. Every sentence and verdict comes from there.

import { $, element, picker } from "./dom.js";

export function drawAnswer({ answer, offers, table }, { apply, move }) {
  $("answer").hidden = !answer;
  if (!answer) return;
  const { result } = answer;
  const troubled = result.status !== "found" || result.reason || result.alpha;
  $("verdict").className = `ff-verdict ${troubled && result.alpha !== 1 ? "ff-hard" : ""}`;
  const reopened = Object.entries(result.released ?? {}).map(([person, items]) => `Reopened: ${items.join(", ")}, which had been promised to ${person}.`);
  $("verdict").replaceChildren(element("h1", {}, answer.headline), ...[...answer.reasons, ...reopened, ...answer.notes].map((text) => element("p", {}, text)));

  const button = (remedy) => element("button", { onclick: () => apply(remedy) }, element("b", {}, remedy.title), element("span", {}, remedy.text));
  const heading = element("h2", {}, answer.remedies.length ? "What would help" : "Other ways to settle it");
  $("remedies").replaceChildren(...(offers.length ? [heading, element("div", { className: "remedies" }, ...offers.map(button))] : []));

  // Object keys that look like numbers lose their order, so the table gives it.
  const order = (name) => table.people.findIndex((person) => person.name.trim() === name);
  const people = Object.keys(result.allocation ?? {}).sort((a, b) => order(a) - order(b));
  $("division").hidden = !result.allocation;
  $("lots").replaceChildren(...people.map((person) => lot(answer, person, people, move)), ...leftOver(result));
  const findings = answer.verdict?.findings.filter((finding) => finding.requirement !== "rules") ?? [];
  $("holds").replaceChildren(
    ...answer.guarantees.map(({ outcome, text }, k) => {
      const why = outcome === "fails" && element("small", {}, findings[k].text);
      return element("li", { className: `ff-${outcome}` }, element("b", {}, outcome), element("span", {}, text, why));
    }),
  );
  $("optimality").textContent = answer.optimality ?? "";
  const readers = people.map((person) => element("option", { value: person }, `${person} only, without the others’ values`));
  $("reader").replaceChildren(element("option", { value: "" }, "everyone"), ...readers);
  $("details").innerHTML = answer.html; // escaped by the server's template
}

function lot({ result, frozen, cash }, person, people, move) {
  const own = (bundles) => (Object.hasOwn(bundles, person) ? bundles[person] : null);
  const rows = result.allocation[person].map((item) => {
    const takers = people.filter((other) => !result.allocation[other].includes(item)).map((other) => [other, other]);
    const control = own(frozen)?.includes(item)
      ? element("em", {}, "promised")
      : picker({ "aria-label": `Give ${item} to`, item }, "give to…", takers, (taker) => move(item, person, taker));
    return element("li", {}, element("span", {}, item), control);
  });
  if (own(cash)) rows.push(element("li", {}, element("b", {}, `${own(cash)} in cash`)));
  if (!rows.length) rows.push(element("li", { className: "ff-quiet" }, "nothing"));
  return element("section", { "aria-label": person }, element("h3", {}, person), element("ul", {}, ...rows));
}

function leftOver(result) {
  const rows = Object.entries(result.left_over ?? {}).map(([item, { copies, why }]) => element("li", {}, `${item} (${copies}): ${why}`));
  return rows.length ? [element("section", {}, element("h3", {}, "Left over"), element("ul", {}, ...rows))] : [];
}
