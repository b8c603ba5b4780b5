"""An estate, for the executor and for each heir."""

from __future__ import annotations

from fractions import Fraction

import numpy as np

from fairfill.base import Number, listing
from fairfill.model import Name, Pairs, Problem, problem_of
from fairfill.model.amounts import in_whole_cents
from fairfill.model.instance import origin_of, stated_problem
from fairfill.model.outcome import Outcome, adviser_of
from fairfill.model.rules import AlreadyHad, Divisible, OnTop, PaidFirst
from fairfill.present import summary
from fairfill.present.cover import Cover
from fairfill.present.tasks.view import NAMED, Table, View
from fairfill.present.transfers import transfers

_FAR_APART = Fraction(1, 10)  # of a share
_HEIRS = 30  # with more, it is no family, and nobody reads a page for each
_MISSED = 3  # things that are explained to each heir


def fill(view: View, result: Outcome, held: Pairs, cover: Cover) -> None:
    problem, origin = problem_of(result.instance), origin_of(result.instance)
    if problem.legend.kind != "valuations" or not problem.has_table or problem.n > _HEIRS:
        return
    stated = stated_problem(result.instance)
    if owed := {g: -stated.legend.amount(stated.values[0, g]) for g in stated.rule(PaidFirst).items.tolist()}:
        debts = listing((f"{stated.legend.item(g)} ({cover.money(amount)})" for g, amount in owed.items()), NAMED)
        view.lead.append(f"Debts of {cover.money(sum(owed.values()))} come off the money first: {debts}.")
    if result.sold:
        view.lead.append(f"To be sold: {listing(result.sold, NAMED)}.")
    if cover.person is None:
        _add_totals(view, result, held, cover)
    if cover.values:
        readers = [i for i in range(problem.n) if cover.person in (None, problem.legend.agent(i))]
        view.pages = {problem.legend.agent(i): _page(result, held, i, cover) for i in readers}
    if cover.full and result.payments is None and result.method != "by hand":
        _add_alternatives(view, result, held, cover)
    if cover.person is None and not origin.bequests_chosen and adviser_of(result).bequests_matter(result):
        view.notes.append(
            "What is already assigned counts towards its holder's share, which changes who gets the rest. "
            "A will may mean it to come on top of the share instead."
        )
        view.advice.append("--bequests on-top divides it that way, and --bequests counted confirms this way.")


def _appraised(result: Outcome) -> dict[Name, Number] | None:
    """Each heir's total at the appraisals, which all have seen. Money counts at its face."""
    stated, origin = stated_problem(result.instance), origin_of(result.instance)
    parts, known = stated.rule(Divisible).write(stated.legend), dict(origin.appraisals)
    for item in parts.keys() - known.keys():
        column = stated.values[:, stated.legend.items.find(item, "")]
        known |= {item: stated.legend.amount(column[0])} if (column == column[0]).all() else {}
    for g, item in enumerate(result.instance.items):  # the sheet's own sign may be missing
        if origin.stand_in_values or (item in known and stated.values[:, g].max() < 0 < known[item]):
            known[item] = stated.legend.amount(stated.values[0, g]) if origin.stand_in_values else -known[item]
    if not origin.appraisals or not known.keys() >= set(result.instance.items):
        return None
    known |= dict.fromkeys(stated.rule(OnTop).write(stated.legend), 0)
    earlier, paid = stated.rule(AlreadyHad).amounts, in_whole_cents(result.payments or {})
    return {
        agent: sum(known[g] * Fraction((result.parts or {})[agent].get(g, 1), parts.get(g, 1)) for g in items)
        + earlier.get(i, 0)
        + paid.get(agent, 0)
        for i, (agent, items) in enumerate((result.allocation or {}).items())
    }


def _add_totals(view: View, result: Outcome, held: Pairs, cover: Cover) -> None:
    problem, paid, appraised = problem_of(result.instance), in_whole_cents(result.payments or {}), _appraised(result)
    columns: dict[str, dict[Name, Number]] = {"At the appraisals": appraised} if appraised else {}
    if cover.full and not (appraised and origin_of(result.instance).stand_in_values):
        columns["By their own figures"] = {a: x + paid.get(a, 0) for a, x in (result.values or {}).items()}
    if columns:
        rows = [[str(a), *(cover.money(column[a]) for column in columns.values())] for a in result.instance.agents]
        view.overview.append(Table("Each one's total" + ", with the payments" * bool(paid), ["Who", *columns], rows))
    if cover.full or paid:
        return
    if appraised is None:
        if _outweighing(problem) is not None:
            # The sums of a buy-out would give away what the heirs said, so this copy only says that there is one.
            even = " A buy-out, in which those who get more pay the others, would even them."
            possible = adviser_of(result).buy_out(result) is not None
            view.lead.append(f"One item is worth more than a share, so the lots are far apart.{even * possible}")
            view.troubled = True
        return
    weights, total = problem.weights.tolist(), sum(appraised.values())
    due = {a: Fraction(total * w, sum(weights)) - appraised[a] for a, w in zip(appraised, weights, strict=True)}
    if max(due.values()) > _FAR_APART * abs(Fraction(total)) / problem.n:
        view.troubled = True
        view.lead.append(
            f"At the appraisals the lots are far apart. To even them: {' '.join(transfers(due, cover.money))}"
        )


def _add_alternatives(view: View, result: Outcome, held: Pairs, cover: Cover) -> None:
    problem = problem_of(result.instance)
    if (item := _outweighing(problem)) is None or result.guarantees.get("ef") == "holds":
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
    for name, way in ("A buy-out", adviser_of(result).buy_out(result)), ("A sale", adviser_of(result).sale(result)):
        if way is not None:
            totals = listing(f"{agent} {cover.money(amount)}" for agent, amount in way.totals.items())
            selling = f"Sell {listing(way.sold)}{way.terms}. " * bool(way.sold)
            paying = "".join(f"{sentence} " for sentence in transfers(way.payments, cover.money))
            view.lead.append(
                f"{name} would end all envy, for instance this one. {selling}{paying}The totals would be {totals}."
            )


def _page(result: Outcome, held: Pairs, i: int, cover: Cover) -> tuple[Table, list[str]]:
    """Another's money follows from her values, so a personal copy shows the others' things alone."""
    problem, stand_in = problem_of(result.instance), origin_of(result.instance).stand_in_values
    legend, paid = problem.legend, list(in_whole_cents(result.payments or {}).values()) or [Fraction(0)] * problem.n
    rows = []
    for j in range(problem.n):
        things = legend.amount(problem.preferences.value(i, held.bundle(j)))
        parts = 0 if held.parts is None else legend.amount(int(problem.part_values[i] @ held.parts[j]))
        whole = cover.money(things + parts + paid[j]) if cover.full or i == j else ""
        rows.append(["Yours" if i == j else legend.agent(j), cover.money(things), whole])
    title = "Every lot, at the appraisals" if stand_in else "Every lot, in your own figures"
    wanted = np.argsort(-problem.values[i], kind="stable")[:_MISSED].tolist()
    real = problem.m - len(problem.rule(AlreadyHad).amounts)
    missed = [g for g in wanted if problem.values[i, g] > 0 and not held.matrix[i, g] and g < real and not stand_in]
    return Table(title, ["Lot", "The things", "With money"], rows), [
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


def _outweighing(problem: Problem) -> int | None:
    """An item that is still free, and that everybody values above her share of everything."""
    totals = problem.values @ problem.copies + problem.liquid
    above = (
        problem.values.astype(object) * int(problem.weights.sum()) > (totals * problem.weights.astype(object))[:, None]
    )
    heavy = np.flatnonzero(above.all(axis=0) & (problem.spare == 1) & (totals > 0).all())
    return int(heavy[problem.rough[:, heavy].sum(axis=0).argmax()]) if len(heavy) and problem.n > 1 else None
