"""The methods in the order they run. Each passes when it does not apply; the last always applies."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from fairfill.base.clock import Clock, GaveUp, OutOfTime
from fairfill.solvers import (
    additive,
    bidding,
    binary,
    bounds,
    clashes,
    cutting,
    exhaustive,
    heuristics,
    integer,
    lexicographic,
    market,
    opening,
    pruning,
    queueing,
    spending,
)
from fairfill.solvers.goal import Answer, Found, Goal


class Method(NamedTuple):
    name: str
    run: Callable[[Goal, Clock], Answer]


QUICK = (
    Method("any completion", heuristics.anything),
    Method("trade among frozen items", bounds.frozen_trade),
    # The paper's polynomial algorithms, and two known ones for chores and weights.
    Method("binary direct construction", binary.direct),
    Method("binary flow", binary.by_flow),
    Method("lexicographic Prop1", lexicographic.any_completion),
    Method("picking sequence", lexicographic.by_picking),
    Method("lexicographic matching", lexicographic.by_matching),
    Method("two identical agents", additive.two_identical),
    Method("round robin", additive.round_robin),
    Method("double round robin", additive.double_round_robin),
    Method("weighted picking", additive.weighted_picking),
    # Cheap proofs either way.
    Method("wasted items", pruning.wasted_items),
    Method("floors", bounds.floors),
    Method("picking order search", queueing.by_queue),
    Method("greedy", heuristics.by_greed),
    Method("enumeration", exhaustive.by_listing),
    Method("prices", market.by_prices),
    Method("bin covering", exhaustive.by_covering),
    Method("even flow", heuristics.by_even_flow),
    Method("local search", heuristics.by_repair),
)
THOROUGH = (
    Method("even spending", spending.by_spending),
    Method("floors", bounds.tighter_floors),
    Method("two-agent frontier", exhaustive.by_frontier),
    Method("floors after trades", pruning.tempting_trades),
    Method("opening picks", opening.by_opening),
    Method("picking order search", queueing.by_long_queue),
    Method("prices", market.by_patient_prices),
    Method("least waste", cutting.by_least_waste),
    Method("bidding", bidding.by_bidding),
    Method("local search", heuristics.by_long_repair),
    Method("clashing choices", clashes.clashing_choices),
    Method("CP-SAT", integer.by_program),
)
DIRECT = QUICK + THOROUGH[-1:]  # for the many small questions that an explanation asks


class Decision(NamedTuple):
    answer: Answer  # None if undecided
    method: str


def decide(goal: Goal, clock: Clock, methods: tuple[Method, ...] = QUICK + THOROUGH) -> Decision:
    """Run methods until one gives a proof. No completion is returned that the judge has not accepted."""
    name = "none"
    for name, run in methods:
        try:
            clock.stage(name)
            answer = run(goal, clock)
            if isinstance(answer, Found) and goal.objection(answer, clock):
                continue
        except GaveUp:
            continue
        except OutOfTime:
            break
        if answer is not None:
            return Decision(answer, name)
    return Decision(None, name)
