"""Plain `recommend` on cases drawn at random, to find the corners that nobody tuned for.

`python -m benchmarks.sweep FIRST LAST` prints a line for each case in that range of seeds.
"""

import sys

import numpy as np

import fairfill
from benchmarks.everyday import percent, sorting
from benchmarks.measure import table, timed

CASES, SHOWN = 120, 4
HOUSEHOLD = ("frozen", "forbidden", "weights", "loads", "money")
SCHOOL = ("frozen", "forbidden", "weights", "priorities", "clashes", "credits", "quotas", "seniors", "cancel")


def values_of(rng, n, m, numbers, signs):
    tastes = rng.lognormal(0, 0.6, m) * rng.lognormal(0, 0.5, (n, m))
    table = {
        "ticks": lambda: (tastes > 1.5).astype(int),
        "stars": lambda: np.rint(tastes * 2).clip(0, 5).astype(int),
        "money": lambda: np.rint(tastes**2 * 300).astype(int),
        "floats": lambda: tastes,
    }[numbers]()
    return table * {"goods": 1, "chores": -1, "mixed": np.where(rng.random(m) < 0.25, -1, 1)}[signs]


def rules_of(rng, n, m, load):
    """Each rule's part of the document, for a table of this shape."""
    quota = max(n * load // m, 1)
    starts, half = rng.integers(0, max(m // 2, 6), m), list(range(m // 2))
    return {
        "frozen": {"frozen": {int(g % n): [int(g)] for g in rng.choice(m, max(m // 8, 1), replace=False)}},
        "weights": {"weights": rng.integers(1, 4, n)},
        "loads": {"agent_capacities": m // n + 1},
        "priorities": {"priorities": rng.integers(0, 3, n)},
        "clashes": {"item_conflicts": {g: [h for h in range(g) if abs(starts[g] - starts[h]) < 2] for g in range(m)}},
        "credits": {
            "limits": [
                {"each": "agent", "items": dict(enumerate(rng.integers(2, 5, m).tolist())), "most": 3 * load + 1}
            ]
        },
        "quotas": {"limits": [{"items": half[k : k + 3], "most": 2 * quota} for k in range(0, len(half), 3)]},
        "seniors": {"limits": [{"each": "item", "agents": list(range(0, n, 2)), "items": half, "least": 1}]},
        "cancel": {"limits": [{"each": "item", "least": quota // 2 + 1, "or_none": True}]},
    }


def case(seed):
    """A description, and the document."""
    rng = np.random.default_rng(seed)
    school, numbers = rng.random() < 0.6, str(rng.choice(["ticks", "stars", "money", "floats"]))
    n = int(np.exp(rng.uniform(2.5, 6) if school else rng.uniform(0.8, 3)))
    load = int(rng.choice([1, 1, 2, 3, 4]))
    m = int(rng.integers(3 * load + 3, 10 * load + 10) if school else n * rng.integers(3, 15))
    signs = str(rng.choice(["goods"] * (6 if school else 3) + ["chores", "mixed"]))
    chosen = rng.choice(SCHOOL if school else HOUSEHOLD, rng.integers(0, 4), replace=False).tolist()
    document, rules = {"valuations": values_of(rng, n, m, numbers, signs)}, rules_of(rng, n, m, load)
    if school:
        seats = np.ceil(n * load / m * rng.uniform(0.5, 1.6, m)).astype(int)
        document |= {"agent_capacities": load, "item_capacities": seats}
    for rule in (rule for rule in chosen if rule in rules):
        document |= rules[rule] | {"limits": document.get("limits", []) + rules[rule].get("limits", [])}
    if "forbidden" in chosen:
        document["forbidden"] = rng.random((n, m)) < 0.1
        for agent, items in document.get("frozen", {}).items():
            document["forbidden"][agent, items] = False
    if "money" in chosen:
        amount = int(np.abs(document["valuations"]).mean() * m / 3) + 1
        document["valuations"][:, -1], document["divisible"] = amount, {m - 1: 100 * amount}
        document["frozen"] = {agent: items for agent, items in document.get("frozen", {}).items() if items != [m - 1]}
    return f"{n}×{m}, {', '.join([signs, numbers, *[f'{load} each'] * school, *chosen])}", document


def run(seed, sort):
    """The description, the time in sorts, the gap, and whether the first guarantee was decided."""
    name, document = case(seed)
    try:
        took, result = timed(lambda: fairfill.recommend(fairfill.Instance(**document)))
    except fairfill.InputError:  # the rules that were drawn contradict each other
        return run(seed + 10**6, sort)
    return name, took / sort, result.gap, next(iter(result.guarantees.values()), "undecided") != "undecided"


def sweep():
    sort = sorting()
    runs = [run(seed, sort) for seed in range(CASES)]
    times, gaps = [sorts for _, sorts, _, _ in runs], [np.inf if gap is None else gap for _, _, gap, _ in runs]
    counts = [sum(gap <= part for gap in gaps) for part in (0.01, 0.03)]
    spread = [f"{np.quantile(times, part):.1f}" for part in (0.5, 0.9)]
    header = ["cases", "median, in argsorts", "nine in ten within", "gap within 1%", "within 3%", "no gap known"]
    overall = [CASES, *spread, *counts, gaps.count(np.inf), sum(not decided for *_, decided in runs)]
    slowest = sorted(runs, key=lambda each: -each[1])[:SHOWN]
    widest = sorted((each for each in runs if each[2] is not None), key=lambda each: -each[2])[:SHOWN]
    worst = [[name, f"{sorts:.1f}", percent(gap)] for name, sorts, gap, _ in dict.fromkeys(slowest + widest)]
    return "\n\n".join(
        [
            table([*header, "first guarantee undecided"], [overall]),
            table(["the slowest and the widest", "argsorts", "gap"], worst),
        ]
    )


if __name__ == "__main__":
    yardstick = sorting()
    for number in range(*map(int, sys.argv[1:])):
        described, sorts, found_gap, was_decided = run(number, yardstick)
        print(
            f"{number:4} {sorts:5.1f} {percent(found_gap):>8} {'' if was_decided else 'undecided '}{described}",
            flush=True,
        )
