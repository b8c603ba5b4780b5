"""Answers on standard output; notes, and a progress line for long searches, on standard error."""

import ctypes
import errno
import os
import shutil
import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import TextIO

from fairfill.base.clock import Watcher, watching
from fairfill.base.words import printable
from fairfill.files.writing.saving import cannot_write

_QUIET_SECONDS, _REDRAW_SECONDS = 0.6, 0.1


class ReaderGone(Exception):
    """Standard output was closed, as by `| head`. Click would turn the `OSError` into exit status 1."""


def show(text: str | bytes) -> None:
    """Bytes are a file's contents, which keep their encoding."""
    try:
        if isinstance(text, bytes):
            sys.stdout.buffer.write(text)
        else:
            print(text)
        sys.stdout.flush()
    except OSError as error:
        _discard(sys.stdout)
        if error.errno in (errno.EPIPE, errno.EINVAL):  # Windows gives the second
            raise ReaderGone from None
        raise cannot_write("standard output", error) from None


def say(text: str) -> None:
    """A note that cannot be delivered does not stop the work."""
    try:
        print(printable(text), file=sys.stderr, flush=True)
    except OSError:
        _discard(sys.stderr)


def status_line(text: str) -> None:
    """In a terminal, in place of the last one. It never wraps, or it could not be taken back."""
    if sys.stderr.isatty():
        width = shutil.get_terminal_size().columns - 1
        with suppress(OSError):
            print(f"\r{printable(text)[:width]:{width}}\r", end="", file=sys.stderr, flush=True)


def _discard(stream: TextIO) -> None:
    """Or Python would try the rest of the buffer again on exit, and fail with a status of its own."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


@contextmanager
def progress() -> Iterator[Watcher]:
    """A first Ctrl-C ends the search with the best answer so far, and a second ends the command."""
    stages = ["starting"]
    watcher = Watcher(stages.append)

    def interrupt(*_: object) -> None:
        if watcher.cancelled:
            raise KeyboardInterrupt
        watcher.cancelled = True

    usual = (
        threading.current_thread() is threading.main_thread()
        and signal.getsignal(signal.SIGINT) is signal.default_int_handler
    )
    if usual:
        signal.signal(signal.SIGINT, interrupt)
    try:
        with watching(watcher), _spinner(stages), _answers_only():
            yield watcher
    finally:
        if usual:
            signal.signal(signal.SIGINT, signal.default_int_handler)


@contextmanager
def _answers_only() -> Iterator[None]:
    """The solvers' own code may print to standard output, past Python. Meanwhile that leads to standard error."""
    try:
        kept = os.dup(1)
        os.dup2(2, 1)
    except OSError:  # one of them is closed
        yield
        return
    try:
        yield
    finally:
        with suppress(OSError, TypeError):  # Windows has no such library
            ctypes.CDLL(None).fflush(None)
        os.dup2(kept, 1)
        os.close(kept)


@contextmanager
def _spinner(stages: list[str]) -> Iterator[None]:
    """Appears after a moment, and only in a terminal."""
    if not sys.stderr.isatty():
        yield
        return
    done = threading.Event()

    def spin() -> None:
        started = time.monotonic()
        if done.wait(_QUIET_SECONDS):
            return
        while not done.wait(_REDRAW_SECONDS):
            status_line(f"Searching, {time.monotonic() - started:.0f} s: {stages[-1]} (Ctrl-C gives the best so far)")
        status_line("")

    thread = threading.Thread(target=spin, daemon=True)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join()
