"""Nash welfare in the integer program, by outer approximation: tangents bound each logarithm from above."""

import math

from fairfill.base.engines import Sum
from fairfill.model import Pairs
from fairfill.solve import tuning
from fairfill.space import Space
from fairfill.space.assignment import Assignment

GRAIN = 2**20  # a logarithm of 1


class Products:
    """Each constraint lets through every completion that it should, and a few more, which the exact key rejects."""

    def __init__(self, problem: Space, program: Assignment) -> None:
        self.problem, self.program, self.weights = problem, program, problem.weights.tolist()

    def raise_past(self, best: Pairs, visited: list[Pairs], able: list[int], tolerance: float) -> None:
        """Ask for as many served and a larger product than in `best`, with the values already met cut off."""
        program = self.program
        met = [self.problem.preferences.own(held).tolist() for held in (best, *visited)]
        flags, terms = [], []
        for i in able:
            flags.append(program.flag(program.own(i) - 1))
            terms.append(self._logarithm(i, flags[-1], [values[i] for values in met]) * self.weights[i])
        for values in met:
            program.clause(program.flag(program.own(i) - (value + 1)) for i, value in enumerate(values))
        served = [i for i, value in enumerate(met[0]) if value]
        program.require(Sum.of(flags) - len(served))
        further = math.floor(GRAIN * math.log1p(tolerance * 0.999)) * sum(self.weights[i] for i in able)
        program.require(Sum.total(terms) - (self._surely_reached(met[0], served) + further))
        program.maximize(Sum.total(terms))

    def no_worse(self, best: Pairs, among: list[int]) -> Sum:
        """Among these agents, more are served than in `best`, or as many with no smaller product."""
        program, own = self.program, self.problem.preferences.own(best).tolist()
        flags = [program.flag(program.own(i) - 1) for i in among]
        terms = (self._logarithm(i, flag, [own[i]]) * self.weights[i] for i, flag in zip(among, flags, strict=True))
        served, product = [i for i in among if own[i]], Sum.total(terms)
        program.require(Sum.of(flags) - len(served))
        more_served = program.flag(Sum.of(flags) - (len(served) + 1))
        program.clause([more_served, program.flag(product - self._surely_reached(own, served))])
        return product

    def _surely_reached(self, own: list[int], served: list[int]) -> int:
        return sum(self.weights[i] * (math.floor(self._log(own[i])) - 1) for i in served)

    def _log(self, value: int) -> float:
        return GRAIN * (math.log(value) - math.log(self.problem.legend.scale))

    def _logarithm(self, agent: int, served: int, met: list[int]) -> Sum:
        """A term that can reach the logarithm of the agent's value if she is served, and is 0 otherwise."""
        program, own = self.program, self.program.own(agent)
        low, high = (max(end, 1) for end in program.span(own))
        term = program.integer(min(math.floor(self._log(low)), 0), max(math.ceil(self._log(high)) + 1, 0))
        program.require(term * -1, [~served])
        program.require(own * -1, [~served])
        near = {met[0] * percent // 100 for percent in tuning.NashProgram.NEAR}
        spread = {
            max(high >> shift, low)
            for shift in range(0, high.bit_length(), high.bit_length() // tuning.NashProgram.SPREAD + 1)
        }
        for point in sorted(p for p in {low, *met, *near, *spread, *(p + 1 for p in met)} if low <= p <= high):
            program.require(own * GRAIN + point * (math.ceil(self._log(point)) + 1 - GRAIN) - term * point, [served])
        return term
