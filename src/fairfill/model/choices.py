"""The variables of an integer program that hands out items. Rules state their constraints on these."""

import numpy as np

from fairfill.base import Array, Clock
from fairfill.engines import Program, Sum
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

    def handed_out(self) -> Sum:
        return Sum.of(self.takes[self.allowed]) + len(self.frozen)

    def read(self, solution: Array) -> Pairs:
        agents, items = np.nonzero(self.allowed)
        chosen = solution[self.takes[agents, items]] > 0
        parts = np.array([[amount.at(solution) for amount in column] for column in self.amounts], np.int64).T
        return self.frozen.plus(agents[chosen], items[chosen]).with_parts(parts if self.amounts else None)
