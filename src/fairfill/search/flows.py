"""The completion with the largest weighted total, as a minimum-cost flow."""

from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from fairfill.base import Array, Clock, exact
from fairfill.engines import flow
from fairfill.engines.flow import Network
from fairfill.model import Pairs, Problem
from fairfill.model.rules import BASIC_RULES, Clashes, Divisible

ALL_PAIRS = 300_000  # up to here every open pair is an arc; past it, only promising ones


_PER_COPY, _EXTRA = 4, 6  # first arcs of each agent and item: so many for each copy, and so many more
_NEW_ARCS = 8  # for each agent, in one round
_MOST_IN_DOUBT = 400_000  # near-tied arcs that are worth telling apart exactly


class Ceiling(NamedTuple):
    held: Pairs  # without clashes, a completion
    most: int  # no completion has a larger weighted total; unless ties were too many, `held` has just that


def flowing(problem: Problem) -> bool:
    return problem.in_force.issubset((*BASIC_RULES, Divisible, Clashes))


@lru_cache(2)
def _memory(problem: Problem) -> dict[tuple[int, ...], Ceiling]:
    return {}


def ceiling(problem: Problem, weights: Array, clock: Clock) -> Ceiling:
    """For a problem that is `flowing`. The last few are remembered, since the judge asks for them again."""
    known, key = _memory(problem), tuple(weights.tolist())
    if key not in known:
        if len(known) > 20:
            known.clear()
        slack, held = 0, None
        if _large(problem):
            held, slack = _by_promising_arcs(problem.whole, weights, clock)
        else:
            held = best(problem.whole, exact.times(problem.values, weights[:, None]), problem.lenient)
        held = problem.searched_completion if held is None else held  # raises, if the minimums cannot be met
        if rule := problem.divisible:
            bids = np.where(rule.open, exact.times(problem.part_values, weights[:, None]), -1)
            held = held.with_parts((np.arange(problem.n)[:, None] == bids.argmax(axis=0)) * rule.handed)
        known[key] = Ceiling(held, weighted_total(problem, held, weights) + slack)
    return known[key]


def weighted_total(problem: Problem, held: Pairs, weights: Array) -> int:
    return int(sum(exact.times(problem.preferences.own(held), weights).tolist()))


def richest(problem: Problem, weights: Array, clock: Clock) -> Pairs | None:
    """A completion with the largest weighted total. With clashes it may fall short of that, or be None."""
    return untangled(problem, ceiling(problem, weights, clock).held) if flowing(problem) else None


def _large(problem: Problem) -> bool:
    return not problem.clashes and (not problem.tabular or (problem.crowded and problem.n * problem.m > ALL_PAIRS))


def _by_promising_arcs(problem: Problem, weights: Array, clock: Clock) -> tuple[Pairs, int]:
    """Solve on each agent's and item's best few, check the duals against the whole table, and add what they reject.

    Costs are rounded floats. The arcs that rounding leaves in doubt are then solved exactly; if they are too
    many, the second value bounds what that could have gained.
    """
    preferences, n, m = problem.preferences, problem.n, problem.m
    tops = exact.times(np.maximum(preferences.tops, 1), weights).astype(object)
    arcs, amount = (
        _first_arcs(problem, np.asarray(tops / tops.max(), float), clock),
        problem.quota - len(problem.frozen),
    )
    while True:
        clock.check()
        network = Network(arcs.agents, arcs.items, problem.limits)
        network.amount, unit = amount, int(tops.max()) // network.largest_cost + 1
        rates = np.asarray(tops / unit, float)
        priced = network.priced(
            -np.rint(preferences.rough_at(arcs.agents, arcs.items) * rates[arcs.agents]).astype(np.int64)
        )
        flows = priced.solve()
        assert flows is not None
        clock.check()
        levels = priced.potentials(flows)
        near, gains = _not_ruled_out(
            problem, arcs, rates, levels[:n] - priced.doubt * (unit > 1), levels[n : n + m], clock
        )
        if not len(rejected := np.flatnonzero(gains > priced.doubt * (unit > 1) + 0.75)):
            break
        order = rejected[np.lexsort((-gains[rejected], near.agents[rejected]))]
        rank = np.arange(len(order)) - np.searchsorted(near.agents[order], near.agents[order])
        arcs = arcs.plus(near.agents[order[rank < _NEW_ARCS]], near.items[order[rank < _NEW_ARCS]])
    slack = 0 if unit == 1 else 3 * unit * amount
    if slack and len(near) < _MOST_IN_DOUBT:
        flows = np.insert(flows, len(arcs), np.zeros(len(near), np.int64))
        arcs, slack = arcs.plus(near.agents, near.items), 0
        network = Network(arcs.agents, arcs.items, problem.limits)
        network.amount = amount
        priced = network.priced(
            -np.rint(preferences.rough_at(arcs.agents, arcs.items) * rates[arcs.agents]).astype(np.int64)
        )

        def true_costs(asked: Array) -> Array:
            costs, pairs = np.zeros(len(asked), object), asked[asked < len(arcs)]
            costs[: len(pairs)] = -preferences.at(arcs.agents[pairs], arcs.items[pairs]).astype(object) * weights[
                arcs.agents[pairs]
            ].astype(object)
            return costs

        flows = priced.refined(flows, levels, unit, true_costs)
    used = flows[: len(arcs)] > 0
    return problem.frozen.plus(arcs.agents[used], arcs.items[used]), slack


def _first_arcs(problem: Problem, rates: Array, clock: Clock) -> Pairs:
    added, preferences = problem.quota - len(problem.frozen), problem.preferences
    each_agent, each_item = (_PER_COPY * added // size + _EXTRA for size in (problem.n, problem.m))
    agents, items = preferences.favourites(each_agent, each_item, rates, clock)
    feasible = problem.backbone
    keys = np.union1d((agents * problem.m + items)[problem.is_open(agents, items)], feasible.keys)
    return Pairs(problem.n, problem.m, *np.divmod(keys, problem.m))


def _not_ruled_out(
    problem: Problem, arcs: Pairs, rates: Array, costs: Array, prices: Array, clock: Clock
) -> tuple[Pairs, Array]:
    """The open pairs outside `arcs` whose score passes the agent's cost less the item's price, and by how much."""
    found, gains, size = [Pairs.none(problem.n, problem.m)], [np.zeros(0)], 0
    for agents, items, gain in problem.preferences.surpluses(rates, costs, prices):
        clock.check()
        if size > _MOST_IN_DOUBT:  # too many to tell apart, so only the clear gains still matter
            clear = gain > 2 * (problem.n + problem.m + 2)
            agents, items, gain = agents[clear], items[clear], gain[clear]
        new = problem.is_open(agents, items) & ~arcs.holds(agents, items)
        found.append(Pairs(problem.n, problem.m, agents[new], items[new]))
        gains.append(gain[new])
        size += int(new.sum())
    return found[0].plus(
        np.concatenate([p.agents for p in found]), np.concatenate([p.items for p in found])
    ), np.concatenate(gains)


def best(problem: Problem, scores: Array, any_amount: bool = False) -> Pairs | None:
    if problem.crowded:
        agents, items = np.nonzero(problem.open)
        used = flow.cheapest(agents, items, -scores[agents, items], replace(problem.limits, any_amount=any_amount))
        return None if used is None else problem.frozen.plus(agents[used], items[used])
    queue = np.argsort(np.where(problem.open, -scores, exact.largest(scores) + 1), axis=0, kind="stable")
    places, items = np.nonzero(np.arange(problem.n)[:, None] < problem.spare)
    return problem.frozen.plus(queue[places, items], items)


def any_large(problem: Problem, partial: Pairs) -> Pairs:
    arcs = problem.backbone
    extra = partial.without(problem.frozen).without(arcs)
    arcs = arcs.plus(extra.agents, extra.items)
    used = flow.cheapest(arcs.agents, arcs.items, -arcs.among(partial).astype(np.int64), problem.limits)
    assert used is not None
    return problem.frozen.plus(arcs.agents[used], arcs.items[used])


def untangled(problem: Problem, held: Pairs) -> Pairs | None:
    """Under clashes: drop the lesser of each two that a flow let through, then add what still fits, best first."""
    if not (clashes := problem.clashes):
        return held
    matrix = held.matrix.copy()
    for i in np.flatnonzero((clashes.blocked(matrix) & matrix).any(axis=1)).tolist():
        for item in sorted(held.without(problem.frozen).bundle(i).tolist(), key=problem.rough[i].__getitem__):
            matrix[i, item] = not (clashes.matrix[item] & matrix[i]).any()
    addable, room, spare = (
        problem.addable(matrix),
        problem.loads - matrix.sum(axis=1),
        problem.copies - matrix.sum(axis=0),
    )
    agents, items = np.nonzero(addable)
    order = np.argsort(-problem.rough[agents, items], kind="stable")
    for i, item in zip(agents[order].tolist(), items[order].tolist(), strict=True):
        if room[i] and spare[item] and addable[i, item]:
            matrix[i, item] = True
            room[i] -= 1
            spare[item] -= 1
            addable[i] &= ~clashes.matrix[item]
    mended = Pairs.from_matrix(matrix).with_parts(held.parts)
    return mended if problem.obeys(mended) else None
