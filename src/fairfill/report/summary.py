"""What a result amounts to, in sentences shared by the terminal, the report and the page."""

import math
from typing import NamedTuple

from fairfill.base import count, exact, listing
from fairfill.model import problem_of
from fairfill.notions import NOTIONS, PARETO, PO, parse_requirement
from fairfill.outcome import Outcome

_OBJECTIVES = {
    "nash": "the best balance of everyone's values (Nash welfare)",
    "leximin": "the most for whoever is worst off (leximin)",
    "total": "the highest total value",
    "alpha": "the closest to the guarantee",
    "released": "the fewest items reopened",
    "cash": "the least cash needed",
}


class Guarantee(NamedTuple):
    outcome: str  # "holds", "fails", "impossible" or "undecided"
    text: str


class Remedy(NamedTuple):
    command: str
    requirement: str | None
    title: str
    text: str


def in_words(requirement: str) -> str:
    return listing(f"{condition.meaning} ({condition.label})" for condition in parse_requirement(requirement or None))


def headline(result: Outcome) -> str:
    if result.status == "unknown":
        return "Undecided: no division was found, and none was ruled out."
    if result.status == "impossible" and result.objective == "cash":
        return "Cash cannot settle this."
    if result.status == "impossible":
        return f"No division exists in which {in_words(result.requirement)}."
    if result.payments is not None:
        total = sum(result.payments.values())
        return (
            f"With {exact.for_people(total)} in cash, nobody envies anybody."
            if total
            else "Nobody envies anybody, and no cash is needed."
        )
    kind = "A fair division" if set(result.guarantees) - {notion.name for notion in PARETO} else "A division"
    if result.method == "by hand":
        return "A division adjusted by hand."
    if result.released:
        reopened = count(sum(map(len, result.released.values())), "assigned item is", "assigned items are")
        return f"{kind}, if {reopened} reopened."
    missed = [name for name, outcome in result.guarantees.items() if outcome != "holds"]
    if missed and (result.objective == "alpha" or (missed[0] == "ef1" and result.reason)):
        lead = (
            "No fully fair division exists"
            if result.guarantees[missed[0]] == "impossible"
            else "No fair division was found in time"
        )
        return f"{lead}. This one comes {'closest' if result.optimal else 'close'}."
    return f"{kind}."


def closeness(result: Outcome) -> str | None:
    if result.alpha is None or result.alpha == 1:
        return None
    claim = parse_requirement(next(iter(result.guarantees)))[0].notion.part_of
    exactly = f" (alpha = {result.alpha})" if result.alpha.denominator < 10**9 else ""
    return f"Here everyone gets at least {math.floor(result.alpha * 1000) / 10:g}% {claim}{exactly}."


def guarantees(result: Outcome) -> list[Guarantee]:
    listed, kept = [], False
    for name, outcome in result.guarantees.items():
        text = in_words(name)
        if outcome == "impossible" and kept and not (name == "ef" and result.guarantees.get("ef1") == "impossible"):
            text += ", together with the above"
        listed.append(Guarantee(outcome, text[0].upper() + text[1:]))
        kept |= outcome == "holds" and name in NOTIONS
    return listed


def optimality(result: Outcome) -> str | None:
    if result.status != "found" or result.objective not in _OBJECTIVES:
        return None
    aim = _OBJECTIVES[result.objective]
    return f"Chosen for {aim}: {'proved best' if result.optimal else 'the best found in the time allowed'}."


def remedies(result: Outcome) -> list[Remedy]:
    """What to try after an impossible answer."""
    instance = result.instance
    unfair = result.status == "found" and bool(result.reason) and result.method != "by hand"
    if not (unfair or result.status == "impossible"):
        return []
    requirement = "ef1" if unfair or result.objective == "cash" else result.requirement
    notions = [condition.notion for condition in parse_requirement(requirement or None)]
    near = next((notion.name for notion in notions if notion.part_of), None)
    options = []
    if PO in notions:
        weaker = "+".join("po-rest" if part == "po" else part for part in requirement.split("+"))
        options.append(Remedy("solve", weaker, "Be efficient with the rest", "Accept the assigned items as they are."))
    if len(problem_of(instance).frozen) and result.objective != "released":
        options.append(
            Remedy("release", requirement, "Reopen a promise", "Find the fewest assigned items that must move.")
        )
    if instance.kind == "valuations" and result.objective != "cash":
        options.append(Remedy("settle", None, "Settle with cash", "Find the least money that removes all envy."))
    if near and problem_of(instance).goods and not unfair:
        options.append(
            Remedy("closest", near, "Come as close as possible", "Keep every promise and share the shortfall.")
        )
    elif not unfair:
        options.append(Remedy("solve", None, "Take the best available", "Keep whichever guarantees can be had."))
    return options
