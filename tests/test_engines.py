"""The exact building blocks, on inputs too large for the enumeration of whole instances to reach."""

import itertools
import random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fairfill import Instance, generators
from fairfill.base.clock import Clock, GaveUp
from fairfill.criteria import equilibrium, pareto, prices
from fairfill.criteria.contest import Contest
from fairfill.engines.program import Program, Sum
from fairfill.model.pairs import Pairs
from fairfill.optimise.product import Product
from fairfill.search import cover

randoms = st.integers(0, 2**32).map(random.Random)


@given(randoms, st.sampled_from([10, 2**31, 10**20, 10**60]))
def test_constraints_with_wide_coefficients_are_exact(rng, size):
    factors = [rng.choice([-1, 1]) * (rng.randint(0, 2) * size + rng.randint(0, 3)) for _ in range(6)]
    sums = {sum(itertools.compress(factors, bits)) for bits in itertools.product([0, 1], repeat=6)}
    target = rng.choice(sorted(sums)) + rng.randint(-1, 1)
    program = Program(Clock())
    total = Sum(program.booleans(6), factors)
    program.require(total - target)
    program.require(total * -1 + target)
    solution = program.solve()
    assert (solution is not None) == (target in sums)
    if solution is not None:
        assert sum(itertools.compress(factors, solution[:6])) == target


def met(values, bins, needs):
    return all(sum(v for v, k in zip(values, bins, strict=True) if k == b) >= need for b, need in enumerate(needs))


@given(randoms, st.sampled_from([20, 1000, 10**9]), st.booleans())
def test_bin_covering(rng, top, alike):
    values, bins = sorted((rng.randint(1, top) for _ in range(8)), reverse=True), rng.randint(2, 3)
    each = sum(values) * rng.randint(88, 100) // 100 // bins
    needs = [each + (0 if alike else rng.randint(-top, top) // 2) for _ in range(bins)]
    possible = any(met(values, split, needs) for split in itertools.product(range(bins), repeat=8))
    found = cover.cover(values, needs, 10**6, Clock())
    assert (found is not None) == possible and (found is None or met(values, found, needs))
    if min(needs) > 0 and sum(values) >= sum(needs):
        assert (cover._exact_cover(values, needs, cover._Completion(10**6, Clock())) is not None) == possible
        assert bins > 2 or (cover._meet_in_the_middle(values, needs) is not None) == possible


@given(randoms, st.booleans())
def test_both_searches_for_a_dominating_completion(rng, mixed):
    values = np.array([[rng.randint(-9 * mixed, 12) for _ in range(8)] for _ in range(3)])
    problem = Instance(valuations=values)._problem
    owners = np.array(list(itertools.product(range(3), repeat=8)))
    utilities = np.stack([((owners == i) * values[i]).sum(axis=1) for i in range(3)], axis=1)
    for k in np.argsort(-utilities @ [rng.randint(1, 4) for _ in range(3)])[[1, 3, 10, 40]]:
        dominated = pareto.dominates(utilities, utilities[k]).any()
        winners, exhaustive = Contest(problem, Pairs.from_owner(3, owners[k]), Clock()).run(10**4)
        assert exhaustive and bool(len(winners)) == dominated
        assert (pareto._by_program(problem, problem.open, utilities[k], Clock()) is not None) == dominated


@pytest.mark.parametrize("seed", range(6))
def test_the_sweep_and_the_solver_agree_beyond_enumeration(seed):
    problem, rng = generators.additive(4, 18, 0, seed)._problem, np.random.default_rng(seed)
    held = Pairs.from_owner(4, (problem.values * rng.uniform(0.85, 1.15, (4, 18))).argmax(axis=0))
    winners, exhaustive = Contest(problem, held, Clock()).run(10**5)
    rival = pareto._by_program(problem, problem.open, problem.preferences.own(held), Clock())
    assert exhaustive and bool(len(winners)) == (rival is not None)


@pytest.mark.parametrize("noise", [0, 10**20])
def test_prices_on_items_are_an_equilibrium_and_go_beyond_prices_on_agents(noise):
    rng, beyond = random.Random(noise), 0
    owners, subsets = (np.array(list(itertools.product(range(k), repeat=6))) for k in (3, 2))
    for _ in range(25):
        rows = [[rng.randint(0, 30) * (noise + 1) + rng.randint(0, noise) for _ in range(6)] for _ in range(3)]
        problem, values = Instance(valuations=rows)._problem, np.array(rows, object)
        utilities = np.stack([((owners == i) * values[i]).sum(axis=1) for i in range(3)], axis=1)
        for k in np.argsort(-utilities.sum(axis=1), kind="stable")[:60:6]:
            held = Pairs.from_owner(3, owners[k])
            try:
                found = equilibrium.find(problem, held, np.zeros(3), Clock(effort=0.1))
            except GaveUp:
                continue
            assert not pareto.dominates(utilities, utilities[k]).any()
            for row, own in zip(values, held.matrix, strict=True):
                gain, extra = (subsets - own) @ row, (subsets - own) @ found
                assert (extra[gain == 0] >= 0).all() and (extra[gain > 0] > 0).all()
            beyond += prices.find(problem, held, Clock()) is None
    assert beyond > 10


def test_products_with_huge_exponents_compare_exactly():
    huge = 10**18

    def product(*powers):
        return Product(list(powers), huge)

    assert product((6, huge), (10, huge)) == product((4, huge), (15, huge))
    assert product((2, huge + 1), (3, huge)) < product((2, huge), (3, huge + 1))
    assert product((10**30, huge)) < product((10**30 + 1, huge))
    assert product((7, 3)) > product((5, 3), (2, 1))
