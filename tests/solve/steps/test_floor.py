"""The bound on the worst off against enumeration, and the search on shifts that rounding alone leaves uneven."""

from contextlib import suppress

import numpy as np
import pytest
from brute import Brute
from hypothesis import given
from hypothesis import strategies as st
from strategies import RULES, TIMETABLE, documents

import fairfill
from fairfill import Instance
from fairfill.base import Clock, GaveUp
from fairfill.solve import tuning
from fairfill.solve.steps import floor, relaxed
from fairfill.solve.steps.whole_bundles import Pricing
from fairfill.space import space_of


def pricing(problem):
    return Pricing(problem, floor._relaxed_floor(problem, floor.floor_aim(problem, np.ones(problem.n)), Clock())[0])


@given(data=st.data(), calls=st.sampled_from([1, 3, 40]))
def test_what_some_completion_gives_is_never_refuted(data, calls, monkeypatch):
    monkeypatch.setattr(tuning.WholeBundles, "CLOSE_CALLS", calls)
    document = data.draw(documents(rules=RULES, more=data.draw(st.sampled_from([(), TIMETABLE, ("limits",)]))))
    brute, instance = Brute(document), Instance(**document)
    if not relaxed.can_run(problem := space_of(instance)):
        return
    best = max(brute.completions, key=lambda allocation: brute.welfare("leximin", allocation))
    held = np.zeros((problem.n, problem.m), bool)
    for agent, items in enumerate(brute.write(best).values()):
        held[agent, [list(instance.items).index(item) for item in items]] = True
    with suppress(GaveUp):  # values too far apart for a linear program
        assert not pricing(problem).refutes((problem.rough * held).sum(axis=1), 6, Clock())


@pytest.mark.parametrize(("sign", "within", "beyond"), [(1, 1, 1.4), (-1, -2, -1.6)])
def test_three_whole_items_do_not_split_between_two(sign, within, beyond):
    problem = space_of(Instance(valuations=sign * np.full((2, 3), 7)))
    assert pricing(problem).refutes(np.full(2, beyond), 6, Clock())
    assert not pricing(problem).refutes(np.full(2, within), 6, Clock())


def shifts(people, count):
    rng = np.random.default_rng(1)
    return -rng.lognormal(1, 0.4, count) * rng.lognormal(0, 0.4, (people, count))


def test_shifts_come_near_a_bound_that_knows_them_to_be_whole():
    assert fairfill.recommend(Instance(valuations=shifts(30, 120), agent_capacities=5), time_limit=60).gap < 0.04


def test_a_chore_that_outweighs_a_share_sets_the_floor_and_the_rest_stay_even():
    burdens = shifts(30, 120)
    burdens[:, 0] = -np.linspace(20, 40, 30)
    result = fairfill.recommend(Instance(valuations=burdens, agent_capacities=5), time_limit=60)
    heaviest, next_heaviest = sorted(map(float, result.values.values()))[:2]
    assert (heaviest, result.gap) == (-20, pytest.approx(0, abs=1e-6))
    assert next_heaviest > 1.25 * burdens[:, 1:].max(axis=0).sum() / 29


@pytest.mark.parametrize("seed", range(6))
def test_annealing_ends_in_a_completion_under_any_rules_and_signs(seed):
    signs = [-1, 1, np.resize([1, 1, -1], 36)][seed % 3]
    values = np.rint(shifts(12, 36) * -100).astype(int) * signs
    rules = {"agent_capacities": 6, "item_capacities": 2, "frozen": {0: [1]}} if seed > 2 else {}
    problem = space_of(Instance(valuations=values, **rules))
    held, bound = floor.lifted(problem, Clock())
    assert problem.obeys(held)
    assert problem.preferences.own(held).min() <= bound * np.abs(values).max()
