"""Every completion of a tiny problem at once, which is quicker than starting a solver."""

from __future__ import annotations

import itertools
import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fairfill.base import Array, thresholds
from fairfill.model import Pairs, Views
from fairfill.model.rules import Copies, Forbidden, Loads, Weights
from fairfill.solve import tuning
from fairfill.space import Space


@dataclass(frozen=True, eq=False)
class Listing:
    problem: Space
    takers: Array  # [completion, free item, agent]
    parts: Array | None = None  # [completion, agent, divisible item]

    def __len__(self) -> int:
        return len(self.takers)

    def __getitem__(self, index: int) -> Pairs:
        places, agents = np.nonzero(self.takers[index])
        held = self.problem.frozen.plus(agents, self.problem.free[places])
        return held if self.parts is None else held.with_parts(self.parts[index])

    def where(self, selection: Array) -> Listing:
        return Listing(self.problem, self.takers[selection], None if self.parts is None else self.parts[selection])

    @property
    def holdings(self) -> Array:
        held = np.repeat(self.problem.frozen.matrix[None], len(self), axis=0)
        held[:, :, self.problem.free] |= self.takers.transpose(0, 2, 1)
        return held if self.parts is None else np.concatenate([held, self.parts > 0], axis=2)

    @cached_property
    def utilities(self) -> Array:
        values = self.problem.values[:, self.problem.free].T
        liquid = 0 if self.parts is None else (self.parts * self.problem.part_values).sum(axis=2)
        return np.asarray(self.problem.base + (self.takers * values).sum(axis=1) + liquid)

    def views(self, fine: bool = False) -> Views:
        views = replace(self.problem.preferences.views(self.problem.frozen, fine), part=None)
        views = views.adding(self.problem.base * 0, np.zeros((len(self), self.problem.n), bool), fine)
        for place, item in enumerate(self.problem.free):
            views = views.adding(self.problem.values[:, item], self.takers[:, place], fine)
        for d, step in enumerate(self.problem.part_values.T) if self.parts is not None else ():
            assert self.parts is not None
            views = views.adding_parts(step, self.parts[:, :, d], fine)
        return views


def options(problem: Space, item: int) -> Array | None:
    """The sets of agents that may take the item's spare copies, as rows; None if there are too many."""
    takers, spare = np.flatnonzero(problem.open[:, item]).tolist(), int(problem.spare[item])
    sizes = range(spare + 1) if problem.items_compete else [spare]
    if sum(math.comb(len(takers), size) for size in sizes) > tuning.Enumeration.MOST_OPTIONS:
        return None
    groups = [group for size in sizes for group in itertools.combinations(takers, size)]
    rows = np.zeros((len(groups), problem.n), bool)
    for row, group in zip(rows, groups, strict=True):
        row[list(group)] = True
    return rows


def everything(problem: Space) -> Listing | None:
    """All completions, if there are few."""
    if not (rule := problem.divisible):
        return _whole_items(problem, thresholds.LISTED_COMPLETIONS)
    pools = list(zip(rule.handed.tolist(), rule.open.T, strict=True))
    ways = math.prod(math.comb(total + max(int(may.sum()), 1) - 1, total) for total, may in pools)
    if (
        ways + int(rule.handed.max()) > tuning.Enumeration.MOST_OPTIONS
        or (whole := _whole_items(problem, thresholds.LISTED_COMPLETIONS // ways)) is None
    ):
        return None
    splits = np.array([np.column_stack(each) for each in itertools.product(*itertools.starmap(_splits, pools))])
    return Listing(problem, np.repeat(whole.takers, ways, axis=0), np.tile(splits, (len(whole), 1, 1)))


def _splits(total: int, may: Array) -> list[Array]:
    holders = itertools.combinations_with_replacement(np.flatnonzero(may).tolist(), total)
    return [np.bincount(np.array(owners, np.int64), minlength=len(may)) for owners in holders]


def _whole_items(problem: Space, most: int) -> Listing | None:
    if not most or not problem.has_table or len(problem.free) > tuning.Enumeration.MOST_ITEMS:
        return None
    work = problem.n**2 * max(len(problem.free), 1) * (8 if problem.values.dtype == object else 1)
    choices, size = [], 1
    for item in problem.free:
        rows = options(problem, item)
        if rows is None or (size := size * len(rows)) > min(most, tuning.Enumeration.MOST_CELLS // work):
            return None
        choices.append(rows)
    takers = np.zeros((size, len(choices), problem.n), bool)
    remaining = np.arange(size)
    for place, rows in enumerate(choices):
        remaining, chosen = np.divmod(remaining, len(rows))
        takers[:, place] = rows[chosen]
    if not problem.items_compete:
        return Listing(problem, takers)
    taken = takers.sum(axis=1)
    full = problem.may_leave_over or taken.sum(axis=1) + len(problem.frozen) == problem.quota
    takers = takers[(taken <= problem.room).all(axis=1) & full]
    if unchecked := [
        rule for rule in problem.rules if rule.in_force and not isinstance(rule, Forbidden | Weights | Copies | Loads)
    ]:
        held = Listing(problem, takers).holdings
        allowed = np.all([rule.allows(held, problem.legend) for rule in unchecked], axis=0)
        takers, held = takers[allowed], held[allowed]
        if problem.may_leave_over:
            takers = takers[~problem.addable(held).any(axis=(1, 2))]
            takers = takers[_in_no_other(takers)] if problem.may_cancel else takers
    return Listing(problem, takers) if len(takers) else None


def _in_no_other(takers: Array) -> Array:
    """A mask of the allocations of which no other holds all and more."""
    flat = takers.reshape(len(takers), math.prod(takers.shape[1:])).astype(np.float32)
    blocks = np.array_split(flat, 1 + len(flat) ** 2 // thresholds.BLOCK_CELLS)
    return np.concatenate([(block @ (1 - flat).T == 0).sum(axis=1) == 1 for block in blocks])
