"""Witnesses, reasons, time limits, and instances too large to enumerate."""

import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import scipy.sparse
from strategies import endless

import fairfill
from fairfill import Instance, check, complete, generators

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


def test_a_proof_by_search_says_so_and_drops_needless_conditions():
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


@pytest.mark.parametrize("limit", [0, 0.5])
def test_out_of_time_is_never_a_verdict(limit):
    instance = endless()
    result = complete(instance, "ef1", time_limit=limit)
    assert (result.status, result.allocation) == ("unknown", None) and "Time ran out" in result.reason
    advice = fairfill.recommend(instance, time_limit=limit)
    assert advice.guarantees["ef1"] == "undecided" and not advice.optimal
    assert check(instance, advice.allocation, None).complete
    share = fairfill.maximin_shares(instance, classic=True, time_limit=limit)[0]
    assert share.lower < share.upper
    assert fairfill.closest(instance, "ef1", time_limit=limit).optimal is False
    assert not fairfill.release(instance, "ef1", time_limit=limit).optimal
    assert fairfill.settle(instance, cash=0, time_limit=limit).status != "found"


def test_an_unfinished_check_is_none():
    sizes = endless().to_dict()["valuations"][0]
    instance = Instance(valuations=[list(sizes.values())[2:]] * 2)
    nearly = complete(instance, "0.999-mms").allocation
    assert check(instance, nearly, "mms", time_limit=0).holds is None


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_ctrl_c_reaches_a_running_solver():
    script = """
import threading, fairfill, strategies
def announce():
    while not any(thread.name == "cp-sat" for thread in threading.enumerate()):
        threading.Event().wait(0.01)
    print("solving", flush=True)
threading.Thread(target=announce, daemon=True).start()
fairfill.complete(strategies.endless(), "ef1", time_limit=None)
"""
    script = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)" + script
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", script], cwd=__file__.rpartition("/")[0], **pipes) as process:
        try:
            assert process.stdout.readline() == "solving\n"
            process.send_signal(signal.SIGINT)
            assert "KeyboardInterrupt" in process.communicate(timeout=60)[1]
        finally:
            process.kill()


@pytest.mark.parametrize("call", ["start", "wait"])
def test_ctrl_c_is_not_lost_while_the_solver_starts(call):
    script = f"""
import threading, fairfill, strategies
from ortools.sat.python.cp_model import CpSolver
def late(*arguments, solve=CpSolver.solve):
    threading.main_thread().join()
    return solve(*arguments)
def interrupt(*arguments):
    raise KeyboardInterrupt
def start(thread, start=threading.Thread.start):
    start(thread)
    threading.Event.wait = interrupt
    if {call!r} == "start":
        interrupt()
CpSolver.solve, threading.Thread.start = late, start
fairfill.complete(strategies.endless(), "ef1", time_limit=None)
"""
    ended = subprocess.run(
        [sys.executable, "-c", script], cwd=Path(__file__).parent, capture_output=True, text=True, timeout=60
    )
    assert "KeyboardInterrupt" in ended.stderr


def test_the_solver_is_not_loaded_for_an_easy_case():
    script = "import sys, fairfill; fairfill.recommend(fairfill.read('examples/estate.csv')); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert not {"ortools", "pandas", "rich", "jinja2", "starlette"} & set(loaded)


@pytest.mark.parametrize("requirement", ["ef1", "mms", "ef1+po-rest", "efx"])
def test_the_same_input_gives_the_same_allocation(requirement):
    first, second = (complete(generators.additive(4, 25, 0.05, seed=3), requirement) for _ in range(2))
    assert first.status == "found" and first.allocation == second.allocation


@pytest.mark.parametrize("requirement", ["ef1", "ef1+po", "mms+po", "efx"])
def test_rankings_of_hundreds_of_items_reach_the_solver(requirement):
    from fairfill.base.clock import Clock
    from fairfill.model.requirement import parse
    from fairfill.shares.book import Shares
    from fairfill.solvers.goal import Goal
    from fairfill.solvers.integer import by_program

    instance = generators.lexicographic(3, 200, 0.02, seed=4, efficient=True)
    held = by_program(Goal(instance._problem, parse(requirement), Shares(instance._problem)), Clock()).held
    assert check(instance, instance._bundles(held), requirement).holds


def test_approvals_stay_sparse():
    n, m = 20_000, 200_000
    liked = scipy.sparse.csr_array((np.ones(2 * m, bool), (np.arange(2 * m) * 7919 % n, np.arange(2 * m) // 2)), (n, m))
    instance = Instance(approvals=liked)
    assert complete(instance, "prop1+mms+po").status == "found"
    assert "table" not in vars(instance._problem.preferences)
    assert fairfill.recommend(instance).guarantees["mms"] == "holds"


@pytest.mark.parametrize("seed", range(3))
def test_many_ties_do_not_hide_ef1_with_po(seed):
    instance = Instance(valuations=np.random.default_rng(seed).choice([0, 1, 2, 3], (30, 70), p=[0.2, 0.7, 0.07, 0.03]))
    result = complete(instance, "ef1+po")
    prices, table = np.array(list(result.evidence["prices"].values()), object), instance._problem.values
    for agent, bundle in result.allocation.items():
        assert (prices[agent] * table[agent, bundle] == (prices[:, None] * table[:, bundle]).max(axis=0)).all()
