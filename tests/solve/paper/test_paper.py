"""The paper's examples, counterexamples and reductions, and the places where its text needs care."""

import doctest
import importlib
import itertools
import random
from fractions import Fraction

import numpy as np
import pytest

from fairfill import Instance, check, complete, generators, maximin_shares
from fairfill.base import Clock
from fairfill.space import space_of


def status(instance, requirement):
    return complete(instance, requirement).status


def test_two_who_envy_each_other_cannot_share_one_precious_good():
    instance = Instance(valuations=[[1, 3, 20], [3, 1, 20]], frozen={0: [0], 1: [1]})
    assert status(instance, "ef1") == "impossible"
    assert status(Instance(valuations=[[1, 3, 20], [3, 1, 20]]), "ef1") == "found"


def test_nash_optimum_misses_ef1_though_ef1_and_po_are_possible():
    free, held = ["g1", "g2", "g3", "g4"], ["f1", "f2", "f3", "f4"]
    instance = Instance(approvals={1: free[:2], 2: free + held, 3: held}, frozen={3: held})
    plain = complete(instance, maximize="nash")
    assert plain.optimal and plain.allocation == {1: ["g1", "g2"], 2: ["g3", "g4"], 3: held}
    assert check(instance, plain.allocation, "ef1").holds is False
    fair = complete(instance, "ef1+po", maximize="nash")
    assert fair.optimal and fair.values == {1: 1, 2: 3, 3: 4}


def test_rankings_can_lack_mms_though_the_frozen_goods_are_efficient():
    instance = Instance(
        rankings={1: ["g1", "g2", "f1", "f2"], 2: ["f1", "f2", "g1", "g2"]}, frozen={1: ["f1"], 2: ["f2"]}
    )
    shares = maximin_shares(instance)
    assert shares[1].partition == {1: ["g2", "f1"], 2: ["g1", "f2"]}
    assert shares[2].partition == {1: ["f1"], 2: ["g1", "g2", "f2"]}
    assert check(instance, instance.frozen, "po").holds
    assert status(instance, "mms") == "impossible"


def test_both_goods_to_one_of_two_is_prop1_but_not_ef1():
    instance = Instance(valuations=[[1, 1], [1, 1]])
    assert [check(instance, {0: [0, 1]}, notion).holds for notion in ("prop1", "ef1")] == [True, False]


def test_ef1_frozen_goods_with_an_envy_cycle_ask_for_envy_freeness():
    assert status(Instance(valuations=[[0, 99, 3, 1, 2], [99, 0, 3, 1, 2]], frozen={0: [0], 1: [1]}), "ef1") == "found"
    instance = Instance(valuations=[[0, 99, 3, 1, 1], [99, 0, 3, 1, 1]], frozen={0: [0], 1: [1]})
    assert check(instance, instance.frozen, "ef1").holds and status(instance, "ef1") == "impossible"


def test_classic_share_of_a_ranking_is_all_but_the_top_goods():
    instance = Instance(rankings=[[0, 1, 2, 3, 4]] * 3, frozen={0: [0, 1]})
    assert maximin_shares(instance, classic=True)[1].lower == 4 + 2 + 1


@pytest.mark.parametrize("alpha", ["1", "2/3", "1/2"])
@pytest.mark.parametrize("family", [generators.no_alpha_mms_binary, generators.no_alpha_mms_additive])
def test_families_with_no_part_of_the_maximin_share(family, alpha):
    instance = family(alpha)
    assert status(instance, f"{alpha}-mms") == "impossible"
    if family is generators.no_alpha_mms_additive:
        assert check(instance, instance.frozen, "po").holds


@pytest.mark.parametrize(
    ("document", "requirement", "expected"),
    [
        # The MMS quota counts frozen goods.
        (
            {"approvals": {"a": ["x", "y", "z", "w"], "b": ["x", "y", "z", "w"]}, "frozen": {"a": ["x", "y"]}},
            "mms",
            "found",
        ),
        # The Prop1 quota of 5/2 - 1 rounds up to 2, and one good is free.
        ({"approvals": [[1] * 5] * 2, "frozen": {1: [0, 1, 2, 3]}}, "prop1", "impossible"),
        # A good that nobody approves may sit anywhere.
        ({"approvals": [[0, 1, 1], [0, 1, 0]], "frozen": {1: [0]}}, "mms+po", "found"),
        # The second agent's bottom segment holds the only good that serves the first.
        ({"rankings": [[0, 1, 2, 3], [1, 0, 2, 3]], "frozen": {0: [1]}}, "mms", "impossible"),
        # Holding everything is Prop1, and a sequence with nothing left to pick is complete.
        ({"rankings": [[1, 0, 2]], "frozen": {0: [0, 1, 2]}}, "prop1+po", "found"),
    ],
)
def test_departures_from_the_letter_of_the_paper(document, requirement, expected):
    assert status(Instance(**document), requirement) == expected


@pytest.mark.parametrize(
    ("instance", "requirement", "method"),
    [
        (generators.binary(6, 40, efficient=True), "mms+po", "binary direct construction"),
        (generators.binary(6, 40), "prop1", "binary flow"),
        (generators.binary(6, 40), "mms-classic", "binary flow"),
        (Instance(valuations=[[0, 1, 1], [1, 1, 0]]), "prop1+po", "binary flow"),
        (generators.lexicographic(6, 40), "prop1", "lexicographic Prop1"),
        (generators.lexicographic(6, 40, efficient=True), "prop1+po", "picking sequence"),
        (generators.lexicographic(6, 40), "mms", "lexicographic matching"),
        (generators.lexicographic(6, 40), "mms-classic", "lexicographic matching"),
        (Instance(valuations=[[1, 10, 100], [7, 2, 30]]), "mms", "lexicographic matching"),
        (generators.additive(6, 40, frozen=0), "ef1", "round robin"),
        (Instance(valuations=[[5, 4, 3, 3]] * 2, frozen={0: [0, 1]}), "prop1", "two identical agents"),
    ],
)
def test_polynomial_algorithms_are_chosen_and_named(instance, requirement, method):
    assert complete(instance, requirement).method == method


def test_the_picking_sequence_is_returned_and_replays_to_the_allocation():
    instance = generators.lexicographic(5, 300, seed=2, efficient=True)
    result, rankings = complete(instance, "prop1+po"), instance.to_dict()["rankings"]
    left, bundles = set(instance.items), {agent: [] for agent in instance.agents}
    for agent in result.evidence["agents"]:
        bundles[agent].append(next(item for item in rankings[agent] if item in left))
        left.remove(bundles[agent][-1])
    assert not left and {agent: sorted(bundle) for agent, bundle in bundles.items()} == result.allocation


def agree(cases, source_has_solution, reduce, requirement):
    answers = [source_has_solution(*case) for case in cases]
    assert set(answers) == {True, False}
    assert [status(reduce(*case), requirement) for case in cases] == [
        "found" if yes else "impossible" for yes in answers
    ]


@pytest.mark.parametrize(("requirement", "agents"), [("ef1", 2), ("prop1", 2), ("mms", 2), ("ef1", 3), ("prop1", 3)])
def test_partition(requirement, agents):
    rng = random.Random(agents)
    cases = [([rng.randint(1, 12) for _ in range(rng.randint(1, 7))],) for _ in range(40)]

    def splits(numbers):
        subsets = (subset for k in range(len(numbers)) for subset in itertools.combinations(numbers, k))
        return any(2 * sum(subset) == sum(numbers) for subset in subsets)

    agree(cases, splits, lambda numbers: generators.partition(numbers, requirement, agents), requirement)


@pytest.mark.parametrize("requirement", ["ef1", "prop1"])
def test_three_partition(requirement):
    rng = random.Random(3)
    cases = [([rng.randint(1, 6) for _ in range(rng.choice([6, 9]))],) for _ in range(30)]

    def triples(numbers, target=None):
        target = target or Fraction(3 * sum(numbers), len(numbers))
        return not numbers or any(
            numbers[0] + numbers[a] + numbers[b] == target
            and triples([x for k, x in enumerate(numbers) if k not in (0, a, b)], target)
            for a, b in itertools.combinations(range(1, len(numbers)), 2)
        )

    agree(cases, triples, lambda numbers: generators.three_partition(numbers, requirement), requirement)


def colorings(vertices, edges, colors):
    every = itertools.product(range(colors), repeat=vertices)
    return [color for color in every if all(len({color[v] for v in edge}) == len(edge) for edge in edges)]


@pytest.mark.parametrize("requirement", ["ef1", "ef1+po"])
def test_equitable_coloring(requirement):
    rng, pairs = random.Random(4), list(itertools.combinations(range(6), 2))
    cases = [(6, rng.sample(pairs, rng.randint(2, 9)), rng.choice([2, 3])) for _ in range(12)]

    def equitable(vertices, edges, colors):
        return any(
            all(c.count(k) * colors == vertices for k in range(colors)) for c in colorings(vertices, edges, colors)
        )

    agree(cases, equitable, generators.equitable_coloring, requirement)


def test_rainbow_coloring():
    rng = random.Random(5)
    cases = [(4, [rng.sample(range(4), rng.randint(2, 3)) for _ in range(3)], rng.choice([2, 3])) for _ in range(4)]
    agree(cases, lambda *case: bool(colorings(*case)), generators.rainbow_coloring, "ef1")


@pytest.mark.parametrize("family", [generators.additive, generators.binary, generators.lexicographic])
def test_random_families_are_seeded_and_can_freeze_efficiently(family):
    first, again, other = (family(4, 30, 0.5, seed, efficient=True) for seed in (1, 1, 2))
    assert first.to_dict() == again.to_dict() != other.to_dict()
    assert first.frozen and check(first, first.frozen, "po").holds


@pytest.mark.parametrize("name", ["additive", "binary", "lexicographic", "picking"])
def test_worked_examples(name):
    names = {"problem": lambda **document: space_of(Instance(**document)), "np": np, "Clock": Clock}
    failed, attempted = doctest.testmod(importlib.import_module(f"fairfill.solve.paper.{name}"), extraglobs=names)
    assert attempted and not failed
