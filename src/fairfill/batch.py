"""Solve many files in parallel, one JSON line each, resuming where an earlier run stopped."""

import hashlib
import json
import multiprocessing
import os
import signal
import threading
import time
from collections import Counter, deque
from collections.abc import Callable, Collection, Iterable
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, ProcessPoolExecutor, wait
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from fairfill.api.searches import solve
from fairfill.base import Clock, InputError, count
from fairfill.files import source
from fairfill.files.options import FILES, Options
from fairfill.files.reading import load
from fairfill.files.writing.saving import cannot_write, check_destination, save
from fairfill.model.lot import SEED
from fairfill.notions import parse_requirement

__all__ = ["run"]
Row = dict[str, Any]
_FILES_FOR_EACH_CORE = 16  # in flight on the caller's executor, whose size is not known
_POLL_SECONDS = 0.5
PATIENCE_SECONDS = 60.0  # for a Dask cluster with no workers: enough for one to restart, or for a queue to start some
_UNGUARDED = 86  # a worker's exit status when starting it ran the caller's script, and so `run`, again


def run(
    files: Iterable[str | os.PathLike[str]],
    output: str | os.PathLike[str],
    requirement: str | None = None,
    maximize: str | None = None,
    time_limit: float | None = None,
    executor: Executor | None = None,
    workers: int | None = None,
    on_row: Callable[[Row], None] = lambda row: None,
    *,
    seed: str = SEED,
    **options: Any,
) -> dict[str, int]:
    """Append a row for each file to `output`, and return how many rows have each status.

    A row is `Result.to_dict()` plus `file`, `seconds` and `key`. A bad file or a dead worker gives a row
    with status "error". A rerun skips files already answered with the same contents and settings, and
    retries the errors. Work goes to `executor`, with up to `workers` files in flight, or else to that many
    local processes. Files travel as bytes, so workers need no shared disk. `options` are those of `read`.
    """
    if getattr(multiprocessing.current_process(), "_inheriting", False):
        os._exit(_UNGUARDED)
    names, path, reading = list(dict.fromkeys(map(str, files))), Path(output), Options.of(options)
    parse_requirement(requirement)
    Clock.start(time_limit)
    check_destination(path, (".jsonl",), names)
    lists = {key: source.fetch(given) for key in FILES if isinstance(given := getattr(reading, key), str | Path)} | {
        "more": tuple(map(source.fetch, reading.more))
    }
    settings = requirement, maximize, time_limit, seed, replace(reading, **lists)  # type: ignore[arg-type]
    done, tally = _resume(path, set(names)), Counter[str]()
    pool, waiting, flying = _Workers(executor), deque(names), dict[Future[Row], Row]()
    width = workers or _cores() * (1 if executor is None else _FILES_FOR_EACH_CORE)

    def finish(row: Row, fresh: bool = True) -> None:
        if fresh:
            _append(path, row)
        tally[row["status"]] += 1
        on_row(row)

    try:
        while waiting or flying:
            while waiting and len(flying) < width:
                name = waiting.popleft()
                try:
                    fetched = source.fetch(name)
                except InputError as error:
                    finish({"file": name, "key": None, "status": "error", "reason": str(error)})
                    continue
                key = hashlib.sha256(repr((name, settings)).encode(errors="replace") + fetched.data).hexdigest()[:24]
                if key in done:
                    finish(done[key], fresh=False)
                else:
                    flying[pool.submit(_solve, fetched, *settings)] = {"file": name, "key": key}
            for future in pool.finished(flying):
                row = flying.pop(future)
                try:
                    finish(row | pool.result(future))
                except _Collateral:
                    waiting.appendleft(row["file"])
                    width = workers or _cores()
    except _Stalled as trouble:
        raise InputError(
            f"{trouble}. {path} keeps the {count(tally.total(), 'row')} done so far. "
            "Mend the cluster and run the same command again to go on."
        ) from None
    finally:
        pool.close(flying)
    return dict(tally)


def _cores() -> int:
    """Those that this process may use, which in a container or a cluster's job are fewer than the machine has."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _append(path: Path, row: Row) -> None:
    try:
        with path.open("a", encoding="utf-8") as file:
            file.write(json.dumps(row) + "\n")
    except OSError as error:
        raise cannot_write(path, error) from None


def _solve(
    given: source.Source,
    requirement: str | None,
    maximize: str | None,
    limit: float | None,
    seed: str,
    options: Options,
) -> Row:
    started = time.perf_counter()
    try:
        instance = load(given, options)
        row = solve(instance, requirement, maximize, limit, seed).to_dict() | {"notes": list(instance.notes)}
    except InputError as error:
        row = {"status": "error", "reason": str(error)}
    return row | {"seconds": round(time.perf_counter() - started, 4)}


def _resume(path: Path, names: set[str]) -> dict[str, Row]:
    """The rows already there. Errors about to be retried, and a last line cut short, are taken out."""
    if not path.exists():
        save(path, b"")
        return {}
    *lines, tail = path.read_bytes().split(b"\n")
    rows = []
    for number, line in enumerate([*lines, tail], 1):
        row = None
        with suppress(ValueError):
            row = json.loads(line)
        if isinstance(row, dict) and {"file", "key", "status"} <= set(row):
            rows.append(row)
        elif line.strip() and not (number > len(lines) and b'{"file": '.startswith(line[:9])):
            raise InputError(f"Line {number} of {path} was not written by a batch. Choose another name for the output.")
    rows = [row for row in rows if row["status"] != "error" or row["file"] not in names]
    save(path, "".join(json.dumps(row) + "\n" for row in rows).encode())
    return {row["key"]: row for row in rows}


class _Collateral(Exception):
    """The caller's executor broke, perhaps through some other file."""


class _Stalled(Exception):
    """The cluster cannot do the work."""


def _succeeded(future: Future[Row]) -> bool:
    return not future.cancelled() and future.exception() is None


def _has_workers(cluster: Any) -> bool:
    try:
        return bool(cluster.sync(cluster.scheduler.ncores, callback_timeout=PATIENCE_SECONDS))
    except Exception:  # Dask has many ways to say that nobody answered
        return False


class _Workers:
    """The caller's executor while it lives, and otherwise a pool of one process for each file in flight.

    A shared process pool fails all its work when any worker dies; separate ones lose only their own.
    """

    def __init__(self, executor: Executor | None) -> None:
        self._executor = executor
        self._idle: list[ProcessPoolExecutor] = []
        self._busy: dict[Future[Row], ProcessPoolExecutor] = {}
        self._context = multiprocessing.get_context("spawn")
        self._lifeline, self._held_end = self._context.Pipe(duplex=False)
        self._processes: list[Any] = []

    def submit(self, *call: Any) -> Future[Row]:
        while True:
            lane = None
            if self._executor is None:
                lane = (
                    self._idle.pop()
                    if self._idle
                    else ProcessPoolExecutor(1, self._context, _follow, (self._lifeline,))
                )
            try:
                future: Future[Row] = (lane or self._executor).submit(*call)  # type: ignore[union-attr]
            except BrokenExecutor:
                self._executor = None
                continue
            except Exception:
                if self._cluster is None or self._cluster.status == "running":
                    raise
                raise _Stalled("The Dask scheduler has gone") from None
            if lane:
                self._busy[future] = lane
                self._processes += [p for p in multiprocessing.active_children() if p not in self._processes]
            return future

    @property
    def _cluster(self) -> Any:
        """The client behind Dask's executor, which unlike others waits for ever when it has nobody to work."""
        return getattr(self._executor, "_client", None)

    def finished(self, flying: Collection[Future[Row]]) -> list[Future[Row]]:
        """Wait for some work to end."""
        staffed_at = time.monotonic()
        while flying:
            wait(flying, _POLL_SECONDS, FIRST_COMPLETED)
            alive = self._cluster is None or self._cluster.status == "running"
            done = [future for future in flying if future.done() and (alive or _succeeded(future))]
            if done:
                return done
            if not alive:
                raise _Stalled("The Dask scheduler has gone")
            if self._cluster is None or _has_workers(self._cluster):
                staffed_at = time.monotonic()
            elif time.monotonic() - staffed_at > PATIENCE_SECONDS:
                raise _Stalled(f"The Dask cluster has had no workers for {PATIENCE_SECONDS:g} seconds")
        return []

    def result(self, future: Future[Row]) -> Row:
        lane = self._busy.pop(future, None)
        if lane:
            self._idle.append(lane)
        try:
            return future.result()
        except Exception as error:
            if lane:
                lane.shutdown()  # which also waits until its worker's exit status is known
                self._idle.remove(lane)
            if any(process.exitcode == _UNGUARDED for process in self._processes):
                raise InputError(
                    "Each worker process runs your script again from the top, and so starts another batch. "
                    'Put the call to run under `if __name__ == "__main__":`.'
                ) from None
            if lane is None and isinstance(error, BrokenExecutor):
                self._executor = None
                raise _Collateral from None
            return {
                "status": "error",
                "reason": f"The worker failed ({type(error).__name__}: {error}). Run again to retry.",
            }

    def close(self, flying: Iterable[Future[Row]]) -> None:
        for future in flying:
            with suppress(Exception):  # a dead cluster cannot be told
                future.cancel()
        for lane in self._idle:
            lane.shutdown()
        self._held_end.close()
        for lane in self._busy.values():
            lane.shutdown(cancel_futures=True)


def _follow(lifeline: Any) -> None:
    """In a worker: leave Ctrl-C to the parent, and stop at once when the parent lets go or dies."""

    def watch() -> None:
        with suppress(EOFError, OSError):
            lifeline.recv()
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()
