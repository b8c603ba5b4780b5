"""A proof, as the plain data that the checker reads."""

from __future__ import annotations

import math
from contextlib import suppress
from typing import Any

from fairfill.base import CUT_SHORT, Clock, exact
from fairfill.notions import MMS, Condition, spell_requirement
from fairfill.proofs.claims import Claim, Claims
from fairfill.proofs.prover import Node, Possible, Prover
from fairfill.solve.shares.known import Shares

FORMAT = 1
PROBED_PAIRS = 60  # open pairs up to which every split is tried


def prover_for(shares: Shares, conditions: tuple[Condition, ...], clock: Clock, most_cases: float) -> Prover:
    problem, notions = shares.problem, {each.notion for each in conditions}
    known = shares.bounds(False, clock) if MMS in notions else None
    for agent in range(problem.n) if known else ():
        with suppress(*CUT_SHORT):
            known.pin(agent, clock.part(0.5 / problem.n))  # type: ignore[union-attr]
    claims = Claims(problem, notions, [] if known is None else list(known.lower))
    return Prover(problem, claims, clock, most_cases, probing=problem.open.sum() <= PROBED_PAIRS)


def certificate(shares: Shares, conditions: tuple[Condition, ...], clock: Clock) -> dict[str, Any] | None:
    """Only for a requirement that is known to be impossible."""
    try:
        prover = prover_for(shares, conditions, clock, math.inf)
        waiting, steps, used = [prover.prove()], list[dict[str, Any]](), set[Claim]()
    except (Possible, *CUT_SHORT):
        return None
    while waiting:
        steps.append(_step(node := waiting.pop(), prover))
        used.update(node.terms or ())
        waiting += [node.split[3], node.split[2]] if node.split else []
    legend, lots = shares.problem.legend, {}
    for agent in sorted({claim.agent for claim in used if claim.notion is MMS}):
        partition = shares.bounds(False, clock).partition(agent)
        lots[str(legend.agents[agent])] = {str(legend.items[g]): str(legend.agents[i]) for i, g in partition}
    return {"format": FORMAT, "requirement": spell_requirement(conditions), "shares": lots, "steps": steps}


def _step(node: Node, prover: Prover) -> dict[str, Any]:
    agents, items = prover.problem.legend.agents, prover.problem.legend.items
    if node.split is not None:
        return {"split": [str(agents[node.split[0]]), str(items[node.split[1]])]}
    if node.trade is not None:
        moves = zip(node.trade.items.tolist(), node.trade.takers.tolist(), strict=True)
        return {"trade": {str(items[g]): str(agents[i]) for g, i in moves}}
    times = {claim: k * prover.claims.row(claim).unit for claim, k in (node.terms or {}).items()}
    common, terms = math.gcd(*times.values()), []
    for claim, multiplier in times.items():
        term: dict[str, Any] = {"claim": claim.notion.name, "of": str(agents[claim.agent])}
        term |= {} if claim.other is None else {"against": str(agents[claim.other])}
        term |= {} if claim.item is None else {"item": str(items[claim.item])}
        terms.append(term | {"times": exact.for_json(multiplier // common)})
    return {"sum": terms}
