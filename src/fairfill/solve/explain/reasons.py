"""Why a requirement cannot be met, as sentences and as data."""

from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from fairfill.base import count, listing
from fairfill.model import Legend
from fairfill.model.amounts import one_scale
from fairfill.notions import PARETO, PO, Condition
from fairfill.solve.explain.smallest_conflict import SmallestConflict
from fairfill.solve.explain.witnesses import describe_trade
from fairfill.solve.methods.answers import Conflict, Need
from fairfill.space import Space


class Reason(NamedTuple):
    text: str
    evidence: dict[str, Any]


def out_of_time(problem: Space, method: str) -> Reason:
    if not problem.has_table:
        text = "No polynomial method applies, and the instance is too large for the general ones. Nothing is proved."
        return Reason(text, {"kind": "size"})
    where = "" if method == "none" else f" (in: {method})"
    text = f"Time ran out{where} before a completion was found or ruled out. A longer time limit may settle it."
    return Reason(text, {"kind": "time"})


def impossible(problem: Space, core: SmallestConflict) -> Reason:
    legend = problem.legend
    if core.proof.trade is not None:
        sentence, rows = describe_trade(problem, *core.proof.trade)
        text = (
            f"The items already assigned can be traded so that someone gains and nobody loses: {sentence}. "
            "That trade stays open however the rest is divided. "
            "To be efficient with the remaining items only, ask for po-rest."
        )
        return Reason(text, {"kind": "trade", "agents": [row["agent"] for row in rows], "trade": rows})
    if core.proof.conflict is not None:
        return _conflict(problem, _as_given(legend, core.proof.conflict))
    claims = [f"{c.notion.describe_claim(c)} ({c.label})" for c in core.conditions if c.notion not in PARETO]
    parts = (
        [f"{'each of ' * (len(core.group) > 1)}{legend.some_agents(core.group)} {listing(claims)}"] if claims else []
    )
    parts += [f"{c.meaning} ({c.label})" for c in core.conditions if c.notion in PARETO]
    text = f"No completion exists in which {', and '.join(parts)}. "
    text += "Only an exhaustive search shows this; no short argument was found."
    if core.minimal and len(core.group) + len(core.conditions) > 2:
        text += " Drop any one of these people or conditions and the conflict ends."
    if any(condition.notion is PO for condition in core.conditions):
        text += " The weaker po-rest may still be possible."
    evidence = {
        "kind": "search",
        "agents": [legend.agents[i] for i in legend.agents.as_given(core.group) if claims],
        "conditions": [str(condition) for condition in core.conditions],
        "minimal": core.minimal,
    }
    return Reason(text, evidence)


def pinned(problem: Space, conditions: tuple[Condition, ...], conflict: Conflict | None) -> Reason:
    assert problem.pins is not None
    meanings = listing(f"{each.meaning} ({each.label})" for each in conditions if problem.narrowed is not None)
    text = f"No completion exists in which {problem.pins.in_words(problem)}{', and ' * bool(meanings)}{meanings}."
    if conflict is None or problem.narrowed is None:
        return Reason(text, {"kind": "pins", "pinned": True})
    why = _conflict(problem.narrowed, _as_given(problem.legend, conflict))
    return Reason(f"{text} {why.text}", why.evidence | {"pinned": True})


def _as_given(legend: Legend, conflict: Conflict) -> Conflict:
    """With its people and items in the order of the input."""
    place = {agent: k for k, agent in enumerate(legend.agents.as_given(need.holder for need in conflict.needs))}
    order = sorted(range(len(conflict.needs)), key=lambda k: place[conflict.needs[k].holder])
    return replace(
        conflict,
        needs=[conflict.needs[k] for k in order],
        counts=[conflict.counts[k] for k in order] if conflict.counts else [],
        rates=[conflict.rates[k] for k in order] if conflict.rates else [],
        items=None if conflict.items is None else np.array(legend.items.as_given(conflict.items), np.int64),
    )


def _wanted(legend: Legend, need: Need) -> str:
    if legend.kind == "approvals":
        return f"at least {count(need.amount, 'more approved item')}"
    return "a better bundle" if legend.ordinal else f"at least {legend.figure(need.amount)} more"


def _purpose(legend: Legend, need: Need, pinned: bool) -> str:
    purpose = partial(need.condition.notion.purpose, need.condition)
    if need.holder != need.viewer:
        viewer = legend.agent(need.viewer)
        return f"in chores, as {viewer} counts them, for {viewer} {purpose('them')}"
    if need.envied is None:
        return purpose(None)
    return purpose(f"what {legend.agent(need.envied)} {'must get' if pinned else 'already has'}")


def _conflict(problem: Space, conflict: Conflict) -> Reason:
    legend, needs = problem.legend, conflict.needs
    alike: dict[tuple[str, str], list[int]] = {}
    for need in needs:
        wanted = _wanted(legend, need)
        alike.setdefault((wanted, _purpose(legend, need, conflict.forced is not None)), []).append(need.holder)
    sentences = [
        f"{legend.some_agents(holders)} {'needs' if len(holders) == 1 else 'each need'} {wanted} {purpose}."
        for (wanted, purpose), holders in alike.items()
    ]
    if len(sentences) > 5:
        sentences[4:] = [f"{sum(map(len, list(alike.values())[4:]))} others have needs of the same kind."]
    evidence: dict[str, Any] = {
        "kind": "needs",
        "agents": [legend.agents[need.holder] for need in needs],
        "needs": [
            {
                "agent": legend.agents[need.holder],
                "in_the_eyes_of": legend.agents[need.viewer],
                "amount": legend.amount(need.amount),
                "requirement": str(need.condition),
                "envied": None if need.envied is None else legend.agents[need.envied],
            }
            for need in needs
        ],
        "argument": "counting" if conflict.items is not None else "value" if conflict.rates else "search",
    }
    if conflict.items is not None:
        evidence |= {"items": legend.items.pick(conflict.items), "counts": conflict.counts}
    elif conflict.rates:
        evidence |= {"rates": conflict.rates, "supply": legend.amount(conflict.supply)}
    if conflict.forced is not None:
        pinned = conflict.forced.without(problem.frozen)
        evidence["pinned_by_efficiency"] = legend.bundles(pinned, everyone=False)
        sentences.insert(0, "Efficiency leaves each item only to those with whom it invites no trade that helps all.")
    return Reason(" ".join([*sentences, _shortage(problem, conflict)]), evidence)


def _shortage(problem: Space, conflict: Conflict) -> str:
    legend, needs = problem.legend, conflict.needs
    everyone = "them" if len(needs) == 1 else "both" if len(needs) == 2 else f"all {len(needs)}"
    if conflict.items is not None and len(conflict.items):
        copies = int(problem.spare[conflict.items].sum())
        items, wanted = legend.some_items(conflict.items), sum(conflict.counts)
        if len(conflict.items) == copies == 1 and wanted == len(needs):
            return f"None of them can get there without {items}, and only one of them can have it."
        left = count(copies, "item that helps is", "items that help are")
        if copies > len(conflict.items):
            return (
                f"That takes at least {wanted:,} copies in all, and too few are left of the items that help: {items}."
            )
        if wanted == len(needs) and not problem.approvals:
            return f"Each must get one of {items} to get there, and {copies} items cannot go to {wanted} people."
        return f"That takes at least {count(wanted, 'item')} in all, but only {left} left: {items}."
    if not conflict.shown:
        return f"A search through every split of the remaining items shows that none gives that to {everyone}."
    if legend.ordinal or conflict.items is not None or (len(needs) > 1 and not one_scale(problem)):
        return f"The remaining items cannot give that to {everyone}."
    if len(needs) == 1:
        return f"All the remaining items that they can take add up to only {legend.figure(conflict.supply)}."
    total = legend.figure(sum(need.amount * rate for need, rate in zip(needs, conflict.rates, strict=True)))
    rated = (
        ""
        if set(conflict.rates) == {1}
        else f"Counting their values {listing(conflict.rates)} times over, in that order: "
    )
    return (
        f"{rated}{'together' if rated else 'Together'} they need {total}, but the remaining items bring at most "
        f"{legend.figure(conflict.supply)}, even if each goes to whichever of them it helps most."
    )
