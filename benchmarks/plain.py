"""Plain `recommend` on ordinary work, beside the few lines that one would write for HiGHS."""

import datetime
import io
import warnings

import numpy as np
import scipy.sparse
from scipy.optimize import Bounds, LinearConstraint, milp

import fairfill
from benchmarks.everyday import sorting
from benchmarks.measure import ratio, seconds, table, timed

LIMIT = 30  # seconds for the program
CHOSEN = 1000  # the worth of a chosen place beside its rank, so that the fewest unchosen come first


def numbers(saved):
    people, items = list(saved["valuations"]), saved["items"]
    return people, items, np.array([[float(saved["valuations"][p].get(g, 0)) for g in items] for p in people])


def sums(saved, people, items):
    """Each as (pairs, least, most, or none). All the sizes here are 1."""
    pair = np.arange(len(people) * len(items)).reshape(len(people), -1)
    place = {name: k for names in (people, items) for k, name in enumerate(names)}

    def stated(key, name, default):
        return saved[key].get(name, default) if isinstance(saved.get(key), dict) else saved.get(key, default)

    for i, person in enumerate(people):
        yield pair[i], stated("agent_minimums", person, 0), stated("agent_capacities", person, np.inf), False
        yield pair[i, [place[g] for g in saved.get("forbidden", {}).get(person, [])]], 0, 0, False
    for g, item in enumerate(items):
        yield pair[:, g], stated("item_minimums", item, 0), stated("item_capacities", item, 1), False
    for limit in saved.get("limits", []):
        block = pair[
            np.ix_([place[p] for p in limit.get("agents", people)], [place[g] for g in limit.get("items", items)])
        ]
        for pairs in {"agent": block, "item": block.T, None: [block.ravel()]}[limit.get("each")]:
            yield pairs, limit.get("least", 0), limit.get("most", len(pairs)), limit.get("or_none", False)


def program(saved):
    """Goods: the most places, then the most chosen ones, then the largest total. Chores: the least heaviest burden."""
    people, items, values = numbers(saved)
    rows, chores = list(sums(saved, people, items)), values.max() <= 0
    level, width = values.size, values.size + 1 + len(rows)
    matrix, bounds = scipy.sparse.lil_array((2 * len(rows) + len(people), width)), []
    for k, (pairs, least, most, or_none) in enumerate(rows):
        matrix[2 * k, pairs] = matrix[2 * k + 1, pairs] = 1
        if or_none:
            matrix[2 * k, level + 1 + k], matrix[2 * k + 1, level + 1 + k] = -least, -most
        bounds += [(0, np.inf), (-np.inf, 0)] if or_none else [(least, most), (-np.inf, np.inf)]
    for i, row in enumerate(values):
        matrix[2 * len(rows) + i, [*range(i * len(items), (i + 1) * len(items)), level]] = [*row * chores, 1]
    gains = np.zeros(width)
    gains[:level], gains[level] = (0 if chores else 2 * CHOSEN + (CHOSEN * (values > 0) + values).ravel()), -1
    within = LinearConstraint(matrix.tocsr(), *np.array(bounds + [(0, np.inf)] * len(people)).T)
    is_level = np.arange(width) == level
    options = {"time_limit": LIMIT}
    found = milp(
        -gains,
        integrality=~is_level,
        bounds=Bounds(0, np.where(is_level, np.inf, 1)),
        constraints=within,
        options=options,
    )
    return None if found.x is None else found.x[:level].reshape(values.shape) > 0.5


def read(*tables, **options):
    with warnings.catch_warnings(action="ignore"):
        return fairfill.read(*(io.StringIO("\n".join(map(",".join, rows))) for rows in tables), **options)


def choices(rng, pupils, clubs, picks, **options):
    appeal = rng.dirichlet(np.full(clubs, 1.5))
    rows = [[f"Pupil {i}", *(f"Club {g}" for g in rng.choice(clubs, picks, False, appeal))] for i in range(pupils)]
    return read([["Name", *(f"Choice {k + 1}" for k in range(picks))], *rows], **options)


def nights(rng, people, days):
    dates = [datetime.date(2027, 1, 1) + datetime.timedelta(k) for k in range(days)]
    duties = [["Date", "Duty", "Hours"], *([str(day), "Night", "24" if day.weekday() > 4 else "14"] for day in dates)]
    leave = rng.integers(days - 14, size=people)
    roster = [["Name", "Away"], *([f"Doctor {i}", f"{dates[k]}..{dates[k + 13]}"] for i, k in enumerate(leave))]
    return read(duties, roster, rest=2, min_copies=1, chores=True)


def reviews(rng, reviewers, papers):
    bids = rng.choice(4, (reviewers, papers), p=[0.96, 0.02, 0.01, 0.01])
    names = [f"R{i}" for i in range(reviewers)]
    values = {name: {f"P{g}": int(row[g]) for g in np.flatnonzero(row)} for name, row in zip(names, bids, strict=True)}
    senior = {"each": "item", "agents": names[::3], "least": 1}
    items = [f"P{g}" for g in range(papers)]
    return fairfill.Instance(valuations=values, items=items, item_capacities=3, agent_capacities=5, limits=[senior])


def judged(values, held):
    if held is None:
        return "no answer"
    if values.max() <= 0:
        return f"heaviest burden {-(values * held).sum(axis=1).min():,.0f}"
    return f"{held.sum():,} given, {(held & (values <= 0)).sum():,} unchosen, total {(values * held).sum():,.0f}"


def plain():
    sorting()
    rng, daily = np.random.default_rng(0), {"per_period": 1, "repeat": 1}
    cases = {
        "240 pupils, 3 days": choices(rng, 240, 16, 5, copies=16, periods=3, **daily),
        "a camp of 600, 5 days": choices(rng, 600, 24, 8, copies=27, periods=5, **daily),
        "300 pupils, ten or cancel": choices(rng, 300, 30, 3, copies=16, load=1, min_copies=10, or_cancel=True),
        "a year of nights, 30 people": nights(rng, 30, 365),
        "600 papers, one senior each": reviews(rng, 400, 600),
    }
    rows = []
    for name, instance in cases.items():
        people, items, values = numbers(saved := instance.to_dict())
        (ours, result), (theirs, held) = timed(fairfill.recommend, instance), timed(program, saved)
        mine = np.array([np.isin(items, result.allocation[person]) for person in people])
        proved = ", ".join(f"`{notion}`" for notion, outcome in result.guarantees.items() if outcome == "holds")
        rows.append([name, seconds(ours), ratio(ours / theirs), judged(values, mine), proved, judged(values, held)])
    return table(["case", "fairfill's time", "of the program's", "fairfill", "proved", "the program"], rows)
