"""The methods in the order they run. Each is skipped unless it understands the goal; the last understands any."""

from contextlib import suppress
from typing import NamedTuple

from fairfill.base import Clock, GaveUp, OutOfTime
from fairfill.notions import PO
from fairfill.solve.methods import polynomial
from fairfill.solve.methods.answers import Answer, Found, Refuted
from fairfill.solve.methods.construct.balanced_flow import by_balanced_flow
from fairfill.solve.methods.construct.floors_program import by_floors_program
from fairfill.solve.methods.construct.greedy_repair import by_even_flow, by_greed, by_repair
from fairfill.solve.methods.construct.least_waste import by_least_waste
from fairfill.solve.methods.construct.moving_prices import by_prices
from fairfill.solve.methods.construct.picking_order import by_picking_order
from fairfill.solve.methods.construct.rounding import by_rounding
from fairfill.solve.methods.construct.two_measures import by_two_measures
from fairfill.solve.methods.construct.with_parts import by_water_filling
from fairfill.solve.methods.exact.exhaustive import by_covering, by_listing
from fairfill.solve.methods.exact.first_picks import by_first_picks
from fairfill.solve.methods.exact.integer_program import by_program
from fairfill.solve.methods.goal import Goal
from fairfill.solve.methods.method import Method
from fairfill.solve.methods.refute.shortage import floors
from fairfill.solve.methods.refute.waste import frozen_trade, wasted_items

QUICK = (
    polynomial.anything,
    frozen_trade,
    polynomial.binary_direct,
    polynomial.binary_flow,
    polynomial.lexicographic_prop1,
    polynomial.by_picking,
    polynomial.lexicographic_matching,
    polynomial.two_identical,
    polynomial.round_robin,
    polynomial.double_round_robin,
    polynomial.weighted_picking,
    by_two_measures,
    wasted_items,
    floors,
    by_picking_order,
    by_water_filling,
    by_greed,
    by_listing,
    by_rounding,
    by_balanced_flow,
    by_prices,
    by_covering,
    by_even_flow,
    by_repair,
)
THOROUGH = (
    floors.again(rounds=300, estimate_shares=True),
    by_first_picks,
    by_prices.again(rounds=600, safe=False),
    by_least_waste,
    by_floors_program,
    by_repair.again(steps=2000, safe=False),
    by_program,
)
PRICED = (wasted_items, by_balanced_flow)  # for efficiency where only prices could prove it
MENDING = (by_repair,)  # of the last near miss
GLANCE = (floors,)  # for a soft goal that is not worth a search
DIRECT = (*QUICK, by_program)  # for the many small questions that an explanation asks


class Decision(NamedTuple):
    answer: Answer  # None if undecided
    method: str


def decide(goal: Goal, clock: Clock, methods: tuple[Method, ...] = QUICK + THOROUGH) -> Decision:
    """Run methods until one gives a proof. No completion is returned that the judge has not accepted."""
    name = "none"
    with suppress(OutOfTime):
        if goal.problem.pins is not None and (decision := _with_pins_as_rules(goal, clock, methods)).answer:
            return decision
        for each in (each for each in methods if each.understands(goal)):
            clock.stage(name := each.name)
            with suppress(GaveUp):
                answer = each.run(goal, clock)
                if isinstance(answer, Refuted) and goal.problem.pins is not None:
                    answer = Refuted()  # its figures would leave the pins out
                if isinstance(answer, Refuted) or (answer and not goal.objection(answer, clock)):
                    return Decision(answer, name)
    return Decision(None, name)


def _with_pins_as_rules(goal: Goal, clock: Clock, methods: tuple[Method, ...]) -> Decision:
    """Every method then heeds them. It asks no more than the goal does, except of `po`, whose rivals it changes."""
    with suppress(GaveUp):
        if (rest := goal.problem.narrowed) is None:
            return Decision(Refuted(), "the rules")
        conditions = tuple(each for each in goal.conditions if each.notion is not PO)
        narrowed, attempt = Goal(rest, conditions, goal.shares), goal.learned.attempt
        narrowed.learned.attempt = attempt if attempt is not None and rest.obeys(attempt) else None
        answer, name = decide(narrowed, clock, methods)
        if isinstance(answer, Refuted) or (answer and not goal.objection(answer := Found(answer.held), clock)):
            return Decision(answer, name)
    return Decision(None, "none")
