"""Large tables kept as floats or lists, made to apply to small ones, against enumeration and the exact table."""

import random
from fractions import Fraction

import numpy as np
import pytest
import scipy.sparse
from brute import Brute
from hypothesis import given
from hypothesis import strategies as st
from strategies import FEASIBLE, documents, requirements

import fairfill
from fairfill import Instance
from fairfill.base import thresholds
from fairfill.model import problem_of, tables
from fairfill.model.scores import Scores, SparseScores
from fairfill.solve import tuning
from fairfill.solve.steps import flows
from fairfill.space import space_of

ROSTER = ["loads", "copies", "forbidden", "weights"]


def always_large(patch, sparse):
    patch.setattr(thresholds, "LARGE_CELLS", 0)
    patch.setattr(tables, "_SPARSE", 0 if sparse else 10**9)
    patch.setattr(tuning.ColumnGeneration, "PER_COPY", 0)
    patch.setattr(tuning.ColumnGeneration, "EXTRA", 1)


def with_near_ties(document):
    """Sums that tie as decimals but not as doubles, and the reverse."""
    rng, pool = random.Random(str(document)), [0.0, 0.0, 0.1, 0.2, 0.3, 0.1 + 0.2, 0.6, 0.1 + 0.7, 0.8, 1e-17]
    rows = {agent: {item: rng.choice(pool) for item in document["items"]} for agent in document["valuations"]}
    return document | {"valuations": rows}


LARGE = documents(rules=ROSTER, styles=["floats", "small", "huge"]) | documents(rules=ROSTER, styles=["floats"]).map(
    with_near_ties
)


@given(
    LARGE,
    requirements(("ef", "ef1", "efx", "prop1", "mms", *FEASIBLE)),
    st.booleans(),
    st.randoms(use_true_random=False),
)
def test_verdicts_are_exact(document, requirement, sparse, rng):
    with pytest.MonkeyPatch.context() as patch:
        always_large(patch, sparse)
        brute, instance = Brute(document), Instance(**document)
        for allocation in rng.choices(brute.completions, k=4):
            for name in requirement.split("+"):
                assert fairfill.check(instance, brute.write(allocation), name).holds == brute.holds(name, allocation)
        result, good = fairfill.complete(instance, requirement), brute.meeting(requirement)
        assert brute.chosen(result) in good if good else result.status == "impossible"
        assert Brute(instance.to_dict()).values == brute.values


@given(LARGE, st.booleans())
def test_the_best_total_and_a_recommendation(document, sparse):
    with pytest.MonkeyPatch.context() as patch:
        always_large(patch, sparse)
        brute, instance = Brute(document), Instance(**document)
        lean = space_of(instance)
        top = flows.ceiling(lean, np.ones(lean.n, np.int64), lean.clock)
        best = max(brute.welfare("total", allocation) for allocation in brute.completions)
        assert lean.legend.amount(top.most) == brute.welfare("total", brute.read(lean.legend.bundles(top.held))) == best
        worst = max(brute.welfare("leximin", allocation)[0] for allocation in brute.completions)
        even = fairfill.complete(instance, maximize="leximin")
        assert even.gap is None or worst <= brute.welfare("leximin", brute.chosen(even))[0] * (1 + Fraction(even.gap))
        result = fairfill.recommend(instance)
        assert brute.chosen(result) in brute.completions and brute.holds(result.requirement, brute.chosen(result))


@pytest.mark.parametrize("sparse", [False, True])
def test_a_conference_never_builds_its_table(sparse):
    rng = np.random.default_rng(0)
    scores = rng.random((900, 700)) * (rng.random((900, 700)) < 0.04)
    instance = Instance(
        valuations=scipy.sparse.csr_array(scores) if sparse else scores, agent_capacities=3, item_capacities=5
    )
    result, preferences = fairfill.recommend(instance, None), problem_of(instance).preferences
    assert result.guarantees["ef1"] == "holds" and result.gap < 0.01 and "within" in str(result)
    assert result.values[0] == sum(Fraction(repr(float(scores[0, g]))) for g in result.allocation[0])
    assert type(preferences) is (SparseScores if sparse else Scores) and "table" not in vars(preferences)
    bundles = np.array(list(result.allocation.values()))
    seen = scores[:, bundles]
    assert (seen.sum(axis=2) - seen.max(axis=2) <= seen.sum(axis=2).diagonal()[:, None] + 1e-12).all()


@pytest.mark.parametrize(
    ("cell", "key"),
    [
        (lambda k: repr(1 / (k + 3)), "valuations"),
        (lambda k: ["yes", "maybe", "conflict"][k % 3], "valuations"),
        (lambda k: "x", "approvals"),
    ],
)
def test_a_long_file_past_the_limit_on_cells_stays_a_list(cell, key, tmp_path):
    lines = [f"R{k // 3},P{k % 8000},{cell(k)}" for k in range(24_000)]
    (path := tmp_path / "bids.csv").write_text("\n".join(["Reviewer,Paper,Score", *lines]))
    (short := tmp_path / "few.csv").write_text("\n".join(["Reviewer,Paper,Score", *lines[:9], "R9,P0," + cell(0)]))
    large, small = (fairfill.read(each).to_dict() for each in (path, short))
    expected = small[key]["R1"] if key == "approvals" else {item: v for item, v in small[key]["R1"].items() if v}
    assert large[key]["R1"] == expected and large.get("forbidden", {}).get("R1") == small.get("forbidden", {}).get("R1")
