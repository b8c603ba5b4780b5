"""Each proof of Pareto optimality against the others."""

import itertools
import random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from strategies import randoms

from fairfill import Instance, generators
from fairfill.base import Clock, GaveUp
from fairfill.model import Pairs
from fairfill.solve.efficiency import agent_prices, dominance, item_prices
from fairfill.solve.efficiency.priced_search import PricedSearch
from fairfill.space import space_of


@given(randoms, st.booleans())
def test_both_searches_for_a_dominating_completion(rng, mixed):
    values = np.array([[rng.randint(-9 * mixed, 12) for _ in range(8)] for _ in range(3)])
    problem = space_of(Instance(valuations=values))
    owners = np.array(list(itertools.product(range(3), repeat=8)))
    utilities = np.stack([((owners == i) * values[i]).sum(axis=1) for i in range(3)], axis=1)
    for k in np.argsort(-utilities @ [rng.randint(1, 4) for _ in range(3)])[[1, 3, 10, 40]]:
        dominated = dominance.dominates(utilities, utilities[k]).any()
        winners, exhaustive = PricedSearch(problem, utilities[k], Clock()).run(10**4)
        assert exhaustive and bool(len(winners)) == dominated
        assert (dominance._by_program(problem, problem.open, utilities[k], Clock()) is not None) == dominated


@pytest.mark.parametrize("seed", range(6))
def test_the_sweep_and_the_solver_agree_beyond_enumeration(seed):
    problem, rng = space_of(generators.additive(4, 18, 0, seed)), np.random.default_rng(seed)
    held = Pairs.from_owner(4, (problem.values * rng.uniform(0.85, 1.15, (4, 18))).argmax(axis=0))
    winners, exhaustive = PricedSearch(problem, problem.preferences.own(held), Clock()).run(10**5)
    rival = dominance._by_program(problem, problem.open, problem.preferences.own(held), Clock())
    assert exhaustive and bool(len(winners)) == (rival is not None)


@pytest.mark.parametrize("noise", [0, 10**20])
def test_prices_on_items_are_an_equilibrium_and_go_beyond_prices_on_agents(noise):
    rng, beyond = random.Random(noise), 0
    owners, subsets = (np.array(list(itertools.product(range(k), repeat=6))) for k in (3, 2))
    for _ in range(25):
        rows = [[rng.randint(0, 30) * (noise + 1) + rng.randint(0, noise) for _ in range(6)] for _ in range(3)]
        problem, values = space_of(Instance(valuations=rows)), np.array(rows, object)
        utilities = np.stack([((owners == i) * values[i]).sum(axis=1) for i in range(3)], axis=1)
        for k in np.argsort(-utilities.sum(axis=1), kind="stable")[:60:6]:
            held = Pairs.from_owner(3, owners[k])
            try:
                found = item_prices.find(problem, held, np.zeros(3), Clock(effort=0.1))
            except GaveUp:
                continue
            assert not dominance.dominates(utilities, utilities[k]).any()
            for row, own in zip(values, held.matrix, strict=True):
                gain, extra = (subsets - own) @ row, (subsets - own) @ found
                assert (extra[gain == 0] >= 0).all() and (extra[gain > 0] > 0).all()
            beyond += agent_prices.find(problem, held, Clock()) is None
    assert beyond > 10
