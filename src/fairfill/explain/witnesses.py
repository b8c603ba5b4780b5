"""The verdict on one condition, with the facts behind it."""

from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

import numpy as np

from fairfill.base import Clock, OutOfTime
from fairfill.efficiency.dominance import Certificate
from fairfill.model import Legend, Pairs, Problem
from fairfill.notions import EF, EF1, Breach, Case, Condition
from fairfill.notions.notion import WITNESSES

_SPELLED_OUT = 3  # complaints in the sentence; the witnesses have more
_TRADERS = 8  # likewise


@dataclass(frozen=True)
class Finding:
    """`holds` is None if time ran out. docs/api.md lists the kinds of witness."""

    requirement: str
    holds: bool | None
    text: str
    witnesses: list[dict[str, Any]] = field(default_factory=list)


def examine(case: Case, condition: Condition, held: Pairs) -> Finding:
    name, text = str(condition), condition.meaning
    try:
        breach = condition.notion.breach(condition, case, held)
    except OutOfTime:
        return Finding(name, None, f"Time ran out before it was settled whether {text}.")
    if breach is not None:
        return Finding(name, False, *_complaints(case.problem, condition, held, breach))
    witnesses = _cures(case.problem, held, case.clock) if condition.notion is EF1 else []
    if certificate := proof_of_efficiency(case.problem.legend, held, case.grounds):
        witnesses.append(certificate)
    return Finding(name, True, f"{text[0].upper()}{text[1:]}.", witnesses)


def broken_rules(problem: Problem, held: Pairs) -> list[str]:
    """A partial allocation may leave a frozen item out, but not give it to another."""
    legend, missing = problem.legend, problem.frozen.without(held)
    ousted = (held.counts + missing.counts > problem.copies)[missing.items] | (len(held) >= problem.quota)
    moved = [f"{legend.item(g)} is already assigned to {legend.agent(i)}." for i, g in missing.where(ousted)]
    return [*moved, *problem.violations(held)]


def proof_of_efficiency(legend: Legend, held: Pairs, grounds: Certificate) -> dict[str, Any]:
    if grounds.sequence is not None:
        pickers = legend.agents.pick(held.owner[grounds.sequence])
        return {"kind": "sequence", "agents": pickers, "items": legend.items.pick(grounds.sequence)}
    if grounds.prices is not None:
        return {"kind": "prices", "prices": dict(zip(legend.agents.all, grounds.prices.tolist(), strict=True))}
    if grounds.item_prices is not None:
        return {"kind": "item prices", "prices": {legend.items[g]: p for g, p in grounds.item_prices.items()}}
    return {}


def describe_trade(problem: Problem, held: Pairs, better: Pairs) -> tuple[str, list[dict[str, Any]]]:
    """Who gives and gets what in going from `held` to `better`, as a sentence and as data."""
    legend, value, pick = problem.legend, problem.preferences.value, problem.legend.items.pick
    lost, gained = held.without(better), better.without(held)
    clauses, rows = [], []
    for i in np.flatnonzero(lost.sizes + gained.sizes).tolist():
        gives, gets = lost.bundle(i), gained.bundle(i)
        gain = value(i, gets) - value(i, gives)
        acts = [
            f"{verb} {legend.some_items(part)}" for verb, part in (("gives up", gives), ("gets", gets)) if len(part)
        ]
        effect = "better off" if legend.ordinal else f"gaining {legend.figure(gain)}"
        clauses.append(f"{legend.agent(i)} {' and '.join(acts)} ({effect if gain else 'no loss'})")
        rows.append({"agent": legend.agents[i], "gives": pick(gives), "gets": pick(gets), "gain": legend.amount(gain)})
    return "; ".join(clauses[:_TRADERS]) + "; and so on" * (len(clauses) > _TRADERS), rows


def cure(problem: Problem, held: Pairs, i: int, j: int) -> int:
    """The item whose removal does most for i's envy of j: j's best, or i's own worst."""
    theirs, mine = held.bundle(j), held.bundle(i)
    relief = [int(v) * int(problem.weights[i]) for v in problem.preferences.row(i, theirs)]
    relief += [-int(v) * int(problem.weights[j]) for v in problem.preferences.row(i, mine)]
    return int(np.concatenate([theirs, mine])[relief.index(max(relief))])


def _cures(problem: Problem, held: Pairs, clock: Clock) -> list[dict[str, Any]]:
    legend, cures = problem.legend, list[dict[str, Any]]()
    with suppress(OutOfTime):
        for views in problem.view_blocks(held, clock):
            gaps = EF.gaps(Condition(EF), views, problem.weights)
            for row, column in np.argwhere(gaps > 0)[: WITNESSES - len(cures)].tolist():
                i, j = int(views.viewers[row]), int(views.holders[column])
                by = legend.amount(Fraction(int(gaps[row, column]), int(problem.weights[j])))
                pair = {"agent": legend.agents[i], "envies": legend.agents[j]}
                cures.append(
                    {"kind": "cured envy", **pair, "by": by, "without": legend.items[cure(problem, held, i, j)]}
                )
    return cures


def _complaints(
    problem: Problem, condition: Condition, held: Pairs, breach: Breach
) -> tuple[str, list[dict[str, Any]]]:
    legend = problem.legend
    if breach.better is not None:
        sentence, rows = describe_trade(problem, held, breach.better)
        witness: dict[str, Any] = {"kind": "dominated", "allocation": legend.bundles(breach.better), "trade": rows}
        return f"A trade helps someone and hurts nobody: {sentence}.", [witness]
    witnesses, sentences = [], []
    for k, amount in enumerate(breach.amounts):
        i, other = int(breach.agents[k]), ""
        witness = {"kind": "short", "agent": legend.agents[i], "by": legend.amount(amount)}
        if breach.others is not None:
            witness |= {"kind": "envy", "envies": legend.agents[breach.others[k]]}
            other = legend.agent(breach.others[k])
        by = "" if legend.ordinal else f" by {legend.figure(amount)}"
        sentences.append(condition.notion.complaint(legend.agent(i), other, by))
        witnesses.append(witness)
    more = len(breach.agents) - _SPELLED_OUT
    return "; ".join(sentences[:_SPELLED_OUT]) + f"; and {more:,} more like this" * (more > 0) + ".", witnesses
