"""Rooms and rents, and where envy cannot be avoided, the least of it."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction

import numpy as np

from fairfill.base import CUT_SHORT, Clock, InputError, Number, exact
from fairfill.model import Instance, Name, Pairs
from fairfill.model.outcome import Outcome, with_division
from fairfill.solve.calls.settle import settle
from fairfill.solve.methods import Goal
from fairfill.solve.objectives.buy_out import BuyOut
from fairfill.solve.objectives.choice import welfare_named
from fairfill.solve.objectives.optimum import Optimum
from fairfill.solve.shares.known import Shares
from fairfill.space import Space, space_of

_TRIED = 720  # ways to give out the rooms, up to which each is tried


def share_rent(
    instance: Instance, rent: Number, budgets: dict[Name, Number], time_limit: float | None, insist: bool
) -> Outcome:
    """Someone with no budget can pay all of it. Unless it must `insist` on no envy, there is always an answer."""
    clock, limits = Clock.start(time_limit), {agent: budgets.get(agent, rent) for agent in instance.agents}
    if (most := sum(limits.values())) < rent:
        short = exact.for_people(rent - most)
        raise InputError(f"What they can pay is {short} short of the rent of {exact.for_people(rent)}. Raise a budget.")
    result = settle(instance, -rent, time_limit, limits if budgets else True)
    if result.status != "impossible" or insist:
        return result
    problem = space_of(instance, clock)
    scale, least = problem.legend.scale, None
    buy_out = BuyOut(problem, -rent * scale, [amount * scale for amount in limits.values()], clock)
    every = math.perm(int(problem.spare.sum()), int((problem.frozen.sizes == 0).sum())) <= _TRIED
    proved = False
    with suppress(*CUT_SHORT):
        for held in _every_way(problem) if every else _best_in_all(problem, clock):
            clock.check()
            if problem.obeys(held) and (found := buy_out.least_envy(held)) and (least is None or found[0] < least[0]):
                least = found[0], found[1].payments, held
        proved = every
    if least is None:
        return result
    cause = "the rooms that are taken" if result.evidence.get("kind") != "limits" else "what they can pay"
    payments = dict(zip(instance.agents, (problem.legend.amount(Fraction(x)) for x in least[1]), strict=True))
    reason, guarantees = f"No rents avoid all envy, given {cause}.", {"ef": "impossible"}
    found_least = Outcome(
        instance, "found", "least envy", "", reason, {}, guarantees, "envy", proved, payments=payments
    )
    return with_division(found_least, least[2])


def _every_way(problem: Space) -> Iterator[Pairs]:
    seeking = np.flatnonzero(problem.frozen.sizes == 0)
    for rooms in dict.fromkeys(
        itertools.permutations(np.repeat(np.arange(problem.m), problem.spare).tolist(), len(seeking))
    ):
        yield problem.frozen.plus(seeking, np.array(rooms, np.int64))


def _best_in_all(problem: Space, clock: Clock) -> Iterator[Pairs]:
    best = Optimum(Goal(problem, (), Shares(problem)), welfare_named("total", problem), clock.part(0.5)).search().best
    yield from [best.held] if best else []
