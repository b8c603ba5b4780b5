"""Each container is honoured, or refused by name."""

import numpy as np
import pandas as pd
import pytest
import scipy.sparse

from fairfill import InputError, Instance

TENTHS = np.array([[0.1, 0.2], [0.3, 0.7]], np.float32)
NAMED = {"valuations": {"Ida": {"x": 1, "y": 2}, "Jon": {"x": 3, "y": 4}}}
MARKS = np.array([[False, True], [False, False]])


@pytest.mark.parametrize(
    "table",
    [
        TENTHS,
        list(TENTHS),
        pd.DataFrame(TENTHS),
        pd.DataFrame(TENTHS).astype("Float32"),
        pd.DataFrame({0: TENTHS[:, 0], 1: [0.2, 0.7]}),
        [pd.Series(TENTHS[0]), pd.Series(TENTHS[1])[::-1]],
        np.ma.array(TENTHS),
        scipy.sparse.csr_array(TENTHS),
    ],
)
def test_narrow_floats_mean_their_own_decimals(table):
    assert Instance(valuations=table).to_dict()["valuations"] == {0: {0: 0.1, 1: 0.2}, 1: {0: 0.3, 1: 0.7}}


def test_labels_and_masks_are_kept():
    rows = {"Ida": pd.Series({"x": 1, "y": 2}), "Jon": pd.Series({"y": 4, "x": 3})}
    assert Instance(valuations=rows).to_dict() == Instance(**NAMED).to_dict()
    masked = np.ma.array([[1, 99]], mask=[[0, 1]])
    for table in masked, list(masked):
        assert Instance(valuations=table).to_dict()["valuations"] == {0: {0: 1, 1: 0}}


@pytest.mark.parametrize(
    ("key", "given", "meant"),
    [
        ("weights", np.array([0.1, 0.3], np.float32), {"Ida": 0.1, "Jon": 0.3}),
        ("weights", pd.Series({"Jon": 3, "Ida": 2}), {"Ida": 2, "Jon": 3}),
        ("agent_capacities", pd.Series({"Jon": 1}), {"Jon": 1}),
        ("agent_capacities", np.ma.array([1, 0], mask=[0, 1]), {"Ida": 1}),
        ("item_capacities", [2, 1], {"x": 2}),
        ("forbidden", MARKS, {"Ida": ["y"]}),
        ("forbidden", scipy.sparse.csr_array(MARKS), {"Ida": ["y"]}),
        ("frozen", pd.DataFrame(MARKS, ["Jon", "Ida"], ["y", "x"]), {"Jon": ["x"]}),
        ("together", np.array([["x", "y"]]), [["x", "y"]]),
    ],
)
def test_rules_in_other_containers(key, given, meant):
    assert Instance(**NAMED, **{key: given}).to_dict()[key] == meant


@pytest.mark.parametrize(
    ("document", "named"),
    [
        (NAMED | {"weights": [1, 2, 3]}, "weights has 3 entries"),
        (NAMED | {"forbidden": np.zeros((3, 2), bool)}, "forbidden is 3 by 2"),
        (NAMED | {"frozen": np.array([[0, 2], [1, 0]])}, "frozen is a matrix"),
        (NAMED | {"together": [["x", "y"]], "item_capacities": {"x": 2, "y": 1}}, "differs within the set"),
        (NAMED | {"divisible": {"x": 4}, "item_minimums": {"x": 2}}, "item_minimums has no meaning"),
        (NAMED | {"divisible": {"x": 4, "y": 2}, "item_capacities": 0}, "item_capacities has no meaning"),
        ({"rankings": {"Ida": pd.Series({"x": 1, "y": 0})}}, "labels of a Series"),
        ({"rankings": pd.DataFrame([[1, 0]], columns=["x", "y"])}, "items or places"),
        ({"rankings": np.ma.array([[1, 0]], mask=[[0, 1]])}, "masked"),
        ({"valuations": {"Ida": pd.Series([1, 2], ["x", "x"])}}, "appears twice"),
        ({"valuations": [pd.Series({"x": 1}), [2]]}, "row 2 does not"),
    ],
)
def test_what_cannot_be_honoured_is_refused(document, named):
    with pytest.raises(InputError, match=named):
        Instance(**document)
