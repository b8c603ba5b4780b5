"""Witnesses and reasons."""

import pytest

import fairfill
from fairfill import Instance, check, complete

VALUES = {"Ana": {"piano": 9, "ring": 5, "clock": 1}, "Ben": {"piano": 8, "ring": 6, "clock": 2}}


def test_envy_and_its_cure_are_named():
    instance = Instance(valuations=VALUES)
    verdict = check(instance, {"Ana": ["piano", "ring"], "Ben": ["clock"]}, "EF+Ef1")
    assert [(w["agent"], w["envies"], w["by"]) for w in verdict.witnesses] == [("Ben", "Ana", 12), ("Ben", "Ana", 4)]
    (cure,) = check(instance, {"Ana": ["piano"], "Ben": ["ring"]}, "ef1").witnesses
    assert (cure["agent"], cure["by"], cure["without"]) == ("Ben", 2, "piano")


def test_a_partial_allocation_is_judged_as_the_paper_does():
    instance = Instance(valuations=VALUES)
    partial = {"Ana": ["piano"], "Ben": ["ring"]}
    verdict = check(instance, partial, "po+prop")
    assert not verdict.complete and [finding.holds for finding in verdict.findings] == [True, False]
    assert verdict.witnesses[-1]["by"] == 2  # half of all 16, not of the 14 given out
    assert check(Instance(valuations=[[1, 2], [2, 1]], items=["x", "y"]), {0: ["x"], 1: ["y"]}, "po").holds is False


@pytest.mark.parametrize(
    "rule", [{"frozen": {"Ben": ["piano"]}}, {"forbidden": {"Ana": ["piano"]}}, {"agent_capacities": {"Ben": 1}}]
)
def test_an_allocation_that_breaks_a_rule_does_not_hold(rule):
    allocation = {"Ana": ["piano"], "Ben": ["ring", "clock"]}
    assert check(Instance(valuations=VALUES), allocation, "ef1").holds
    assert check(Instance(valuations=VALUES, **rule), allocation, "ef1").holds is False


def test_a_reason_gives_the_group_and_the_numbers():
    row = {"house": 1500, "farm": 900, "car": 1000, "vase": 100}
    values = {"Ana": row, "Ben": row, "Chloé": row, "Dan": {"vase": 1}}
    result = complete(Instance(valuations=values, frozen={"Ana": ["house", "farm"]}), "ef1")
    assert result.reason.startswith("Ben and Chloé each need at least 900 more not to envy what Ana already has")
    assert result.evidence["agents"] == ["Ben", "Chloé"] and result.evidence["items"] == ["car"]


def test_po_is_refused_with_the_trade():
    result = complete(
        Instance(valuations={"Ana": {"x": 1, "y": 4}, "Ben": {"x": 3, "y": 1}}, frozen={"Ana": ["x"], "Ben": ["y"]}),
        "po",
    )
    assert "Ana gives up x and gets y (gaining 3)" in result.reason and "po-rest" in result.reason
    assert result.evidence["trade"][1] == {"agent": "Ben", "gives": ["y"], "gets": ["x"], "gain": 2}


def test_a_proof_by_search_says_so_and_drops_needless_conditions(monkeypatch):
    monkeypatch.setattr("fairfill.proofs.words.argued", lambda outcome, clock: outcome)
    result = complete(Instance(valuations=[[7, 7, 1, 5], [9, 8, 7, 5], [8, 6, 4, 9]]), "ef+prop1+po-rest")
    assert "exhaustive search" in result.reason
    assert result.evidence == {"kind": "search", "agents": [0, 1, 2], "conditions": ["ef"], "minimal": True}


def test_no_sum_can_settle_swapped_bequests():
    result = fairfill.settle(Instance(valuations=[[1, 9, 2], [9, 1, 3]], frozen={0: [0], 1: [1]}))
    assert result.status == "impossible" and (result.evidence["envy"], result.evidence["relief"]) == (16, 1)


def test_copies_left_over_come_with_the_cause():
    instance = Instance(
        valuations={"a": {"x": 1, "y": 5, "z": 1, "w": 1}},
        item_capacities={"y": 3},
        forbidden={"a": ["x"]},
        agent_capacities={"a": 2},
        frozen={"a": ["z"]},
    )
    left = {item: (entry["copies"], entry["why"]) for item, entry in fairfill.recommend(instance).left_over.items()}
    assert left == {
        "x": (1, "it is forbidden to everyone"),
        "y": (2, "everyone who may have it has a copy"),
        "w": (1, "everyone else who may have it is at capacity"),
    }
