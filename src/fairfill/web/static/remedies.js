// The ways out of a hard case, side by side: what each would change, and for whom.

import { $, button, element } from "./dom.js";

const PEOPLE = 8; // whose changes one card lists
const LABELS = 5; // items named in one change

// An offer is a remedy, and then also its `answer`. The first is the answer that they are compared with.
export function drawRemedies({ offers, answer }, use) {
  $("remedies").hidden = offers.length < 2;
  const card = (offer, k) => {
    const current = offer.answer && JSON.stringify(offer.answer.result) === JSON.stringify(answer?.result);
    const usable = offer.answer && (!k || offer.answer.result.allocation);
    const action = button(current ? "Shown below" : "Use this", () => current || use(offer), { id: `offer-${k}`, "aria-label": `${current ? "Shown below" : "Use this"}: ${offer.title}`, "aria-pressed": Boolean(current) });
    return element("article", { className: current ? "card current" : "card" }, element("h3", {}, offer.title), element("p", {}, offer.text), ...outcome(offer, k && offers[0].answer), usable ? action : null);
  };
  const focused = document.activeElement?.id;
  $("offers").replaceChildren(...offers.map(card));
  if (focused?.startsWith("offer-")) $(focused)?.focus({ preventScroll: true });
}

function outcome({ answer, trouble }, base) {
  if (!answer) return [element("p", {}, trouble ?? "Working it out…")];
  if (!answer.lots.length) return [element("p", {}, element("b", {}, answer.headline), base ? ` ${answer.reasons[0] ?? ""}` : "")];
  const rows = answer.lots.map((lot, i) => [lot.person, change(lot, base?.lots?.[i])]);
  const changed = rows.length <= PEOPLE ? rows : rows.filter(([, text]) => text);
  const lines = changed.slice(0, PEOPLE).map(([person, text]) => element("li", {}, element("b", {}, person), ` ${text || "no change"}`));
  if (changed.length > PEOPLE) lines.push(element("li", {}, `and ${changed.length - PEOPLE} more`));
  return [element("p", {}, element("b", {}, answer.headline)), element("ul", {}, ...lines)];
}

function change(lot, before) {
  const labels = (some, others) => some.holdings.map(({ label }) => label).filter((label) => !others?.holdings.some((held) => held.label === label));
  const say = (verb, names) => names.length && `${verb} ${names.slice(0, LABELS).join(", ")}${names.length > LABELS ? ` and ${names.length - LABELS} more` : ""}`;
  const acts = [say("gets", labels(lot, before)), before && say("gives up", labels(before, lot)), lot.payment].filter(Boolean);
  if (!acts.length) return before ? "" : "gets nothing";
  const worth = lot.ends === null ? "" : ` In all: ${lot.ends}${before && before.ends !== lot.ends ? `, from ${before.ends}` : ""}.`;
  return `${acts.join("; ")}.${worth}`;
}
