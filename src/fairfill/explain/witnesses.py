"""The verdict on one condition, with the facts behind it."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

import numpy as np

from fairfill.base.clock import Clock, OutOfTime
from fairfill.criteria import fairness, judge
from fairfill.criteria.judge import WITNESSES, Breach
from fairfill.criteria.pareto import Certificate
from fairfill.explain.voice import Voice
from fairfill.model.instance import Instance
from fairfill.model.pairs import Pairs
from fairfill.model.requirement import ENVY, MAXIMIN, MEANINGS, Condition
from fairfill.shares.book import Shares


@dataclass(frozen=True)
class Finding:
    """`holds` is None if time ran out. docs/api.md lists the kinds of witness."""

    requirement: str
    holds: bool | None
    text: str
    witnesses: list[dict[str, Any]] = field(default_factory=list)


def meaning(condition: Condition) -> str:
    text = MEANINGS[condition.notion]
    return text if condition.alpha == 1 else text.replace("at least", f"at least {condition.alpha} of")


def examine(instance: Instance, shares: Shares, condition: Condition, held: Pairs, clock: Clock) -> Finding:
    grounds, name = Certificate(), str(condition)
    try:
        breach = judge.breach(instance._problem, shares, condition, held, clock, grounds)
    except OutOfTime:
        return Finding(name, None, f"Time ran out before it was settled whether {meaning(condition)}.")
    if breach is not None:
        return Finding(name, False, *_complaints(Voice(instance), held, breach))
    witnesses = _cures(instance, held, clock) if condition.notion == "ef1" else []
    if certificate := proof_of_efficiency(instance, held, grounds):
        witnesses.append(certificate)
    text = meaning(condition)
    return Finding(name, True, f"{text[0].upper()}{text[1:]}.", witnesses)


def proof_of_efficiency(instance: Instance, held: Pairs, grounds: Certificate) -> dict[str, Any]:
    if grounds.sequence is not None:
        pickers = instance._agents.pick(held.owner[grounds.sequence])
        return {"kind": "sequence", "agents": pickers, "items": instance._items.pick(grounds.sequence)}
    if grounds.prices is not None:
        return {"kind": "prices", "prices": dict(zip(instance.agents, grounds.prices.tolist(), strict=True))}
    if grounds.item_prices is not None:
        return {"kind": "item prices", "prices": {instance.items[g]: p for g, p in grounds.item_prices.items()}}
    return {}


def cure(instance: Instance, held: Pairs, i: int, j: int) -> int:
    """The item whose removal does most for i's envy of j: j's best, or i's own worst."""
    problem = instance._problem
    theirs, mine = held.bundle(j), held.bundle(i)
    relief = [int(v) * int(problem.weights[i]) for v in problem.preferences.row(i, theirs)]
    relief += [-int(v) * int(problem.weights[j]) for v in problem.preferences.row(i, mine)]
    return int(np.concatenate([theirs, mine])[relief.index(max(relief))])


def _cures(instance: Instance, held: Pairs, clock: Clock) -> list[dict[str, Any]]:
    problem, cures = instance._problem, list[dict[str, Any]]()
    with suppress(OutOfTime):
        for views in problem.view_blocks(held, clock):
            gaps = fairness.envy(Condition("ef"), views, problem.weights)
            for row, column in np.argwhere(gaps > 0)[: WITNESSES - len(cures)].tolist():
                i, j = int(views.viewers[row]), int(views.holders[column])
                by = instance._amount(Fraction(int(gaps[row, column]), int(problem.weights[j])))
                pair = {"agent": instance.agents[i], "envies": instance.agents[j]}
                cures.append(
                    {"kind": "cured envy", **pair, "by": by, "without": instance.items[cure(instance, held, i, j)]}
                )
    return cures


def _complaints(voice: Voice, held: Pairs, breach: Breach) -> tuple[str, list[dict[str, Any]]]:
    instance, notion = voice.instance, breach.condition.notion
    if breach.better is not None:
        sentence, rows = voice.trade(held, breach.better)
        witness: dict[str, Any] = {"kind": "dominated", "allocation": instance._bundles(breach.better), "trade": rows}
        return f"A trade helps someone and hurts nobody: {sentence}.", [witness]
    witnesses, sentences = [], []
    for k, amount in enumerate(breach.amounts):
        i, by = int(breach.agents[k]), "" if voice.ordinal else f" by {voice.figure(amount)}"
        witness = {
            "kind": "envy" if notion in ENVY else "short",
            "agent": instance.agents[i],
            "by": instance._amount(amount),
        }
        if breach.others is not None:
            witness["envies"] = instance.agents[j := int(breach.others[k])]
            beyond = {"ef": "", "ef1": ", even with one item set aside", "efx": ", even with a small item set aside"}
            sentences.append(f"{voice.agent(i)} envies {voice.agent(j)}{by}{beyond[notion]}")
        elif notion in MAXIMIN:
            sentences.append(f"{voice.agent(i)} is short of their maximin share{by}{' or more' * bool(by)}")
        else:
            extra = ", even with one more item" * (notion == "prop1")
            sentences.append(f"{voice.agent(i)} is short of a proportional share{by}{extra}")
        witnesses.append(witness)
    more = f"; and {len(breach.agents) - 3:,} more like this" if len(breach.agents) > 3 else ""
    return f"{'; '.join(sentences[:3])}{more}.", witnesses
