"""Why a requirement cannot be met, as sentences and as data."""

from __future__ import annotations

from typing import Any, NamedTuple

from fairfill.base.words import count, listing
from fairfill.explain.core import Core
from fairfill.explain.voice import Voice
from fairfill.model.instance import Instance
from fairfill.model.requirement import ENVY, MAXIMIN, MEANINGS, PARETO, Condition, jargon
from fairfill.solvers.needs import Conflict, Need


class Reason(NamedTuple):
    text: str
    evidence: dict[str, Any]


def out_of_time(instance: Instance, method: str) -> Reason:
    if not instance._problem.tabular:
        text = "No polynomial method applies, and the instance is too large for the general ones. Nothing is proved."
        return Reason(text, {"kind": "size"})
    where = "" if method == "none" else f" (in: {method})"
    text = f"Time ran out{where} before a completion was found or ruled out. A longer time limit may settle it."
    return Reason(text, {"kind": "time"})


def impossible(instance: Instance, core: Core) -> Reason:
    voice = Voice(instance)
    if core.proof.trade is not None:
        sentence, rows = voice.trade(*core.proof.trade)
        text = (
            f"The items already assigned can be traded so that someone gains and nobody loses: {sentence}. "
            "That trade stays open however the rest is divided. "
            "To be efficient with the remaining items only, ask for po-rest."
        )
        return Reason(text, {"kind": "trade", "agents": [row["agent"] for row in rows], "trade": rows})
    if core.proof.conflict is not None:
        return _conflict(voice, core.proof.conflict)
    fair = [condition for condition in core.conditions if condition.notion not in PARETO]
    demands = [f"{_claim(condition)} ({jargon(str(condition))})" for condition in fair]
    text = "No completion exists in which "
    parts = [f"{'each of ' * (len(core.group) > 1)}{voice.agents(core.group)} {listing(demands)}"] if fair else []
    parts += [f"{MEANINGS[c.notion]} ({jargon(str(c))})" for c in core.conditions if c.notion in PARETO]
    text += f"{', and '.join(parts)}. Only an exhaustive search shows this; no short argument was found."
    if core.minimal and len(core.group) + len(core.conditions) > 2:
        text += " Drop any one of these people or conditions and the conflict ends."
    if any(condition.notion == "po" for condition in core.conditions):
        text += " The weaker po-rest may still be possible."
    evidence = {
        "kind": "search",
        "agents": [instance.agents[i] for i in core.group if fair],
        "conditions": [str(condition) for condition in core.conditions],
        "minimal": core.minimal,
    }
    return Reason(text, evidence)


def _claim(condition: Condition) -> str:
    if condition.notion in ENVY:
        return {"ef": "has no envy", "ef1": "has no envy beyond one item"}.get(
            condition.notion, "has no envy beyond any item"
        )
    return f"gets {_share(condition)}"


def _share(condition: Condition) -> str:
    if condition.notion in MAXIMIN:
        return f"{f'{condition.alpha} of ' * (condition.alpha != 1)}their maximin share"
    return f"{'within one item of ' * (condition.notion == 'prop1')}a proportional share"


def _purpose(voice: Voice, need: Need, pinned: bool) -> str:
    if need.condition.notion not in ENVY:
        return f"to get {_share(need.condition)}"
    beyond = "" if need.condition.notion == "ef" else " (even with one item set aside)"
    if need.holder != need.viewer:
        return (
            f"in chores, as {voice.agent(need.viewer)} counts them, or else "
            f"{voice.agent(need.viewer)} envies them{beyond}"
        )
    if need.envied is None:
        return f"not to envy someone{beyond}"
    return f"not to envy what {voice.agent(need.envied)} {'must get' if pinned else 'already has'}{beyond}"


def _conflict(voice: Voice, conflict: Conflict) -> Reason:
    instance, needs = voice.instance, conflict.needs
    alike: dict[tuple[str, str], list[int]] = {}
    for need in needs:
        wanted = f"{'at least ' * (not voice.ordinal)}{voice.more(need.amount)}"
        alike.setdefault((wanted, _purpose(voice, need, conflict.forced is not None)), []).append(need.holder)
    sentences = [
        f"{voice.agents(holders)} {'needs' if len(holders) == 1 else 'each need'} {wanted} {purpose}."
        for (wanted, purpose), holders in alike.items()
    ]
    if len(sentences) > 5:
        sentences[4:] = [f"{sum(map(len, list(alike.values())[4:]))} others have needs of the same kind."]
    evidence: dict[str, Any] = {
        "kind": "needs",
        "agents": [instance.agents[need.holder] for need in needs],
        "needs": [
            {
                "agent": instance.agents[need.holder],
                "in_the_eyes_of": instance.agents[need.viewer],
                "amount": instance._amount(need.amount),
                "requirement": str(need.condition),
                "envied": None if need.envied is None else instance.agents[need.envied],
            }
            for need in needs
        ],
        "argument": "counting" if conflict.items is not None else "value" if conflict.rates else "search",
    }
    if conflict.items is not None:
        evidence |= {"items": instance._items.pick(conflict.items), "counts": conflict.counts}
    elif conflict.rates:
        evidence |= {"rates": conflict.rates, "supply": instance._amount(conflict.supply)}
    if conflict.forced is not None:
        pinned = conflict.forced.without(instance._problem.frozen)
        evidence["pinned_by_efficiency"] = instance._bundles(pinned, everyone=False)
        sentences.insert(0, "Efficiency leaves each item only to those with whom it invites no trade that helps all.")
    return Reason(" ".join([*sentences, _shortage(voice, conflict)]), evidence)


def _shortage(voice: Voice, conflict: Conflict) -> str:
    needs = conflict.needs
    everyone = "them" if len(needs) == 1 else "both" if len(needs) == 2 else f"all {len(needs)}"
    if conflict.items is not None and len(conflict.items):
        copies = int(voice.instance._problem.spare[conflict.items].sum())
        items, wanted = voice.items(conflict.items), sum(conflict.counts)
        if len(conflict.items) == copies == 1 and wanted == len(needs):
            return f"None of them can get there without {items}, and only one of them can have it."
        left = count(copies, "item that helps is", "items that help are")
        if copies > len(conflict.items):
            return (
                f"That takes at least {wanted:,} copies in all, and too few are left of the items that help: {items}."
            )
        if wanted == len(needs) and not voice.instance._problem.approvals:
            return f"Each must get one of {items} to get there, and {copies} items cannot go to {wanted} people."
        return f"That takes at least {count(wanted, 'item')} in all, but only {left} left: {items}."
    if not conflict.shown:
        return f"A search through every split of the remaining items shows that none gives that to {everyone}."
    if voice.ordinal or conflict.items is not None:
        return f"The remaining items cannot give that to {everyone}."
    if len(needs) == 1:
        return f"All the remaining items that they can take add up to only {voice.figure(conflict.supply)}."
    total = voice.figure(sum(need.amount * rate for need, rate in zip(needs, conflict.rates, strict=True)))
    rated = (
        ""
        if set(conflict.rates) == {1}
        else f"Counting their values {listing(conflict.rates)} times over, in that order: "
    )
    return (
        f"{rated}{'together' if rated else 'Together'} they need {total}, but the remaining items bring at most "
        f"{voice.figure(conflict.supply)}, even if each goes to whichever of them it helps most."
    )
