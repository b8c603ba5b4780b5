"""The questions that follow an answer, and proofs of impossibility."""

import json
import statistics

import numpy as np

import fairfill
from benchmarks import hard
from benchmarks.everyday import estate, sorting
from benchmarks.measure import ratio, seconds, table, timed
from fairfill import generators
from fairfill.model.instance import document_of
from fairfill.web import questions as page
from fairfill.web.tabulating import table_of

SEEDS = range(8)


def round_of_picks(instance):
    """The time of each turn, with everybody taking her favourite of what the guard allows."""
    body, values = {"table": table_of(document_of(instance)), "picks": []}, instance.to_dict()["valuations"]
    while True:
        took, turn = timed(page.pick, body)
        if turn["person"] is None:
            return
        yield took
        safe = [int(each["item"]) for each in turn["picks"] if each["guard"] != "cannot"]
        body["picks"].append({"person": turn["person"], "item": str(max(safe, key=values[int(turn["person"])].get))})


def questions():
    sorting()
    rows = []
    for n, m in (4, 40), (6, 120):
        estates = [fairfill.Instance(**estate(np.random.default_rng(seed), n, m)) for seed in SEEDS]
        one = statistics.mean(timed(fairfill.complete, each, "ef1")[0] for each in estates)
        times = {"`options`": [timed(fairfill.options, each, "ef1")[0] for each in estates]}
        if m <= 40:
            times["a turn of picking"] = [took for each in estates for took in round_of_picks(each)]
        for name, runs in times.items():
            middle = statistics.median(runs)
            rows.append([f"{name}, {n}×{m}", seconds(middle), seconds(max(runs)), ratio(middle / one), n * m])
    return table(
        ["eight estates of each", "median", "slowest", "median, in searches for one completion", "pairs"], rows
    )


def refutations():
    yield from (("the hard cases", instance, requirement) for _, _, instance, requirement in hard.cases())
    for seed in SEEDS:
        for n, m in (3, 12), (5, 50):
            for requirement in "ef1+po", "mms+po":
                yield f"strict `po`, {n}×{m}", generators.additive(n, m, 0.5, seed, efficient=True), requirement
        for n, m in (4, 20), (10, 100):
            yield f"`ef1`, {n}×{m}", generators.additive(n, m, 0.7, seed), "ef1"
        yield "`ef`, 4×7", generators.additive(4, 7, 0.2, seed), "ef"
        yield (
            "Partition of 12",
            generators.partition(np.random.default_rng(seed).integers(1, 10**5, 12).tolist()),
            "ef1",
        )


def figures(proved):
    if not proved:
        return [0, *[""] * 6]
    proofs, proving, deciding, checking = zip(*proved, strict=True)
    steps, size = [len(each["steps"]) for each in proofs], max(map(len, map(json.dumps, proofs)))
    sizes = f"{statistics.median(steps):g}", max(steps), f"{size / 1000:.1f} kB"
    return [len(proved), *sizes, seconds(max(proving)), ratio(sum(proving) / sum(deciding)), seconds(max(checking))]


def certificates():
    sorting()
    groups = {}
    for group, instance, requirement in refutations():
        deciding, result = timed(fairfill.complete, instance, requirement, time_limit=hard.LIMIT)
        if result.status == "impossible":
            proving, proof = timed(fairfill.certify, instance, requirement, hard.LIMIT)
            groups.setdefault(group, []).append(
                proof and (proof, proving, deciding, timed(fairfill.verify, instance, proof)[0])
            )
    header = ["cases", "impossible", "certified", "median steps", "most", "largest", "slowest proof", "of deciding"]
    rows = ([group, len(runs), *figures(list(filter(None, runs)))] for group, runs in groups.items())
    return table([*header, "slowest check"], rows)
