"""Headlines are true at any scale, and advice does what it promises."""

import re
from fractions import Fraction

import numpy as np
import pytest
from brute import Brute
from hypothesis import given
from strategies import ESTATE, RULES, document, randoms

import fairfill
from fairfill import Instance
from fairfill.api.result import advised
from fairfill.present import summary
from fairfill.present.remedies import remedies


def estate(rng):
    made = document(rng, ["wide"], ["weights", "forbidden"], agents=(2, 3), frozen=(0.3, 0.7))
    del made["item_capacities"]
    return made


def with_money(rng):
    made, amount = estate(rng), rng.choice([1, 50, 700])
    for row in made["valuations"].values():
        row["cash"] = amount
    return made | {"items": [*made["items"], "cash"], "divisible": {"cash": 100 * amount}}


def claim(result):
    return re.sub(r"[\d,.]+ in cash|to the (cent|nearest part)", "", summary.headline(result))


@given(randoms)
def test_fair_is_said_only_of_a_fair_division(rng):
    made = document(rng, rules=RULES, more=rng.choice([(), ESTATE]))
    brute, result = Brute(made), fairfill.recommend(Instance(**made))
    headline = summary.headline(result)
    if headline == "A fair division.":
        assert brute.holds("ef", brute.chosen(result))
    if "envy left" in headline:
        assert not brute.holds("ef", brute.chosen(result))
    if "No fully fair" in headline:
        assert not brute.meeting("ef")


@given(randoms)
def test_scaling_changes_no_claim(rng):
    made, factor = rng.choice([estate, with_money])(rng), rng.choice([Fraction(1, 7), 1000, 33.33])
    weights = {a: Fraction(made.get("weights", {}).get(a, 1)) * Fraction(factor) for a in made["valuations"]}
    values = {a: {g: v * 1000 for g, v in row.items()} for a, row in made["valuations"].items()}
    variants = made, made | {"weights": weights}, made | {"valuations": values}
    assert len({claim(fairfill.complete(Instance(**each), maximize="leximin", time_limit=5)) for each in variants}) == 1


@pytest.mark.parametrize("weights", [[1 / 2, 1 / 3, 1 / 6], [33.33, 33.33, 33.34], [3, 2, 1]])
def test_a_house_is_no_rounding_error(weights):
    instance = Instance(valuations=[[90_000, 20]] * 3, divisible={1: 2000}, weights=weights)
    assert summary.headline(fairfill.recommend(instance)) == "A division with some envy left."
    assert re.match(r"With [\d,.]+ in cash", summary.headline(fairfill.settle(instance)))


@given(randoms)
def test_each_remedy_does_what_it_promises(rng):
    instance = Instance(**estate(rng))
    first = rng.choice([None, "ef", "ef1+po", "mms+po", "prop"])
    result = fairfill.recommend(instance) if first is None else fairfill.complete(instance, first)
    for remedy in remedies(advised(result), any_envy=True):
        if remedy.command == "settle":
            followed = fairfill.settle(instance, pay_in=remedy.pay_in)
        elif remedy.requirement is None:
            followed = fairfill.recommend(instance)
        else:
            search = fairfill.complete if remedy.command == "solve" else getattr(fairfill, remedy.command)
            followed = search(instance, remedy.requirement)
        assert followed.status == "found", remedy


@given(randoms)
def test_the_amounts_that_are_named_suffice(rng):
    instance = Instance(**rng.choice([estate, with_money])(rng))
    short = fairfill.settle(instance, cash=0, time_limit=5)
    if needed := re.search(r"envy takes ([\d,.]+)\.$", short.reason or ""):
        assert fairfill.settle(instance, cash=needed[1].replace(",", "")).status == "found"
    limits = dict.fromkeys(instance.agents, 1)
    stuck = fairfill.settle(instance, pay_in=limits, time_limit=5)
    if raised := re.findall(r"(p\d) would pay ([\d,.]+) but", stuck.reason or ""):
        limits |= {agent: amount.replace(",", "") for agent, amount in raised}
        assert fairfill.settle(instance, pay_in=limits).status == "found"


@given(randoms)
def test_the_load_that_is_named_suffices(rng):
    values, copies = np.ones((rng.randint(3, 5), rng.randint(4, 9)), int), rng.randint(2, 3)
    said = str(fairfill.recommend(Instance(valuations=values, item_capacities=copies, agent_capacities=1)))
    load = int(re.search(r"raise\s+the\s+load\s+to\s+(\d+)", said)[1])
    assert not fairfill.recommend(Instance(valuations=values, item_capacities=copies, agent_capacities=load)).left_over


@pytest.mark.parametrize(
    ("instance", "requirement", "aim"),
    [
        (Instance(valuations=np.full((3, 30), 7)), None, "total"),
        (Instance(valuations=np.full((3, 30), -2)), None, "total"),
        (Instance(valuations=np.full((3, 30), 7)), None, None),
        (Instance(rankings=[list(range(30))] * 3), "prop1", None),
        (Instance(valuations=np.zeros((3, 30), int), item_conflicts={0: [1]}), "ef1", "nash"),
    ],
)
def test_ties_go_to_the_even_answer(instance, requirement, aim):
    assert [len(bundle) for bundle in fairfill.complete(instance, requirement, aim).allocation.values()] == [10] * 3


def test_chores_that_clash_are_not_dodged():
    result = fairfill.recommend(Instance(valuations=[[-1] * 3] * 2, item_conflicts={0: [1, 2]}, item_capacities={0: 2}))
    assert sorted(result.allocation.values()) == [[0], [1, 2]]
    assert "3 of the 4" in str(result)
