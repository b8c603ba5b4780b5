"""JSON, PrefLib, fairpyx, lists, writing, and damaged input of every format."""

import json
import os
import random
import zipfile
from pathlib import Path
from types import SimpleNamespace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from strategies import RULES, documents
from test_exports import BIDS, SURVEYS
from test_sheets import CLEAN, ESTATE, SAME, numbers, read

import fairfill
from fairfill import InputError, Instance
from fairfill.base import size_limits
from fairfill.files import lists
from fairfill.files.options import Options
from fairfill.files.source import Source
from fairfill.files.writing.instances import instance_bytes

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

NAMES = "# ALTERNATIVE NAME 1: a\n# ALTERNATIVE NAME 2: b\n# ALTERNATIVE NAME 3: c\n"
SOC = f"# DATA TYPE: soc\n# NUMBER VOTERS: 3\n{NAMES}2: 3,1,2\n1: 1, 2, 3\n"
TOI = f"# DATA TYPE: toi\n{NAMES}1: {{1,3}}\n1: 2\n"
OLD = "3\n0,a \n1,b \n2,c \n3,3,2\n2,2,0,1\n1,0,1,2\n"
CATEGORIES = "# CATEGORY NAME 1: Yes\n# CATEGORY NAME 2: Maybe\n# CATEGORY NAME 3: No\n"
CAT = f"# DATA TYPE: cat\n{CATEGORIES}{NAMES}1: 1,2,3\n1: {{}},{{1,3}},{{}}\n"
FAIRPYX = {
    "valuations": {"s": {"x": 5, "y": 1}},
    "agent_capacities": {"s": 1},
    "item_capacities": {"x": 4, "y": 2},
    "agent_conflicts": {"s": ["y"]},
    "item_conflicts": {"x": ["y"]},
}


def rows(instance):
    return [list(row.values()) if isinstance(row, dict) else row for row in instance.to_dict()[instance.kind].values()]


def test_preflib_orders():
    assert (
        rows(read(SOC, "x.soc"))
        == rows(read(OLD, "x.soc"))
        == rows(read(OLD, "-"))
        == [list("cab"), list("cab"), list("abc")]
    )
    tied = read(TOI, "x.toi")
    assert rows(tied) == [[1, 0, 1], [0, 2, 0]] and "Borda" in tied.notes[1]


def test_preflib_categories():
    bids = read(CAT, "x.cat")
    assert rows(bids) == [[2, 1, 0], [1, 0, 1]] and bids.to_dict()["forbidden"] == {"Voter 2": ["b"]}
    assert "forbidden" not in read(CAT, "x.cat", unlisted="zero").to_dict()
    assert rows(read(CAT, "x.cat", scores="yes=9"))[0] == [9, 1, 0]
    assert rows(read(CAT, "x.cat", approve="yes,maybe")) == [["a", "b"], ["a", "c"]]
    assert read(CAT.replace(": No", ": Conflict"), "x.cat").to_dict()["forbidden"] == {"Voter 1": ["c"]}


def test_fairpyx_json_and_objects():
    assert read(json.dumps(FAIRPYX), "x.json").to_dict()["item_conflicts"] == {"x": ["y"]}
    document = read(json.dumps(FAIRPYX), "x.json", drop_item_conflicts=True).to_dict()
    assert document["forbidden"] == {"s": ["y"]} and document["item_capacities"] == {"x": 4, "y": 2}
    lookalike = SimpleNamespace(
        agents=["s"],
        items=["x", "y"],
        agent_item_value=lambda agent, item: FAIRPYX["valuations"][agent][item],
        agent_capacity=lambda agent: 1,
        item_capacity=FAIRPYX["item_capacities"].get,
        agent_entitlement=lambda agent: 1,
        agent_conflicts=lambda agent: {"y"},
        item_conflicts=lambda item: set(),
    )
    assert numbers(fairfill.read(lookalike)) | {"stated": document["stated"]} == document
    lookalike.agent_capacity, lookalike.agent_target_weight = lambda agent: 2, lambda agent: 1
    assert numbers(fairfill.read(lookalike)) | {"stated": document["stated"]} == document


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("x.json", '{"valuations": {"a": {"x": 1, "x": 2}}}', '"x" appears twice'),
        ("x.json", '{"valuations": {"a": {"x": NaN}}}', "not a finite number"),
        ("x.json", '{"valuations": {"a": {"x": 1e999999999}}}', "exponent"),
        ("x.json", '{"valuations": [[' + "9" * 5000 + "]]}", "digits"),
        ("x.json", '{\n"valuations": }', "line 2"),
        ("x.json", "[" * 100_000, "nested"),
        ("x.json", "[1]", "must be an object"),
        ("x.soc", SOC.replace("2: 3", "99999999999: 3"), "voters"),
        ("x.soc", SOC.replace("2: 3", "1: 3"), "NUMBER VOTERS"),
        ("x.soc", SOC.replace("3,1,2", "3,1,1"), "line 6.*twice"),
        ("x.soc", SOC.replace("3,1,2", "3,1,7"), "not among"),
        ("x.wmd", SOC.replace("soc", "wmd"), "no preferences"),
    ],
    ids=lambda value: value[:20],
)
def test_refusals(name, text, words):
    with pytest.raises(InputError, match=words):
        read(text, name)


@pytest.mark.parametrize(
    ("limit", "content"),
    [("FILE_BYTES", CLEAN), ("CELLS", CLEAN), ("UNPACKED_BYTES", SAME["xlsx"])],
    ids=["file", "cells", "unpacked"],
)
def test_limits(limit, content, monkeypatch):
    monkeypatch.setattr(size_limits, limit, 5)
    with pytest.raises(InputError, match=r"limit|unpacks"):
        read(content)


def test_json_decimals_are_kept_as_written():
    assert rows(read('{"valuations": [[0.1, 0.10000000000000000001]]}', "x.json")) == [[0.1, "0.10000000000000000001"]]


def test_a_file_of_format_version_3_opens_whole():
    saved = Path(__file__).parents[1] / "saved"
    instance = fairfill.read(saved / "instance-v3.json")
    assert {"version": 3} | instance.to_dict() == json.loads((saved / "instance-v3.json").read_text("utf-8"))
    for name in "result-v3.json", "result-v3.csv":
        listed = lists.for_instance(saved / name, instance, Options()).division
        assert listed.allocation == {"Edith": ["Cottage", "Piano"], "Karl": ["Violin", "Savings"]}
        assert (listed.parts.get("Edith", {}), listed.parts["Karl"]) == ({}, {"Savings": 27000})


def test_a_file_of_format_version_1_opens_whole():
    saved = Path(__file__).parents[1] / "saved"
    instance = fairfill.read(saved / "instance-v1.json")
    assert {"version": 1} | instance.to_dict() == json.loads((saved / "instance-v1.json").read_text("utf-8"))
    for name in "result-v1.json", "result-v1.csv":
        assert lists.for_instance(saved / name, instance, Options()).division.allocation == {
            "Edith": ["Cottage", "Violin"],
            "Karl": ["Violin"],
        }


@pytest.mark.parametrize(
    "text",
    [
        '{"omar": ["LAMP"]}',
        '[["Omar", "Lamp"]]',
        "Omar,Lamp",
        "Lamp;Omar",
        "Item,Assigned to\nLamp,Omar\nHarp,",
        "Person,Item\nOmar,Lamp",
    ],
)
def test_lists_add_to_any_input(text):
    listed = Source("list", text.encode())
    assert read(CLEAN, frozen=listed).frozen == {"Zoë": ["Harp"], "Omar": ["Lamp"]}
    assert read(json.dumps(ESTATE), "x.json", forbidden=listed).to_dict()["forbidden"] == {"Omar": ["Lamp"]}


AWKWARD = [
    "=1+1",
    "@SUM(A1)",
    "-2",
    "+x",
    "'=quoted",
    "a,b",
    'say "hi"',
    "<b>",
    "007",
    "a; b",
    "two\nlines",
    "none",
    "Total",
]


@pytest.mark.parametrize("suffix", [".json", ".csv", ".xlsx"])
def test_results_with_awkward_names_read_back(suffix, tmp_path):
    instance = Instance(valuations={agent: dict.fromkeys(AWKWARD, 1) for agent in AWKWARD})
    result, path = fairfill.complete(instance, "ef1"), tmp_path / f"out{suffix}"
    fairfill.write(result, path)
    assert lists.for_instance(path, instance, Options()).division.allocation == result.allocation
    if suffix == ".csv":
        assert "'=1+1,'=1+1" in path.read_text("utf-8-sig")
    if suffix == ".xlsx":
        with zipfile.ZipFile(path) as book:
            cells = b"".join(book.read(name) for name in book.namelist() if "sheet1" in name or "Strings" in name)
        assert b"<t>=1+1</t>" in cells
        assert b"<f>" not in cells


@given(documents(rules=RULES), st.sampled_from([".json", ".csv", ".xlsx"]))
def test_instances_read_back(document, suffix):
    instance = Instance(**document)
    again = read(instance_bytes(instance, suffix), f"x{suffix}")
    assert numbers(again) == numbers(instance) and (suffix == ".csv" or again.to_dict() == instance.to_dict())


def test_a_sheet_that_would_be_misread_is_not_written():
    with pytest.raises(InputError, match=r"\.json"):
        instance_bytes(Instance(valuations={"a": {"Total": 1, "x": 2}}), ".csv")


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    def full_disk(descriptor):
        raise OSError(28, "No space left on device")

    (tmp_path / "out.json").write_text("old")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(InputError, match="No space"):
        fairfill.write(Instance(**ESTATE), tmp_path / "out.json")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


SAMPLES = [("x.csv", content) for content in SAME.values()]
SAMPLES += [("x.soc", SOC), ("x.toi", TOI), ("x.soi", OLD), ("x.cat", CAT)] * 4
SAMPLES += [("x.json", json.dumps(d)) for d in (ESTATE, FAIRPYX, {"rankings": [[0, 1]], "weights": {"0": 2}})] * 6
SAMPLES += [(path.name, path.read_bytes()) for path in sorted((Path(__file__).parents[2] / "examples").iterdir())] * 2
SAMPLES += [("x.csv", text) for text in (*SURVEYS.values(), *BIDS.values(), "Name,Choice 1,Choice 2\nA,x,y\n")] * 3
SPLINTERS = [
    *'",;\n\t{}[]:#-.0 é²\0',
    "null",
    "true",
    "1e9",
    "9" * 30,
    "Total",
    "Share",
    "Copies",
    "yes",
    "conflict",
    "Item",
    "Person",
    "[]",
]


def damaged(rng, content):
    data = bytearray(content.encode() if isinstance(content, str) else content)
    for _ in range(rng.randint(1, 4)):
        start = rng.randrange(len(data) + 1)
        end = start + rng.choice([0, 0, 1, 2, 5, 20, len(data)])
        data[start:end] = rng.choice(
            [b"", rng.randbytes(1), data[start:end] * 2, *[rng.choice(SPLINTERS).encode()] * 4]
        )
    return bytes(data)


@settings(max_examples=settings().max_examples * 25)
@given(st.integers(0, 2**32))
def test_damaged_input_gives_an_instance_or_an_input_error(seed):
    rng = random.Random(seed)
    name, content = rng.choice(SAMPLES)
    options = rng.choice(
        [{}] * 6 + [{"ranks": True}, {"chores": True}, {"people": "Zoë"}, {"approve": "yes"}, {"layout": "long"}]
    )
    if rng.random() < 0.15:
        listed = rng.choice(
            ['{"Omar": ["Lamp"]}', '[["Omar", "Lamp"]]', "Person,Item,Status\nOmar,Harp,reopened from Zoë\n"]
        )
        name, content, options = "x.csv", CLEAN.encode(), {"frozen": Source("list", damaged(rng, listed))}
    else:
        content = damaged(rng, content)
    try:
        instance = read(content, name, **options)
    except InputError as error:
        assert "\n" not in str(error)
    else:
        assert Instance(**instance.to_dict()).to_dict() == instance.to_dict()
