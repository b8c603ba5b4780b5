"""The integer program is exact for numbers of any width."""

import itertools

from hypothesis import given
from hypothesis import strategies as st
from strategies import randoms

from fairfill.base import Clock
from fairfill.base.engines import Program, Sum


@given(randoms, st.sampled_from([10, 2**31, 10**20, 10**60]))
def test_constraints_with_wide_coefficients_are_exact(rng, size):
    factors = [rng.choice([-1, 1]) * (rng.randint(0, 2) * size + rng.randint(0, 3)) for _ in range(6)]
    sums = {sum(itertools.compress(factors, bits)) for bits in itertools.product([0, 1], repeat=6)}
    target = rng.choice(sorted(sums)) + rng.randint(-1, 1)
    program = Program(Clock())
    total = Sum(program.booleans(6), factors)
    program.require(total - target)
    program.require(total * -1 + target)
    solution = program.solve()
    assert (solution is not None) == (target in sums)
    if solution is not None:
        assert sum(itertools.compress(factors, solution[:6])) == target
