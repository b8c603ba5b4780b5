"""The limits as a linear program, in which a pair may be held in part: a bound on any aim, and a way to round."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from fairfill.base import CUT_SHORT, Array, Clock, thresholds
from fairfill.base.engines.linear import Linear
from fairfill.model.limit import Limit, Rows, addable
from fairfill.model.pairs import Pairs
from fairfill.model.scores import ROUNDING, places_within
from fairfill.model.tally import Tally

_WHOLE = 0.02  # a share this near to 0 or 1 counts as that
_ROUNDED_AT_ONCE = 3  # one in so many of those who hold something in part; with more, they get in each other's way
_PENALTY = 20  # times the largest gain, for each unit by which a minimum is missed
_FOR_EACH_COPY = 6  # promising pairs that get a variable at first
_PRICING_ROUNDS, _UNPRICED = 5, 0.001  # more join until the rest could add only this part to the bound


@dataclass(frozen=True)
class Aim:
    """What is maximised, in floats: a gain for each pair, and for each agent a concave curve of her value."""

    gains: Array  # [agent, item]
    values: Array | None = None  # [agent, item]: what a pair adds to her value; frozen pairs count too
    points: Array | None = None  # [agent, corner]: rising values; the first is the least that she can have
    heights: Array | None = None  # of her curve there
    rates: Array | None = None  # about what a unit of her value will gain, for choosing promising pairs
    floor: Array | None = None  # if given, the aim is instead the largest t at which each has t times this


class Relaxed(NamedTuple):
    pairs: Pairs
    shares: Array
    rates: Array  # for each agent, the gain from one more unit of value
    prices: list[tuple[Limit, Array]]  # the gain from one more unit of room in each sum


def relax(limits: tuple[Limit, ...], taken: Pairs, pairs: Pairs, aim: Aim, clock: Clock) -> Relaxed:
    """The best shares of `pairs`, beside `taken`. A sum that may be 0 is not held to its minimum."""
    linear = Linear()
    shares = linear.add_variables(gains := aim.gains[pairs.agents, pairs.items])
    viewers, value_rows, steepest = add_values(linear, shares, taken, pairs, aim)
    penalty = _PENALTY * (max(np.abs(gains).max(initial=0), steepest) or 1)
    limits += tuple(implied for limit in limits for implied in limit.implied)
    blocks = [(limit, rows) for limit in limits if len((rows := limit.rows(pairs, taken)).places)]
    numbers = [add_limit(linear, shares, rows, limit.largest, penalty) for limit, rows in blocks]
    values, duals = linear.solve(clock, presolve=aim.floor is None)  # which makes a floor three times slower
    rates, prices = np.zeros(pairs.n), []
    rates[viewers] = np.maximum(duals[value_rows], 0)
    for (limit, rows), indices in zip(blocks, numbers, strict=True):
        price = np.zeros(len(limit.most))
        price[rows.places] = np.where(rows.or_none, np.maximum(duals[indices], 0), duals[indices]) / limit.largest
        prices.append((limit, price))
    return Relaxed(pairs, values[shares], rates, prices)


def add_limit(linear: Linear, shares: Array, rows: Rows, unit: int, penalty: float | None = None) -> Array:
    """With a `penalty`, minimums may be missed at that cost, so that rounding never meets a dead end."""
    binding = (rows.least > 0) & ~rows.or_none
    least, most = np.asarray(rows.least / unit, float), np.asarray(rows.most / unit, float)
    indices = linear.add_rows(np.where(binding, least, -np.inf), np.where(rows.capped, most, np.inf))
    linear.add_entries(indices[rows.row], shares[rows.pair], rows.size / unit)
    if penalty is not None and binding.any():
        missing = linear.add_variables(np.full(binding.sum(), -penalty), least[binding])
        linear.add_entries(indices[binding], missing, 1)
    return indices


def add_values(linear: Linear, shares: Array, taken: Pairs, pairs: Pairs, aim: Aim) -> tuple[Array, Array, float]:
    """A row for each agent whose value counts. Also returns the most that a unit of value can gain."""
    if aim.values is None or aim.points is None:
        return np.zeros(0, np.int64), np.zeros(0, np.int64), 0
    have = np.bincount(taken.agents, aim.values[taken.agents, taken.items], pairs.n)
    if aim.floor is not None:
        viewers = np.flatnonzero(aim.floor)
        lowest = (aim.points[viewers, 0] / aim.floor[viewers]).min()
        rows = linear.add_rows(-np.inf, have[viewers] - lowest * aim.floor[viewers])
        linear.add_entries(rows, linear.add_variables(np.full(1, len(viewers)), np.inf), aim.floor[viewers])
        linear.offset += lowest * len(viewers)
        steepest = len(viewers) / aim.floor[viewers].min()
    else:
        assert aim.heights is not None
        viewers = np.flatnonzero((aim.points[:, -1] > aim.points[:, 0]) & (pairs.sizes > 0))
        lengths, rises = np.diff(aim.points[viewers]), np.diff(aim.heights[viewers])
        rows = linear.add_rows(-np.inf, have[viewers] - aim.points[viewers, 0])
        whose, corner = np.nonzero(lengths > 0)
        slopes = rises[whose, corner] / lengths[whose, corner]
        linear.add_entries(rows[whose], linear.add_variables(slopes, lengths[whose, corner]), 1)
        steepest = rises.sum(axis=1).max(initial=0)
    row_of = np.full(pairs.n, -1)
    row_of[viewers] = rows
    seen = np.flatnonzero(row_of[pairs.agents] >= 0)
    linear.add_entries(row_of[pairs.agents[seen]], shares[seen], -aim.values[pairs.agents[seen], pairs.items[seen]])
    return viewers, rows, float(steepest)


def surpluses(relaxed: Relaxed, aim: Aim) -> tuple[Array, Array]:
    """[agent, item]: what a pair gains at these rates beyond the prices of the room that it takes; and the scale."""
    gains = aim.gains + (0 if aim.values is None else relaxed.rates[:, None] * aim.values)
    scale = np.abs(gains)
    for limit, price in relaxed.prices:
        at_pairs = price[limit.items] if limit.each == "item" else price[:, None]
        charges = at_pairs * limit.agents[:, None] * limit.sizes[limit.items].astype(float)
        gains[:, limit.items] -= charges
        scale[:, limit.items] += np.abs(charges)
    return gains, scale


def ceiling(relaxed: Relaxed, aim: Aim, frozen: Pairs, allowed: Array) -> float:
    """No allocation within the limits has a larger sum of gains and of values at these rates.

    Weak duality, which holds for any prices at all. The margin is far above the rounding error of the sum.
    """
    gains, scale = surpluses(relaxed, aim)
    terms = [gains[frozen.agents, frozen.items], np.maximum(gains[allowed], 0)]
    terms += [price * np.where(price > 0, limit.most, limit.least).astype(float) for limit, price in relaxed.prices]
    error = scale[allowed & (gains > -ROUNDING * scale) | frozen.matrix].sum() + sum(np.abs(t).sum() for t in terms)
    return float(sum(term.sum() for term in terms) + ROUNDING * error)


def best_shares(limits: tuple[Limit, ...], frozen: Pairs, allowed: Array, aim: Aim, clock: Clock) -> Relaxed:
    """As `relax` on all the `allowed` pairs. Of very many, the promising ones join a few at a time."""
    pairs = Pairs.from_matrix(allowed)
    amount = min((limit.most.sum() for limit in limits if limit.counts_all), default=len(pairs))
    wanted = max(thresholds.RELAXED_PAIRS, _FOR_EACH_COPY * int(min(amount, len(pairs))))
    if len(pairs) <= 2 * wanted:
        return relax(limits, frozen, pairs, aim, clock)
    appeal = aim.gains + (0 if aim.values is None or aim.rates is None else aim.values * aim.rates[:, None])
    rivals = np.sort(np.where(allowed, appeal, appeal.min()), axis=0)[-min(-(-int(amount) // pairs.m), pairs.n)]
    chosen = _favourites(pairs, (appeal - rivals)[allowed], wanted) | _favourites(pairs, appeal[allowed], wanted // 2)
    for _ in range(_PRICING_ROUNDS):
        relaxed = relax(limits, frozen, pairs.where(chosen), aim, clock)
        gains, scale = (table[allowed] for table in surpluses(relaxed, aim))
        missed = np.flatnonzero(~chosen & (gains > 0))
        if gains[missed].sum() <= _UNPRICED * (scale[chosen] @ relaxed.shares):
            break
        chosen[missed[_favourites(pairs.where(missed), gains[missed], wanted // 3)]] = True
    return relaxed


def cannot_be_met(limits: tuple[Limit, ...], frozen: Pairs, allowed: Array, clock: Clock) -> bool:
    """Whether prices show that not even shares of pairs meet the minimums (Farkas's lemma)."""
    if not any(limit.has_minimum and not limit.or_none.all() for limit in limits):
        return False
    nothing = Aim(np.zeros(allowed.shape))
    return ceiling(best_shares(limits, frozen, allowed, nothing, clock), nothing, frozen, allowed) < 0


def _favourites(pairs: Pairs, appeal: Array, count: int) -> Array:
    of_agents = places_within(pairs.agents, appeal) <= count // (2 * pairs.n)
    return np.asarray(of_agents | (places_within(pairs.items, appeal) <= count // (2 * pairs.m)))


def rounded(limits: tuple[Limit, ...], frozen: Pairs, relaxed: Relaxed, aim: Aim, clock: Clock) -> Pairs:
    """Give the largest shares in full, solve again for the rest, and so on. It may miss a minimum, but no more.

    Cost: about ten programs, each smaller than the last.
    """
    taken, pairs, shares, stated = frozen, relaxed.pairs, relaxed.shares, limits
    with suppress(*CUT_SHORT):
        while True:
            decided = tuple(_run_or_cancel(*both, taken, pairs, shares) for both in zip(stated, limits, strict=True))
            if all(new is old for new, old in zip(decided, limits, strict=True)):
                taken, pairs, done = _round_some(limits, taken, pairs, shares)
                if done:
                    break
            limits = decided
            pairs = pairs.where(addable(limits, pairs.matrix, taken.matrix)[pairs.agents, pairs.items])
            if not len(pairs):
                break
            shares = relax(limits, taken, pairs, aim, clock).shares
    return taken


def _round_some(limits: tuple[Limit, ...], taken: Pairs, pairs: Pairs, shares: Array) -> tuple[Pairs, Pairs, bool]:
    """What is now given, the pairs that stay in play, and whether all were whole."""
    partly = np.flatnonzero((shares > _WHOLE) & (shares < 1 - _WHOLE))
    unsettled = np.bincount(pairs.agents[partly], minlength=pairs.n) > 0
    closing = len(pairs) > thresholds.RESOLVED_PAIRS or not len(partly)
    settled = ~unsettled[pairs.agents] & closing
    largest = partly[places_within(pairs.agents[partly], shares[partly]) == 0]
    largest = largest[np.argsort(-shares[largest], kind="stable")][: -(-len(largest) // _ROUNDED_AT_ONCE)]
    sure = (shares >= 1 - _WHOLE) & (settled | np.isin(pairs.agents, pairs.agents[largest]))
    tried, tally = np.append(np.flatnonzero(sure), largest), Tally(limits, taken)
    given = pairs.where(tried[np.array([tally.take(i, g) for i, g in pairs.where(tried)], bool)])
    playing = ~settled
    playing[tried] = False
    return taken.plus(given.agents, given.items), pairs.where(playing), not len(partly)


def _run_or_cancel(stated: Limit, limit: Limit, taken: Pairs, pairs: Pairs, shares: Array) -> Limit:
    """Of the sums caught between 0 and their minimum, hold the fuller ones to it and close the emptiest."""
    if not stated.or_none.any():
        return limit
    places, sizes = limit.place(pairs.agents, pairs.items), limit.size(pairs.agents, pairs.items).astype(float)
    filled = np.bincount(places, shares * sizes, len(limit.most)) / np.maximum(stated.least, 1).astype(float)
    caught = (limit.sums(taken) == 0) & (limit.least > 0) & (filled > 0) & (filled < 1 - _WHOLE / 10)
    if not caught.any():
        return limit
    held_to_it = caught & limit.or_none & (filled >= 1 / 2)
    weak = np.flatnonzero(caught & ~held_to_it)
    running = np.ones(len(filled), bool)
    running[weak[np.argsort(filled[weak], kind="stable")][: -(-len(weak) // _ROUNDED_AT_ONCE)]] = False
    return replace(limit, least=limit.least * running, most=limit.most * running, or_none=limit.or_none & ~held_to_it)


def topped_up(limits: tuple[Limit, ...], allowed: Array, held: Pairs, appeal: Array, opening: bool = False) -> Pairs:
    """With every further pair that fits, in the order of their appeal. See `Limit.strike_out` for `opening`."""
    spare = Pairs.from_matrix(addable(limits, allowed, held.matrix, opening))
    spare = spare.where(np.argsort(-appeal[spare.agents, spare.items], kind="stable"))
    tally = Tally(limits, held)
    added = spare.where(np.array([tally.take(i, g) for i, g in spare], bool))
    return held.plus(added.agents, added.items)
