"""Roles come from heading and contents together. All data here is invented."""

import csv
import io
import random
import re
from fractions import Fraction

import pytest
from test_sheets import numbers, read

from fairfill import InputError
from fairfill.files import words

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

PEOPLE = ["Max", "Will", "Bill", "Mark", "Min", "Zoë", "Jean-Luc", "Ana María", "O'Neil", "花子", "Grant", "Art"]
THINGS = [
    "Total Gym",
    "Sum 41 poster",
    "Chest, oak",
    '12" vase',
    "Shares",
    "Photo",
    "Max Ernst print",
    "1920s lamp",
    "Set square",
    "Notes",
]
EXTRAS = {
    "Year made": lambda rng: rng.randint(1851, 1999),
    "Weight (kg)": lambda rng: rng.randint(1, 90),
    "Insurance value": lambda rng: rng.randint(100, 900),
    "Room": lambda rng: rng.choice(["Hall", "Attic"]),
    "Times used": lambda rng: rng.randint(1, 9),
    "Fragile": lambda rng: rng.choice(["yes", "no"]),
    "Comment": lambda rng: rng.choice(["", "chipped, but sound"]),
}


def written(rng, values, frozen):
    people, items = list(values), list(next(iter(values.values())))
    spell = rng.choice([str, "${:,}".format, "{:.2f}".format])
    holder = {item: person for person, bundle in frozen.items() for item in bundle}
    rows = [["Item", *people, rng.choice(["Assigned to", "Promised to", "Who gets it", "Per the will"])]]
    rows += [[item, *(spell(values[p][item]) for p in people), holder.get(item, "")] for item in items]
    if rng.random() < 0.4:
        rows.append(["Total", *(spell(sum(values[p].values())) for p in people), ""])
    if rng.random() < 0.25:
        rows[0][0], rows[0][-1] = "Person", "Assigned to"
        rows = [list(column) for column in zip(*rows, strict=True)]
    else:
        for heading in rng.sample(sorted(EXTRAS), rng.randint(0, 3)):
            place = rng.randint(1, len(rows[0]))
            for r, row in enumerate(rows):
                row.insert(place, heading if not r else EXTRAS[heading](rng) if r <= len(items) else "")
    text = io.StringIO()
    csv.writer(text, delimiter=rng.choice(",;\t")).writerows([["The estate"]] * rng.randint(0, 1) + rows)
    return text.getvalue().encode(rng.choice(["utf-8", "utf-8-sig", "utf-16"]))


def test_a_random_sheet_comes_back_or_is_refused_by_name():
    rng, refused, rounds = random.Random(0), 0, 400
    for _ in range(rounds):
        people, items = rng.sample(PEOPLE, rng.randint(2, 4)), rng.sample(THINGS, rng.randint(3, 7))
        worth = {item: rng.randint(40, 900) for item in items}
        values = {p: {item: int(worth[item] * rng.uniform(0.6, 1.6)) for item in items} for p in people}
        frozen = {rng.choice(people): [rng.choice(items)]}
        content = written(rng, values, frozen)
        try:
            right = numbers(instance := read(content)) == {"items": items, "valuations": values, "frozen": frozen}
            assert right or instance.guesses, content
            refused += not right
        except InputError as error:
            assert re.search(r"(column|row|cell) [A-Z0-9]+", str(error)), content
            refused += 1
    assert refused < rounds / 20


def best_first(instance, person):
    document = instance.to_dict()
    if "rankings" in document:
        return document["rankings"][person]
    row = document["valuations"][person]
    return sorted(row, key=lambda item: -Fraction(str(row[item])))


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        ("Club,A,B\nx,1,\ny,2,1\nz,,2\n", {}, "1 is best"),
        ("Rank them\nItem,A,B\nx,1,3\ny,2,1\nz,3,2\n", {}, "1 is best"),
        ("Item,A,B\nx,1st,3rd\ny,2nd,1st\nz,3rd,2nd\n", {}, "1st is best"),
        ("Name,First choice,Second choice\nA,x,y\nB,z,y\n", {}, "1st is best"),
        ("Student,Project,Choice\nA,x,1\nA,y,2\nB,z,1\n", {}, "1 is best"),
        ("Item,A,B\nx,★★★,★\ny,★★,★\nz,★☆☆,★★\n", {}, "More stars"),
        ("Item,A,B\nx,Love it,Like\ny,Neutral,Like\nz,Dislike,Hate it\n", {}, "Higher is better"),
        ("Chore,A,B\nx,5,9\ny,20,9\nz,45,9\n", {}, "lower is better"),
        ("Hours each takes\nTask,A,B\nx,5,9\ny,20,9\nz,45,9\n", {}, "lower is better"),
        ("Task,A,B\nx,yes,no\ny,maybe,no\nz,no,yes\n", {"chores": True}, "chore"),
        ("Chore,A,B\nx,45,9\ny,20,9\nz,5,9\n", {"values": True}, "higher is better"),
    ],
)
def test_the_best_end_is_found_and_said(text, options, words):
    instance = read(text, **{"layout": "items"} if text.startswith("Club") else {}, **options)
    assert best_first(instance, "A") == ["x", "y", "z"] and words in " ".join(instance.notes)


def test_points_beside_money_get_a_warning():
    assert "different scales" in " ".join(read("Item,A,B\nx,60,45000\ny,40,9000\n").notes)


def test_a_conflict_is_a_guess_and_one_option_settles_it():
    text = "Item,Ann,Ben,Max\nx,1,3,2\ny,3,2,1\nz,2,2,1\n"
    assert re.search(r"column D.*--role Max=person.*--role Max=copies", read(text).guesses[0])
    assert read(text, role="Max=person").agents == ("Ann", "Ben", "Max")
    assert read(text, role="column D=copies,row 4=unused").to_dict()["item_capacities"] == {"x": 2}
    with pytest.raises(InputError, match="no row or column"):
        read(text, role="Max=person,Moritz=person")


def test_two_chairs_and_short_names():
    instance = read("Item,Ann Roe,Ben Roe,Status\nChair,5,6,Promised to Ann\nChair,7,8,Good\nRug,1,2,given to BR\n")
    assert instance.items == ("Chair", "Chair (2)", "Rug") and instance.frozen == {
        "Ann Roe": ["Chair"],
        "Ben Roe": ["Rug"],
    }
    with pytest.raises(InputError, match="Roe"):
        read("Item,Ann Roe,Ben Roe,Owner\nChair,5,6,Roe\n")


def test_two_header_rows():
    text = "Item,Ann,,Ben,\n,Value,Comment,Value,Comment\nx,5,old,6,\ny,7,,8,mine\n"
    assert read(text).to_dict()["valuations"] == {"Ann": {"x": 5, "y": 7}, "Ben": {"x": 6, "y": 8}}


def test_legacy_encodings():
    assert read("品名,花子,太郎\n時計,3,4\n".encode("cp932")).agents == ("花子", "太郎")
    assert read("Предмет,Надежда,Иван\nЧасы,3,4\n".encode("cp1251")).agents == ("Надежда", "Иван")


def test_phrases_and_units_are_no_names():
    instance = read("Item,Abi,Bob,Dealer guess\nMedals,300,900,250\nQuilt,200,50,40\n")
    assert instance.agents == ("Abi", "Bob") and "Dealer guess" in instance.guesses[0]
    assert read("Job,Sam (mins),Alex (mins)\nBins,5,6\n").to_dict()["valuations"] == {
        "Sam": {"Bins": -5},
        "Alex": {"Bins": -6},
    }
    assert read("Asset,Ed\nFlat,£9.5k\n").to_dict()["valuations"] == {"Ed": {"Flat": 9500}}
    assert read("Student ID,Student name,Pref 1,Pref 2\n7,Ola,x,y\n").agents == ("Ola",)


def test_no_pattern_is_skipped_for_letters_that_a_match_can_lack():
    matches = {"bedrooms?": "bedroom", "a(?:bc)?d": "ad", "x|yy": "x", "no{0,2}te": "nte", r"tot\w* due": "tot due"}
    for pattern, text in matches.items():
        assert re.fullmatch(pattern, text) and words._sure_letters(pattern) in text
    assert words._sure_letters("(?:the )?bedrooms?") == "bedroom"
