"""Polynomial cases beside a sort, shares, other libraries, reading, and start-up."""

import compileall
import json
import statistics
import subprocess
import sys
import tempfile
import tracemalloc
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas
import scipy.sparse

import fairfill
from benchmarks.measure import ratio, rival, seconds, table, timed
from benchmarks.textbook import Textbook, TimeUp


def polynomial(entries):
    """(name, document, requirement), each with that many entries."""
    rng = np.random.default_rng(entries)
    m = entries // 10
    n = m // 100
    who = rng.integers(n, size=entries)
    liked = scipy.sparse.coo_array((np.ones(entries, bool), (who, np.arange(entries) % m)), (n, m)).tocsr()
    frozen = {}
    for item in range(0, m, 10):
        frozen.setdefault(int(who[item]), []).append(item)
    for requirement in "mms+po", "prop1+po":
        yield "approvals", {"approvals": liked, "frozen": frozen}, requirement
    values = rng.integers(1, 10**6, (100, entries // 100))
    winners = values[:, : entries // 1000].argmax(axis=0)
    frozen = {i: np.flatnonzero(winners == i).tolist() for i in range(100)}
    for requirement in "mms", "prop1+po":
        yield "rankings", {"rankings": np.argsort(-values, axis=1), "frozen": frozen}, requirement
    yield "values, round robin", {"valuations": values}, "ef1"
    twins = np.tile(rng.integers(1, 1000, entries // 2), (2, 1))
    yield "two identical agents", {"valuations": twins, "frozen": {0: list(range(entries // 20))}}, "ef1"


def solve(document, requirement):
    result = fairfill.complete(fairfill.Instance(**document), requirement)
    if result.status == "unknown":
        raise AssertionError(f"{requirement} was not decided")
    return result.allocation


def scale():
    def cost(document, requirement):
        took, _ = timed(solve, document, requirement, repeat=3)
        tracemalloc.start()
        solve(document, requirement)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return took, peak

    sort, _ = timed(np.random.default_rng(0).random(3_000_000).argsort, repeat=3)
    rows = []
    for (name, small, requirement), (_, large, _) in zip(polynomial(300_000), polynomial(3_000_000), strict=True):
        (quick, little), (took, peak) = cost(small, requirement), cost(large, requirement)
        rows.append(
            [
                name,
                f"`{requirement}`",
                seconds(took),
                f"{took / sort:.1f}",
                ratio(took / quick),
                f"{peak / 2**20:.0f} MB",
                ratio(peak / little),
            ]
        )
    return table(["input", "requirement", "time", "in argsorts", "growth", "peak memory", "growth"], rows)


FAIRPYX = """
import json, sys, time, fairpyx
values = json.load(sys.stdin)
start = time.perf_counter()
fairpyx.divide(fairpyx.algorithms.round_robin, valuations=values)
print(time.perf_counter() - start)
"""


def round_robin():
    rows = np.random.default_rng(0).integers(1, 1000, (100, 10_000)).tolist()
    values = {f"agent {i}": {f"item {g}": value for g, value in enumerate(row)} for i, row in enumerate(rows)}
    ours, _ = timed(solve, {"valuations": values}, "ef1", repeat=3)
    theirs = rival(FAIRPYX, json.dumps(values))
    cells = [seconds(float(theirs)), ratio(float(theirs) / ours)] if theirs else ["not run"] * 2
    return table(["case", "fairfill", "fairpyx", "speed-up"], [["EF1, 100×10,000, from dicts", seconds(ours), *cells]])


PRTPY = """
import json, sys, time, prtpy
name, rows = json.load(sys.stdin)
options = {"objective": prtpy.obj.MaximizeSmallestSum, "outputtype": prtpy.out.SmallestSum}
start = time.perf_counter()
shares = [int(prtpy.partition(getattr(prtpy.partitioning, name), len(rows), row, **options)) for row in rows]
print(json.dumps([time.perf_counter() - start, name, shares]))
"""


def quickest_prtpy(rows):
    """(seconds, method, shares). Each method gets a process, since its integer program ignores signals."""
    best = [20, "none in 20 s", None]
    for name in "complete_greedy", "integer_programming", "dynamic_programming":
        with suppress(subprocess.TimeoutExpired):
            run = json.loads(rival(PRTPY, json.dumps([name, rows]), best[0] + 3) or '[0, "", null]')
            best = run if run[0] < best[0] else best
    return best


def shares():
    lines = []
    for n, m in (5, 18), (4, 30):
        ours, textbook, prtpy, methods = [], [], [], set()
        for seed in range(5):
            rng = np.random.default_rng(seed)
            rows = [rng.multinomial(1000, rng.dirichlet(np.full(m, 2.0))).tolist() for _ in range(n)]
            took, found = timed(lambda rows=rows: fairfill.maximin_shares(fairfill.Instance(valuations=rows)), repeat=3)
            exact, program = [share.lower for share in found.values()], Textbook(fairfill.Instance(valuations=rows), 20)
            try:
                slow, theirs = timed(lambda program=program, n=n: [program.share(i) for i in range(n)])
            except TimeUp:
                slow, theirs = 20, exact
            other, method, third = quickest_prtpy(rows)
            if not exact == [share.upper for share in found.values()] == theirs == (third or exact):
                raise AssertionError(f"the shares disagree on {rows}")
            ours.append(took)
            textbook.append(slow / took)
            prtpy.append(other / took)
            methods.add(method)
        versus = (
            f"{ratio(statistics.geometric_mean(prtpy))} ({', '.join(sorted(methods))})" if all(prtpy) else "not run"
        )
        lines.append(
            [f"{n}×{m}", seconds(statistics.geometric_mean(ours)), ratio(statistics.geometric_mean(textbook)), versus]
        )
    return table(["all shares of", "fairfill", "speed-up over textbook", "over prtpy's quickest exact method"], lines)


def reading():
    rng, rows = np.random.default_rng(0), []
    shapes = [(1000, 1000, "integers"), (100_000, 10, "integers")]
    shapes += [(10_000, 100, kind) for kind in ("decimals", "decimal commas", "a third blank", "xlsx")]
    with tempfile.TemporaryDirectory() as folder:
        for m, n, kind in shapes:
            cells = rng.integers(1, 10**5, (m, n)) / 100 if "decimal" in kind else rng.integers(1, 1000, (m, n))
            frame = pandas.DataFrame(cells, [f"thing {g}" for g in range(m)], [f"p{i}" for i in range(n)])
            if "blank" in kind:
                frame = frame.astype("Int64").mask(rng.random((m, n)) < 1 / 3)
            if kind == "xlsx":
                path, reader, options = Path(folder) / "table.xlsx", pandas.read_excel, {}
                frame.to_excel(path, index_label="Item")
            else:
                path, reader = Path(folder) / "table.csv", pandas.read_csv
                options = {"sep": ";", "decimal": ","} if "commas" in kind else {}
                frame.to_csv(path, index_label="Item", **options)
            ours, _ = timed(fairfill.read, path, repeat=3)
            theirs, _ = timed(reader, path, index_col=0, repeat=3, **options)
            rows.append([f"{m:,} items × {n:,} people, {kind}", seconds(ours), seconds(theirs), ratio(ours / theirs)])
        path = Path(folder) / "list.csv"
        papers, reviewers = np.divmod(rng.choice(5 * 10**7, 10**6, replace=False), 5000)
        listed = pandas.DataFrame({"Reviewer": reviewers, "Paper": papers, "Score": rng.random(10**6).round(6)})
        listed.assign(Reviewer="r" + listed.Reviewer.astype(str)).to_csv(path, index=False, float_format="%.6f")
        ours, theirs = timed(fairfill.read, path, copies=3)[0], timed(pandas.read_csv, path)[0]
        rows.append(["a list of scores, a row for each", seconds(ours), seconds(theirs), ratio(ours / theirs)])
    return table(["a million cells", "fairfill", "pandas", "ratio"], rows)


def start_up():
    compileall.compile_dir(Path(fairfill.__file__).parent, quiet=1)  # as installing a wheel does
    estate = Path(__file__).parents[1] / "examples" / "estate.csv"
    commands = ["-m", "fairfill", "solve", estate], ["-c", "import numpy"]
    runs = [
        [timed(subprocess.run, [sys.executable, *c], capture_output=True, check=True)[0] for c in commands]
        for _ in range(15)
    ]
    ours, numpy = map(statistics.median, zip(*runs, strict=True))
    return table(
        ["`fairfill solve examples/estate.csv`", '`python -c "import numpy"`', "ratio"],
        [[seconds(ours), seconds(numpy), ratio(ours / numpy)]],
    )
