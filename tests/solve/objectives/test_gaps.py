"""Every gap must cover the optimum that enumeration finds, however early the search stopped."""

import math
from fractions import Fraction

import numpy as np
import pytest
from brute import Brute
from hypothesis import given
from hypothesis import strategies as st
from strategies import ESTATE, RULES, TIMETABLE, documents, randoms

import fairfill
from fairfill import Instance
from fairfill.base import Clock, thresholds
from fairfill.model.allocations import read_allocation
from fairfill.notions import parse_requirement
from fairfill.solve.methods import Found, Goal, decide
from fairfill.solve.objectives import nash_bundles
from fairfill.solve.objectives.choice import welfare_named
from fairfill.solve.objectives.optimum import Depth, Optimum
from fairfill.solve.shares.known import Shares
from fairfill.solve.steps import flows
from fairfill.space import space_of

GOODS = [rule for rule in RULES if rule not in ("chores", "mixed")]


def measure(brute, name, allocation, among=None):
    own = [
        each for i, each in enumerate(zip(brute.own(allocation), brute.weights, strict=True)) if not among or i in among
    ]
    if name != "nash":
        return sum(value for value, _ in own) if name == "total" else min(Fraction(v) / w for v, w in own)
    served = [(value, weight) for value, weight in own if value]
    return math.exp(sum(w * math.log(v) for v, w in served) / sum(w for _, w in served)) if served else 0


@pytest.mark.parametrize("name", ["nash", "leximin", "total"])
@given(
    data=st.data(), depth=st.sampled_from([Depth.QUICK, Depth.ENOUGH]), requirement=st.sampled_from([None, "ef1", "ef"])
)
def test_the_gap_is_a_proof(name, data, depth, requirement, no_enumeration, monkeypatch):
    monkeypatch.setattr(thresholds, "SMALL_PAIRS", 0)
    more = data.draw(st.sampled_from([(), (), ESTATE, TIMETABLE, ("limits", "loads")]))
    document = data.draw(documents(rules=GOODS if name == "nash" else RULES, more=more))
    brute, problem = Brute(document), space_of(Instance(**document))
    goal, objective = Goal(problem, parse_requirement(requirement), Shares(problem)), welfare_named(name, problem)
    if not isinstance(first := decide(goal, Clock()).answer, Found):
        return
    list(objective.narrow(first.held, 0.01, Clock()))
    search = Optimum(goal, objective, Clock(), depth).search(first, "")
    best = max(brute.meeting(requirement), key=lambda allocation: brute.welfare(name, allocation))
    for held, gap in (search.best.held, search.gap), (first.held, objective.gap(first.held)):
        have = measure(brute, name, brute.read(problem.legend.bundles(held), problem.legend.parts(held)))
        if gap is not None:
            allowed = have * (1 + gap) if have >= 0 else have / (1 + gap)
            assert measure(brute, name, best) <= allowed + abs(allowed) * 1e-12


@pytest.mark.parametrize("name", ["nash", "leximin", "total"])
@given(data=st.data(), depth=st.sampled_from([Depth.QUICK, Depth.ENOUGH]))
def test_with_tiers_and_any_signs_the_gap_covers_the_first_tier(name, data, depth, no_enumeration, monkeypatch):
    monkeypatch.setattr(thresholds, "SMALL_PAIRS", 0)
    rules = GOODS if name == "nash" else ("mixed", "mixed", "chores", "weights", "loads", "copies")
    document = data.draw(documents(styles=["small", "wide"], rules=rules, agents=[3], more=["priorities"]))
    brute, instance = Brute(document), Instance(**document)
    ranks = list(document["priorities"].values())
    first = [i for i, rank in enumerate(ranks) if rank == max(ranks)]
    monkeypatch.setattr(Optimum.__init__, "__defaults__", (depth, *Optimum.__init__.__defaults__[1:]))
    result = fairfill.complete(instance, maximize=name)
    have, best = (
        measure(brute, name, brute.chosen(result), first),
        max(brute.completions, key=lambda allocation: brute.welfare(name, allocation)),
    )
    if result.gap is not None:
        allowed = have * (1 + result.gap) if have >= 0 else have / (1 + result.gap)
        assert measure(brute, name, best, first) <= allowed + abs(allowed) * 1e-12
    assert not result.optimal or brute.welfare(name, brute.chosen(result)) == brute.welfare(name, best)


@pytest.mark.parametrize("shape", [(12, 8), (60, 40)])
def test_with_fewer_items_than_people_a_matching_bounds_the_gap(shape):
    result = fairfill.recommend(fairfill.Instance(valuations=np.random.default_rng(0).integers(1, 1000, shape)))
    assert result.gap < 0.001 and max(map(len, result.allocation.values())) == 1


def test_frozen_items_do_not_widen_the_gap_of_those_with_room_for_one_more():
    values, clashes = np.random.default_rng(0).integers(1, 100, (60, 12)), {g: [g + 1] for g in range(0, 12, 2)}
    frozen = {student: [student % 12] for student in range(30)}
    term = Instance(valuations=values, frozen=frozen, agent_capacities=2, item_capacities=9, item_conflicts=clashes)
    assert fairfill.recommend(term, time_limit=60).gap < 0.02


@given(documents(rules=GOODS, more=("limits", "loads", "loads", *TIMETABLE)), randoms)
def test_whole_bundles_bound_nash_welfare_however_low_the_steps_aim_and_short_the_lists(document, rng):
    brute, problem = Brute(document), space_of(Instance(**document))
    nash = welfare_named("nash", problem)
    helds = [read_allocation(problem, brute.write(each), "allocation") for each in brute.completions]
    if (best := max(map(nash.measure, helds))) > -math.inf and nash._well_scaled and problem.open.any():
        weights, listed = nash._exponents * nash._able, min(helds, key=lambda held: abs(nash.measure(held) - best + 1))
        length = rng.randint(max((listed.sizes - problem.frozen.sizes).max(), 1), problem.m)
        lists = nash_bundles.Shortlists(problem, weights / weights.sum(), listed.matrix * 1.0, length)
        assert nash_bundles.ceiling(lists, best - 1, -math.inf, math.inf, Clock())[0] >= best


@given(documents(styles=["floats", "wide"], rules=RULES, more=("limits", *TIMETABLE)))
def test_with_one_item_each_a_bisection_bounds_the_worst_off(document):
    document["agent_capacities"] = {agent: len(items) + 1 for agent, items in document["frozen"].items()}
    if (brute := Brute(document)).completions and flows.one_each(problem := space_of(Instance(**document))):
        leximin = welfare_named("leximin", problem)
        best = max(leximin.measure(read_allocation(problem, brute.write(x), "allocation")) for x in brute.completions)
        held = leximin._bottleneck(Clock())
        assert held is None or leximin.measure(held) >= best
