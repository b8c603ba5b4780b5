"""The search for a proof: branch and bound, in which every case that is closed says why."""

from __future__ import annotations

import math
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from fairfill.base import Array, Clock, GaveUp, exact
from fairfill.base.engines.linear import Linear
from fairfill.model import Pairs
from fairfill.notions import EFX, PARETO, PO
from fairfill.notions.case import Certificate
from fairfill.notions.pareto import among_themselves
from fairfill.proofs.claims import Claim, Claims
from fairfill.solve.efficiency.dominance import dominator
from fairfill.space import Space

_ROUNDS = 3  # of the linear program in one case, each with the claims that the last solution broke
_DIGITS = (10, 1000, 10**6, 10**12)  # to which multipliers are rounded, the coarsest that will do
_TRADE_EFFORT = 0.02  # to look for a trade among the items that are settled
_WHOLE = 1e-6
_MOST_CELLS = 10**9  # in the masks of all the closed cases, for memory
_DEEPEST = 400  # nested cases; Python's stack holds no more


class Trade(NamedTuple):
    items: Array
    givers: Array
    takers: Array


class Node(NamedTuple):
    """A closed case. Exactly one of `split`, `terms` and `trade` says how."""

    needs: Array  # the pairs that must be ruled out for it to hold
    split: tuple[int, int, Node, Node] | None = None  # agent, item, the case where she gets it, and the other
    terms: dict[Claim, int] | None = None
    trade: Trade | None = None


class Possible(Exception):
    """A completion meets the requirement."""


class Prover:
    """A case is closed by claims whose weighted sum no allocation in it meets (Farkas's lemma), or by a trade.

    Each closed case knows which decisions it rests on, so a split that turns out not to matter is dropped.
    Cost: a few small linear programs for each case; their number can be exponential.
    """

    def __init__(self, problem: Space, claims: Claims, clock: Clock, most_cases: float, probing: bool = False) -> None:
        """`probing` tries every split before it takes one, which is slow but makes short proofs."""
        self.problem, self.claims, self.clock, self.probing = problem, claims, clock, probing
        self.cases_left = min(most_cases, _MOST_CELLS // max(problem.n * problem.m, 1))
        self.efficient = not claims.notions.isdisjoint(PARETO)
        self.rivals = problem.unfrozen if PO in claims.notions else problem
        self.trades: list[Trade] = []
        self._tradeless: set[bytes] = set()

    def prove(self) -> Node:
        return self._closed(self.problem.open | self.problem.frozen.matrix, 0)

    def _spend(self, cases: int) -> None:
        self.clock.check()
        self.cases_left -= cases
        if self.cases_left < 0:
            raise GaveUp

    def _closed(self, case: Array, depth: int) -> Node:
        if depth > _DEEPEST:
            raise GaveUp
        case, ruled_out = case.copy(), list[tuple[int, int, Node]]()
        while True:
            self._spend(1)
            if isinstance(found := self._leaf(case), Node):
                node = found
                break
            if wasteful := [] if self.probing else self._wasteful(case):
                ruled_out += wasteful
                case[tuple(np.array([each[:2] for each in wasteful]).T)] = False
                continue
            agent, item = self._split(case, found)
            node = self._closed(_given(case, agent, item), depth + 1)
            if not (node.needs[:, item] & case[:, item]).any():
                break
            ruled_out.append((agent, item, node))
            case[agent, item] = False
        for agent, item, having in reversed(ruled_out):
            if node.needs[agent, item]:
                needs = node.needs | having.needs
                needs[:, item] = node.needs[:, item]
                needs[agent, item] = False
                node = Node(needs, split=(agent, item, having, node))
        return node

    def _leaf(self, case: Array) -> Node | Array:
        """What closes the case; or else shares of its pairs that meet every claim."""
        if (quick := self._at_a_glance(case)) is not None:
            return quick
        active = dict.fromkeys([*self.claims.tightest(case, case), *self.claims.tightest(case, _settled(case))])
        shares = case / np.maximum(case.sum(axis=0), 1)
        with suppress(GaveUp):
            for _ in range(_ROUNDS if active else 0):
                margin, shares, weights = self._relaxed(case, list(active))
                for digits in _DIGITS if margin < 0 else ():
                    terms = {claim: round(w * digits) for claim, w in zip(active, weights, strict=True)}
                    if (node := self._summed(case, {claim: k for claim, k in terms.items() if k > 0})) is not None:
                        return node
                if not (new := dict.fromkeys(c for c in self.claims.tightest(case, shares) if c not in active)):
                    break
                active |= new
        return np.asarray(shares)

    def _at_a_glance(self, case: Array) -> Node | None:
        if (nowhere := self.claims.placed & ~case.any(axis=0)).any():
            return Node(~case & (np.arange(case.shape[1]) == nowhere.argmax()), terms={})
        for claim in self.claims.tightest(case, case):
            self.clock.check()
            if (node := self._summed(case, {claim: 1})) is not None:
                return node
        return self._traded(case) if self.efficient else None

    def _summed(self, case: Array, terms: dict[Claim, int]) -> Node | None:
        rows = [(self.claims.row(claim), times) for claim, times in terms.items()]
        if not rows:
            return None
        gains = np.zeros(case.shape, rows[0][0].gains.dtype if list(terms.values()) == [1] else object)
        for row, times in rows:
            gains[row.holders] += row.gains.astype(gains.dtype) * times
        best = np.where(case, gains, np.min(gains)).max(axis=0) * self.claims.placed
        if (shortfall := -(sum(row.constant * k for row, k in rows) + int(best.sum()))) <= 0:
            return None
        # The items that would add least if they were free to go to anybody are let go.
        needs = ~case & np.asarray(gains > best, bool) & self.problem.open
        extra = np.where(needs, gains - best, 0).max(axis=0)
        order = np.argsort(extra, kind="stable")
        needs[:, order[np.asarray(extra[order].cumsum() < shortfall, bool)]] = False
        for claim in (claim for claim in terms if claim.notion is EFX):
            needs[:, claim.item] = ~case[:, claim.item]
        return Node(needs, terms=terms)

    def _relaxed(self, case: Array, claims: list[Claim]) -> tuple[float, Array, list[float]]:
        """The widest margin by which all can be met, the shares that do so, and the claims' weights in that."""
        linear, (agents, items) = Linear(), np.nonzero(case)
        shares, variable = linear.add_variables(np.zeros(len(agents))), np.zeros(case.shape, np.int64)
        variable[agents, items] = shares
        rows, widest = list(map(self.claims.row, claims)), 2.0 * case.shape[1] + 2
        sizes = [max(exact.largest(row.gains), abs(row.constant), 1) for row in rows]
        constants = np.array([row.constant / size for row, size in zip(rows, sizes, strict=True)])
        met = linear.add_rows(-constants, np.inf)
        for number, row, size in zip(met, rows, sizes, strict=True):
            counted = case[row.holders] & (row.gains != 0)
            linear.add_entries(number, variable[row.holders][counted], np.asarray(row.gains[counted] / size, float))
        surplus, shortfall = linear.add_variables(np.array([1.0, -2.0]), widest)  # variables cannot be negative
        linear.add_entries(met, surplus, -1)
        linear.add_entries(met, shortfall, 1)
        linear.add_entries(linear.add_rows(self.claims.placed, self.claims.placed)[items], shares, 1)
        values, duals = linear.solve(self.clock, presolve=False)
        weights = [abs(dual) * (min(sizes) / size) for dual, size in zip(duals, sizes, strict=False)]
        margin = values[surplus] - values[shortfall]
        return margin, values[variable] * case, [weight / (max(weights) or 1) for weight in weights]

    def _by_trade(self, case: Array, trade: Trade) -> Node:
        needs = np.zeros_like(case)
        needs[:, trade.items] = True
        needs[trade.givers, trade.items] = False
        return Node(needs, trade=trade)

    def _traded(self, case: Array) -> Node | None:
        settled = _settled(case)
        trade = next((each for each in self.trades if settled[each.givers, each.items].all()), None)
        if trade is None and (key := settled.tobytes()) not in self._tradeless:
            self._tradeless.add(key)
            with suppress(GaveUp):
                trade = self._trade_in(Pairs.from_matrix(settled), self.clock.limited(_TRADE_EFFORT))
        return None if trade is None else self._by_trade(case, trade)

    def _trade_in(self, held: Pairs, clock: Clock) -> Trade | None:
        if (better := dominator(among_themselves(self.rivals, held), held, clock, Certificate())) is None:
            return None
        items = np.flatnonzero(better.owner != held.owner)
        self.trades.append(Trade(items, held.owner[items], better.owner[items]))
        return self.trades[-1]

    def _wasteful(self, case: Array) -> list[tuple[int, int, Node]]:
        """Pairs that would complete a known trade, or invite a gift or a swap with an item that is settled."""
        if not self.efficient:
            return []
        settled, values, found = _settled(case), self.claims.values, dict[tuple[int, int], Trade]()
        for trade in self.trades:
            if len(missing := np.flatnonzero(~settled[trade.givers, trade.items])) == 1:
                found[int(trade.givers[missing[0]]), int(trade.items[missing[0]])] = trade
        movable = self.rivals.open
        for j, h in np.argwhere(settled & (self.rivals.frozen.counts == 0)).tolist():
            self.clock.check()
            hers, his = values[:, h, None] - values, values[j] - values[j, h]
            swaps = (hers >= 0) & (his >= 0) & (hers + his > 0) & movable[:, h, None] & movable[j] & case & ~settled
            for i, g in np.argwhere(swaps & (np.arange(len(case)) != j)[:, None]).tolist():
                found[i, g] = Trade(np.array([g, h]), np.array([i, j]), np.array([j, i]))
        open_still = {pair: trade for pair, trade in found.items() if case[pair]}
        self._spend(len(open_still))
        return [(i, g, self._by_trade(case, trade)) for (i, g), trade in open_still.items()]

    def _split(self, case: Array, shares: Array) -> tuple[int, int]:
        undecided, sizes = case & ~_settled(case), np.abs(self.problem.rough).mean(axis=0) + _WHOLE
        if not undecided.any():
            if self.efficient and self._trade_in(Pairs.from_matrix(case), self.clock) is not None:
                return 0, int(self.trades[-1].items[0])  # a split that decides nothing, and so is dropped
            raise Possible
        scores = shares * (shares < 1 - _WHOLE) * sizes
        if scores.max() < _WHOLE * sizes.min():  # a completion, which may break what the claims so far leave out
            scores = shares * sizes * self._blamed(case, shares > 1 / 2)
        if self.probing:
            scores = scores / (scores.max() + _WHOLE) / 2
            for i, g in np.argwhere(undecided).tolist():
                lacking = case.copy()
                lacking[i, g] = False
                scores[i, g] += sum(self._at_a_glance(each) is not None for each in (_given(case, i, g), lacking))
        agent, item = np.unravel_index(np.where(undecided, scores, -math.inf).argmax(), case.shape)
        return int(agent), int(item)

    def _blamed(self, case: Array, held: Array) -> Array:
        """A mask of the items on which it depends that this completion fails."""
        node = self._at_a_glance(held & case)
        return np.ones(case.shape[1], bool) if node is None else np.asarray((node.needs & case).any(axis=0))


def _settled(case: Array) -> Array:
    return np.asarray(case & (case.sum(axis=0) == 1))


def _given(case: Array, agent: int, item: int) -> Array:
    narrower = case.copy()
    narrower[np.arange(len(case)) != agent, item] = False
    return narrower
