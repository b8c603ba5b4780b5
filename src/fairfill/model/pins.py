"""Pins narrow the completions that are searched, and change nothing else."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from fairfill.base import Array, listing
from fairfill.model.pairs import Pairs
from fairfill.model.problem import Problem


class NamedPins(NamedTuple):
    """Each as {agent: [item]}."""

    given: object = None
    withheld: object = None


class Pins(NamedTuple):
    """Masks as `holdings` gives them."""

    given: Array
    withheld: Array

    @classmethod
    def read(cls, named: NamedPins, problem: Problem) -> Pins | None:
        if not (named.given or named.withheld):
            return None
        legend, masks = (problem.stated or problem).legend, cls.none(problem)
        for mask, bundles, place in zip(masks, named, named._fields, strict=True):
            pairs = legend.pairs(bundles or {}, place, repeats=True)
            mask[pairs.agents, columns(problem)[pairs.items]] = True
        return masks if masks.given.any() or masks.withheld.any() else None

    @classmethod
    def none(cls, problem: Problem) -> Pins:
        return cls(*np.zeros((2, problem.n, problem.m + len(problem.legend.divisible)), bool))

    def also(self, agent: int, column: int, given: bool) -> Pins:
        more = Pins(self.given.copy(), self.withheld.copy())
        (more.given if given else more.withheld)[agent, column] = True
        return more

    def allow(self, holdings: Array) -> Array:
        """For one allocation, or a stack of them."""
        return np.asarray(((holdings >= self.given) & ~(holdings & self.withheld)).all(axis=(-2, -1)))

    def in_words(self, problem: Problem) -> str:
        legend = problem.legend
        names = [*map(legend.item, range(problem.m)), *map(str, legend.divisible)]
        return listing(
            f"{legend.agent(i)} {verb} {listing((names[g] for g in np.flatnonzero(row)), word=joining)}"
            for mask, verb, joining in ((self.given, "gets", "and"), (self.withheld, "does not get", "or"))
            for i, row in enumerate(mask)
            if row.any()
        )


def holdings(held: Pairs) -> Array:
    """[agent, column]: the whole items, and then whether she has any part of each divisible one."""
    return held.matrix if held.parts is None else np.hstack([held.matrix, held.parts > 0])


def columns(problem: Problem) -> Array:
    """Of each stated item."""
    unit = problem.legend.unit
    return np.arange(problem.m) if unit is None else np.where(unit < 0, problem.m + ~unit, unit)
