"""Integer programs on CP-SAT, exact for coefficients of any size."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from fairfill.base import Array, Clock, GaveUp
from fairfill.base.engines import cpsat

# CP-SAT has given false proofs on coefficients near 2**31, so it sees none, and no variable, wider than this.
_WIDEST_BITS = 28
_WIDEST = 2**_WIDEST_BITS
_WIDEST_SUM = 2**58  # clear of its saturating 64-bit arithmetic
_SET_UP = 2e-5  # the effort of building and loading a model, for each variable
_LIMB = 24  # bits in one digit of a wider number


@dataclass(frozen=True)
class Sum:
    """A linear expression in Python integers."""

    variables: list[int] = field(default_factory=list)
    factors: list[int] = field(default_factory=list)
    constant: int = 0

    @classmethod
    def of(cls, variables: Iterable[int]) -> Sum:
        listed = [int(variable) for variable in variables]
        return cls(listed, [1] * len(listed))

    @classmethod
    def total(cls, parts: Iterable[Sum]) -> Sum:
        listed = list(parts)
        return cls(
            [variable for part in listed for variable in part.variables],
            [factor for part in listed for factor in part.factors],
            sum(part.constant for part in listed),
        )

    def __add__(self, other: Sum | int) -> Sum:
        if isinstance(other, Sum):
            return Sum(self.variables + other.variables, self.factors + other.factors, self.constant + other.constant)
        return Sum(self.variables, self.factors, self.constant + int(other))

    def __mul__(self, factor: int) -> Sum:
        factor = int(factor)
        return self if factor == 1 else Sum(self.variables, [factor * f for f in self.factors], factor * self.constant)

    def __sub__(self, other: Sum | int) -> Sum:
        return self + other * -1

    def at(self, solution: Array) -> int:
        return self.constant + sum(f * int(solution[v]) for v, f in zip(self.variables, self.factors, strict=True))

    def floored(self, shift: int) -> Sum:
        """At most this sum over 2**shift, provided that no variable is negative."""
        return Sum(self.variables, [factor >> shift for factor in self.factors], self.constant >> shift)


class Program:
    """Variables are indices, and `~v` is the negation of the Boolean `v`."""

    def __init__(self, clock: Clock) -> None:
        self.clock = clock
        # If CP-SAT said that its last solution is best for the unrounded objective, the effort behind that claim.
        self.optimum_claim: float | None = None
        # Set this to another program's `optimum_claim` when this one asks for something better still.
        self.said_infeasible: float | None = None
        self._proto = cpsat.new_model()
        self._low: list[int] = []
        self._high: list[int] = []
        self._rounded = False

    def _variable(self, low: int, high: int) -> int:
        self._proto.variables.add().domain.extend((low, high))
        self._low.append(low)
        self._high.append(high)
        return len(self._low) - 1

    def boolean(self) -> int:
        return self._variable(0, 1)

    def booleans(self, count: int) -> list[int]:
        variables: list[int] = []
        for start in range(0, count, 10_000):
            self.clock.check()
            variables += [self._variable(0, 1) for _ in range(min(10_000, count - start))]
        return variables

    def integer(self, low: int, high: int) -> Sum:
        """An integer in [low, high]; a wide one is a sum of digits."""
        if max(-low, high) < _WIDEST:
            return Sum.of([self._variable(low, high)])
        shifts = range(0, max((high - low).bit_length(), 1), _LIMB)
        digits = [self._variable(0, min((high - low) >> shift, 2**_LIMB - 1)) for shift in shifts]
        wide = Sum(digits, [1 << shift for shift in shifts], low)
        self.require(wide * -1 + high)
        return wide

    def span(self, total: Sum) -> tuple[int, int]:
        low = high = total.constant
        for variable, factor in zip(total.variables, total.factors, strict=True):
            a, b = factor * self._low[variable], factor * self._high[variable]
            low, high = (low + a, high + b) if factor > 0 else (low + b, high + a)
        return low, high

    def name(self, total: Sum) -> Sum:
        """One variable equal to `total`, where it fits, so that later constraints stay short."""
        low, high = self.span(total)
        if len(total.variables) < 2 or max(-low, high) >= _WIDEST:
            return total
        named = self.integer(low, high)
        self.between(total - named, 0, 0)
        return named

    def between(self, total: Sum, low: int, high: int, when: Sequence[int] = ()) -> None:
        """A constraint that is known to fit 64 bits."""
        self.clock.check()
        constraint = self._proto.constraints.add()
        constraint.enforcement_literal.extend(when)
        constraint.linear.vars.extend(total.variables)
        constraint.linear.coeffs.extend(total.factors)
        constraint.linear.domain.extend((int(low) - total.constant, int(high) - total.constant))

    def require(self, total: Sum, when: Sequence[int] = ()) -> None:
        """`total >= 0` whenever all of `when` hold.

        Coefficients that are too wide are cut to their leading bits, and a carry variable, bounded
        in the same way by the bits cut off, makes the rounded constraint exact.
        """
        low, high = self.span(total)
        widest = max(map(abs, total.factors), default=0)
        if low >= 0:
            return
        if high < 0:
            self.clause([~literal for literal in when])
        elif widest < _WIDEST and high - low < _WIDEST_SUM:
            self.between(total, 0, high, when)
        else:
            shift = max(widest.bit_length() - _LIMB, 1)
            leading, rest = _split(total, shift)
            low, high = self.span(rest)
            carry = Sum.of([self._variable(low >> shift, high >> shift)])
            self.require(leading + carry, when)
            self.require(rest - carry * (1 << shift))

    def clause(self, literals: Iterable[int]) -> None:
        """At least one holds; with none, the program is infeasible."""
        self._proto.constraints.add().bool_or.literals.extend([int(literal) for literal in literals])

    def imply(self, when: int, literals: Sequence[int]) -> None:
        constraint = self._proto.constraints.add()
        constraint.enforcement_literal.append(when)
        constraint.bool_and.literals.extend(literals)

    def at_most_one(self, literals: Sequence[int]) -> None:
        self._proto.constraints.add().at_most_one.literals.extend(literals)

    def flag(self, total: Sum) -> int:
        """A Boolean that can be true only if `total >= 0`."""
        flag = self.boolean()
        self.require(total, [flag])
        return flag

    def maximize(self, total: Sum) -> None:
        low, high = self.span(total)
        widest = max(map(abs, total.factors), default=0)
        shift = max(widest.bit_length() - _WIDEST_BITS, (high - low).bit_length() - 52, 0)
        self._rounded = shift > 0
        leading, _ = _split(total, shift)
        self._proto.clear_objective()
        self._proto.objective.vars.extend(leading.variables)
        self._proto.objective.coeffs.extend([-factor for factor in leading.factors])

    def hint(self, variables: Sequence[int], values: Sequence[int]) -> None:
        self._proto.clear_solution_hint()
        self._proto.solution_hint.vars.extend(variables)
        self._proto.solution_hint.values.extend(values)

    def solve(self, patience: float = math.inf, **settings: Any) -> Array | None:
        """The variables' values, or None if there are none, and a second opinion finds none either.

        After `patience` deterministic seconds the best solution so far is good enough.
        """
        self.optimum_claim = None
        while self.said_infeasible is None:
            self.clock.spend(_SET_UP * len(self._low))
            run = cpsat.run(self._proto, min(patience, self.clock.effort), self.clock, settings)
            if self.clock.ration is not None:
                self.clock.ration[0] -= run.effort
            if run.solution is not None:
                self.optimum_claim = run.effort if run.finished and not self._rounded else None
                return run.solution
            if run.finished:
                self.said_infeasible = run.effort
            elif patience >= self.clock.effort:
                raise GaveUp
            patience *= 4
        effort, self.said_infeasible = self.said_infeasible, None
        return cpsat.second_opinion(self._proto, effort, self.clock, settings)


def _split(total: Sum, shift: int) -> tuple[Sum, Sum]:
    """(a, b) with `total = a * 2**shift + b`."""
    leading = [factor >> shift if factor > 0 else -(-factor >> shift) for factor in total.factors]
    rest = [factor - (top << shift) for factor, top in zip(total.factors, leading, strict=True)]

    def compact(factors: list[int], constant: int) -> Sum:
        kept = [k for k, factor in enumerate(factors) if factor]
        return Sum([total.variables[k] for k in kept], [factors[k] for k in kept], constant)

    return compact(leading, total.constant >> shift), compact(rest, total.constant % (1 << shift))
