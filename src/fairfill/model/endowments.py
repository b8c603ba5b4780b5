"""What people already had, as hidden frozen items after the real ones. They count in every notion and in no limit."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from fairfill.base import Clock, InputError, exact
from fairfill.model.names import Names
from fairfill.model.pairs import Pairs
from fairfill.model.preferences import Valuations
from fairfill.model.problem import Problem
from fairfill.model.rules import AgentMinimums, AlreadyHad, Loads, Rule
from fairfill.model.with_parts import WithParts


def with_endowments(problem: Problem) -> Problem:
    """For a problem whose sets are merged already."""
    amounts, old = problem.rule(AlreadyHad).amounts, problem.legend
    if not amounts:
        return problem
    if old.kind != "valuations" or not problem.tabled(Clock()).has_table:
        raise InputError("already_had needs a table of values, not ticks or ranks, that fits in memory. Drop it.")
    holders, hidden = np.array(list(amounts), np.int64), problem.m + np.arange(len(amounts))
    factor = math.lcm(*((amount * old.scale).denominator for amount in amounts.values()))
    columns = np.tile(np.array([int(a * old.scale * factor) for a in amounts.values()], object), (problem.n, 1))
    table = exact.integers(np.hstack([exact.times(problem.values, factor), columns]))
    preferences = Valuations(table)
    if problem.divisible:
        preferences = WithParts(table, exact.times(problem.part_values, factor), problem.divisible.counts)
    legend = replace(
        old,
        items=Names([*old.items.all, *(f"what {old.agent(i)} already had" for i in amounts)], "item"),
        scale=old.scale * factor,
        stated=old.stated or old.items,
        unit=np.arange(problem.m) if old.unit is None else old.unit,
    )
    frozen = Pairs(problem.n, len(legend.items), problem.frozen.agents, problem.frozen.items).plus(holders, hidden)
    extra = np.bincount(holders, minlength=problem.n)

    def widened(rule: Rule) -> Rule:
        if isinstance(rule, Loads):
            return Loads(rule.most + extra, legend)
        if isinstance(rule, AgentMinimums):
            return AgentMinimums(rule.least + extra * (rule.least > 0), legend)
        return rule.widened(old, legend)

    return Problem(preferences, frozen, tuple(map(widened, problem.rules)), legend, stated=problem.stated or problem)


def endowments(problem: Problem) -> Pairs:
    """The hidden pairs, which every allocation has."""
    return problem.frozen.where(problem.frozen.items >= problem.m - len(problem.rule(AlreadyHad).amounts))
