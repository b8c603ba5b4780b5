"""Bin covering against every split."""

import itertools

from hypothesis import given
from hypothesis import strategies as st
from strategies import randoms

from fairfill.base import Clock
from fairfill.solve.steps import bin_covering


def met(values, bins, needs):
    return all(sum(v for v, k in zip(values, bins, strict=True) if k == b) >= need for b, need in enumerate(needs))


@given(randoms, st.sampled_from([20, 1000, 10**9]), st.booleans())
def test_bin_covering(rng, top, alike):
    values, bins = sorted((rng.randint(1, top) for _ in range(8)), reverse=True), rng.randint(2, 3)
    each = sum(values) * rng.randint(88, 100) // 100 // bins
    needs = [each + (0 if alike else rng.randint(-top, top) // 2) for _ in range(bins)]
    possible = any(met(values, split, needs) for split in itertools.product(range(bins), repeat=8))
    found = bin_covering.cover(values, needs, 10**6, Clock())
    assert (found is not None) == possible and (found is None or met(values, found, needs))
    if min(needs) > 0 and sum(values) >= sum(needs):
        assert (
            bin_covering._exact_cover(values, needs, bin_covering._Completion(10**6, Clock())) is not None
        ) == possible
        assert bins > 2 or (bin_covering._meet_in_the_middle(values, needs) is not None) == possible
