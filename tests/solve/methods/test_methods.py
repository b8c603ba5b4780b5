"""Each method alone against enumeration, since the portfolio would hide it behind earlier ones."""

import os
import random
import zlib

import numpy as np
import pytest
from brute import Brute
from strategies import ESTATE, FAIRNESS, FEASIBLE, RULES, SCHOOL, TIMETABLE, document

from fairfill import Instance, generators
from fairfill.base import Clock
from fairfill.model.allocations import read_allocation
from fairfill.notions import parse_requirement
from fairfill.solve.methods import Found, Goal, Refuted, portfolio
from fairfill.solve.methods.exact.first_picks import by_first_picks
from fairfill.solve.methods.exact.integer_program import by_program
from fairfill.solve.shares.known import Shares
from fairfill.solve.steps.fill import fill
from fairfill.space import space_of

ROUNDS = int(os.environ.get("FAIRFILL_EXAMPLES", 100))
SEED = int(os.environ.get("FAIRFILL_SEED", 0))
EFFICIENT = [f"{fair}+{po}" for fair in ("ef1", "prop1", "mms") for po in ("po", "po-rest")]
ANY = [*FAIRNESS, *EFFICIENT, "po", "po-rest", "ef1+mms", "efx+po-rest", "ef+po"]
THRESHOLDS = ["mms", "prop1", "mms-classic", "mms+prop1"]
GENERAL = {"rules": RULES}
RANKED = {"styles": ["rankings", "steep"]}
NEWER = {"rules": RULES, "more": ESTATE + TIMETABLE + SCHOOL}
SEATS = {"rules": ["loads", "loads", "loads", "copies", "weights", "forbidden"], "more": ["loads", *TIMETABLE]}
BINARY = {"styles": ["approvals"]}
CROWDING = {"rules": RULES, "frozen": [0.5, 0.7]}

# For each method: instances it should speak on, requirements, and the answers it must give at least once.
CASES = {
    "any completion": (GENERAL, [None], {Found}),
    "trade among frozen items": (CROWDING, ["po", "ef1+po"], {Refuted}),
    "binary direct construction": (BINARY, ["mms", "mms+po"], {Found}),
    "binary flow": (BINARY, [*THRESHOLDS, "prop", "2/3-mms", "mms+po-rest", "prop1+po-rest"], {Found, Refuted}),
    "lexicographic Prop1": (RANKED, ["prop1"], {Found}),
    "picking sequence": (RANKED, ["po", "po-rest", "prop1+po"], {Found}),
    "lexicographic matching": (RANKED, ["mms", "mms-classic", "mms+mms-classic"], {Found, Refuted}),
    "two identical agents": (
        {"styles": ["identical"], "agents": [2], "frozen": [0.7]},
        ["ef1", "prop1"],
        {Found, Refuted},
    ),
    "round robin": ({}, ["ef1", "prop1"], {Found}),
    "double round robin": ({"rules": ["chores", "mixed"], "frozen": [0]}, ["ef1", "prop1"], {Found}),
    "weighted picking": ({"rules": ["weights"], "frozen": [0]}, ["ef1"], {Found}),
    "rounds by appraisal": ({"frozen": [0]}, ["ef1"], set()),  # tests/test_appraisals.py gives it appraisals
    "wasted items": (GENERAL, EFFICIENT, set()),
    "floors": (CROWDING, ANY, {Refuted}),
    "picking order search": (RANKED, ["ef1", *EFFICIENT], {Found}),
    "first picks": (RANKED | {"frozen": [0.2, 0.5]}, ["ef1+po", "ef1+po-rest", "ef1+prop1+po"], {Found, Refuted}),
    "water-filling": ({"rules": RULES, "more": ESTATE}, ANY, {Found}),
    "rounding": ({"rules": RULES, "more": ("limits", "clashes")}, ["ef1", "prop1", "ef"], {Found}),
    "balanced flow": (SEATS, [*ANY, *FEASIBLE, "fef1+po-rest"], {Found}),
    "greedy": (GENERAL, ANY, {Found}),
    "enumeration": (GENERAL, ANY, {Found, Refuted}),
    "prices": (GENERAL, EFFICIENT, {Found}),
    "least waste": (GENERAL, EFFICIENT, {Found}),
    "floors program": (CROWDING, ANY, {Found}),
    "bin covering": ({"styles": ["identical"], "rules": ["weights"]}, ANY, {Found, Refuted}),
    "even flow": (BINARY | GENERAL, ANY, {Found}),
    "local search": (GENERAL, ANY, {Found}),
    "CP-SAT": (GENERAL, ANY, {Found, Refuted}),
}
ALWAYS_ANSWER = {"any completion", "binary flow", "lexicographic Prop1", "two identical agents", "CP-SAT"}


def goal_of(instance, requirement):
    problem = space_of(instance)
    return Goal(problem, parse_requirement(requirement), Shares(problem))


@pytest.mark.parametrize("method", portfolio.QUICK + portfolio.THOROUGH, ids=lambda method: method.name)
def test_method_agrees_with_enumeration(method, request):
    name = method.name
    if name != "enumeration":
        request.getfixturevalue("no_enumeration")
    options, requirements, expected = CASES[name]
    rng, seen = random.Random(zlib.crc32(name.encode()) + SEED), set()
    usual = ROUNDS * (3 if name == "CP-SAT" else 1)
    for turn in range(usual * 3 // 2):  # a method that claims to understand a newer rule is held to it
        made, requirement = document(rng, **(options if turn < usual else NEWER | options)), rng.choice(requirements)
        goal, brute = goal_of(Instance(**made), requirement), Brute(made)
        problem, learned = goal.problem, goal.learned
        if not method.understands(goal):
            continue
        learned.attempt = fill(problem, problem.frozen) if name in ("local search", "least waste") else None
        learned.prices = np.arange(1, problem.n + 1) << 20
        answer, good = method.run(goal, Clock()), brute.meeting(requirement)
        seen.add(type(answer))
        if isinstance(answer, Found):
            assert brute.read(problem.legend.bundles(answer.held), problem.legend.parts(answer.held)) in good, (
                made,
                requirement,
            )
        elif isinstance(answer, Refuted):
            assert not good, (made, requirement)
        else:
            assert name not in ALWAYS_ANSWER, (made, requirement)
        for allocation in good:  # pruning loses no answer
            added = read_allocation(problem, brute.write(allocation), "allocation", brute.parts(allocation)).without(
                problem.frozen
            )
            assert learned.open[added.agents, added.items].all(), (made, requirement)
    assert expected <= seen


@pytest.mark.parametrize("requirement", ["ef1+po", "ef1+po-rest"])
def test_first_picks_agree_with_the_full_program(requirement):
    """Past the reach of enumeration, where goods go uncontested and picking gets stuck in long cycles."""
    seen = set()
    for seed in range(ROUNDS // 2):
        rng = np.random.default_rng(seed)
        n = int(rng.integers(4, 9))
        instance = generators.lexicographic(n, int(rng.integers(n - 1, 3 * n)), rng.uniform(0, 0.6), seed, True)
        answer = by_first_picks.run(goal := goal_of(instance, requirement), Clock())
        assert type(answer) is type(by_program.run(goal_of(instance, requirement), Clock())), seed
        assert isinstance(answer, Refuted) or goal.objection(answer, Clock()) is None, seed
        seen.add(type(answer))
    assert seen == {Found, Refuted}
