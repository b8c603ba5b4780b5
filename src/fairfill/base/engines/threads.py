"""A solver runs on a thread of its own, so that this one hears Ctrl-C, a cancel and the deadline."""

import os
import threading
from collections.abc import Callable, Sequence
from typing import Any

from fairfill.base import Clock, OutOfTime

NAME = "fairfill solver"
_POLL_SECONDS = 0.05
_MOST_CORES = 4  # building each program takes Python's lock, so more would only wait


def on_a_thread(solve: Callable[[], Any], stop: Callable[[], None], clock: Clock) -> Any:
    """One that does not stop when it is asked to is left to reach its own time limit."""
    outcome: list[Any] = []
    done = threading.Event()

    def work() -> None:
        try:
            outcome.append(solve())
        except Exception as error:
            outcome.append(error)
        done.set()

    try:
        threading.Thread(target=work, name=NAME).start()
        while not done.wait(_POLL_SECONDS) and clock.left:
            pass
    finally:
        if not done.is_set():
            stop()
    if not done.wait(2 * _POLL_SECONDS):
        stop()
        raise OutOfTime
    if isinstance(outcome[0], Exception):
        raise outcome[0]
    return outcome[0]


def any_running() -> bool:
    return any(thread.name == NAME for thread in threading.enumerate())


def on_every_core(tasks: Sequence[Callable[[], None]], clock: Clock) -> None:
    """For tasks that spend their time in a solver. If the caller is interrupted, the clock is cancelled for them."""
    from concurrent.futures import ThreadPoolExecutor

    with ThreadPoolExecutor(min(os.cpu_count() or 1, _MOST_CORES)) as pool:
        try:
            for future in [pool.submit(task) for task in tasks]:
                future.result()
        except KeyboardInterrupt:
            clock.watcher.cancelled = True
            raise
