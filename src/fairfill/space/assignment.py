"""The integer program whose solutions are a problem's completions."""

import math
from collections.abc import Callable, Hashable, Sequence
from typing import Any

import numpy as np

from fairfill.base import Array, Clock
from fairfill.base.engines import Sum
from fairfill.model.choices import Choices, is_one_of
from fairfill.model.pairs import Pairs
from fairfill.model.pins import Pins
from fairfill.model.preferences import Rankings
from fairfill.model.rules import Divisible
from fairfill.space.space import Space


class Assignment(Choices):
    def __init__(self, problem: Space, allowed: Array, clock: Clock, least: int | None = None) -> None:
        """`least`, if given, accepts allocations of that many copies as well as full ones."""
        super().__init__(problem.frozen, allowed, clock)
        self.problem = problem
        self.watched: set[tuple[int, int]] = set()  # (i, j): claims of i against j are stated only for these
        self.rejected: Pairs | None = None  # the last solution that the judge turned down
        self._may_be_extended = False
        self._terms: dict[Hashable, Sum] = {}
        self._stated: set[Hashable] = set()
        self._hand_out(least)

    def _hand_out(self, least: int | None) -> None:
        problem = self.problem
        for rule in problem.rules if problem.items_compete else [problem.rule(Divisible)]:
            rule.encode(self)
        if problem.may_leave_over or (problem.packing and least is not None):
            self._leave_nothing_addable()
        elif problem.items_compete:
            self.between(self.handed_out(), problem.quota if least is None else least, problem.quota)
        for item in () if problem.items_compete else problem.free:
            copies = problem.spare[item] + problem.frozen.counts[item]
            self.between(self.holders(item), copies, copies)

    def _leave_nothing_addable(self) -> None:
        """Each pair is held, or some sum has no room for it, or it would have to start a sum with others."""
        excuses = {variable: [variable] for variable in self.takes[self.allowed].tolist()}
        for limit in self.problem.limits:
            rows = limit.rows(self.pairs, self.frozen)
            bounds = rows.least.tolist(), rows.most.tolist(), rows.capped.tolist(), rows.or_none.tolist()
            for total, least, most, capped, or_none in zip(self.sums(rows), *bounds, strict=True):
                idle = [self.flag(total * -1)] if or_none else []
                full = {
                    size: total.variables if is_one_of(total, most) else [self.flag(total + (size - most - 1))]
                    for size in (set(total.factors) if capped else ())
                }
                for variable, size in zip(total.variables, total.factors, strict=True):
                    excuses[variable] += full.get(size, []) + idle * (size < least)
        for literals in excuses.values():
            self.clause(dict.fromkeys(literals))
        self._may_be_extended = self.problem.may_cancel

    def solve(self, patience: float = math.inf, **settings: Any) -> Array | None:
        """That several pairs cannot be added at once has no short encoding, so each solution is checked for it."""
        while (solution := super().solve(patience, **settings)) is not None and self._may_be_extended:
            if self.problem.extension(held := self.read(solution)) is None:
                break
            self.forbid(held.with_parts(None))
        return solution

    def has_part(self, holder: int, d: int) -> int:
        """The Boolean for "she holds a part of the d-th divisible item"."""

        def build() -> Sum:
            has = self.flag(self.amounts[d][holder] - 1)
            self.require(self.amounts[d][holder] * -1, [~has])
            return Sum.of([has])

        return self.shared(("has", holder, d), build).variables[0]

    def holdings(self) -> Array:
        """The Boolean for each cell of `holdings`, or -1 where there is no choice."""
        parts = [[self.has_part(i, d) for d in range(len(self.amounts))] for i in range(self.problem.n)]
        return np.hstack([self.takes, np.array(parts, np.int64).reshape(self.problem.n, -1)])

    def keep_to(self, pins: Pins) -> None:
        literals, (given, withheld) = self.holdings(), (mask.copy() for mask in pins)
        given[:, : self.problem.m] &= ~self.frozen.matrix
        if (literals[given] < 0).any() or withheld[self.frozen.agents, self.frozen.items].any():
            self.clause([])
        for literal in (*literals[given & (literals >= 0)], *~literals[withheld & (literals >= 0)]):
            self.clause([literal])

    def part_offers(self, viewer: int, holder: int) -> list[tuple[int, list[int]]]:
        """For `one_of`: the value of a part of each divisible item, if the holder has one."""
        values = self.problem.part_values[viewer].tolist()
        return [(value, [self.has_part(holder, d)]) for d, value in enumerate(values) if value]

    def first_time(self, *constraint: Hashable) -> bool:
        """For encodings that are asked again as the program grows."""
        new = constraint not in self._stated
        self._stated.add(constraint)
        return new

    def shared(self, key: Hashable, build: Callable[[], Sum]) -> Sum:
        """A term that is built once and used by many constraints."""
        if key not in self._terms:
            self._terms[key] = self.name(build())
        return self._terms[key]

    def worth(self, viewer: int, holder: int) -> Sum:
        row = self.problem.values[viewer]
        items = np.flatnonzero(self.allowed[holder] & (row != 0))
        whole = Sum(self.takes[holder, items].tolist(), row[items].tolist(), int(row[self.frozen.bundle(holder)].sum()))
        parts = zip(self.amounts, self.problem.part_values[viewer].tolist(), strict=True)
        return Sum.total([whole, *(column[holder] * value for column, value in parts if value)])

    def own(self, agent: int) -> Sum:
        return self.shared(("own", agent), lambda: self.worth(agent, agent))

    def largest(self, row: Array, holder: int, more: Sequence[tuple[int, list[int]]] = ()) -> Sum:
        """A term that can reach, but not pass, the holder's largest value in `row` or `more`, or 0."""
        floor = int(row[self.frozen.bundle(holder)].max(initial=0))
        items = np.flatnonzero(self.allowed[holder] & (row > floor))
        return self.one_of(
            floor, [(int(row[g]), [int(self.takes[holder, g])]) for g in items] + [o for o in more if o[0] > floor]
        )

    def one_of(self, floor: int, offers: list[tuple[int, list[int]]]) -> Sum:
        """`floor`, or the value of one offer of which some literal holds. Equal values share a variable."""
        grouped: dict[int, list[int]] = {}
        for value, literals in offers:
            grouped.setdefault(value, []).extend(literals)
        picks = self.booleans(len(grouped))
        for pick, literals in zip(picks, grouped.values(), strict=True):
            self.clause([~pick, *literals])
        self.at_most_one(picks)
        return Sum(picks, [value - floor for value in grouped], floor)

    def at_least(self, agent: int, floor: int) -> None:
        """Rankings compare bit by bit: for each good in `floor` she holds it, or a better one that is not in it."""
        rankings = self.problem.preferences
        if not isinstance(rankings, Rankings) or not 0 <= floor < 2**rankings.m:
            self.require(self.own(agent) - floor)
            return
        frozen, winning = self.frozen.matrix[agent], []
        for place, item in enumerate(rankings.order[agent].tolist()):
            bit = rankings.m - 1 - place
            wanted = floor >> bit & 1
            if not floor & ((2 << bit) - 1) or (frozen[item] and not wanted):
                return
            holds = [int(self.takes[agent, item])] if self.allowed[agent, item] else []
            if not wanted:
                winning += holds
            elif not frozen[item]:
                self.clause(winning + holds)

    def forbid(self, having: Pairs, lacking: Pairs | None = None) -> None:
        """Rule out allocations with all of `having` and none of `lacking`, which by default is every other pair."""
        if lacking is None:
            lacking = Pairs.from_matrix(~having.matrix & (len(having) < self.problem.quota))
        having = having.without(self.frozen)
        if self.allowed[having.agents, having.items].all() and not lacking.among(self.frozen).any():
            escapes = self.takes[lacking.agents, lacking.items]
            parts = np.zeros((0, 0)) if having.parts is None else having.parts
            fewer = [self.flag(self.amounts[d][i] * -1 + (parts[i, d] - 1)) for i, d in np.argwhere(parts).tolist()]
            self.clause([*~self.takes[having.agents, having.items], *escapes[escapes >= 0], *fewer])
