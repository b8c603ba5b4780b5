"""Instances too large to enumerate."""

import numpy as np
import pytest
import scipy.sparse

import fairfill
from fairfill import Instance, check, complete, generators
from fairfill.base import Clock
from fairfill.notions import parse_requirement
from fairfill.solve.methods import Goal
from fairfill.solve.methods.exact.integer_program import by_program
from fairfill.solve.shares.known import Shares
from fairfill.space import space_of


@pytest.mark.parametrize("requirement", ["ef1", "mms", "ef1+po-rest", "efx"])
def test_the_same_input_gives_the_same_allocation(requirement):
    first, second = (complete(generators.additive(4, 25, 0.05, seed=3), requirement) for _ in range(2))
    assert first.status == "found" and first.allocation == second.allocation


@pytest.mark.parametrize("requirement", ["ef1", "ef1+po", "mms+po", "efx"])
def test_rankings_of_hundreds_of_items_reach_the_solver(requirement):

    instance = generators.lexicographic(3, 200, 0.02, seed=4, efficient=True)
    held = by_program.run(
        Goal(space_of(instance), parse_requirement(requirement), Shares(space_of(instance))), Clock()
    ).held
    assert check(instance, space_of(instance).legend.bundles(held), requirement).holds


def test_approvals_stay_sparse():
    n, m = 20_000, 200_000
    liked = scipy.sparse.csr_array((np.ones(2 * m, bool), (np.arange(2 * m) * 7919 % n, np.arange(2 * m) // 2)), (n, m))
    instance = Instance(approvals=liked)
    assert complete(instance, "prop1+mms+po").status == "found"
    assert "table" not in vars(space_of(instance).preferences)
    assert fairfill.recommend(instance).guarantees["mms"] == "holds"


@pytest.mark.parametrize("seed", range(3))
def test_many_ties_do_not_hide_ef1_with_po(seed):
    instance = Instance(valuations=np.random.default_rng(seed).choice([0, 1, 2, 3], (30, 70), p=[0.2, 0.7, 0.07, 0.03]))
    result = complete(instance, "ef1+po")
    prices, table = np.array(list(result.evidence["prices"].values()), object), space_of(instance).values
    for agent, bundle in result.allocation.items():
        assert (prices[agent] * table[agent, bundle] == (prices[:, None] * table[:, bundle]).max(axis=0)).all()
