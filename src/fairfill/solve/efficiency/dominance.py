"""Pareto optimality: find a completion that dominates an allocation, or prove that none does."""

from contextlib import suppress

import numpy as np

from fairfill.base import Array, Clock, GaveUp, OutOfTime, exact, thresholds
from fairfill.base.engines import Sum
from fairfill.model import Approvals, Pairs, Rankings
from fairfill.notions.case import Certificate
from fairfill.solve import tuning
from fairfill.solve.efficiency import agent_prices, item_prices, priced_search, trades
from fairfill.solve.paper import picking
from fairfill.solve.steps import Listing, enumeration, flows
from fairfill.solve.steps.timetables import ideal
from fairfill.space import Space
from fairfill.space.assignment import Assignment


def dominates(better: Array, own: Array) -> Array:
    return np.asarray((better >= own).all(axis=-1) & (better > own).any(axis=-1))


def dominator(rivals: Space, held: Pairs, clock: Clock, certificate: Certificate) -> Pairs | None:
    """A completion of `rivals` that is as good for all as `held` and better for one, or None.

    `certificate` is left holding the grounds, where the proof was short. The problem is coNP-hard,
    so characterisations, prices and simple trades go before search.
    """
    if rivals.single_and_free and len(held) == rivals.quota:
        owner = np.where(rivals.spare > 0, held.owner, -1)
        if rivals.approvals:
            return _for_approvals(rivals.approvals, held, owner)
        if rivals.rankings:
            return _for_rankings(rivals.rankings, held, owner, clock, certificate)
    if not rivals.has_table:
        if certificate.prices is not None and agent_prices.support(rivals, held, certificate.prices, clock):
            return None
        raise OutOfTime
    own = rivals.preferences.own(held)
    if (best := ideal(rivals)) is not None and (own >= rivals.preferences.own(best)).all():
        certificate.prices = np.ones(rivals.n, np.int64)
        return None
    if certificate.prices is not None and agent_prices.support(rivals, held, certificate.prices, clock):
        return None
    hopeless = (
        rivals.items_compete
        and clock.effort * tuning.Dominance.CROWDED_PAIRS_A_SECOND < rivals.open.sum() - thresholds.SMALL_PAIRS
    )
    if hopeless and rivals.side_limits:
        raise GaveUp
    if rivals.is_flow and rivals.goods and flows.one_each(rivals) and not rivals.packing and rivals.is_full(held):
        better = _for_one_each(rivals, own)
        certificate.prices = None if hopeless or better is not None else agent_prices.find(rivals, held, clock)
        return better
    hint = None
    if certificate.prices is not None:
        hint = exact.logs(certificate.prices) + exact.logs(np.abs(rivals.values).max(axis=1, initial=0))
    certificate.prices = agent_prices.find(rivals, held, clock)
    if certificate.prices is not None:
        return None
    if hopeless:
        raise GaveUp
    if (better := next(filter(rivals.obeys, trades.simple_trades(rivals, held, clock)), None)) is not None:
        return better
    if (listed := enumeration.everything(rivals)) is not None:
        return _least_changed(listed.where(dominates(listed.utilities, own)), held)
    if not rivals.is_full(held) or rivals.divisible or not priced_search.applies(rivals):
        return _by_program(rivals, rivals.open, own, clock)
    return _by_search(rivals, held, hint, clock, certificate)


def _by_search(rivals: Space, held: Pairs, hint: Array | None, clock: Clock, grounds: Certificate) -> Pairs | None:
    """A narrow search finds most trades. Prices on the items then get their chance, before the wider ones."""
    large = len(rivals.free) * rivals.n > thresholds.TRADED_PAIRS
    if large and not clock.effort:
        raise GaveUp
    search = priced_search.PricedSearch(rivals, rivals.preferences.own(held), clock, hint)
    if not large:
        winners, exhaustive = search.run(tuning.Dominance.WIDTHS[0])
        if len(winners) or exhaustive:
            return _least_changed(winners, held)
    if rivals.goods:
        with suppress(GaveUp):
            priced = item_prices.find(rivals, held, search.centre if hint is None else hint, clock)
            grounds.item_prices = dict(zip(rivals.free.tolist(), priced.tolist(), strict=True))
            return None
    if large and clock.effort < 1:
        raise GaveUp
    for width in tuning.Dominance.WIDTHS if large else tuning.Dominance.WIDTHS[1:]:
        slow = (
            width > tuning.Dominance.WIDTHS[0]
            and search.cost(width) > min(clock.effort, 10) * tuning.Dominance.CELLS_A_SECOND
        )
        if slow or width * rivals.n**2 > tuning.Dominance.MOST_CELLS:
            break
        winners, exhaustive = search.run(width)
        if len(winners) or exhaustive:
            return _least_changed(winners, held)
    return _by_program(rivals, search.allowed, search.own, clock)


def _least_changed(winners: Listing, held: Pairs) -> Pairs | None:
    changes = (winners.takers != held.matrix[:, winners.problem.free].T).sum(axis=(1, 2))
    return winners[int(changes.argmin())] if len(winners) else None


def _for_approvals(approvals: Approvals, held: Pairs, owner: Array) -> Pairs | None:
    """Every item that somebody approves must sit with an approver (Section 3)."""
    liked = approvals.liked
    wasted = (owner >= 0) & (liked.counts > 0)
    wasted[liked.items[owner[liked.items] == liked.agents]] = False
    if not wasted.any():
        return None
    item = int(wasted.argmax())
    return trades.after(held, held.where(held.items == item), liked.agents[liked.items == item][:1])


def _for_one_each(rivals: Space, own: Array) -> Pairs | None:
    """One flow, on the pairs that leave nobody worse off. Those who have something of value come first."""
    needs = own - rivals.base
    gaining = (rivals.values > needs[:, None]).astype(np.int64)
    scores = gaining + (needs > 0)[:, None] * (rivals.n + 1)
    better = flows.best(rivals, scores, among=np.asarray(rivals.values >= needs[:, None], bool))
    return better if better is not None and dominates(rivals.preferences.own(better), own) else None


def _for_rankings(rankings: Rankings, held: Pairs, owner: Array, clock: Clock, grounds: Certificate) -> Pairs | None:
    if grounds.sequence is not None:
        grounds.sequence = grounds.sequence[owner[grounds.sequence] >= 0]
        if picking.yields(rankings, owner, grounds.sequence):
            return None
    picked, cycle = picking.picking_sequence(rankings, owner, clock)
    grounds.sequence = None if len(cycle) else picked
    if not len(cycle):
        return None
    return trades.after(held, Pairs(held.n, held.m, owner[cycle], cycle), np.roll(owner[cycle], 1))


def _by_program(rivals: Space, allowed: Array, own: Array, clock: Clock) -> Pairs | None:
    if clock.effort * tuning.Dominance.PAIRS_A_SECOND < allowed.sum():
        raise GaveUp
    program = Assignment(rivals, allowed, clock)
    gains = [program.worth(i, i) - own[i] for i in range(rivals.n)]
    for gain in gains:
        program.require(gain)
    program.require(Sum.total(gains) - 1)
    solution = program.solve(linearization_level=2)
    return None if solution is None else program.read(solution)
