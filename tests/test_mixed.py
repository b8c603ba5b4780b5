"""Every rule with every call against enumeration, with size thresholds lowered so that large problems' paths run."""

import json
import random
from contextlib import suppress

import pytest
from brute import Brute
from hypothesis import given, settings
from strategies import ESTATE, FAIRNESS, FEASIBLE, RULES, SCHOOL, TIMETABLE, document, randoms

import fairfill
from fairfill import Instance
from fairfill.base import Clock, thresholds
from fairfill.notions import parse_requirement
from fairfill.solve.methods import Found, Goal
from fairfill.solve.methods.exact.exhaustive import by_listing
from fairfill.solve.shares.known import Shares
from fairfill.space import space_of

NAMES = [name for name in vars(thresholds) if name.isupper()]


def lower_some(patch, rng):
    for name in rng.sample(NAMES, rng.choice([0, 3, 10, 25, len(NAMES)])):
        patch.setattr(thresholds, name, rng.choice([1, 1, 2, 4]))


def wish(rng, brute):
    names = [*FAIRNESS, "po", "po-rest", *(FEASIBLE if brute.goods else ())]
    return "+".join(rng.sample(names, rng.randint(1, 2)))


def sound(brute, result, good):
    """Past a threshold the answer may be unknown, but never false."""
    assert str(result) and json.dumps(result.to_dict())
    if result.status == "found":
        assert brute.chosen(result) in good
    return result.status == "unknown" or bool(good) == (result.status == "found")


def completing(rng, brute, instance):
    requirement, aim = wish(rng, brute), rng.choice([None, "total", "leximin", "nash" if brute.goods else None])
    result, good = fairfill.complete(instance, requirement, aim), brute.meeting(requirement)
    assert sound(brute, result, good)
    if result.optimal and good:
        assert brute.welfare(aim, brute.chosen(result)) == max(brute.welfare(aim, other) for other in good)


def recommending(rng, brute, instance):
    result, pool = fairfill.recommend(instance), brute.completions
    assert result.status == "found"
    for notion, outcome in result.guarantees.items():
        narrower = [allocation for allocation in pool if brute.holds(notion, allocation)]
        assert not (narrower and outcome == "impossible")
        pool = narrower if outcome == "holds" else pool
    assert sound(brute, result, pool)


def checking(rng, brute, instance):
    requirement, allocation = wish(rng, brute), rng.choice(brute.completions)
    verdict = fairfill.check(instance, brute.write(allocation), requirement, parts=brute.parts(allocation))
    assert str(verdict) and verdict.holds in (None, brute.holds(requirement, allocation))


def sharing(rng, brute, instance):
    for share, expected in zip(fairfill.maximin_shares(instance).values(), brute.shares(), strict=True):
        assert share.lower <= expected <= share.upper
        assert brute.read(share.partition, share.parts) in brute.completions


def approaching(rng, brute, instance):
    if brute.goods:
        result = fairfill.closest(instance, notion := rng.choice(["ef1", "prop1", "mms"]))
        assert sound(brute, result, brute.completions)
        assert not result.optimal or result.alpha == max(brute.alpha(notion, other) for other in brute.completions)


def releasing(rng, brute, instance):
    result = fairfill.release(instance, requirement := wish(rng, brute))
    assert str(result)
    if brute.meeting(requirement):
        assert result.status != "impossible" and not (result.optimal and result.released)


def settling(rng, brute, instance):
    if instance.kind == "valuations" and len(set(brute.priorities)) == 1:
        result = fairfill.settle(instance, pay_in=rng.choice([None, True]))
        assert sound(brute, result, [other for other in brute.completions if brute.least_cash(other) is not None])
        assert result.status != "found" or brute.envy_free(brute.chosen(result), list(result.payments.values()))


def revising(rng, brute, instance):
    before = {agent: [item for item in brute.leader if rng.random() < 0.4] for agent in brute.agents}
    requirement = rng.choice([None, "ef1", "prop1", "ef1+po-rest", "mms"])
    result, good = fairfill.revise(instance, before | {"gone": ["withdrawn"]}, requirement), brute.meeting(requirement)
    assert sound(brute, result, good)

    def lost(allocation):
        return sum(len(old - new) for old, new in zip(brute.read(before), allocation, strict=True))

    if result.status == "found":
        assert result.changes["gone"] == {"gains": [], "loses": ["withdrawn"]}
        assert not result.optimal or lost(brute.chosen(result)) == min(map(lost, good))


CALLS = [revising, completing, recommending, checking, sharing, approaching, releasing, settling]


@pytest.mark.parametrize("call", CALLS)
@given(rng=randoms)
def test_no_threshold_changes_what_is_true(call, rng):
    made = document(
        rng, rules=RULES, more=rng.choice([(), ESTATE, TIMETABLE, SCHOOL, SCHOOL, ESTATE + TIMETABLE + SCHOOL])
    )
    with pytest.MonkeyPatch.context() as patch:
        lower_some(patch, rng)
        try:
            instance = Instance(**made)
        except fairfill.InputError as error:
            assert "fits in memory" in str(error)
            return
        call(rng, Brute(made), instance)


@settings(max_examples=25)
@given(randoms)
def test_no_time_at_all_is_an_answer_too(rng):
    made = document(rng, styles=["small"], rules=RULES, more=TIMETABLE)
    brute, instance = Brute(made), Instance(**made)
    for search in fairfill.recommend, fairfill.complete, fairfill.closest, fairfill.release, fairfill.settle:
        with suppress(fairfill.InputError):
            assert str(search(instance, time_limit=0))
    allocation = random.Random(0).choice(brute.completions)
    verdict = fairfill.check(instance, brute.write(allocation), "mms+po", time_limit=0)
    assert verdict.holds in (None, brute.holds("mms+po", allocation))
    for share, expected in zip(fairfill.maximin_shares(instance, time_limit=0).values(), brute.shares(), strict=True):
        assert share.lower <= expected <= share.upper


@pytest.mark.parametrize("requirement", ["fef", "fef1"])
def test_money_that_one_may_not_have_is_no_cause_for_feasible_envy(requirement):
    instance = fairfill.Instance(
        valuations={"Ana": {"cash": 4, "pen": 0}, "Ben": {"cash": 40, "pen": 1}},
        divisible={"cash": 4},
        forbidden={"Ben": ["cash"]},
    )
    goal = Goal(problem := space_of(instance), parse_requirement(requirement), Shares(problem))
    assert isinstance(by_listing.run(goal, Clock()), Found)
