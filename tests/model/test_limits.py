"""Limits: what they mean, what is said when they cannot be met, and the general method's bounds."""

import itertools

import numpy as np
import pytest
from brute import Brute
from hypothesis import given
from strategies import RULES, document, limit, randoms

import fairfill
from fairfill import InputError, Instance
from fairfill.base import thresholds

CLASSES = {
    "valuations": {"Ines": {"Latin": 5, "Art": 1}, "Joao": {"Latin": 1, "Art": 4}, "Kemal": {"Latin": 2, "Art": 3}},
    "item_capacities": 3,
    "agent_capacities": 1,
}


def refusal(**more):
    with pytest.raises(InputError) as caught:
        fairfill.recommend(Instance(**CLASSES | more))
    return str(caught.value)


@given(randoms)
def test_rules_are_refused_just_when_nothing_meets_them(rng):
    made = document(rng, styles=["small"], rules=["copies", "loads", "forbidden"], agents=[2, 3], frozen=[0, 0.2])
    made["limits"] = [limit(rng, list(made["valuations"]), made["items"]) for _ in range(2)]
    if len(made["items"]) > 4:
        return
    if Brute(made).completions:
        assert fairfill.complete(Instance(**made)).status == "found"
    else:
        with pytest.raises(InputError):
            fairfill.complete(Instance(**made), "ef")


@pytest.mark.parametrize("aim", ["total", "leximin", "nash"])
@given(rng=randoms)
def test_the_bound_from_the_relaxation_is_never_too_low(aim, rng):
    made = document(rng, styles=["small", "wide", "floats"], rules=RULES, more=["limits"])
    brute = Brute(made)
    if aim == "nash" and not brute.goods:
        return
    with pytest.MonkeyPatch.context() as patch:
        for name, value in ("LISTED_COMPLETIONS", 0), ("EXACT_PAIRS", 0), ("RELAXED_PAIRS", rng.choice([1, 2000])):
            patch.setattr(thresholds, name, value)
        result = fairfill.complete(Instance(**made), None, aim)
    got, best = brute.welfare(aim, brute.chosen(result)), max(brute.welfare(aim, each) for each in brute.completions)
    if result.optimal:
        assert got == best
    elif aim == "nash":
        assert got[0] == best[0]
        assert "weights" in made or best[1] <= got[1] * (1 + result.gap) ** got[0] * (1 + 1e-9)
    else:
        got, best = (got, best) if aim == "total" else (got[0], best[0])
        assert best <= (got * (1 + result.gap) if got > 0 else got / (1 + result.gap)) + 1e-9


def test_a_contradiction_names_the_fewest_limits_and_the_least_change():
    limits = [
        {"name": "Small rooms", "each": "item", "most": 3},
        {"name": "Two for Latin", "items": ["Latin"], "least": 2},
        {"name": "One book", "items": {"Latin": 1}, "most": 1},
    ]
    text = refusal(limits=limits)
    assert text.startswith('No allocation meets the limit "Two for Latin" and the limit "One book" together.')
    assert 'lower the limit "Two for Latin" to 1 or raise the limit "One book" to 2' in text


def test_cancelling_is_offered_only_where_it_helps():
    assert "--or-cancel" in refusal(item_minimums=2)
    assert "--or-cancel" not in refusal(limits=[{"items": ["Latin"], "least": 4}])


@pytest.mark.parametrize(
    ("entry", "said"),
    [
        ({"most": 1, "eech": "agent"}, 'Limit 1 has the unknown key "eech". Did you mean "each"?'),
        ({"name": "Credits"}, 'The limit "Credits" bounds nothing'),
        ({"least": 3, "most": 2}, "is above the most"),
        ({"most": 1, "items": {"Art": 0}}, "Make it more than 0"),
        ({"most": 1, "each": "pupil"}, 'Use "agent" or "item"'),
        ({"most": 1, "agents": ["Inez"]}, 'Did you mean "Ines"?'),
    ],
)
def test_a_malformed_limit_is_named_with_its_fix(entry, said):
    assert said in refusal(limits=[entry])


def test_check_names_the_limit_that_is_broken():
    instance = Instance(**CLASSES, limits=[{"name": "Runs with two", "each": "item", "least": 2, "or_none": True}])
    verdict = fairfill.check(instance, {"Ines": ["Latin"], "Joao": ["Art"], "Kemal": ["Art"]}, None)
    assert verdict.findings[0].text == 'The limit "Runs with two" comes to 1 for Latin, and the least is 2, or none.'
    assert "cancelled" in fairfill.recommend(instance).left_over["Latin"]["why"]


def test_a_long_bundle_is_envied_only_for_what_fits_her_credits():
    items = [f"c{k}" for k in range(14)]
    instance = Instance(
        valuations={"Ines": dict.fromkeys(items, 3) | {"own": 6}, "Joao": dict.fromkeys(items, 1)},
        limits=[{"each": "agent", "agents": ["Ines"], "items": dict.fromkeys([*items, "own"], 2), "most": 4}],
    )
    assert fairfill.check(instance, {"Ines": ["own"], "Joao": items}, "fef").holds
    assert not fairfill.check(instance, {"Ines": ["own"], "Joao": items}, "ef1").holds


def test_a_term_of_timetables_is_fair_and_near_its_bound():
    rng = np.random.default_rng(5)
    values = rng.integers(1, 8, (80, 16)) * (rng.random((80, 16)) < 0.6)
    starts, credits = rng.integers(0, 8, 16), dict(enumerate(rng.integers(2, 5, 16).tolist()))
    clashes = {g: [h for h in range(g) if abs(starts[g] - starts[h]) < 2] for g in range(16)}
    limits = [{"each": "agent", "items": credits, "most": 9}]
    result = fairfill.recommend(
        Instance(valuations=values, item_capacities=12, item_conflicts=clashes, limits=limits), 10
    )
    assert result.guarantees["fef1"] == "holds" and result.gap < 0.1
    for bundle in result.allocation.values():
        assert bundle and sum(map(credits.get, bundle)) <= 9
        assert all(g not in clashes[h] for g, h in itertools.combinations(bundle, 2))
