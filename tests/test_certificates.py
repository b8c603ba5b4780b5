"""Proofs of impossibility against enumeration, and the checker against proofs that were tampered with."""

import ast
import copy
import json
import random
import subprocess
import sys
from pathlib import Path

import pytest
from brute import Brute
from hypothesis import given
from strategies import document, randoms

import fairfill
from fairfill import InputError, Instance, checker, generators

COVERED = ("chores", "mixed", "forbidden", "weights")
FAIR, EFFICIENT = ("ef", "ef1", "efx", "prop", "prop1", "mms"), ("", "", "+po", "+po-rest")
GIFT = {"valuations": {"Ana": dict(zip("wxyz", (1, 3, 3, 1), strict=True))}, "frozen": {"Ana": ["w"]}}
GIFT["valuations"]["Ben"] = dict(zip("wxyz", (9, 8, 4, 6), strict=True))


def case(rng, styles=("small", "wide", "decimals", "approvals", "rankings", "huge")):
    made = document(rng, styles, COVERED, agents=(2, 2, 3), frozen=(0.2, 0.4, 0.6))
    del made["item_capacities"]
    return made, rng.choice(FAIR) + rng.choice(EFFICIENT)


def refuted(rng):
    while True:
        made, requirement = case(rng, ["small"])
        if not Brute(made).meeting(requirement):
            return made, requirement


@given(randoms)
def test_there_is_a_proof_exactly_when_nothing_will_do(rng):
    made, requirement = case(rng)
    proof = fairfill.certify(instance := Instance(**made), requirement)
    assert (proof is None) == bool(Brute(made).meeting(requirement))
    assert proof is None or fairfill.verify(instance, json.loads(json.dumps(proof)))


def tampered(proof, made, rng):
    proof = copy.deepcopy(proof)
    step = proof["steps"][k := rng.randrange(len(proof["steps"]))]
    people = list(made["valuations"])
    if rng.random() < 0.2:
        del proof["steps"][k]
    elif step.get("sum"):
        changes = {"times": rng.randint(0, 9), "item": rng.choice(made["items"]), "claim": rng.choice(FAIR)}
        rng.choice(step["sum"]).update([rng.choice([*changes.items(), ("of", rng.choice(people))])])
    elif "trade" in step:
        step["trade"][rng.choice(made["items"])] = rng.choice(people)
    elif "split" in step:
        step["split"] = [rng.choice(people), rng.choice(made["items"])]
    return proof


@given(randoms)
def test_no_proof_passes_for_a_nearby_instance_that_has_a_completion(rng):
    made, requirement = refuted(rng)
    proof = fairfill.certify(Instance(**made), requirement)
    for _ in range(12):
        near = copy.deepcopy(made)
        for row in rng.choices(list(near["valuations"].values()), k=2):
            row[rng.choice(made["items"])] += rng.choice([-2, -1, 1, 2])
        claimed = rng.choice([requirement, requirement.partition("+")[0], requirement.replace("+po", "+po-rest")[:12]])
        attempts = [proof, *(tampered(proof, made, rng) for _ in range(8))]
        if any(checker.complaint_about(near, each | {"requirement": claimed}) is None for each in attempts):
            assert not Brute(near).meeting(claimed)


@given(randoms)
def test_a_proof_with_a_branch_removed_is_rejected(rng):
    made, requirement = refuted(rng)
    proof = fairfill.certify(instance := Instance(**made), requirement)
    for k in range(len(steps := proof["steps"])):
        assert not fairfill.verify(instance, proof | {"steps": steps[:k] + steps[k + 1 :]})


def test_a_changed_multiplier_is_rejected_exactly_when_the_sum_can_then_be_met():
    """Ana needs 6 of the 10 that the coat is worth to her, and Ben 12 of his 20: only some weightings show it."""
    made = {"valuations": {"Ana": {"coat": 10, "a": 2}, "Ben": {"coat": 20, "b": 4}}, "frozen": {}}
    made["forbidden"] = {"Ana": ["a"], "Ben": ["b"]}
    for ana in range(-1, 8):
        for ben in range(-1, 8):
            terms = [{"claim": "prop", "of": "Ana", "times": ana}, {"claim": "prop", "of": "Ben", "times": ben}]
            sound = min(ana, ben) >= 0 and max(10 * ana, 20 * ben) < 6 * ana + 12 * ben
            assert fairfill.verify(Instance(**made), {"requirement": "prop", "steps": [{"sum": terms}]}) == sound


@pytest.mark.parametrize(
    ("trade", "requirement", "sound"),
    [
        ({"x": "Ben", "y": "Ana"}, "po", True),
        ({"x": "Ben", "y": "Ana"}, "po-rest", False),  # both are frozen
        ({"x": "Ben", "y": "Ana"}, "ef1", False),
        ({"x": "Ben"}, "po", False),  # it hurts Ana
        ({"x": "Ana"}, "po", False),  # it helps nobody
        ({"x": "Ben", "z": "Ana"}, "po", False),  # Ben may not have z to give
        ({}, "po", False),
    ],
)
def test_an_altered_trade_is_rejected(trade, requirement, sound):
    values = {"Ana": {"x": 1, "y": 2, "z": 5}, "Ben": {"x": 2, "y": 1, "z": 1}}
    instance = Instance(valuations=values, frozen={"Ana": ["x"], "Ben": ["y"]})
    assert fairfill.verify(instance, {"requirement": requirement, "steps": [{"trade": trade}]}) == sound


@pytest.mark.parametrize(
    "steps",
    [
        None,
        [],
        [[]],
        [{"sum": 3}],
        [{"split": ["Ana", "q"]}],
        [{"sum": [{"times": "1e999999"}]}],
        [{"sum": []}] * 10**5,
    ],
    ids=range(7),
)
def test_a_malformed_proof_gets_a_complaint(steps):
    assert checker.complaint_about(GIFT, {"requirement": "ef1+po", "steps": steps})


def test_the_checker_stands_alone(run):
    Path("gift.json").write_text(json.dumps(GIFT))
    assert run("certify gift.json --require ef1+po -o proof.json")[0] == run("checker -o check.py")[0] == 0
    assert run("certify gift.json --require ef1 -o none.json")[0] != 0 and not Path("none.json").exists()
    source = Path("check.py").read_text("utf-8")
    imports = [node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Import | ast.ImportFrom)]
    assert {getattr(node, "module", None) or node.names[0].name for node in imports} <= sys.stdlib_module_names
    assert source.count("\n") <= 400
    Path("weaker.json").write_text(Path("proof.json").read_text().replace("ef1+po", "ef1"))
    for proof, status in ("proof.json", 0), ("weaker.json", 1), ("missing.json", 1):
        assert subprocess.run([sys.executable, "-I", "-S", "check.py", "gift.json", proof]).returncode == status


def test_a_crowd_is_proved_from_each_agents_chief_rival_alone():
    crowd = generators.additive(40, 800, 0.85, 0)
    (step,) = (proof := fairfill.certify(crowd, "ef1", None))["steps"]
    assert fairfill.verify(crowd, proof)
    assert len(step["sum"]) <= 2 * 40


def test_what_proofs_do_not_cover_is_refused_by_name():
    with pytest.raises(InputError, match="agent_capacities"):
        fairfill.certify(Instance(**GIFT, agent_capacities=2), "ef1")
    with pytest.raises(InputError, match=r"(?i)efm"):
        fairfill.certify(Instance(**GIFT), "efm")


def test_small_refutations_of_ef1_with_efficiency_are_put_in_words():
    rng, reasons = random.Random(0), [fairfill.complete(Instance(**GIFT), "ef1+po").reason]
    while len(reasons) < 40:
        n, m = rng.choice([(2, 4), (2, 5), (3, 5)])
        values = [[rng.randint(1, 9) for _ in range(m)] for _ in range(n)]
        result = fairfill.complete(Instance(valuations=values, frozen={0: [0]}), "ef1+po")
        reasons += [result.reason] * (result.status == "impossible")
    assert "If " in reasons[0]
    assert sum("exhaustive search" in reason for reason in reasons) < len(reasons) / 10
