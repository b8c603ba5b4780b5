"""What a result amounts to, in sentences shared by the terminal, the report and the page."""

import math
from collections.abc import Mapping
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from fairfill.base import Number, OutOfTime, count, exact, listing, thresholds
from fairfill.base.memory import remembered
from fairfill.model import Name, problem_of
from fairfill.model.amounts import coin, in_money, in_whole_cents, leaves_money_aside, to_the_coin
from fairfill.model.outcome import Outcome, advice_of, division_of
from fairfill.model.rules import Copies, EqualBy, ItemMinimums, Loads
from fairfill.model.shortfall import describe_shortfall
from fairfill.notions import APPRAISED_EF1, EF, EF1, NOTIONS, Envy, parse_requirement
from fairfill.notions.requirement import first_graded
from fairfill.present.envy_left import envy_left, envy_when_paid, in_feasible_terms
from fairfill.present.transfers import transfers

_OBJECTIVES = {
    "nash": "the best balance of everyone's values (Nash welfare)",
    "leximin": "the best outcome for whoever is worst off (leximin)",
    "choices": "the fewest places that nobody chose, and then the best balance of values",
    "total": "the highest total value",
    "alpha": "the closest to the guarantee",
    "released": "the fewest items reopened",
    "cash": "the least cash needed",
    "sale": "the most in all, and then the fewest items sold",
    "changes": "the fewest items taken away",
    "envy": "the least envy",
    "buy-out": "the best outcome for whoever is worst off, and then the least paid in",
}
_WORTH_SAYING = 0.001  # a smaller gap is nothing to wait for


class Guarantee(NamedTuple):
    outcome: str  # "holds", "fails", "impossible" or "undecided"
    plain: str
    label: str  # the notion's name

    @property
    def text(self) -> str:
        return f"{self.plain} ({self.label})"


def in_words(requirement: str) -> str:
    return listing(f"{condition.meaning} ({condition.label})" for condition in parse_requirement(requirement or None))


def headline(result: Outcome) -> str:
    """It gives away nobody's values, and says "fair" only where nobody envies anybody."""
    if result.status == "unknown":
        return "Undecided: no division was found, and none was ruled out."
    if result.status == "impossible":
        failed = {
            "cash": "Cash cannot settle this.",
            "buy-out": "No buy-out ends all envy.",
            "sale": "No sale ends all envy.",
        }
        return failed.get(result.objective or "", f"No division exists in which {in_words(result.requirement)}.")
    if result.method == "by hand":
        return "A division adjusted by hand."
    if undone(result):
        return "Some places stay empty." if _maybe_spare(result) else "Not everything can be handed out."
    if result.payments is not None:
        return _paid(result, result.payments)
    if (result.objective == "alpha" and result.alpha != 1) or result.reason:
        proved = result.guarantees.get(first_graded(result)) == "impossible"
        lead = (
            "No fully fair division exists" if proved else f"No fair division was found{' in time' * result.timed_out}"
        )
        closest = result.optimal if result.objective == "alpha" else result.evidence.get("comes_closest")
        return f"{lead}. This one {'comes closest' if closest else 'is the nearest found'}."
    kind = _fairness(result)
    if kind.startswith("A fair division") and problem_of(result.instance).rule(EqualBy).appraisals:
        even = result.guarantees.get(APPRAISED_EF1.name) == "holds"
        swapped = "whose things" if leaves_money_aside(problem_of(result.instance)) else "that"
        appraised = "and even by appraisal up to one item" if even else "but uneven by appraisal"
        kind = f"A division {swapped} nobody would swap, {appraised}"
    if result.released:
        return (
            f"{kind}, if "
            f"{count(sum(map(len, result.released.values())), 'assigned item is', 'assigned items are')} reopened."
        )
    return f"{kind}."


def _paid(result: Outcome, payments: Mapping[Name, Number]) -> str:
    total, problem = sum(payments.values()), problem_of(result.instance)
    if problem.rule(EqualBy).appraisals:
        return f"With these payments, the lots are {'not ' * bool(envy_when_paid(result)[0])}equal at the appraisals."
    if envy_when_paid(result)[0]:
        return "A division with some envy left, even with the payments."
    if result.sold:
        return f"With {count(len(result.sold), 'item')} sold and the money shared, nobody envies anybody."
    if any(paid < 0 for paid in payments.values()) and (transfers(payments) or not coin(problem)):
        return "With these payments, nobody envies anybody."
    if not any(payments.values()):
        return "Nobody envies anybody, and no cash is needed."
    if coin(problem) and not any(in_whole_cents(payments).values()):
        return "Nobody envies anybody, to the cent, and no more cash is needed."
    return f"With {exact.enough(total)} in cash, nobody envies anybody."


def _fairness(result: Outcome) -> str:
    try:
        envy = envy_left(result)
    except OutOfTime:
        return "A division"
    if envy is None and problem_of(result.instance).tiered:
        return "A fair division, in order of priority"
    if envy is None:
        return (
            "A fair division, given what each can hold"
            if in_feasible_terms(result) and result.guarantees.get(EF.name) != "holds"
            else "A fair division"
        )
    rounded = f"A fair division, {to_the_coin(problem_of(result.instance))}"
    return rounded if envy.rounding else "A division with some envy left"


def opening(result: Outcome) -> list[str]:
    """What follows the headline. These sentences are made of people's values."""
    return [text for text in (undone(result), result.reason, closeness(result), largest_envy(result)) if text]


def largest_envy(result: Outcome) -> str | None:
    problem, envy = problem_of(result.instance), None
    with suppress(OutOfTime):
        envy = envy_left(result)
    if envy is None or envy.rounding:
        return None
    legend, allowing = problem.legend, "" if problem.equal else ", allowing for their shares"
    what = (
        f"what they could hold of {legend.agent(envy.other)}'s lot"
        if in_feasible_terms(result)
        else f"what {legend.agent(envy.other)} gets"
    )
    by = "" if legend.ordinal else f" by {legend.figure(envy.amount)}"
    item = f"{envy.item} accounts for it." if envy.cured else f"Some would be left even without {envy.item}."
    offer = (
        " A buy-out, in which those who get more pay the others, would end it."
        if offers_buy_out(result) and envy.cured
        else ""
    )
    return f"The largest envy: {legend.agent(envy.agent)} prefers {what}{by}{allowing}. {item}{offer}"


def offers_buy_out(result: Outcome, any_envy: bool = False) -> bool:
    with suppress(OutOfTime):
        envy = envy_left(result)
        notable = envy and not envy.rounding and (envy.large or any_envy)
        return bool(notable and in_money(problem_of(result.instance)) and advice_of(result).money_would_do)
    return False


def _maybe_spare(result: Outcome) -> bool:
    """With no word on what the items are, copies may be places on offer as well as work to be done."""
    problem = problem_of(result.instance)
    return problem.legend.task is None and bool((problem.copies > 1).all())


@remembered
def undone(result: Outcome) -> str | None:
    """Copies that the rules leave over, unless they are only spare seats, or above a stated minimum."""
    problem, held = problem_of(result.instance), division_of(result)[0]
    if (
        held is None
        or result.method == "by hand"
        or problem.legend.task in ("places", "rent")
        or problem.packing
        or result.sold
    ):
        return None
    wanted = np.minimum(problem.rule(Copies).most, problem.m * problem.n)
    if (
        len(held) == wanted.sum()
        or ItemMinimums in problem.in_force
        or problem.may_cancel
        or problem.n * problem.m > thresholds.EXPLAINED_PAIRS
    ):
        return None
    if not problem.is_flow:
        left = problem.legend.some_items(np.flatnonzero(held.counts < wanted))
        return f"The rules allow {len(held):,} of the {int(wanted.sum()):,} that are wanted. Left undone: {left}."
    if not problem.in_force.intersection((Loads, Copies)):
        return f"Nobody may have {problem.legend.some_items(np.flatnonzero(held.counts < wanted))}."
    short = int(wanted.sum()) - len(held)
    text = describe_shortfall(problem, wanted - problem.frozen.counts, int(wanted.sum()), short)
    return f"If all must be filled: {text}" if _maybe_spare(result) else text


def closeness(result: Outcome) -> str | None:
    if result.alpha is None or result.alpha == 1:
        return None
    exactly = f" (alpha = {result.alpha})" if result.alpha.denominator < 10**4 else ""
    return (
        f"Here everyone gets at least {math.floor(result.alpha * 1000) / 10:g}% "
        f"{NOTIONS[first_graded(result)].part_of}{exactly}."
    )


def guarantees(result: Outcome) -> list[Guarantee]:
    listed, kept = [], False
    for name, outcome in result.guarantees.items():
        if in_feasible_terms(result) and name in (EF1.name, EF.name) and outcome != "holds":
            continue  # envy of what one could not hold is no complaint
        conditions = parse_requirement(name)
        text = listing(condition.meaning for condition in conditions)
        if problem_of(result.instance).tiered and any(isinstance(each.notion, Envy) for each in conditions):
            text += ", leaving aside those who are served before them"
        if outcome == "impossible" and kept and not (name == "ef" and result.guarantees.get("ef1") == "impossible"):
            text += ", together with the above"
        listed.append(Guarantee(outcome, text[:1].upper() + text[1:], "+".join(c.label for c in conditions)))
        kept |= outcome == "holds" and name in NOTIONS
    return listed


def optimality(result: Outcome) -> str | None:
    if result.status != "found" or result.objective not in _OBJECTIVES:
        return None
    if result.optimal:
        reach = "proved best"
    elif result.bound is not None:
        limit = (
            f"{math.ceil(result.bound * 1000) / 10:g}%"
            if result.objective == "alpha"
            else exact.for_people(result.bound)
        )
        reach = (
            f"{_best_found(result)}, and {'more' if result.objective == 'alpha' else 'less'} than {limit} is ruled out"
        )
    elif distance := _distance(result):
        reach = f"{_best_found(result)}, and within {distance} of the best possible"
    elif result.gap is not None:
        reach = (
            f"within {math.ceil(result.gap * 10_000) / 100:g}% of the best possible"
            if result.gap
            else "nothing beats it by that measure"
        )
    else:
        reach = _best_found(result)
    chosen = "What was not picked was chosen" if result.evidence.get("picks") else "Chosen"
    if problem_of(result.instance).tiered and result.objective != "changes":
        reach += "" if result.optimal or result.gap is None else " for the first tier"
        return f"{chosen} for {_OBJECTIVES[result.objective]}, tier by tier: {reach}."
    return f"{chosen} for {_OBJECTIVES[result.objective]}: {reach}."


def _distance(result: Outcome) -> str | None:
    """Where goods and chores cancel out, a part of what is left says nothing."""
    problem = problem_of(result.instance)
    mixed = not problem.goods and problem.has_table and problem.values.max() > 0
    return exact.for_people(result.distance) if result.distance and (mixed or result.gap is None) else None


def _best_found(result: Outcome) -> str:
    return "the best found in the time allowed" if result.timed_out else "the best found, though not proved best"


def more_time(result: Outcome) -> str | None:
    """If time ran out: what more of it could gain."""
    if not result.timed_out or result.optimal or result.method == "by hand":
        return None
    gains = [
        f"settle whether {each.plain[0].lower()}{each.plain[1:]}"
        for each in guarantees(result)
        if each.outcome == "undecided"
    ][:1]
    if result.gap is None or result.gap > _WORTH_SAYING:
        most = _distance(result) or (result.gap and f"{math.ceil(result.gap * 1000) / 10:g}%")
        reach = f", by {most} at most" if most else ""
        gains.insert(0, f"find a better division{reach}")
    return f"Time ran out. A longer search might {listing(gains, word='or')}." if gains and result.objective else None
