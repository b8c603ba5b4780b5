"""A short proof, in sentences."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fairfill.base import CUT_SHORT, Array, Clock, listing
from fairfill.model.outcome import Outcome
from fairfill.notions import parse_requirement
from fairfill.proofs.certificate import PROBED_PAIRS, prover_for
from fairfill.proofs.claims import Claim
from fairfill.proofs.prover import Node, Possible, Trade
from fairfill.proofs.scope import uncovered
from fairfill.solve.shares.known import Shares
from fairfill.space import Space, space_of

_MOST_CASES = 120  # that are searched
_MOST_SENTENCES = 12  # past this nobody follows it


def argued(outcome: Outcome, clock: Clock) -> Outcome:
    """With an argument in place of "only a search shows this", if there is a short one."""
    problem, conditions = space_of(outcome.instance), parse_requirement("+".join(outcome.evidence["conditions"]))
    if uncovered(outcome.instance, conditions) or not problem.has_table or problem.open.sum() > PROBED_PAIRS:
        return outcome
    try:
        proof = prover_for(Shares(problem), conditions, clock, _MOST_CASES).prove()
    except (Possible, *CUT_SHORT):
        return outcome
    sentences = list(_sentences(problem, proof, problem.open.copy(), []))
    if len(sentences) > _MOST_SENTENCES:
        return outcome
    meanings = listing(f"{each.meaning} ({each.label})" for each in conditions)
    evidence = outcome.evidence | {"cases": sentences}
    return replace(
        outcome, reason=" ".join([f"No completion exists in which {meanings}.", *sentences]), evidence=evidence
    )


def _sentences(problem: Space, node: Node, case: Array, supposed: list[str]) -> Iterator[str]:
    """One for each closed case. What is concluded on the way is said once, and then taken as known."""
    legend, concluded, started = problem.legend, "", False
    while node.split is not None:
        agent, item, having, node = node.split
        narrower = case.copy()
        narrower[np.arange(problem.n) != agent, item] = False
        inner = list(
            _sentences(problem, having, narrower, [*supposed, f"{legend.agent(agent)} gets {legend.item(item)}"])
        )
        case[agent, item], started = False, True
        rest = np.flatnonzero(case[:, item])
        concluded = f"{legend.agent(agent)} does not get {legend.item(item)}"
        concluded = f"{legend.agent(int(rest[0]))} gets {legend.item(item)}" if len(rest) == 1 else concluded
        if supposed:
            supposed = [*supposed, concluded]
        else:
            inner[-1] += f" So {concluded}."
        yield from inner
    opening = (
        f"If {listing(supposed, len(supposed))}, " if supposed else "But then " if started else "In every completion, "
    )
    why = _shortage(problem, list(node.terms or ())) if node.trade is None else _trade(problem, node.trade)
    yield f"{opening}{why}."


def _trade(problem: Space, trade: Trade) -> str:
    legend, passed = problem.legend, dict[tuple[int, int], list[int]]()
    for item, giver, taker in zip(*(side.tolist() for side in trade), strict=True):
        passed.setdefault((giver, taker), []).append(item)
    moves = (
        f"{legend.agent(i)} gave {legend.some_items(items)} to {legend.agent(j)}" for (i, j), items in passed.items()
    )
    return f"it would help somebody and hurt nobody if {listing(moves)}"


def _shortage(problem: Space, claims: list[Claim]) -> str:
    legend = problem.legend
    complaints = list(
        dict.fromkeys(
            claim.notion.complaint(
                legend.agent(claim.agent), "" if claim.other is None else legend.agent(claim.other), ""
            )
            for claim in claims
        )
    )
    if not complaints:
        return "some item has nowhere to go"
    return f"{'either ' * (len(complaints) > 1)}{'; or '.join(complaints)}, however the rest is divided"
