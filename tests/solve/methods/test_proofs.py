"""Proofs at the sizes that people bring: money up to 10**15, and instances past the reach of brute force."""

import math
import subprocess
import sys
from fractions import Fraction

import numpy as np
import pytest
from brute import Brute
from hypothesis import given, settings
from hypothesis import strategies as st
from strategies import RULES, document, randoms

import fairfill
from fairfill import Instance, check, complete
from fairfill.base import Clock
from fairfill.base.engines import Program, Sum, cpsat

few = settings(max_examples=max(settings().max_examples // 6, 1))


def estate(rng, n, m):
    """Heirs who roughly agree, at some magnitude, with or without cents."""
    top, unit = 10 ** rng.randint(1, 15), rng.choice([1, 100])
    appraisal = [rng.random() for _ in range(m)]
    return [[Fraction(round(top * unit * (a + rng.random()) / 2), unit) for a in appraisal] for _ in range(n)]


@few
@given(randoms, st.sampled_from(["ef", "efx", "ef1", "mms"]), st.sampled_from(["total", "leximin", "nash"]))
def test_order_and_unit_change_no_verdict_and_no_optimum(rng, requirement, objective):
    n, m = rng.choice([(3, 12), (4, 10), (5, 8)])
    table, factor = np.array(estate(rng, n, m), object), rng.choice([3, 1000, Fraction(1, 7)])
    people, items = rng.sample(range(n), n), rng.sample(range(m), m)
    frozen = {people.index(0): [items.index(0)]}
    first = complete(Instance(valuations=table, frozen={0: [0]}), requirement, objective)
    second = complete(Instance(valuations=table[people][:, items] * factor, frozen=frozen), requirement, objective)
    assert first.status == second.status != "unknown"
    if first.status == "found":
        measure = {"total": sum, "leximin": sorted, "nash": math.prod}[objective]
        assert first.optimal and second.optimal
        assert measure([v * Fraction(factor) for v in first.values.values()]) == measure(list(second.values.values()))


@few
@given(randoms, st.sampled_from(["ef", "efx", "prop", "ef+mms"]))
def test_a_planted_division_is_never_refuted(rng, requirement):
    n, m = rng.choice([(3, 13), (4, 12), (5, 10)])
    table, owner = estate(rng, n, m), [g % n for g in range(m)]
    for i, row in enumerate(table):  # raise one of her own items until she just envies nobody
        worths = [sum(v for v, holder in zip(row, owner, strict=True) if holder == j) for j in range(n)]
        row[i] += max(worths) - worths[i]
    result = complete(Instance(valuations=table), requirement, "total")
    assert result.status == "found" and result.optimal
    assert sum(result.values.values()) >= sum(table[holder][g] for g, holder in enumerate(owner))


@given(randoms, st.sampled_from(["ef", "efx", "prop", "mms+po-rest"]))
def test_a_solver_that_wrongly_says_no_is_overruled(rng, requirement):
    made, honest = document(rng, styles=["money"], rules=RULES), cpsat.run

    def lying(model, effort, clock, options):
        return honest(model, effort, clock, options) if "random_seed" in options else cpsat.Run(None, True, 1)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(cpsat, "run", lying)
        patch.setattr("fairfill.base.thresholds.LISTED_COMPLETIONS", 0)
        result = complete(Instance(**made), requirement)
    assert result.status == ("found" if Brute(made).meeting(requirement) else "impossible")


@given(randoms)
def test_the_solver_sees_only_narrow_numbers(rng):
    program = Program(Clock())
    total = Sum(program.booleans(8), [rng.randint(-(10**17), 10**17) for _ in range(8)])
    program.require(total - program.integer(0, 10**16))
    program.maximize(total)
    proto = program._proto
    numbers = [k for c in proto.constraints if c.has_linear() for k in c.linear.coeffs] + list(proto.objective.coeffs)
    assert 0 < max(map(abs, numbers)) < 2**28


def test_near_ties_in_weighted_nash_welfare_are_ranked_exactly():
    values = [[10**12 + (g * i) % 3 for g in range(6)] for i in range(3)]
    made = {"items": list(range(6)), "valuations": {i: dict(enumerate(row)) for i, row in enumerate(values)}}
    made["weights"] = {0: 2, 1: 3, 2: 3}
    brute, result = Brute(made), complete(Instance(**made), maximize="nash")
    best = max(brute.welfare("nash", allocation) for allocation in brute.completions)
    assert brute.welfare("nash", brute.read(result.allocation)) == best


def test_many_people_and_few_goods():
    instance = Instance(valuations=np.random.default_rng(0).integers(1, 99, (20_000, 10)))
    result = complete(instance, "ef1")
    assert (result.status, result.method) == ("found", "round robin") and check(instance, result.allocation).holds
    assert fairfill.recommend(instance).guarantees["ef1"] == "holds"


def test_a_solver_that_cannot_load_beside_highspy_says_what_to_do():
    script = """
import sys, types
sys.modules.update({"highspy": types.ModuleType("highspy"), "ortools.sat.python.cp_model": None})
from fairfill.base.engines.loading import ortools
ortools("sat.python.cp_model")
"""
    ended = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert "InputError" in ended.stderr and "clashes with highspy" in ended.stderr
