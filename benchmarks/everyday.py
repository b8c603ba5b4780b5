"""Plain `recommend` on what people bring: households, estates with savings, courses and conferences."""

import statistics
import tracemalloc

import numpy as np
import scipy.sparse
from ortools.graph.python import min_cost_flow

import fairfill
from benchmarks.measure import ratio, seconds, table, timed

SEEDS = range(100, 110)
REVIEWS, LOAD, SCORES_KEPT = 3, 6, 100


def recommend(document, **options):
    return fairfill.recommend(fairfill.Instance(**document), **options)


def sorting():
    """The yardstick. It also loads the solver, so that no case pays for that."""
    fairfill.complete(fairfill.Instance(valuations=np.arange(1, 49).reshape(4, 12) ** 2 % 97), "efx", "leximin")
    return timed(np.random.default_rng(0).random(3_000_000).argsort, repeat=3)[0]


def estate(rng, n, m):
    """Prices are heavy-tailed, tastes differ by about a third, and a tenth of the items are promised."""
    values = np.ceil(np.exp(rng.normal(2.7, 1.2, m) + rng.normal(0, 0.35, (n, m)))).astype(int) * 10
    heirs = rng.integers(n, size=m // 10)
    return {"valuations": values, "frozen": {i: np.flatnonzero(heirs == i).tolist() for i in range(n)}}


def chores(rng, n, m):
    return estate(rng, n, m) | {"valuations": -5 * np.ceil(rng.gamma(2, 3, m) * rng.uniform(0.5, 1.5, (n, m)))}


def shifts(rng, n, m):
    """Some are worse than others for everybody, and nobody does more than one over an even number."""
    return {"valuations": -rng.gamma(4, 1, m) * rng.lognormal(0, 0.35, (n, m)), "agent_capacities": m // n + 1}


def one_appraisal(rng, n, m):
    document = estate(rng, n, m)
    return document | {"valuations": document["valuations"][[0] * n]}


def unequal_shares(rng, n, m):
    return estate(rng, n, m) | {"weights": {0: 2}}


def percent(gap):
    return "none" if gap is None else f"{gap:.2%}"


def households():
    sort, rows = sorting(), []
    cases = (
        (estate, 4, 40),
        (estate, 8, 120),
        (estate, 20, 300),
        (one_appraisal, 4, 60),
        (unequal_shares, 5, 60),
        (chores, 5, 35),
        (chores, 12, 60),
        (shifts, 15, 70),
        (shifts, 80, 350),
    )
    for family, n, m in cases:
        runs = [timed(recommend, family(np.random.default_rng(seed), n, m)) for seed in SEEDS]
        times, gaps = [took / sort for took, _ in runs], [result.gap for _, result in runs]
        name, widest = family.__name__.replace("_", " "), None if None in gaps else max(gaps)
        rows.append([f"{name}, {n}×{m}", f"{statistics.median(times):.1f}", f"{max(times):.1f}", percent(widest)])
    return table(["ten of each", "median, in argsorts", "slowest", "widest gap"], rows)


def savings():
    sorting()
    rows = []
    for part in 0.1, 1, 5:
        plain = with_money = 0
        for seed in SEEDS:
            document = estate(np.random.default_rng(seed), 6, 100)
            cents = int(document["valuations"][0].sum() * part * 100) + 37
            values = np.column_stack([document["valuations"], np.full(6, cents / 100)])
            plain += timed(recommend, document)[0]
            with_money += timed(recommend, document | {"valuations": values, "divisible": {100: cents}})[0]
        rows.append([f"{part:g} times the items", seconds(plain), seconds(with_money), ratio(with_money / plain)])
    return table(["savings worth", "ten estates without", "with", "ratio"], rows)


def timetable(rng, students, courses=80, slots=20):
    loads, slot = rng.integers(2, 7, students), np.arange(courses) % slots
    seats = int(loads.sum() * 0.85) // courses
    frozen, taken = {}, np.zeros(courses, int)
    for student in rng.permutation(students)[: seats * courses // 10].tolist():
        course = int(rng.choice(np.flatnonzero(taken < seats)))
        frozen[student], taken[course] = [course], taken[course] + 1
    return {
        "valuations": np.rint(rng.dirichlet(rng.gamma(1.5, 0.3, courses) + 0.02, students) * 1000).astype(int),
        "frozen": frozen,
        "agent_capacities": dict(enumerate(loads.tolist())),
        "item_capacities": seats,
        "item_conflicts": {g: np.flatnonzero(slot[:g] == slot[g]).tolist() for g in range(courses)},
    }


def courses():
    sort, rows = sorting(), []
    for students in 100, 1000:
        for seed in SEEDS[:3]:
            took, result = timed(recommend, timetable(np.random.default_rng(seed), students))
            rows.append(
                [f"{students:,}", seconds(took), f"{took / sort:.1f}", result.guarantees["fef1"], percent(result.gap)]
            )
    return table(["students", "time", "in argsorts", "`fef1`", "gap"], rows)


def affinities(rng, papers, reviewers, kept=None):
    """Shared interest in fifty topics, with some reviewers more expert than others."""
    wanted, offered = (np.sqrt(rng.dirichlet(np.full(50, 0.05), count)) for count in (papers, reviewers))
    offered *= rng.uniform(0.6, 1, (reviewers, 1))
    if kept is None:
        return wanted @ offered.T
    blocks = (some @ offered.T for some in np.array_split(wanted, 20))
    best = (block * (block >= np.partition(block, -kept, axis=1)[:, [-kept]]) for block in blocks)
    return scipy.sparse.vstack(list(map(scipy.sparse.csr_array, best)), format="csr")


def one_flow(scores):
    """The best total, from OR-Tools on every positive score, with no fairness."""
    listed, (papers, reviewers), flow = scipy.sparse.coo_array(scores), scores.shape, min_cost_flow.SimpleMinCostFlow()
    costs, sink = np.rint(listed.data * -1e6).astype(int), papers + reviewers
    arcs = flow.add_arcs_with_capacity_and_unit_cost(listed.row, papers + listed.col, np.ones_like(costs), costs)
    for reviewer in range(papers, sink):
        flow.add_arc_with_capacity_and_unit_cost(reviewer, sink, LOAD, 0)
    flow.set_nodes_supplies(np.arange(sink + 1), [REVIEWS] * papers + [0] * reviewers + [-REVIEWS * papers])
    flow.solve_max_flow_with_min_cost()
    return listed.data @ flow.flows(arcs)


def by_paper(scores):
    return {"valuations": scores, "agent_capacities": REVIEWS, "item_capacities": LOAD}


def by_reviewer(scores):
    return {"valuations": scores.T, "agent_capacities": LOAD, "item_capacities": REVIEWS}


def ruled(arrange):
    """Each paper has ten conflicts and a third of its reviews assigned, and each reviewer does at least one."""

    def document(scores):
        made, rng = arrange(scores), np.random.default_rng(0)
        first = recommend(by_paper(scores), time_limit=120).allocation
        pairs = {"frozen": [(paper, bundle[paper % REVIEWS]) for paper, bundle in first.items()]}
        drawn = rng.integers(scores.shape[1], size=(len(first), 10)).tolist()
        pairs["forbidden"] = [(paper, r) for paper, row in enumerate(drawn) for r in set(row) - set(first[paper])]
        for key, listed in pairs.items():
            for paper, reviewer in listed:
                agent, item = (paper, reviewer) if arrange is by_paper else (reviewer, paper)
                made.setdefault(key, {}).setdefault(agent, []).append(item)
        return made | {"item_minimums" if arrange is by_paper else "agent_minimums": 1}

    return document


def conferences():
    def cost(document):
        took, result = timed(recommend, document, time_limit=120)
        tracemalloc.start()
        recommend(document, time_limit=120)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return took, peak, result

    sorting()
    rng, rows = np.random.default_rng(SEEDS[0]), []
    ways = {"papers": by_paper, "reviewers": by_reviewer}
    ways |= {f"{name}, with rules": ruled(arrange) for name, arrange in ways.items()}
    for name, large, small in [
        ("5,000×2,800, dense", affinities(rng, 5000, 2800), affinities(rng, 1580, 885)),
        (
            "10,000×10,000, sparse",
            affinities(rng, 10_000, 10_000, SCORES_KEPT),
            affinities(rng, 1000, 1000, SCORES_KEPT),
        ),
    ]:
        flow, total = timed(one_flow, large)
        for way, arrange in ways.items():
            (took, peak, result), (quick, little, _) = cost(arrange(large)), cost(arrange(small))
            held = ", ".join(f"`{notion}`" for notion, outcome in result.guarantees.items() if outcome == "holds")
            quality = [f"{float(sum(result.values.values())) / total:.1%}", percent(result.gap), held]
            sizes = [ratio(took / quick), f"{peak / 2**20:.0f} MB", ratio(peak / little)]
            rows.append([name, way, seconds(took), f"{took / flow:.1f}", *sizes, *quality])
    header = ["papers × reviewers", "the agents", "time", "in flows", "growth", "peak memory", "growth"]
    return table([*header, "of the best total", "gap", "proved"], rows)
