import json
from decimal import Decimal
from fractions import Fraction

import jsonschema
import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from brute import Brute
from hypothesis import given
from strategies import RULES, documents

import fairfill
from fairfill import InputError, Instance
from fairfill.model.document import saved
from fairfill.model.statement import document_keys

TWO = {"valuations": {"Ana": {"Piano": 3, "Car": 1}, "Ben": {"Piano": 2}}}
SCHEMA = saved.schema()


@pytest.mark.parametrize(
    ("document", "words"),
    [
        ({}, "exactly one"),
        (TWO | {"approvals": {"Ana": []}}, "valuations and approvals"),
        (TWO | {"frozn": {}}, 'Did you mean "frozen"'),
        (TWO | {"version": 5}, "Upgrade"),
        (TWO | {"frozen": {"Anna": ["Piano"]}}, 'Did you mean "Ana"'),
        (TWO | {"frozen": {"Ana": ["Pianno"]}}, 'Did you mean "Piano"'),
        (TWO | {"frozen": {"Ana": "Piano"}}, "must be a list"),
        (TWO | {"frozen": {"Ana": ["Piano", "Piano"]}}, "listed twice"),
        (TWO | {"frozen": {"Ana": ["Piano"], "Ben": ["Piano"]}}, '"Piano" is given to "Ana" and "Ben"'),
        (TWO | {"frozen": {"Ana": ["Car"]}, "forbidden": {"Ana": ["Car"]}}, "both frozen and forbidden"),
        (TWO | {"frozen": {"Ana": ["Car", "Piano"]}, "agent_capacities": {"Ana": 1}}, "at most 1"),
        (TWO | {"weights": {"Ben": 0}}, 'weight of "Ben"'),
        (TWO | {"item_capacities": {"Car": 1.5}}, "whole number"),
        (TWO | {"items": ["Piano", "Piano"]}, "listed twice"),
        (TWO | {"items": ["Piano"]}, 'unknown item "Car"'),
        ({"valuations": {}}, "no agents"),
        ({"valuations": {"": {"x": 1}}}, "empty"),
        ({"valuations": {"Ana": {"Piano": float("nan")}}}, 'value of "Piano" to "Ana"'),
        ({"valuations": np.array([[1, np.inf]])}, "not a finite number"),
        ({"valuations": [[1, None]]}, "not a finite number"),
        ({"valuations": [["1e999"]]}, "exponent"),
        ({"valuations": [["9" * 1001]]}, "digits"),
        ({"valuations": [[1, 2], [3]]}, "Row 2"),
        ({"valuations": np.zeros(3)}, "one row for each agent"),
        ({"approvals": [[0, 2]]}, "true or false"),
        ({"rankings": {"Ana": ["x", "y"], "Ben": ["y"]}}, 'ranking of "Ben" leaves out "x"'),
        ({"rankings": np.array([[0, 1], [1, 1]])}, "repeats"),
        ({"rankings": [[1, 2]]}, "0 to 1"),
    ],
)
def test_bad_documents_are_refused_with_the_cause(document, words):
    with pytest.raises(InputError, match=words):
        Instance(**document)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda i: fairfill.complete(i, "ef2"), "Unknown requirement"),
        (lambda i: fairfill.complete(i, "5/4-mms"), "at most 1"),
        (lambda i: fairfill.complete(i, maximize="joy"), "leximin"),
        (lambda i: fairfill.complete(i, "ef1", time_limit=float("nan")), "time limit"),
        (lambda i: fairfill.complete(TWO, "ef1"), "Instance"),
        (lambda i: fairfill.closest(i, "po"), "one of"),
        (lambda i: fairfill.settle(i, cash=-1), "0 or more"),
        (lambda i: fairfill.check(i, {"Ana": ["Car"], "Ben": ["Car"]}), "1 copy"),
        (lambda i: fairfill.settle(Instance(approvals=[[1]])), "money"),
        (lambda i: fairfill.settle(Instance(rankings=[[0]])), "money"),
        (lambda i: fairfill.closest(Instance(valuations=[[-1]])), "recommend"),
        (lambda i: fairfill.complete(Instance(valuations=[[-1]]), maximize="nash"), "leximin"),
    ],
)
def test_requests_without_a_meaning_are_refused(call, words):
    with pytest.raises(InputError, match=words):
        call(Instance(**TWO))


@pytest.mark.parametrize(
    "row",
    [
        [0.1, 0.2, 0.3],
        np.array([0.1, 0.2, 0.3], np.float32),
        ["0.1", Decimal("0.2"), Fraction(3, 10)],
        [1e-30, 2e-30, 3e-30],
        [10**30, 0.5, Fraction(2 * 10**30 + 1, 2)],
    ],
)
def test_numbers_are_exact(row):
    instance = Instance(valuations=np.array([row, row]) if isinstance(row, np.ndarray) else [row, row])
    assert fairfill.check(instance, {0: [0, 1], 1: [2]}, "ef").holds


def test_the_seventeenth_digit_counts():
    instance = Instance(valuations=np.array([[0.1, 0.2, 0.1 + 0.2]] * 2))
    assert fairfill.complete(instance, "ef").status == "impossible"


def test_every_kind_of_table_gives_the_same_instance():
    table = np.array([[1, 0, 1], [0, 1, 1]])
    for same in table.tolist(), pd.DataFrame(table), table.astype(float), scipy.sparse.csr_array(table):
        assert Instance(valuations=same).to_dict() == {
            "items": [0, 1, 2],
            "valuations": {0: {0: 1, 1: 0, 2: 1}, 1: {0: 0, 1: 1, 2: 1}},
        }
    for same in table.astype(bool), scipy.sparse.coo_matrix(table), {0: {0, 2}, 1: (1, 2)}:
        assert Instance(approvals=same, items=[0, 1, 2]).to_dict()["approvals"] == {0: [0, 2], 1: [1, 2]}
    frame = pd.DataFrame({"Piano": [3, 2], "Car": [1.0, 0.0]}, index=["Ana", "Ben"])
    assert Instance(valuations=frame).to_dict() == Instance(**TWO).to_dict()


def test_changing_the_input_later_changes_nothing():
    table = np.array([[1, 2], [2, 1]])
    instance = Instance(valuations=table)
    table[:] = 0
    assert instance.to_dict()["valuations"][0] == {0: 1, 1: 2}


@pytest.mark.parametrize("kind", ["valuations", "approvals", "rankings"])
def test_nothing_to_divide(kind):
    instance = Instance(**{kind: {"a": {} if kind == "valuations" else [], "b": {} if kind == "valuations" else []}})
    for result in (
        fairfill.recommend(instance),
        fairfill.complete(instance, "efx+prop1+mms+po"),
        fairfill.closest(instance),
    ):
        assert result.allocation == {"a": [], "b": []} and "nothing" in str(result) and result._repr_html_()


@given(documents(rules=RULES))
def test_the_document_survives_json_and_fits_the_schema(document):
    saved = json.loads(json.dumps(Instance(**document).to_dict()))
    jsonschema.validate(saved, SCHEMA)
    before, after = Brute(document), Brute(saved)
    for field in "values", "frozen", "forbidden", "weights", "copies", "loads":
        assert getattr(after, field) == getattr(before, field)


def test_the_schema_knows_exactly_the_keys():
    assert set(SCHEMA["properties"]) == {*document_keys(), "$schema"}
