"""The variables of an integer program that hands out items. Rules state their constraints on these."""

import itertools
from functools import cached_property

import numpy as np

from fairfill.base import Array, Clock
from fairfill.base.engines import Program, Sum
from fairfill.model.limit import Limit, Rows
from fairfill.model.pairs import Pairs


class Choices(Program):
    """`takes[i, g]` is the Boolean for "i is given a free copy of g", or -1 where that is ruled out."""

    def __init__(self, frozen: Pairs, allowed: Array, clock: Clock) -> None:
        super().__init__(clock)
        self.frozen, self.allowed = frozen, allowed
        self.takes = np.full(allowed.shape, -1)
        self.takes[allowed] = self.booleans(int(allowed.sum()))
        self.amounts: list[list[Sum]] = []  # [divisible item][agent]: her parts of it

    def size(self, agent: int) -> Sum:
        return Sum.of(self.takes[agent, self.allowed[agent]]) + int(self.frozen.sizes[agent])

    def holders(self, item: int) -> Sum:
        return Sum.of(self.takes[self.allowed[:, item], item]) + int(self.frozen.counts[item])

    @cached_property
    def pairs(self) -> Pairs:
        """Those that have a variable."""
        return Pairs.from_matrix(self.allowed)

    def sums(self, rows: Rows) -> list[Sum]:
        order = np.argsort(rows.row, kind="stable")
        ends = np.searchsorted(rows.row[order], np.arange(len(rows.places) + 1)).tolist()
        chosen = self.pairs.where(rows.pair[order])
        variables, sizes = self.takes[chosen.agents, chosen.items].tolist(), rows.size[order].tolist()
        return [Sum(variables[start:end], sizes[start:end]) for start, end in itertools.pairwise(ends)]

    def keep_within(self, limit: Limit) -> None:
        rows = limit.rows(self.pairs, self.frozen)
        bounds = rows.least.tolist(), rows.most.tolist(), rows.or_none.tolist()
        for total, least, most, or_none in zip(self.sums(rows), *bounds, strict=True):
            if is_one_of(total, most):
                self.at_most_one(total.variables)
            else:
                self.require(total * -1 + most)
            if or_none:
                self.require(total - least, [running := self.boolean()])
                self.imply(~running, [~variable for variable in total.variables])
            elif least > 0:
                self.require(total - least)

    def handed_out(self) -> Sum:
        return Sum.of(self.takes[self.allowed]) + len(self.frozen)

    def suggest(self, held: Pairs) -> None:
        self.hint(self.takes[self.allowed].tolist(), held.matrix[self.allowed].astype(int).tolist())

    def read(self, solution: Array) -> Pairs:
        agents, items = np.nonzero(self.allowed)
        chosen = solution[self.takes[agents, items]] > 0
        parts = np.array([[amount.at(solution) for amount in column] for column in self.amounts], np.int64).T
        return self.frozen.plus(agents[chosen], items[chosen]).with_parts(parts if self.amounts else None)


def is_one_of(total: Sum, most: int) -> bool:
    """Whether `total <= most` says that one of its Booleans may hold, and no more."""
    return max(total.factors, default=0) <= most < 2 * min(total.factors, default=0)
