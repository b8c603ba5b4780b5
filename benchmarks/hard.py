"""NP-hard cases beside the textbook program, and the remedies."""

import itertools
import random
import statistics
from pathlib import Path

import fairfill
from benchmarks.measure import ratio, seconds, table, timed
from benchmarks.textbook import Textbook
from fairfill import generators
from fairfill.model import problem_of

LIMIT = 10
PLOT = Path(__file__).parents[1] / "docs" / "decided.svg"


def cases():
    for seed, (n, m) in enumerate([(5, 50), (10, 100), (20, 300), (50, 2000)]):
        loose, tight = generators.additive(n, m, 0.3, seed), generators.additive(n, m, 0.65, seed)
        for instance, requirement in [(loose, "ef1"), (loose, "mms"), (loose, "ef1+po-rest"), (tight, "ef1")]:
            yield "values", f"{n}×{m}", instance, requirement
        for requirement in "ef1+po", "prop1+po", "mms+po":
            yield "values, with `po`", f"{n}×{m}", generators.additive(n, m, 0.4, seed, efficient=True), requirement
    for (n, m), requirement in itertools.product([(30, 200), (200, 2000)], ["ef1", "ef1+po"]):
        yield "approvals", f"{n}×{m}", generators.binary(n, m, 0.6, n, efficient=True), requirement
    for (n, m), requirement in itertools.product([(10, 35), (30, 150)], ["ef1", "ef1+po", "mms+po"]):
        yield "rankings", f"{n}×{m}", generators.lexicographic(n, m, 0.2, n, efficient=True), requirement
    rng = random.Random(0)
    yield "reductions", "Partition", generators.partition(rng.randrange(1, 10**7) for _ in range(32)), "ef1"
    pairs = [(rng.randint(260, 370), rng.randint(260, 370)) for _ in range(20)]
    yield (
        "reductions",
        "3-Partition",
        generators.three_partition(x for a, b in pairs for x in (a, b, 1000 - a - b)),
        "ef1",
    )
    edges = rng.sample([(u, v) for u, v in itertools.combinations(range(40), 2) if (u - v) % 4], 130)
    yield "reductions", "coloring", generators.equitable_coloring(40, edges, 4), "ef1"


def race(instance, requirement):
    """Our time and the textbook's; None where undecided."""
    ours, result = timed(fairfill.complete, instance, requirement, time_limit=LIMIT)
    theirs, status = timed(Textbook(instance, LIMIT).complete, requirement)
    if {status, result.status} == {"found", "impossible"}:
        raise AssertionError(f"the textbook program disagrees on {instance!r}, {requirement}")
    return None if result.status == "unknown" else ours, None if status == "unknown" else theirs


def summary(name, runs):
    decided = [sum(run[side] is not None for run in runs) for side in (0, 1)]
    gain = statistics.geometric_mean((theirs or LIMIT) / (ours or LIMIT) for ours, theirs in runs)
    return name, len(runs), *decided, seconds(statistics.median(ours or LIMIT for ours, _ in runs)), ratio(gain)


HEADER = "cases", "count", "fairfill decides", "textbook decides", "fairfill's median", "speed-up"


def hard():
    groups, undecided = {}, []
    for group, size, instance, requirement in cases():
        groups.setdefault(group, []).append(run := race(instance, requirement))
        undecided += [f"`{requirement}` at {size}"] * (run[0] is None)
    groups["**all**"] = [run for runs in groups.values() for run in runs]
    plot(groups["**all**"])
    return (
        f"{table(HEADER, itertools.starmap(summary, groups.items()))}\n\nUndecided: {', '.join(undecided) or 'none'}."
    )


def plot(runs):
    import matplotlib

    matplotlib.use("svg")
    from matplotlib import pyplot

    matplotlib.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "fairfill"})
    figure, axes = pyplot.subplots(figsize=(7, 3.2), layout="constrained")
    for side, label, style in (
        (0, "fairfill", {"color": "#1f5f8b"}),
        (1, "textbook program", {"color": "#b85c00", "ls": "--"}),
    ):
        times = sorted(run[side] for run in runs if run[side] is not None)
        axes.step([1e-4, *times, LIMIT], [*range(len(times) + 1), len(times)], where="post", label=label, **style)
    axes.set(
        xscale="log", xlim=(3e-4, LIMIT), ylim=(0, len(runs)), xlabel="seconds", ylabel=f"cases decided, of {len(runs)}"
    )
    axes.legend(loc="upper left", frameon=False)
    figure.savefig(PLOT, metadata={"Date": None, "Creator": None})


def rules():
    chores, weighted = [], []
    for seed in range(3):
        estate = generators.additive(10, 200, 0.3, seed)
        chores.append(race(fairfill.Instance(valuations=-problem_of(estate).values, frozen=estate.frozen), "ef1"))
        document = generators.additive(20, 300, 0.3, seed).to_dict() | {"weights": {i: 2 + i % 3 for i in range(20)}}
        weighted.append(race(fairfill.Instance(**document), "ef1"))
    return table(HEADER, [summary("EF1, 10×200 chores", chores), summary("weighted EF1, 20×300 goods", weighted)])


def remedies():
    calls = {
        "`recommend`, EF1 possible": lambda easy, blocked: fairfill.recommend(easy),
        "`recommend`, EF1 impossible": lambda easy, blocked: fairfill.recommend(blocked),
        "`closest`": lambda easy, blocked: fairfill.closest(blocked, "ef1", LIMIT),
        "`release`": lambda easy, blocked: fairfill.release(blocked, "ef1", LIMIT),
        "`settle`": lambda easy, blocked: fairfill.settle(blocked, None, LIMIT),
    }
    for name in "nash", "leximin", "total":
        calls[f"`ef1`, maximize {name}"] = lambda easy, blocked, name=name: fairfill.complete(easy, "ef1", name, LIMIT)
    sizes, rows = [(5, 20), (10, 100), (20, 300)], {name: [name] for name in calls}
    for n, m in sizes:
        easy, blocked = first(n, m, 0.3, "found"), first(n, m, 0.5, "impossible")
        for name, call in calls.items():
            took, result = timed(call, easy, blocked)
            outcome = "proved" if result.optimal else "best found" if result.status == "found" else "unknown"
            rows[name].append(f"{seconds(took)}, {outcome}{' impossible' * (result.status == 'impossible')}")
    return table(["", *(f"{n}×{m}" for n, m in sizes)], rows.values())


def first(n, m, frozen, status):
    instances = (generators.additive(n, m, frozen, seed) for seed in itertools.count())
    return next(instance for instance in instances if fairfill.complete(instance, "ef1", time_limit=2).status == status)
