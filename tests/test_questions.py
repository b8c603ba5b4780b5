"""Pins, options, completions, why and the guard on picks, against enumeration."""

import csv
from collections import Counter
from pathlib import Path
from unittest import mock

import pytest
from brute import Brute
from hypothesis import given
from strategies import RULES, TIMETABLE, document, randoms

import fairfill
from fairfill import InputError, Instance, generators
from fairfill.base import thresholds
from fairfill.model.instance import document_of
from fairfill.web import actions, questions, tabulating

KEYS = ["given", "withheld"]
REQUIREMENTS = [None, "ef1", "ef1", "prop1", "efx", "mms", "ef1+po-rest", "ef1+po"]


def case(rng):
    made = document(rng, ["small", "wide", "approvals"], RULES, (2, 3), (0, 0.3), rng.choice([(), (), TIMETABLE]))
    return made, Brute(made), Instance(**made)


def pins_for(instance, rng):
    return {
        key: {rng.choice(instance.agents): [rng.choice(instance.items)]} for key in rng.sample(KEYS, rng.randint(0, 2))
    }


def objectives(made):
    chores = any(value < 0 for row in made.get("valuations", {}).values() for value in row.values())
    return ["total", "leximin", *["nash"] * 2 * (not chores)]


def named(brute, allocations, pins):
    def heeds(bundles):
        return all((g in bundles[a]) == (key == "given") for key, x in pins.items() for a in x for g in x[a])

    return list(filter(heeds, map(brute.write, allocations)))


def canonical(bundles):
    return sorted((agent, item) for agent, items in bundles.items() for item in items)


@pytest.fixture(params=["listed", "by search"])
def either_way(request):
    if request.param == "by search":
        request.getfixturevalue("no_enumeration")


@pytest.mark.usefixtures("either_way")
@given(randoms)
def test_pins_options_and_completions(rng):
    made, brute, instance = case(rng)
    requirement, pins = rng.choice(REQUIREMENTS), pins_for(instance, rng)
    good = named(brute, brute.meeting(requirement), pins)
    assert sorted(map(canonical, fairfill.completions(instance, requirement, **pins))) == sorted(map(canonical, good))
    result = fairfill.complete(instance, requirement, **pins)
    assert canonical(result.allocation) in map(canonical, good) if good else result.status == "impossible"
    objective = rng.choice(objectives(made))
    if good:
        best = max(brute.welfare(objective, brute.read(bundles)) for bundles in good)
        assert (
            brute.welfare(objective, brute.chosen(fairfill.complete(instance, requirement, objective, **pins))) == best
        )
    for agent, row in fairfill.options(instance, requirement, **pins).items():
        for item, word in row.items():
            having = sum(item in bundles[agent] for bundles in good)
            assert word == ("cannot" if not having else "must" if having == len(good) else "can")


@pytest.mark.usefixtures("either_way")
@given(randoms)
def test_why_gives_the_true_cause(rng):
    made, brute, instance = case(rng)
    requirement, objective = rng.choice(REQUIREMENTS[:5]), rng.choice(objectives(made))
    if not (good := brute.meeting(requirement)):
        return
    answer = rng.choice(good)

    def kept(bundles):
        return len({*canonical(bundles)} & {*canonical(brute.write(answer))})

    lacking = [(a, g) for a, items in brute.write(answer).items() for g in instance.items if g not in items]
    for agent, item in rng.sample(lacking, min(len(lacking), 2)):
        asked = fairfill.why(instance, brute.write(answer), agent, item, requirement, objective)
        rivals = [each for each in good if item in brute.write(each)[agent]]
        if not rivals:
            possible = named(brute, brute.completions, {"given": {agent: [item]}})
            assert (asked.cause, asked.alternative) == ("fairness" if possible else "rule", None)
            continue
        best, now = max(brute.welfare(objective, each) for each in rivals), brute.welfare(objective, answer)
        assert asked.cause == ("cost" if best < now else "lot" if best == now else "none")
        assert brute.chosen(asked.alternative) in rivals
        assert brute.welfare(objective, brute.chosen(asked.alternative)) == best
        equals = [each for each in rivals if brute.welfare(objective, each) == best]
        assert kept(asked.alternative.allocation) == max(kept(brute.write(each)) for each in equals)
        assert not [other for other in instance.agents if other != agent and other in asked.discreet]


@given(randoms)
def test_picks_that_heed_the_guard_end_fairly(rng):
    made = document(rng, ["wide"], ["weights", "forbidden"], (2, 3), (0.3, 0.5))
    brute, body = Brute(made), {"table": tabulating.table_of(document_of(Instance(**made))), "picks": []}
    good = list(map(brute.write, brute.meeting("ef1")))
    assert questions.pick(body)["fair_ending"] == bool(good)
    while good and (turn := questions.pick(body))["person"]:
        person = turn["person"]
        for each in turn["picks"]:
            assert (each["guard"] != "cannot") == any(each["item"] in bundles[person] for bundles in good)
            assert (each["guard"] == "cannot") == bool(each["reason"])
        item = rng.choice([each["item"] for each in turn["picks"] if each["guard"] != "cannot"])
        body["picks"].append({"person": person, "item": item})
        good = [bundles for bundles in good if item in bundles[person]]
    assert not good or [canonical(actions.solve(body)["result"]["allocation"])] == list(map(canonical, good))


def test_one_command_writes_every_reason_and_names_nobody_else(run):
    run("solve examples/clubs.csv --copies 2 -o plan.json")
    assert run("why examples/clubs.csv plan.json --copies 2 -o reasons.csv")[0] == 0
    rows = list(csv.DictReader(Path("reasons.csv").read_text("utf-8-sig").splitlines()))
    assert [(row["Name"], row["Asked for"]) for row in rows] == [("Bruno", "Robotics"), ("Carla", "Robotics")]
    assert "the lot decided" in rows[1]["Reason"] and not any("Alice" in row["Reason"] for row in rows)


def test_asking_why_not_of_what_she_has_is_refused():
    instance = Instance(valuations={"Ana": {"x": 1}, "Ben": {"x": 0}})
    with pytest.raises(InputError, match="Ana has x"):
        fairfill.why(instance, fairfill.recommend(instance), "Ana", "x")


@given(randoms)
def test_completions_of_a_large_problem_come_once_each_by_splitting(rng):
    _, brute, instance = case(rng)
    requirement, pins = rng.choice(REQUIREMENTS), pins_for(instance, rng)
    good = named(brute, brute.meeting(requirement), pins)
    with mock.patch.multiple(thresholds, LISTED_COMPLETIONS=0, EXACT_PAIRS=0):
        found = list(fairfill.completions(instance, requirement, **pins))
    assert sorted(map(canonical, found)) == sorted(map(canonical, good))


def test_options_on_very_many_items_build_no_table_of_exchanges():
    many = generators.additive(3, 60_000, 0.1, 0)
    words = Counter(word for row in fairfill.options(many, "ef1", time_limit=1).values() for word in row.values())
    assert words["cannot"] <= 2 * sum(map(len, many.frozen.values())) and sum(words.values()) == 180_000


@given(randoms)
def test_why_is_exact_for_seats_with_priorities_and_side_limits(rng):
    people, clubs = ["Ana", "Ben", "Eve", "Ivo", "Kim"], ["Art", "Judo", "Chess"]
    made = {
        "valuations": {a: {g: rng.choice([0, 1, 2, 3, 4, 6]) for g in clubs} for a in people},
        "items": clubs,
        "priorities": {a: rng.randrange(3) for a in people},
        "agent_capacities": dict.fromkeys(people, 1),
        "item_capacities": {g: rng.randint(1, 2) for g in clubs},
        "limits": [{"each": "item", "agents": rng.sample(people, 2), "most": 1}] * rng.randint(0, 1),
    }
    brute, instance, objective = Brute(made), Instance(**made), rng.choice(["nash", "total", "leximin"])
    answer, agent = rng.choice(brute.completions), rng.choice(people)
    item = rng.choice([g for g in clubs if g not in brute.write(answer)[agent]])
    asked = fairfill.why(instance, brute.write(answer), agent, item, None, objective)
    rivals = [brute.welfare(objective, each) for each in brute.completions if item in brute.write(each)[agent]]
    best, now = max(rivals, default=None), brute.welfare(objective, answer)
    assert asked.cause == ("rule" if best is None else "cost" if best < now else "lot" if best == now else "none")
    assert best is None or brute.welfare(objective, brute.chosen(asked.alternative)) == best


def test_why_goes_by_the_measure_that_chose_the_answer(run):
    Path("camp.csv").write_text("Name,1st,2nd,3rd\nAda,Art,Judo,\nBen,Art,Chess,Drama\nCal,Judo,Art,Chess")
    camp = fairfill.read("camp.csv", load=2, yes=True)
    answer = fairfill.recommend(camp)
    assert answer.objective == "choices" and answer.optimal
    for agent, items in answer.allocation.items():
        assert "none" not in {fairfill.why(camp, answer, agent, g).cause for g in camp.items if g not in items}
    revised = fairfill.revise(camp, {"Ada": ["Drama", "Chess"], "Ben": ["Judo"], "Cal": ["Art"]})
    assert "changed as little" in fairfill.why(camp, revised, "Ada", "Judo", "").reason
