"""Every completion of a tiny problem at once, which is quicker than starting a solver."""

from __future__ import annotations

import itertools
import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fairfill.base import Array, thresholds
from fairfill.model import Pairs, Problem, Views
from fairfill.model.rules import Copies, Forbidden, Loads, Weights

_MOST_CELLS = 6_000_000  # in all their views together
_MOST_OPTIONS = 2000  # for one item
_MOST_ITEMS = 40


@dataclass(frozen=True, eq=False)
class Listing:
    problem: Problem
    takers: Array  # [completion, free item, agent]

    def __len__(self) -> int:
        return len(self.takers)

    def __getitem__(self, index: int) -> Pairs:
        places, agents = np.nonzero(self.takers[index])
        return self.problem.frozen.plus(agents, self.problem.free[places])

    def where(self, selection: Array) -> Listing:
        return Listing(self.problem, self.takers[selection])

    @cached_property
    def utilities(self) -> Array:
        values = self.problem.values[:, self.problem.free].T
        return np.asarray(self.problem.base + (self.takers * values).sum(axis=1))

    def views(self, fine: bool = False) -> Views:
        views = self.problem.preferences.views(self.problem.frozen, fine)
        views = views.adding(self.problem.base * 0, np.zeros((len(self), self.problem.n), bool), fine)
        for place, item in enumerate(self.problem.free):
            views = views.adding(self.problem.values[:, item], self.takers[:, place], fine)
        return views


def options(problem: Problem, item: int) -> Array | None:
    """The sets of agents that may take the item's spare copies, as rows; None if there are too many."""
    takers, spare = np.flatnonzero(problem.open[:, item]).tolist(), int(problem.spare[item])
    sizes = range(spare + 1) if problem.crowded else [spare]
    if sum(math.comb(len(takers), size) for size in sizes) > _MOST_OPTIONS:
        return None
    groups = [group for size in sizes for group in itertools.combinations(takers, size)]
    rows = np.zeros((len(groups), problem.n), bool)
    for row, group in zip(rows, groups, strict=True):
        row[list(group)] = True
    return rows


def everything(problem: Problem) -> Listing | None:
    """All completions, if there are few."""
    if not problem.tabular or problem.divisible or len(problem.free) > _MOST_ITEMS:
        return None
    work = problem.n**2 * max(len(problem.free), 1) * (8 if problem.values.dtype == object else 1)
    choices, size = [], 1
    for item in problem.free:
        rows = options(problem, item)
        if rows is None or (size := size * len(rows)) > min(thresholds.LISTED_COMPLETIONS, _MOST_CELLS // work):
            return None
        choices.append(rows)
    takers = np.zeros((size, len(choices), problem.n), bool)
    remaining = np.arange(size)
    for place, rows in enumerate(choices):
        remaining, chosen = np.divmod(remaining, len(rows))
        takers[:, place] = rows[chosen]
    if not problem.crowded:
        return Listing(problem, takers)
    taken = takers.sum(axis=1)
    full = problem.lenient or taken.sum(axis=1) + len(problem.frozen) == problem.quota
    takers = takers[(taken <= problem.room).all(axis=1) & full]
    if unchecked := [
        rule for rule in problem.rules if rule.in_force and not isinstance(rule, Forbidden | Weights | Copies | Loads)
    ]:
        held = np.repeat(problem.frozen.matrix[None], len(takers), axis=0)
        held[:, :, problem.free] |= takers.transpose(0, 2, 1)
        allowed = np.all([rule.allows(held, problem.legend) for rule in unchecked], axis=0)
        takers = takers[allowed & ~problem.addable(held).any(axis=(1, 2)) if problem.lenient else allowed]
    return Listing(problem, takers) if len(takers) else None
