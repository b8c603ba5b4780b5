"""A limited file must not change when only what it hides changes."""

import io
import json
import re
import zipfile
from dataclasses import replace

import pytest

import fairfill
from fairfill import Instance

SUFFIXES = (".json", ".csv", ".xlsx", ".html")
ITEMS = ["House", "Boat", "Car", "Ring", "Savings"]
ANA = [150_000, 21_000, 17_013, 4_000, 600_000]
# In both, the others' values for their own lots have the same sum, so that Ana's own outcome is the same.
WORLDS = [
    {"Ben": [181_111, 20_222, 9_333, 1_444, 600_000], "Cy": [140_555, 50_666, 8_777, 2_888, 600_000]},
    {"Ben": [191_111, 25_123, 7_234, 1_345, 600_000], "Cy": [160_456, 40_666, 6_567, 2_678, 600_000]},
]


def instance(others, money):
    rows = {name: dict(zip(ITEMS[: 4 + money], row, strict=False)) for name, row in ({"Ana": ANA} | others).items()}
    return Instance(valuations=rows, divisible={"Savings": 60_000_000} if money else {}, frozen={"Ana": ["Ring"]})


def written(result, path, **options):
    fairfill.write(result, path, date="today", **options)
    if path.suffix != ".xlsx":
        return path.read_text("utf-8")
    with zipfile.ZipFile(io.BytesIO(path.read_bytes())) as book:
        return "".join(book.read(name).decode() for name in book.namelist() if name != "docProps/core.xml")


@pytest.mark.parametrize("suffix", SUFFIXES)
@pytest.mark.parametrize(
    ("search", "money"),
    [(fairfill.recommend, False), (fairfill.recommend, True), (lambda made: fairfill.settle(made, pay_in=True), False)],
    ids=["items", "money", "buy-out"],
)
def test_a_personal_file_is_the_same_whatever_the_others_said(search, money, suffix, tmp_path):
    path, results = tmp_path / f"out{suffix}", [search(instance(others, money)) for others in WORLDS]
    assert written(results[0], path) != written(results[1], path)
    first, second = (written(result, path, person="ana") for result in results)
    assert first == second and "Car" in first
    assert "17,013" in first or suffix == ".json"


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_a_file_without_values_depends_on_none(suffix, tmp_path):
    path, result = tmp_path / f"out{suffix}", fairfill.recommend(instance(WORLDS[0], False))
    doubled = {
        name: {item: 2 * value for item, value in row.items()}
        for name, row in result.instance.to_dict()["valuations"].items()
    }
    other = replace(result, instance=Instance(valuations=doubled, frozen={"Ana": ["Ring"]}))
    assert written(result, path) != written(other, path)
    assert written(result, path, values=False) == written(other, path, values=False)


def test_a_reason_is_not_passed_on(tmp_path):
    made = Instance(valuations={"Ana": {"x": 11, "y": 22}, "Ben": {"x": 7777, "y": 8888}}, frozen={"Ana": ["x", "y"]})
    for result in fairfill.recommend(made), fairfill.complete(made, "ef1"):
        assert "7,777" in written(result, tmp_path / "r.html")
        for suffix in SUFFIXES:
            assert "777" not in written(result, tmp_path / f"r{suffix}", person="Ana")


def test_an_instance_has_no_personal_version(tmp_path):
    with pytest.raises(fairfill.InputError, match="everyone's values"):
        fairfill.write(instance(WORLDS[0], False), tmp_path / "all.json", "Ana")


def marked(task):
    """Every field about a person holds a marker that begins with her name, and so does each limit's name."""
    people, items = ["Ana", "Ben", "Eve"], ["Oak", "Elm", "Ash"]
    values = [[7101, 7202, 7303], [8303, 8101, 8202], [9202, 9303, 9101]]
    rows = [
        [name, f"{name}mail@example.org", f"{name}note", *row, had, budget]
        for name, row, had, budget in zip(people, values, (7404, 8404, 9404), (77505, 88505, 99505), strict=True)
    ]
    header = ["Name", "Email", "Notes", *items, "Already had", "Can pay"]
    sheet = "\n".join(",".join(map(str, row)) for row in [header, *rows])
    limits = "Name,For each,People,At most\nBenquarrel,item,Ben; Eve,1"
    options = {"task": task, "chores": task == "chores", "copies": 2 if task in ("places", "reviews") else None}
    return fairfill.read(io.StringIO(sheet), io.StringIO(limits), forbidden={"Eve": ["Oak"]}, **options)


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("task", ["estate", "chores", "places", "reviews"])
@pytest.mark.parametrize("suffix", SUFFIXES)
def test_no_marker_of_anybody_else_is_in_any_byte_of_a_copy(task, suffix, tmp_path):
    instance, path = marked(task), tmp_path / f"out{suffix}"
    theirs = re.compile(r"(Ben|Eve)(mail|note|quarrel)|\b[89]{1,2},?(101|202|303|404|505)\b|not for Eve", re.IGNORECASE)
    assert len(set(theirs.findall(json.dumps(instance.to_dict())))) == 10
    answer = fairfill.recommend(instance)
    for result in answer, fairfill.revise(instance, {"Ana": ["Elm"], "Ben": ["Ash"]}):
        assert not theirs.search(written(result, path, person="Ana"))
        shared = written(result, path, values=False)
        assert not theirs.search(shared) and not re.search(r"Ana(mail|note)|\b7{1,2},?[1-5]0[1-5]\b", shared)
        assert "Ben" in shared
