"""What each method, bound and special path buys: it is switched off, and the cases that used it are run again.

The paper's algorithms, enumeration and CP-SAT are left out, since they stay whatever they buy.
"""

import itertools
import pkgutil
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from typing import NamedTuple
from unittest import mock

import numpy as np

import fairfill
from benchmarks import everyday, hard, sweep
from benchmarks.measure import ratio, table, timed
from fairfill import generators
from fairfill.base import GaveUp
from fairfill.solve.methods import polynomial, portfolio
from fairfill.solve.methods.method import Method

LIMIT = 3  # seconds for a case
WIDER = 0.005  # by which a gap must grow to count
KEPT = {each.name for each in vars(polynomial).values() if isinstance(each, Method)} | {"enumeration", "CP-SAT"}
METHODS = [name for name in dict.fromkeys(m.name for m in portfolio.QUICK + portfolio.THOROUGH) if name not in KEPT]


def nothing(*_, **__):
    return None


def empty(*_, **__):
    return iter(())


def giving_up(*_, **__):
    raise GaveUp


# Where each is looked up, under fairfill.solve, and what stands in for it.
PATHS = {
    "Nash: flows": ("objectives.nash.Nash._by_flows", empty),
    "Nash: matching, one each": ("objectives.nash.Nash._by_matching", empty),
    "Nash: whole bundles and heavy items": ("objectives.nash.Nash.narrow", empty),
    "Nash: sweep": ("objectives.nash.Nash.shortcut", empty),
    "leximin: priced search": ("objectives.leximin.Leximin.shortcut", empty),
    "leximin: matching, one each": ("objectives.leximin.Leximin._by_matching", empty),
    "leximin: whole bundles": ("steps.floor.Lifting._lower_the_bound", nothing),
    "leximin: annealing": ("steps.floor.Lifting._anneal", nothing),
    "leximin: raised floors": ("objectives.leximin.Leximin.raised_floors", nothing),
    "objectives: even flow": ("objectives.welfare.Welfare.even_flow", empty),
    "objectives: local search": ("objectives.optimum.Optimum._polish", nothing),
    "efficiency: best timetables": ("efficiency.dominance.ideal", nothing),
    "efficiency: simple trades": ("efficiency.trades.simple_trades", empty),
    "efficiency: prices on items": ("efficiency.item_prices.find", giving_up),
    "CP-SAT: sharper cuts": ("methods.exact.integer_program.sharpen", nothing),
}


class Run(NamedTuple):
    seconds: float
    decided: int  # verdicts, and proofs of an optimum
    gap: float


def calls():
    def deciding(instance, requirement, maximize=None):
        return partial(fairfill.complete, instance, requirement, maximize, LIMIT)

    def recommending(document):
        return lambda: fairfill.recommend(fairfill.Instance(**document), LIMIT)

    yield from (deciding(instance, requirement) for _, _, instance, requirement in hard.cases())
    for seed in range(4):
        for (n, m), frozen in ((10, 100), 0.5), ((20, 300), 0.55):
            yield deciding(generators.additive(n, m, frozen, seed), "ef1")
        for requirement in "ef1+po", "mms+po":
            yield deciding(generators.additive(5, 50, 0.4, 10 + seed, efficient=True), requirement)
        yield deciding(generators.lexicographic(30, 150, 0.15 + seed / 10, seed, efficient=True), "ef1+po")
        yield deciding(generators.binary(60, 300, 0.7 + seed / 20, seed), "ef1+po-rest", "nash")
        yield deciding(generators.additive(6, 40, 0.2, seed), "ef1", ["nash", "leximin"][seed % 2])
        yield deciding(generators.additive(40 + 10 * seed, 40, 0, seed), "ef1+po", "nash")
    families = everyday.estate, everyday.one_appraisal, everyday.unequal_shares, everyday.chores
    for family, (n, m) in itertools.product(families, [(4, 30), (6, 50), (10, 100)]):
        yield recommending(family(np.random.default_rng(n), n, m))
    for seed in range(10, 20):  # on the edge of what is possible, and with a few large items
        yield deciding(generators.additive(20, 300, 0.6, seed), "ef1")
        yield deciding(generators.additive(10, 100, 0.7, seed), "ef1")
        for family, n, m in (everyday.estate, 6, 60), (everyday.unequal_shares, 5, 60), (everyday.estate, 8, 150):
            yield recommending(family(np.random.default_rng(seed - 10), n, m))
    for n, m in (12, 60), (30, 120), (60, 240):
        yield recommending(everyday.shifts(np.random.default_rng(n), n, m))
    for papers in 120, 400:
        scores = everyday.affinities(np.random.default_rng(papers), papers, papers * 3 // 5)
        yield from (recommending(arrange(scores)) for arrange in (everyday.by_paper, everyday.by_reviewer))
    for seed in range(8):
        yield deciding(generators.lexicographic(30, 150, 0.3, seed, efficient=True), "ef1+po")
        yield deciding(generators.lexicographic(10, 35, 0.4, seed, efficient=True), "ef1+po")
        yield deciding(generators.additive(10, 100, 0.6, seed), "ef1+po-rest")
        yield recommending(everyday.estate(np.random.default_rng(seed), 10, 100))
    for seed, (n, m), requirement in itertools.product(range(20, 32), [(4, 40), (8, 80)], ["ef1+po", "mms+po"]):
        yield deciding(generators.additive(n, m, 0.5, seed, efficient=True), requirement)
    scores = everyday.affinities(np.random.default_rng(0), 900, 600)
    yield deciding(fairfill.Instance(**everyday.by_reviewer(scores)), "ef1")
    for seed in range(300, 324):
        name, document = sweep.case(seed)
        notion = "efm" if "divisible" in document else "fef1" if "goods" in name and "each" in name else "ef1"
        with suppress(fairfill.InputError):
            yield deciding(fairfill.Instance(**document), notion)
            yield from [deciding(fairfill.Instance(**document), None, "leximin")] * ("1 each" in name)
    yield from (recommending(sweep.case(seed)[1]) for seed in range(40))


def measured(call):
    try:
        took, result = timed(call)
    except fairfill.InputError:  # the sweep drew rules that contradict each other
        return Run(0, 0, 0)
    verdicts = sum(outcome != "undecided" for outcome in result.guarantees.values()) + (result.status != "unknown")
    return Run(took, verdicts + bool(result.optimal), np.inf if result.gap is None else result.gap)


@contextmanager
def noting(used):
    """Add to `used` the name of each part that runs."""

    def noted(name, original):
        return lambda *arguments, **options: used.add(name) or original(*arguments, **options)

    def understands(method, goal, original=Method.understands):
        if original(method, goal):
            used.add(method.name)
            return True
        return False

    with ExitStack() as stack:
        stack.enter_context(mock.patch.object(Method, "understands", understands))
        for name, (place, _) in PATHS.items():
            target = f"fairfill.solve.{place}"
            stack.enter_context(mock.patch(target, noted(name, pkgutil.resolve_name(target))))
        yield


def without(name):
    if name in PATHS:
        return mock.patch(f"fairfill.solve.{PATHS[name][0]}", PATHS[name][1])
    original = Method.understands
    return mock.patch.object(Method, "understands", lambda method, goal: method.name != name and original(method, goal))


def row(name, cases):
    """`cases` are (call, its run with everything on)."""
    with without(name):
        pairs = [(before, measured(call)) for call, before in cases]
    lost = sum(after.decided < before.decided for before, after in pairs)
    wider = sum(after.gap > before.gap + WIDER for before, after in pairs)
    slowdowns = [(after.seconds + 0.01) / (before.seconds + 0.01) for before, after in pairs]
    return [name, len(pairs), lost, wider, ratio(max(slowdowns, default=1))]


def ablation(names=(*METHODS, *PATHS)):
    everyday.sorting()
    users = {name: [] for name in names}
    for call in calls():
        with noting(used := set()):
            run = measured(call)
        for name in used & users.keys() if run.seconds < LIMIT * 0.8 else ():
            users[name].append((call, run))
    header = ["switched off", "cases that used it", "lose a proof", "get a wider gap", "worst slowdown"]
    return table(header, [row(name, cases) for name, cases in users.items()])
