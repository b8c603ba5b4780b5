"""The completion with the largest weighted total, when there are too many pairs to make each an arc."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from fairfill.base import Array, Clock, thresholds
from fairfill.base.engines.flow import Network, Priced
from fairfill.base.memory import remembered
from fairfill.model import Pairs
from fairfill.model.pairs import distinct, runs
from fairfill.model.scores import SparseScores, places_within
from fairfill.solve import tuning
from fairfill.space import Space

_ROUNDED = 0.75  # a gain this small may be nothing but the rounding of a cost


@dataclass
class Progress:
    """Kept from one flow to the next on the same problem, even if time ran out."""

    arcs: Pairs | None = None  # that came near to being used: at like prices, nearly all that is needed
    held: Pairs | None = None  # the latest completion


@remembered
def progress(problem: Space) -> Progress:
    return Progress()


def first_arcs(problem: Space, rates: Array, clock: Clock) -> Pairs:
    """Everyone's and every item's favourites, and enough other pairs to hold a completion."""
    amount = problem.quota - len(problem.frozen)
    each_agent, each_item = (
        tuning.ColumnGeneration.PER_COPY * amount // size + tuning.ColumnGeneration.EXTRA
        for size in (problem.n, problem.m)
    )
    agents, items = problem.preferences.favourites(each_agent, each_item, rates, clock)
    keys = np.append((agents * problem.m + items)[problem.is_open(agents, items)], problem.backbone.keys)
    return Pairs.from_keys(problem.n, problem.m, distinct(keys))


class ColumnGeneration:
    """Solve on each agent's and item's best few, check the duals against the whole table, and add what they reject.

    Costs are rounded floats. The arcs that rounding leaves in doubt are then solved exactly.
    Cost: a few flows on a few arcs for each copy, and as many passes over the values.
    """

    def __init__(self, problem: Space, weights: Array, clock: Clock) -> None:
        self.problem, self.weights, self.clock = problem, weights.astype(object), clock
        self.amount, self.nothing = problem.quota - len(problem.frozen), Pairs.none(problem.n, problem.m)
        tops = np.maximum(problem.preferences.tops, 1).astype(object) * self.weights
        self.unit = (
            int(tops.max()) // Network(self.nothing.agents, self.nothing.items, problem.capacities).largest_cost + 1
        )
        self.rates = np.asarray(tops / self.unit, float)
        self.progress = progress(problem)
        self.arcs = self.progress.arcs or first_arcs(problem, self.rates, clock)
        self.near: Pairs | None = None  # other pairs that exact costs might favour; None if they are too many

    def solve(self) -> tuple[Pairs, int]:
        """The completion, and a bound on what telling all near ties apart could have gained."""
        while True:
            flows = (priced := self._priced()).solve()
            assert flows is not None
            self.progress.arcs, self.progress.held = self.arcs, self._completion(flows)
            self.clock.check()
            levels = self._duals(priced, flows)
            if not len(rejected := self._rejected(levels, priced.doubt if self.unit > 1 else -0.5)):
                break
            self.arcs = self.arcs.plus(rejected.agents, rejected.items)
        self.progress.arcs = self._nearly_used(priced, levels)
        slack = 0
        if self.unit > 1 and self.near is None:
            slack = 3 * self.unit * self.amount
        elif self.unit > 1 and self.near is not None:
            flows = np.insert(flows, len(self.arcs), np.zeros(len(self.near), np.int64))
            self.arcs = self.arcs.plus(self.near.agents, self.near.items)
            flows = self._priced().refined(flows, levels, self.unit, self._true_costs)
        return self._completion(flows), slack

    def _completion(self, flows: Array) -> Pairs:
        used = self.arcs.where(flows[: len(self.arcs)] > 0)
        return self.problem.frozen.plus(used.agents, used.items)

    def _priced(self) -> Priced:
        self.clock.check()
        agents, items = self.arcs.agents, self.arcs.items
        network = Network(agents, items, self.problem.capacities)
        network.amount = self.amount
        scores = self.problem.preferences.rough_at(agents, items) * self.rates[agents]
        return network.priced(-np.rint(scores).astype(np.int64))

    def _duals(self, priced: Priced, flows: Array) -> Array:
        """An item that nobody took has slack in its dual, and the lowest choice rejects the fewest pairs."""
        n, m, levels = self.problem.n, self.problem.m, priced.potentials(flows)
        idle = n + np.flatnonzero(self.arcs.where(flows[: len(self.arcs)] > 0).counts == 0)
        levels[idle] = np.minimum(levels[idle], levels[n + m + 1])
        return levels

    def _true_costs(self, asked: Array) -> Array:
        costs, pairs = np.zeros(len(asked), object), self.arcs.where(asked[asked < len(self.arcs)])
        costs[: len(pairs)] = -self.problem.preferences.at(pairs.agents, pairs.items) * self.weights[pairs.agents]
        return costs

    def _nearly_used(self, priced: Priced, levels: Array) -> Pairs:
        reduced = (priced.costs + levels[priced.tails] - levels[priced.heads])[: len(self.arcs)]
        if (kept := tuning.ColumnGeneration.PER_COPY * self.amount) >= len(reduced):
            return self.arcs
        return self.arcs.where(reduced <= max(np.partition(reduced, kept)[kept], 0))

    def _new(self, agents: Array, items: Array) -> Array:
        return np.asarray(self.problem.is_open(agents, items) & ~self.arcs.holds(agents, items))

    def _rejected(self, levels: Array, doubt: float) -> Pairs:
        """If any other pair clearly beats the duals, each agent's best few. Also sets `near`."""
        problem, promising, beaten = self.problem, self.nothing, False
        costs, prices = levels[: problem.n] - doubt, levels[problem.n : problem.n + problem.m]
        ahead, self.near = self.rates * tuning.ColumnGeneration.LOOK_AHEAD, self.nothing if doubt > 0 else None
        for agents, items, gains in problem.preferences.surpluses(self.rates, costs - ahead, prices):
            self.clock.check()
            gains = gains - ahead[agents]
            clear, close = gains > doubt + _ROUNDED, gains >= -_ROUNDED
            if self.near is not None and len(self.near) + close.sum() > thresholds.ARCS_IN_DOUBT + len(self.arcs):
                self.near = None
            flooded = len(gains) > thresholds.ARCS_IN_DOUBT and self.near is None
            asked = np.flatnonzero(clear) if flooded else np.arange(len(gains))
            asked = asked[self._new(agents[asked], items[asked])]
            beaten |= bool(clear[asked].any())
            if self.near is not None:
                self.near = self.near.plus(agents[asked[close[asked]]], items[asked[close[asked]]])
            asked = asked[
                places_within(agents[asked], clear[asked] + np.tanh(gains[asked] / self.rates.max()))
                < tuning.ColumnGeneration.NEW_ARCS
            ]
            promising = promising.plus(agents[asked], items[asked])
        if beaten:
            return promising
        sparse = isinstance(problem.preferences, SparseScores)
        return self._rejected_unlisted(costs, prices, doubt) if sparse else self.nothing

    def _rejected_unlisted(self, costs: Array, prices: Array, doubt: float) -> Pairs:
        """A pair of no value beats the duals if the item's price alone does, so these are a run of the dearest."""
        problem = self.problem
        dearest = problem.free[np.argsort(-prices[problem.free], kind="stable")]
        able = problem.room > 0
        close = np.searchsorted(-prices[dearest], -costs, side="right") * able
        clear = np.searchsorted(-prices[dearest], -(costs + doubt + _ROUNDED)) * able
        for agents, places in self._tries(clear):
            if len(rejected := self._new_pairs(agents, dearest[places])):
                return rejected
        if self.near is None or close.sum() > thresholds.ARCS_IN_DOUBT:
            self.near = None
        else:
            agents, places = runs(close)
            self.near = self._new_pairs(
                np.append(self.near.agents, agents), np.append(self.near.items, dearest[places])
            )
        return self.nothing

    def _tries(self, lengths: Array) -> Iterator[tuple[Array, Array]]:
        """Places in each agent's run: some at random, and then so many that one must be new if any is."""
        agents = np.repeat(np.flatnonzero(lengths), tuning.ColumnGeneration.NEW_ARCS)
        yield agents, np.random.default_rng(len(self.arcs)).integers(lengths[agents])
        yield runs(np.minimum(lengths, self.arcs.sizes + self.problem.forbidden.sizes + self.problem.frozen.sizes + 1))

    def _new_pairs(self, agents: Array, items: Array) -> Pairs:
        keys = distinct((agents * self.problem.m + items)[self._new(agents, items)])
        return Pairs.from_keys(self.problem.n, self.problem.m, keys)
