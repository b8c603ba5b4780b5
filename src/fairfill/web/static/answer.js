// Shows what the server answered. Every sentence and verdict comes from there.

import { choose } from "./chooser.js";
import { $, button, element, matches, pager } from "./dom.js";
import { taskOf } from "./tasks.js";

const LOTS = 12; // on the screen at once
const HOLDINGS = 10; // of one lot, until all are asked for
const HOLDERS = 25; // rows of the view by item

export class Answer {
  constructor(state, move) {
    Object.assign(this, { state, move, first: 0, opened: new Set() });
    $("find").oninput = $("by-item").onchange = () => ((this.first = 0), this.drawLots());
  }

  draw() {
    const { answer, table } = this.state;
    $("answer").hidden = !answer;
    if (!answer) return;
    const { result } = answer;
    const troubled = answer.troubled || result.status !== "found" || answer.guarantees.some(({ outcome }) => outcome === "fails") || (result.alpha !== 1 && (result.reason || result.alpha));
    $("verdict").className = `ff-verdict ${troubled ? "ff-hard" : ""}`;
    const reopened = Object.entries(result.released ?? {}).map(([person, items]) => `Reopened: ${items.join(", ")}, which had been promised to ${person}.`);
    const findings = answer.verdict?.findings.filter((finding) => finding.requirement !== "rules") ?? [];
    const complaint = findings.filter(({ holds }) => holds === false).slice(0, answer.reasons.length ? 0 : 1).map(({ text }) => text);
    const lines = [...answer.reasons, ...complaint, ...reopened, ...answer.notes];
    $("verdict").replaceChildren(element("h2", { className: "ff-headline" }, answer.headline), ...lines.map((text) => element("p", {}, text)));
    $("division").hidden = !result.allocation;
    $("find").hidden = answer.lots.length <= LOTS && answer.holders.length <= HOLDERS;
    $("by-item").parentNode.hidden = !answer.holders.length;
    $("by-item-label").textContent = taskOf(table).holders ?? "By item";
    $("view").innerHTML = answer.view ?? ""; // escaped by the server's template
    $("theory").open = Boolean(answer.verdict) || this.state.wanted.length > 0;
    $("charts").hidden = !answer.html.trim();
    this.drawLots();
    $("payments").hidden = !answer.payments.length;
    $("payments").querySelector("ul").replaceChildren(...answer.payments.map((text) => element("li", {}, text)));
    $("holds").replaceChildren(
      ...answer.guarantees.map(({ outcome, plain, label }, k) => {
        const why = outcome === "fails" && findings[k] && element("em", {}, findings[k].text);
        return element("li", { className: `ff-${outcome}` }, element("b", {}, outcome), element("span", {}, `${plain}. `, element("small", {}, label), why));
      }),
    );
    $("optimality").textContent = answer.optimality ?? "";
    $("details").innerHTML = answer.html; // escaped by the server's template
  }

  drawLots() {
    const { lots, holders, result } = this.state.answer;
    const byItem = $("by-item").checked && holders.length > 0;
    const filter = $("find").hidden ? "" : $("find").value;
    const all = byItem ? holders.filter((row) => matches(row.flat().join(" "), filter)) : lots.filter((lot) => matches([lot.person, ...lot.holdings.map(({ label }) => label)].join(" "), filter));
    const size = byItem ? HOLDERS : LOTS;
    if (this.first >= all.length) this.first = 0;
    const some = all.slice(this.first, this.first + size);
    const row = ([item, people]) => element("tr", {}, element("th", { scope: "row" }, item), element("td", {}, people.join(", ") || "nobody"));
    $("lots").className = byItem ? "" : "ff-people";
    $("lots").replaceChildren(...(byItem ? [element("table", { className: "ff-lots" }, ...some.map(row))] : some.map((lot) => this.lot(lot))));
    $("lots-pager").replaceChildren(...pager("lots", byItem ? "items" : "people", this.first, size, all.length, (first) => ((this.first = first), this.drawLots())));
    const left = Object.entries(result.left_over ?? {}).map(([item, { copies }]) => `${item} (${copies})`);
    $("left-over").textContent = left.length ? `Left over: ${left.slice(0, HOLDERS).join(", ")}${left.length > HOLDERS ? ` and ${left.length - HOLDERS} more` : ""}.` : "";
  }

  lot({ person, holdings, payment, sentences }) {
    const whole = this.opened.has(person) || holdings.length <= HOLDINGS + 1;
    const rows = holdings.slice(0, whole ? undefined : HOLDINGS).map((holding) => element("li", {}, element("span", {}, holding.label), this.control(holding, person)));
    const showAll = () => (this.opened.add(person), this.drawLots(), this.focus(holdings[HOLDINGS].item));
    if (!whole) rows.push(element("li", {}, button(`Show all ${holdings.length}`, showAll, { className: "quiet" })));
    if (payment) rows.unshift(element("li", {}, element("b", {}, payment)));
    if (!rows.length) rows.push(element("li", { className: "ff-quiet" }, "nothing", this.state.answer.task === "places" && this.placing(person, null)));
    const why = sentences.length > 0 && element("details", {}, element("summary", {}, `How it looks to ${person}`), ...sentences.map((text) => element("p", {}, text)));
    return element("section", { "aria-label": person }, element("h3", {}, person), element("ul", {}, ...rows), why);
  }

  control({ item, note, move }, giver) {
    if (!move) return note ? element("em", {}, taskOf(this.state.table).fixed) : null;
    if (this.state.answer.task === "places") return this.placing(giver, item);
    const open = () => {
      const able = this.state.answer.lots.filter(({ person, holdings }) => !move.barred.includes(person) && holdings.every((held) => held.item !== item));
      choose({ title: `Give ${move.items.join(" and ")} to`, choices: able.map(({ person }) => [person, person]), done: (taker) => this.move({ items: move.items, giver, taker }) });
    };
    const control = (text, act, label) => button(text, act, { className: "quiet", item, "aria-label": label, "aria-haspopup": "dialog" });
    const swap = () => choose({ title: `Swap ${move.items.join(" and ")} for`, choices: this.swaps(giver, move), done: (steps) => this.move(...steps) });
    return element("span", {}, control("give to…", open, `Give ${item} to…`), control("swap…", swap, `Swap ${item} for…`));
  }

  swaps(giver, move) {
    const { lots, result } = this.state.answer;
    const mayTake = (person, { items, barred }) => !barred.includes(person) && !items.some((item) => result.allocation[person].map(String).includes(String(item)));
    return lots
      .filter(({ person }) => mayTake(person, move))
      .flatMap(({ person, holdings }) => holdings.filter((held) => held.move?.items[0] === held.item && mayTake(giver, held.move)).map((held) => [person, held.move.items]))
      .map(([other, items]) => [[{ items: move.items, giver, taker: other }, { items, giver: other, taker: giver }], `${items.join(" and ")}, which ${other} has`]);
  }

  // A pupil moves to a free seat, or swaps with somebody in another class.
  placing(person, item) {
    const { lots, result } = this.state.answer;
    const [mine, items] = [result.allocation[person], item === null ? [] : [item]];
    const open = () => {
      const free = Object.keys(result.left_over).filter((seat) => !mine.includes(seat));
      const moves = free.map((seat) => [[{ items: [seat], giver: null, taker: person }, { items, giver: person, taker: null }], `Move to ${seat}`]);
      const swaps = lots
        .filter((other) => !result.allocation[other.person].includes(item))
        .flatMap((other) => other.holdings.filter((held) => held.move && !mine.includes(held.item)).map((held) => [other.person, held]))
        .map(([other, held]) => [[{ items: held.move.items, giver: other, taker: person }, { items, giver: person, taker: other }], `Swap with ${other} (${held.label})`]);
      choose({ title: item === null ? person : `${person}, now in ${item}`, choices: [...moves, ...swaps], done: (steps) => this.move(...steps) });
    };
    return button("move or swap…", open, { className: "quiet", item, "aria-label": `Move or swap ${person}${item === null ? "" : `, now in ${item}`}`, "aria-haspopup": "dialog" });
  }

  focus(item) {
    ([...$("lots").querySelectorAll("button")].find((control) => control.item === item) ?? $("verdict")).focus({ preventScroll: true });
  }
}
