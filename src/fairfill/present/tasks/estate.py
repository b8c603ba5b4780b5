"""An estate, for the executor and for each heir."""

from __future__ import annotations

from fractions import Fraction

import numpy as np

from fairfill.base import Number, exact, listing
from fairfill.model import Name, Pairs, Problem, problem_of
from fairfill.model.amounts import in_whole_cents, outweighing
from fairfill.model.instance import numbers_of, said, stated_problem
from fairfill.model.outcome import Outcome, advice_of, bequests_unsettled
from fairfill.model.rules import AlreadyHad, Appraisals, Divisible, EqualBy, OnTop, PaidFirst
from fairfill.present import given, summary
from fairfill.present.copies import Said
from fairfill.present.cover import Cover
from fairfill.present.tasks.view import NAMED, Table, View
from fairfill.present.transfers import transfers

_FAR_APART = Fraction(1, 10)  # of a share
_HEIRS = 30  # with more, it is no family, and nobody reads a page for each
_ACCOUNTED = 500  # items up to which each is listed with its appraisal
_MISSED = 3  # things that are explained to each heir


def fill(view: View, result: Outcome, held: Pairs, cover: Cover) -> None:
    problem, stated = problem_of(result.instance), stated_problem(result.instance)
    if not problem.has_table or problem.n > _HEIRS:
        return
    if owed := {g: -stated.legend.amount(stated.values[0, g]) for g in stated.rule(PaidFirst).items.tolist()}:
        debts = listing((f"{stated.legend.item(g)} ({cover.money(amount)})" for g, amount in owed.items()), NAMED)
        view.lead.append(
            Said("debts", f"Debts of {cover.money(sum(owed.values()))} come off the money first: {debts}.")
        )
    view.lead += _secured(result, cover)
    if result.sold:
        fetched = sum(price or 0 for price in (result.proceeds or {}).values())
        view.lead.append(
            Said("sales", f"To be sold: {listing(result.sold, NAMED)}, which leaves {cover.money(fetched)} to share.")
        )
    view.accounts += _accounts(result, cover)
    if cover.person is None:
        _add_totals(view, result, cover)
    if not _in_money(result):
        return
    if cover.values:
        readers = [i for i in range(problem.n) if cover.person in (None, problem.legend.agent(i))]
        view.pages = {problem.legend.agent(i): _page(result, held, i, cover) for i in readers}
    if cover.full and result.payments is None and result.method != "by hand":
        _add_alternatives(view, result, held, cover)
    matters = advice_of(result).bequests_matter
    if cover.person is None and matters is not False and bequests_unsettled(result):
        effect = ", which changes who gets the rest" if matters else ""
        text = f"What is already assigned counts towards its holder's share{effect}."
        view.notes.append(Said("bequests", f"{text} A will may mean it to come on top of the share instead."))
        view.advice.append("--bequests on-top divides it that way, and --bequests counted confirms this way.")


def _in_money(result: Outcome) -> bool:
    problem = problem_of(result.instance)
    return problem.legend.kind == "valuations" and not problem.rule(EqualBy).appraisals


def _secured(result: Outcome, cover: Cover) -> list[str]:
    holders = {str(item): agent for agent, items in (result.allocation or {}).items() for item in items}
    sentences: list[str] = []
    for item, amount in list(said(result.instance).numbers("owed").items())[:NAMED]:
        if item in holders or item in (result.sold or ()):
            fate = f"{holders[item]} takes that over with it" if item in holders else "That is paid off from the price"
            sentences.append(Said("debts", f"{cover.money(amount)} is owed on {item}. {fate}."))
    return sentences


def _accounts(result: Outcome, cover: Cover) -> list[Table]:
    """Gross, as all have seen it."""
    document, net = said(result.instance), numbers_of(result.instance).appraised
    gross, owed = document.numbers("appraisal"), document.numbers("owed")
    if not net or len(document.items) > _ACCOUNTED:
        return []
    rows = []
    for item in (item for item in map(str, result.instance.items) if item in net):
        amounts = [gross[item] if item in owed and item in gross else net[item] + owed.get(item, 0)]
        amounts += [owed.get(item, 0), net[item]] * bool(owed)
        rows.append([item, *(cover.money(amount) if amount or k != 1 else "" for k, amount in enumerate(amounts))])
    return [Table("What there is", ["Item", "Appraisal", *["Owed on it", "Net"] * bool(owed)], rows, "accounts")]


def _appraised(result: Outcome, cover: Cover) -> dict[Name, Number] | None:
    """Each heir's total at the appraisals. What she already had is not for a copy to show."""
    stated, known = stated_problem(result.instance), dict(numbers_of(result.instance).appraised)
    known = known or {str(stated.legend.items[g]): x for g, x in stated.rule(Appraisals).amounts.items()}
    evening = stated.rule(EqualBy).appraisals
    if not known or not (evening or known.keys() >= set(map(str, result.instance.items))):
        return None
    parts = stated.rule(Divisible).write(stated.legend)
    known |= dict.fromkeys(map(str, stated.rule(OnTop).write(stated.legend)), 0)
    earlier, paid = stated.rule(AlreadyHad).amounts if cover.full else {}, in_whole_cents(result.payments or {})
    return {
        agent: sum(
            known.get(str(g), 0) * Fraction((result.parts or {})[agent].get(g, 1), parts.get(g, 1)) for g in items
        )
        + earlier.get(i, 0)
        + paid.get(agent, 0)
        for i, (agent, items) in enumerate((result.allocation or {}).items())
    }


def _add_totals(view: View, result: Outcome, cover: Cover) -> None:
    problem, stated = problem_of(result.instance), stated_problem(result.instance)
    paid, appraised = in_whole_cents(result.payments or {}), _appraised(result, cover)
    columns: dict[str, dict[Name, str]] = {}
    if appraised:
        columns["At the appraisals"] = {agent: cover.money(total) for agent, total in appraised.items()}
    if cover.full and _in_money(result) and not (appraised and given.stands_in(result.instance)):
        columns["By their own figures"] = {a: cover.money(x + paid.get(a, 0)) for a, x in (result.values or {}).items()}
    if columns and (on_top := stated.rule(OnTop).write(stated.legend)):
        columns["And on top"] = {
            a: listing(g for g in items if g in on_top) for a, items in (result.allocation or {}).items()
        }
    if columns:
        rows = [[str(a), *(column[a] for column in columns.values())] for a in result.instance.agents]
        view.overview.append(
            Table("Each one's total" + ", with the payments" * bool(paid), ["Who", *columns], rows, "totals")
        )
    evening = problem.rule(EqualBy).appraisals
    if paid or (cover.full and not evening) or (stated.rule(AlreadyHad).is_stated and not cover.full):
        return
    if appraised is None:
        if outweighing(problem) is not None and far_apart(result):
            # The sums of a buy-out would give away what the heirs said, so this copy only says that there is one.
            even = " A buy-out, in which those who get more pay the others, would even them."
            possible = advice_of(result).buy_out is not None
            view.lead.append(
                Said("totals", f"One item is worth more than a share, so the lots are far apart.{even * possible}")
            )
            view.troubled = True
        return
    weights, total = problem.weights.tolist(), sum(appraised.values())
    due = {a: Fraction(total * w, sum(weights)) - appraised[a] for a, w in zip(appraised, weights, strict=True)}
    apart = max(due.values()) > _FAR_APART * abs(Fraction(total)) / problem.n
    if (apart or evening) and (sentences := transfers(due, cover.money)):
        view.troubled |= apart
        opening = (
            "At the appraisals the lots are far apart. To even them" if apart else "To even the lots at the appraisals"
        )
        view.lead.append(Said("totals", f"{opening}: {' '.join(sentences)}"))


def far_apart(result: Outcome) -> bool:
    """By their own figures, and for each unit of entitlement."""
    weights = problem_of(result.instance).weights.tolist()
    levels = list(map(Fraction, (result.values or {}).values(), weights))
    return max(levels) - min(levels) > 2 * _FAR_APART * exact.magnitude(sum(levels)) / len(levels)


def _add_alternatives(view: View, result: Outcome, held: Pairs, cover: Cover) -> None:
    problem = problem_of(result.instance)
    if (item := outweighing(problem)) is None or result.guarantees.get("ef") == "holds" or not far_apart(result):
        return
    legend, own = problem.legend, list((result.values or {}).values())
    view.lead[:] = [sentence for sentence in view.lead if sentence != summary.largest_envy(result)]
    lowest, highest, apart = map(cover.money, (min(own), max(own), max(own) - min(own)))
    view.lead.insert(0, f"Here they run from {lowest} to {highest}, a difference of {apart}.")
    if not result.reason:
        view.headline, view.troubled = (
            f"{legend.item(item)} is worth more than a share, so the lots are far apart.",
            True,
        )
    for name, way in ("A buy-out", advice_of(result).buy_out), ("A sale", advice_of(result).sale):
        if way is not None:
            totals = listing(f"{agent} {cover.money(amount)}" for agent, amount in way.totals.items())
            selling = f"Sell {listing(way.sold)}{way.terms}. " * bool(way.sold)
            paying = "".join(f"{sentence} " for sentence in transfers(way.payments, cover.money))
            view.lead.append(
                f"{name} would end all envy, for instance this one. {selling}{paying}The totals would be {totals}."
            )


def _page(result: Outcome, held: Pairs, i: int, cover: Cover) -> tuple[Table, list[str]]:
    """Another's money follows from her values, so a personal copy shows the others' things alone."""
    problem, stand_in = problem_of(result.instance), given.stands_in(result.instance)
    legend, paid = problem.legend, list(in_whole_cents(result.payments or {}).values()) or [Fraction(0)] * problem.n
    rows, real = [], problem.m - len(problem.rule(AlreadyHad).amounts)
    if not cover.full:  # what the others already had is their own affair
        held = held.where((held.items < real) | (held.agents == i)).with_parts(held.parts)
    for j in range(problem.n):
        things = legend.amount(problem.preferences.value(i, held.bundle(j)))
        parts = 0 if held.parts is None else legend.amount(int(problem.part_values[i] @ held.parts[j]))
        whole = cover.money(things + parts + paid[j]) if cover.full or i == j else ""
        rows.append(["Yours" if i == j else legend.agent(j), cover.money(things), whole])
    title = "Every lot, at the appraisals" if stand_in else "Every lot, in your own figures"
    wanted = np.argsort(-problem.values[i], kind="stable")[:_MISSED].tolist()
    missed = [g for g in wanted if problem.values[i, g] > 0 and not held.matrix[i, g] and g < real and not stand_in]
    return Table(title, ["Lot", "The things", "With money"], rows, "own"), [
        _why_missed(problem, held, i, g, cover) for g in missed
    ]


def _why_missed(problem: Problem, held: Pairs, i: int, g: int, cover: Cover) -> str:
    legend, holder = problem.legend, int(held.owner[g])
    if holder < 0 or problem.forbidden.matrix[i, g]:
        return f"{legend.item(g)} {'is sold or left over' if holder < 0 else 'may not go to you'}."
    who = f"{legend.item(g)} goes to {legend.agent(holder)}"
    if problem.frozen.matrix[holder, g]:
        return f"{who}, to whom it was promised."
    if cover.full and problem.values[holder, g] > problem.values[i, g]:
        return f"{who}, who values it more than you do."
    yours, theirs = (problem.preferences.value(i, held.bundle(j)) for j in (i, holder))
    after = (
        cover.money(legend.amount(x)) for x in (yours + int(problem.values[i, g]), theirs - int(problem.values[i, g]))
    )
    return f"{who}. If it came to you, your things would be worth {next(after)} to you, and theirs {next(after)}."
