"""The verdict on one condition, with the facts behind it."""

from contextlib import suppress
from fractions import Fraction
from typing import Any

import numpy as np

from fairfill.base import CUT_SHORT, Clock, OutOfTime, listing
from fairfill.model import Legend, Pairs
from fairfill.model.amounts import holdings
from fairfill.model.outcome import Finding
from fairfill.notions import EF, EF1, Breach, Case, Condition
from fairfill.notions.case import Certificate
from fairfill.notions.cure import cure
from fairfill.notions.notion import WITNESSES
from fairfill.space import Space

_SPELLED_OUT = 3  # complaints in the sentence; the witnesses have more
_TRADERS = 8  # likewise


def examine(case: Case, condition: Condition, held: Pairs) -> Finding:
    name, text = str(condition), condition.meaning
    try:
        breach = condition.notion.breach(condition, case, held)
    except CUT_SHORT:
        return Finding(name, None, f"Time ran out before it was settled whether {text}.")
    if breach is not None:
        return Finding(name, False, *_complaints(case.problem, condition, held, breach))
    witnesses = _cures(case.problem, held, case.clock) if condition.notion is EF1 else []
    if certificate := proof_of_efficiency(case.problem.legend, held, case.grounds):
        witnesses.append(certificate)
    return Finding(name, True, f"{text[0].upper()}{text[1:]}.", witnesses)


def broken_rules(problem: Space, held: Pairs) -> list[str]:
    """A partial allocation may leave a frozen item out, but not give it to another."""
    legend, missing = problem.legend, problem.frozen.without(held)
    ousted = (held.counts + missing.counts > problem.copies)[missing.items] | problem.is_full(held)
    moved = [f"{legend.item(g)} is already assigned to {legend.agent(i)}." for i, g in missing.where(ousted)]
    if problem.is_full(held):
        return [*moved, *problem.violations(held)]
    return [*moved, *(violation for rule in problem.rules for violation in rule.violations(held, legend))]


def proof_of_efficiency(legend: Legend, held: Pairs, grounds: Certificate) -> dict[str, Any]:
    if grounds.sequence is not None:
        pickers = legend.agents.pick(held.owner[grounds.sequence])
        return {"kind": "sequence", "agents": pickers, "items": legend.items.pick(grounds.sequence)}
    if grounds.prices is not None:
        return {
            "kind": "prices",
            "prices": {legend.agents[i]: int(grounds.prices[i]) for i in legend.agents.as_given(range(held.n))},
        }
    if grounds.item_prices is not None:
        return {"kind": "item prices", "prices": {legend.items[g]: p for g, p in grounds.item_prices.items()}}
    return {}


def describe_trade(problem: Space, held: Pairs, better: Pairs) -> tuple[str, list[dict[str, Any]]]:
    """Who gives and gets what in going from `held` to `better`, as a sentence and as data."""
    legend, own = problem.legend, problem.preferences.own
    lost, gained, gains = held.without(better), better.without(held), (own(better) - own(held)).tolist()
    clauses, rows = [], []
    exchanges = list(zip(legend.bundles(lost).values(), legend.bundles(gained).values(), strict=True))
    for i in legend.agents.as_given(range(problem.n)):
        gives, gets = exchanges[i]
        if gives or gets:
            acts = [
                f"{verb} {listing(names)}"
                for verb, side in (("gives up", lost), ("gets", gained))
                if (names := holdings(problem, side, i))
            ]
            effect = "better off" if legend.ordinal else f"gaining {legend.figure(gains[i])}"
            clauses.append(f"{legend.agent(i)} {' and '.join(acts)} ({effect if gains[i] else 'no loss'})")
            rows.append({"agent": legend.agents[i], "gives": gives, "gets": gets, "gain": legend.amount(gains[i])})
    return "; ".join(clauses[:_TRADERS]) + "; and so on" * (len(clauses) > _TRADERS), rows


def _cures(problem: Space, held: Pairs, clock: Clock) -> list[dict[str, Any]]:
    legend, cures = problem.legend, list[dict[str, Any]]()
    with suppress(OutOfTime):
        for views in EF.view_blocks(problem, held, clock):
            if len(cures) == WITNESSES:
                break
            gaps = EF.gaps(Condition(EF), views, problem)
            for row, column in np.argwhere(gaps > 0)[: WITNESSES - len(cures)].tolist():
                i, j = int(views.viewers[row]), int(views.holders[column])
                by = legend.amount(Fraction(int(gaps[row, column]), int(problem.weights[j])))
                pair = {"agent": legend.agents[i], "envies": legend.agents[j]}
                cures.append({"kind": "cured envy", **pair, "by": by, "without": cure(problem, held, i, j)})
    return cures


def _complaints(problem: Space, condition: Condition, held: Pairs, breach: Breach) -> tuple[str, list[dict[str, Any]]]:
    legend = problem.legend
    if breach.better is not None:
        sentence, rows = describe_trade(problem, held, breach.better)
        witness: dict[str, Any] = {"kind": "dominated", "allocation": legend.bundles(breach.better), "trade": rows}
        witness |= {"parts": legend.parts(breach.better)} if problem.divisible else {}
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
