"""Time limits and Ctrl-C."""

import signal
import subprocess
import sys
from pathlib import Path

import pytest
from strategies import endless

import fairfill
from fairfill import Instance, check, complete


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
from fairfill.base.engines import threads
def announce():
    while not threads.any_running():
        threading.Event().wait(0.01)
    print("solving", flush=True)
threading.Thread(target=announce, daemon=True).start()
fairfill.complete(strategies.endless(), "ef1", time_limit=None)
"""
    script = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)" + script
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", script], cwd=Path(__file__).parents[1], **pipes) as process:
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
from ortools.sat.python.cp_model_helper import SolveWrapper
def late(*arguments, solve=SolveWrapper.solve):
    threading.main_thread().join()
    return solve(*arguments)
def interrupt(*arguments):
    raise KeyboardInterrupt
def start(thread, start=threading.Thread.start):
    start(thread)
    threading.Event.wait = interrupt
    if {call!r} == "start":
        interrupt()
SolveWrapper.solve, threading.Thread.start = late, start
fairfill.complete(strategies.endless(), "ef1", time_limit=None)
"""
    ended = subprocess.run(
        [sys.executable, "-c", script], cwd=Path(__file__).parents[1], capture_output=True, text=True, timeout=60
    )
    assert "KeyboardInterrupt" in ended.stderr


def test_nothing_heavy_is_loaded_for_an_easy_case():
    script = "import sys, fairfill.cli; fairfill.recommend(fairfill.read('examples/estate.csv')); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert not {"ortools", "pandas", "rich", "jinja2", "starlette", "xml"} & set(loaded)
