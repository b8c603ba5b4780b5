"""Each method alone against enumeration, since the portfolio would hide it behind earlier ones."""

import os
import random
import zlib

import numpy as np
import pytest
from brute import Brute
from strategies import FAIRNESS, RULES, document

from fairfill import Instance, generators
from fairfill.base.clock import Clock
from fairfill.model.requirement import parse
from fairfill.search.fill import fill
from fairfill.shares.book import Shares
from fairfill.solvers import integer, opening, portfolio
from fairfill.solvers.goal import Found, Goal, Refuted

ROUNDS = int(os.environ.get("FAIRFILL_EXAMPLES", 100))
SEED = int(os.environ.get("FAIRFILL_SEED", 0))
EFFICIENT = [f"{fair}+{po}" for fair in ("ef1", "prop1", "mms") for po in ("po", "po-rest")]
ANY = [*FAIRNESS, *EFFICIENT, "po", "po-rest", "ef1+mms", "efx+po-rest", "ef+po"]
THRESHOLDS = ["mms", "prop1", "mms-classic", "mms+prop1"]
GENERAL = {"rules": RULES}
RANKED = {"styles": ["rankings", "steep"]}
BINARY = {"styles": ["approvals"]}
CROWDING = {"rules": RULES, "frozen": [0.5, 0.7]}

# For each method: instances it should speak on, requirements, and the answers it must give at least once.
CASES = {
    "anything": (GENERAL, [None], {Found}),
    "frozen_trade": (CROWDING, ["po", "ef1+po"], {Refuted}),
    "direct": (BINARY, ["mms", "mms+po"], {Found}),
    "by_flow": (BINARY, [*THRESHOLDS, "prop", "2/3-mms", "mms+po-rest", "prop1+po-rest"], {Found, Refuted}),
    "any_completion": (RANKED, ["prop1"], {Found}),
    "by_picking": (RANKED, ["po", "po-rest", "prop1+po"], {Found}),
    "by_matching": (RANKED, ["mms", "mms-classic", "mms+mms-classic"], {Found, Refuted}),
    "two_identical": ({"styles": ["identical"], "agents": [2], "frozen": [0.7]}, ["ef1", "prop1"], {Found, Refuted}),
    "round_robin": ({}, ["ef1", "prop1"], {Found}),
    "double_round_robin": ({"rules": ["chores", "mixed"], "frozen": [0]}, ["ef1", "prop1"], {Found}),
    "weighted_picking": ({"rules": ["weights"], "frozen": [0]}, ["ef1"], {Found}),
    "wasted_items": (GENERAL, EFFICIENT, set()),
    "floors": (CROWDING, ANY, {Refuted}),
    "tighter_floors": (CROWDING, ANY, {Refuted}),
    "tempting_trades": (GENERAL, EFFICIENT, {Refuted}),
    "by_queue": (RANKED, ["ef1", *EFFICIENT], {Found}),
    "by_opening": (RANKED | {"frozen": [0.2, 0.5]}, ["ef1+po", "ef1+po-rest", "ef1+prop1+po"], {Found, Refuted}),
    "by_long_queue": (RANKED, ["ef1", *EFFICIENT], {Found}),
    "by_greed": (GENERAL, ANY, {Found}),
    "by_listing": (GENERAL, ANY, {Found, Refuted}),
    "by_prices": (GENERAL, EFFICIENT, {Found}),
    "by_patient_prices": (GENERAL, EFFICIENT, {Found}),
    "by_spending": (GENERAL, EFFICIENT, {Found}),
    "by_least_waste": (GENERAL, EFFICIENT, {Found}),
    "by_bidding": (GENERAL, ANY, {Found}),
    "by_covering": ({"styles": ["identical"], "rules": ["weights"]}, ANY, {Found, Refuted}),
    "by_even_flow": (BINARY | GENERAL, ANY, {Found}),
    "by_repair": (GENERAL, ANY, {Found}),
    "by_long_repair": (GENERAL, ANY, {Found}),
    "by_frontier": (GENERAL | {"agents": [2]}, ANY, {Found, Refuted}),
    "clashing_choices": ({"frozen": [0.4, 0.6]}, ["po", "ef1+po"], {Refuted, "clashes"}),
    "by_program": (GENERAL, ANY, {Found, Refuted}),
}
ALWAYS_ANSWER = {"anything", "by_flow", "any_completion", "by_matching", "two_identical", "by_listing", "by_program"}


@pytest.mark.parametrize("method", portfolio.QUICK + portfolio.THOROUGH, ids=lambda method: method.run.__name__)
def test_method_agrees_with_enumeration(method, request):
    name = method.run.__name__
    if name != "by_listing":
        request.getfixturevalue("no_enumeration")
    options, requirements, expected = CASES[name]
    rng, seen = random.Random(zlib.crc32(name.encode()) + SEED), set()
    for _ in range(ROUNDS * (3 if name == "by_program" else 1)):
        made, requirement = document(rng, **options), rng.choice(requirements)
        instance, brute = Instance(**made), Brute(made)
        problem = instance._problem
        goal = Goal(problem, parse(requirement), Shares(problem))
        goal.attempt = fill(problem, problem.frozen) if "repair" in name or "waste" in name else None
        goal.prices = np.arange(1, problem.n + 1) << 20
        answer, good = method.run(goal, Clock()), brute.meeting(requirement)
        seen.add(type(answer))
        if isinstance(answer, Found):
            assert brute.read(instance._bundles(answer.held)) in good, (made, requirement)
        elif isinstance(answer, Refuted):
            assert not good, (made, requirement)
        else:
            assert name not in ALWAYS_ANSWER, (made, requirement)
        for allocation in good:  # pruning loses no answer
            added = instance._pairs(brute.write(allocation), "allocation").without(problem.frozen)
            assert goal.open[added.agents, added.items].all(), (made, requirement)
            assert not any(added.matrix[first] and added.matrix[second] for first, second in goal.clashes), made
        seen.update(["clashes"] if goal.clashes else [])
    assert expected <= seen


@pytest.mark.parametrize("requirement", ["ef1+po", "ef1+po-rest"])
def test_opening_picks_agree_with_the_full_program(requirement):
    """Past the reach of enumeration, where goods go uncontested and picking gets stuck in long cycles."""
    seen = set()
    for seed in range(ROUNDS // 2):
        rng = np.random.default_rng(seed)
        n = int(rng.integers(4, 9))
        problem = generators.lexicographic(n, int(rng.integers(n - 1, 3 * n)), rng.uniform(0, 0.6), seed, True)._problem
        goals = [Goal(problem, parse(requirement), Shares(problem)) for _ in range(2)]
        answer = opening.by_opening(goals[0], Clock())
        assert type(answer) is type(integer.by_program(goals[1], Clock())), seed
        assert isinstance(answer, Refuted) or goals[0].objection(answer, Clock()) is None, seed
        seen.add(type(answer))
    assert seen == {Found, Refuted}
