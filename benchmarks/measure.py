"""Timing, and tables in Markdown."""

import os
import subprocess
import time


def timed(call, *arguments, repeat=1, **options):
    """The least time of `repeat` calls, and the last answer."""
    times = []
    for _ in range(repeat):
        start = time.perf_counter()
        answer = call(*arguments, **options)
        times.append(time.perf_counter() - start)
    return min(times), answer


def seconds(amount):
    return f"{amount * 1000:.3g} ms" if amount < 0.9995 else f"{amount:.3g} s"


def ratio(amount):
    return f"{amount:,.0f}×" if amount >= 10 else f"{amount:.1f}×"


def table(header, rows):
    return "\n".join(f"| {' | '.join(map(str, row))} |" for row in [header, ["---"] * len(header), *rows])


def rival(script, text, limit=None):
    """The last line that a script prints in the environment with fairpyx and prtpy, or None without one."""
    if not (python := os.environ.get("FAIRFILL_RIVALS")):
        return None
    return subprocess.run(
        [python, "-c", script], input=text, capture_output=True, text=True, check=True, timeout=limit
    ).stdout.splitlines()[-1]
