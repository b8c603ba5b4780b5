"""Whether the numbers are money, and how a holding of parts is put."""

import math
from collections.abc import Mapping
from fractions import Fraction

import numpy as np

from fairfill.base import Number
from fairfill.base.exact import in_cents
from fairfill.model.market import market_of
from fairfill.model.names import Name
from fairfill.model.pairs import Pairs
from fairfill.model.problem import Problem
from fairfill.model.rules import AgentMinimums, Clashes, Copies, Divisible, EqualBy, Limits, Loads, OnTop

_FEWEST_COINS = 100  # with fewer parts it is a count of things, whatever each is worth
_RATINGS = 10  # numbers no higher than this are marks, not prices
_WILD = 20  # a larger factor between two people's values means different scales


def is_money(problem: Problem, d: int) -> bool:
    """Whether all value the d-th divisible item alike, in parts no larger than one unit of the currency."""
    steps = problem.part_values[:, d]
    return bool(
        (steps == steps[0]).all()
        and 0 < steps[0] <= problem.legend.scale
        and problem.rule(Divisible).counts[d] >= _FEWEST_COINS
    )


def leaves_money_aside(problem: Problem) -> bool:
    """Whether people gave wishes for the things, and the divisible items count only at the appraisals."""
    return bool(problem.divisible and problem.rule(EqualBy).appraisals and not problem.part_values.any())


def money_in(problem: Problem, d: int, parts: int) -> Number | None:
    """What so many parts of the d-th divisible item come to, if it is money."""
    measure = market_of(problem) if leaves_money_aside(problem) else problem
    return measure.legend.amount(int(measure.part_values[0, d]) * parts) if is_money(measure, d) else None


def coin(problem: Problem) -> int:
    """The worth of the finest part of anything that all value alike and that comes in many parts; otherwise 0."""
    columns = zip(problem.part_values.T, problem.rule(Divisible).counts.tolist(), strict=True)
    steps = [int(step[0]) for step, parts in columns if (step == step[0]).all() and parts >= _FEWEST_COINS]
    return min(filter(None, steps), default=0)


def to_the_coin(problem: Problem) -> str:
    return "to the cent" if coin(problem) * 100 <= problem.legend.scale else "to the nearest part"


def one_scale(problem: Problem) -> bool:
    """Whether different people's numbers can be added up in words."""
    tops = np.maximum(problem.preferences.tops, problem.liquid)
    return bool(tops.max() <= _WILD * tops[tops > 0].min(initial=tops.max()))


def in_money(problem: Problem) -> bool:
    """Whether it makes sense to offer cash: not for points, ratings, chores, seats or reviews."""
    legend = problem.legend
    if (
        legend.kind != "valuations"
        or legend.task in ("chores", "places", "reviews")
        or problem.tiered
        or problem.rule(EqualBy).appraisals
        or not problem.has_table
    ):
        return False
    if not problem.in_force.isdisjoint((Copies, Loads, AgentMinimums, Clashes, Limits)) or not one_scale(problem):
        return False
    totals, agreed = problem.values.sum(axis=1) + problem.liquid, (problem.values == problem.values[0]).all()
    points = not agreed and (totals == totals[0]).all() and legend.amount(totals[0]) in (10, 100, 1000)
    return not points and max(problem.values.max(initial=0), problem.liquid.max()) > _RATINGS * legend.scale


def share_of(problem: Problem, d: int, parts: int) -> str:
    """ "25,000" for money, and "4 of 6" for other parts."""
    if (amount := money_in(problem, d, parts)) is not None:
        return in_cents(amount)
    stated, total = problem.stated or problem, problem.rule(Divisible).counts[d]
    if (
        parts == total
        and (item := stated.legend.items.find(problem.legend.divisible[d], "")) in stated.rule(OnTop).items
    ):
        worth = set(stated.values[:, item].tolist())  # it counts for nothing, but may be money all the same
        return in_cents(stated.legend.amount(worth.pop())) if len(worth) == 1 and total >= _FEWEST_COINS else "all"
    return f"{parts:,} of {total:,}"


def holdings(problem: Problem, held: Pairs, agent: int) -> list[str]:
    legend = problem.legend
    parts = [] if held.parts is None else held.parts[agent].tolist()
    shares = [f"{legend.divisible[d]} ({share_of(problem, d, k)})" for d, k in enumerate(parts) if k]
    return [*map(legend.item, held.bundle(agent).tolist()), *shares]


def in_whole_cents(payments: Mapping[Name, Number]) -> dict[Name, Fraction]:
    """The largest remainders are rounded up, so the total is the exact total to the nearest cent."""
    cents = {agent: math.floor(paid * 100) for agent, paid in payments.items()}
    by_remainder = sorted(payments, key=lambda agent: cents[agent] - payments[agent] * 100)
    for agent in by_remainder[: round(sum(payments.values()) * 100) - sum(cents.values())]:
        cents[agent] += 1
    return {agent: Fraction(amount, 100) for agent, amount in cents.items()}


def outweighing(problem: Problem) -> int | None:
    """An item that is still free, and that everybody values above her share of everything."""
    totals = problem.values @ problem.copies + problem.liquid
    above = (
        problem.values.astype(object) * int(problem.weights.sum()) > (totals * problem.weights.astype(object))[:, None]
    )
    heavy = np.flatnonzero(above.all(axis=0) & (problem.spare == 1) & (totals > 0).all())
    return int(heavy[problem.rough[:, heavy].sum(axis=0).argmax()]) if len(heavy) and problem.n > 1 else None
