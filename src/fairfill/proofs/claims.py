"""The inequalities that a proof may use, in integers. A case is a mask [agent, item] of who may still get what."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from fairfill.base import Array, Number, exact
from fairfill.model import Problem
from fairfill.notions import EF, EF1, EFX, MMS, PROP, PROP1, Notion

_CELLS_AT_ONCE = 50_000  # of envy claims in one round; past this each agent has them only against those she envies most
_CELLS_KEPT = 5_000_000  # of rows that are kept for use again


class Claim(NamedTuple):
    notion: Notion
    agent: int
    other: int | None = None  # whom she is not to envy
    item: int | None = None  # that is set aside, or by which what is set aside is measured


class Row(NamedTuple):
    """`constant` and the gains of the pairs that are held add up to 0 or more."""

    holders: list[int]  # the one or two agents whose pairs gain anything
    gains: Array  # [holder, item]
    constant: int
    unit: int  # it is this many times the checker's inequality


class Claims:
    def __init__(self, problem: Problem, notions: set[Notion], shares: list[Number]) -> None:
        self.problem, self.notions, self.shares = problem, notions, shares
        self.placed = problem.open.any(axis=0) | (problem.frozen.counts > 0)
        widest = 8 * int(problem.weights.sum()) * problem.m * max(problem.m, problem.n)
        self.values = exact.integers(problem.values * self.placed, widest)
        self.row = lru_cache(_CELLS_KEPT // max(problem.m, 1))(self._row)

    def _row(self, claim: Claim) -> Row:
        notion, i, j, item = claim
        values, weights = self.values[i], self.problem.weights.tolist()
        if notion is MMS:
            share = Fraction(self.shares[i])
            return Row([i], values[None] * share.denominator, -share.numerator, share.denominator)
        if j is None:
            holders, unit, constant = [i], sum(weights), -int(values.sum()) * weights[i]
            gains = values[None] * unit
        else:
            holders, unit, constant = [i, j], weights[j], 0
            gains = np.array([values * unit, -values * weights[i]])
        if notion in (EF, PROP):
            return Row(holders, gains, constant, unit)
        reliefs = self._reliefs(claim)
        level = 0 if item is None else int(reliefs[item])
        excess = np.maximum(reliefs - level, 0) * (notion is not EFX)
        gains[0] += excess * (values < 0)
        gains[-1] += excess * (values > 0) * (-1 if j is None else 1)
        return Row(holders, gains, constant + level + int((excess * (values > 0)).sum()) * (j is None), unit)

    def _reliefs(self, claim: Claim) -> Array:
        values, weights = self.values[claim.agent], self.problem.weights.tolist()
        if claim.other is None:
            return np.asarray(np.abs(values) * sum(weights))
        return np.asarray(np.where(values > 0, values * weights[claim.agent], -values * weights[claim.other]))

    def tightest(self, case: Array, shares: Array) -> Iterator[Claim]:
        """For each claim, its strongest form at these shares of the pairs."""
        everyone, notions = range(self.problem.n), self.notions
        for i, j in self._rivals(shares) if notions & {EF, EF1, EFX} else ():
            yield Claim(EF, i, j) if EF in notions else self._up_to_one(Claim(EF1, i, j), shares[j], shares[i])
            if EFX in notions and EF not in notions:
                certain = (
                    np.where(self.values[i] > 0, case[j], case[i]) & (case.sum(axis=0) == 1) & (self.values[i] != 0)
                )
                if len(items := np.flatnonzero(certain)):
                    yield Claim(EFX, i, j, int(items[self._reliefs(Claim(EFX, i, j))[items].argmin()]))
        for i in everyone:
            if notions & {PROP, PROP1}:
                yield Claim(PROP, i) if PROP in notions else self._up_to_one(Claim(PROP1, i), 1 - shares[i], shares[i])
            if MMS in notions:
                yield Claim(MMS, i)

    def _rivals(self, shares: Array) -> Iterator[tuple[int, int]]:
        """Who may envy whom."""
        n, m = shares.shape
        most, weights = max(_CELLS_AT_ONCE // max(n * m, 1), 1), exact.rough(self.problem.weights).clip(1e-12)
        for i in range(n):
            others = np.delete(np.arange(n), i)
            if most < len(others):
                seen = shares[others] * self.problem.rough[i]
                envied = seen.sum(axis=1) - seen.max(axis=1, initial=0) * (EF not in self.notions)
                others = others[np.argsort(-envied / weights[others], kind="stable")[:most]]
            yield from ((i, j) for j in others.tolist())

    def _up_to_one(self, claim: Claim, goods: Array, chores: Array) -> Claim:
        """Measured by the item at which the shares of the largest reliefs first add up to a whole one."""
        reliefs = self._reliefs(claim)
        order = np.argsort(-reliefs, kind="stable")
        whole = np.where(self.values[claim.agent] > 0, goods, chores)[order].cumsum() > 1 - 1e-6
        return claim._replace(item=int(order[whole.argmax()]) if whole.any() else None)
