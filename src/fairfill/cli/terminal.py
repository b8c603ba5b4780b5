"""Standard error: notes, and a progress line for searches that take a while."""

from __future__ import annotations

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from fairfill.base.clock import Watcher, watching
from fairfill.base.words import printable


def say(text: str) -> None:
    print(printable(text), file=sys.stderr)


@contextmanager
def progress() -> Iterator[None]:
    """Appears after a moment, and only in a terminal."""
    if not sys.stderr.isatty():
        yield
        return
    stages, done = ["starting"], threading.Event()

    def show() -> None:
        if done.wait(0.7):
            return
        from rich.console import Console
        from rich.progress import Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

        columns = (
            SpinnerColumn(),
            TextColumn("Searching: {task.description} (Ctrl-C stops)", markup=False),
            TimeElapsedColumn(),
        )
        with Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as display:
            task = display.add_task("", total=None)
            while not done.wait(0.1):
                display.update(task, description=printable(stages[-1]))

    thread = threading.Thread(target=show, daemon=True)
    thread.start()
    try:
        with watching(Watcher(stages.append)):
            yield
    finally:
        done.set()
        thread.join()
