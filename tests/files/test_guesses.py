"""A guess is never silent, its flags settle it, and every option takes effect in every layout or is refused."""

import json
import os
import re
import shlex
import subprocess
import sys

import pytest
from test_everyday_sheets import SHEETS
from test_sheets import read, workbook

from fairfill import InputError
from fairfill.files.options import Options
from fairfill.files.reading import load
from fairfill.files.source import Source
from fairfill.model.instance import notes_of

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

DOUBTFUL = "Item,Ann,Bob,Vrempt\nSled,10,20,15\nHarp,50,45,70\n"
LAYOUTS = {
    "items": "Item,Ann,Bob,Eve\nSled,1,2,2\nHarp,5,4,7\nDrum,3,3,1\n",
    "people": "Person,Sled,Harp,Drum\nAnn,1,5,3\nBob,2,4,3\nEve,2,7,1\n",
    "long": "Person,Item,Value\nAnn,Sled,1\nAnn,Harp,5\nAnn,Drum,3\nBob,Sled,2\nBob,Harp,4\nEve,Drum,1\n",
    "bids": "Reviewer,Paper,Bid\nAnn,Sled,yes\nAnn,Harp,maybe\nBob,Sled,no\nBob,Drum,yes\nEve,Drum,maybe\n",
    "choices": "Name,1st choice,2nd choice\nAnn,Harp,Drum\nBob,Harp,Sled\nEve,Sled,Drum\n",
    "survey": "Timestamp,Your name,Worth [Sled],Worth [Harp],Worth [Drum]\n1,Ann,1,5,3\n2,Bob,2,4,3\n3,Eve,2,7,1\n",
    "export": "member #,member name,submission #,bid\n1,Ann,Sled,yes\n2,Bob,Harp,maybe\n3,Eve,Drum,yes\n",
    "one appraisal": "Item,Value,Ann,Bob,Eve\nSled,1,,,\nHarp,5,,,\nDrum,3,,,\n",
    "sheets": workbook(
        {
            name: [["Item", "Value"], ["Sled", k], ["Harp", 5], ["Drum", 3]]
            for k, name in enumerate(["Ann", "Bob", "Eve"], 1)
        }
    ),
    "json": json.dumps({"valuations": {"Ann": {"Sled": 1, "Harp": 5}, "Bob": {"Drum": 3}, "Eve": {"Harp": 2}}}),
}
OPTIONS = {
    "people": ("Ann,Bob", lambda d, kind: list(d[kind]) == ["Ann", "Bob"]),
    "ignore": ("Drum", lambda d, kind: "Drum" not in d["items"]),
    "weights": ("Ann=2,Bob=1,Eve=1", lambda d, kind: d["weights"] == {"Ann": 2}),
    "copies": (2, lambda d, kind: d["item_capacities"]["Sled"] == 2),
    "load": (2, lambda d, kind: d["agent_capacities"]["Eve"] == 2),
    "min_copies": (1, lambda d, kind: d["item_minimums"]["Sled"] == 1),
    "min_load": (1, lambda d, kind: d["agent_minimums"]["Eve"] == 1),
    "frozen": ({"Bob": ["Sled"]}, lambda d, kind: d["frozen"] == {"Bob": ["Sled"]}),
    "forbidden": ({"Bob": ["Sled"]}, lambda d, kind: d["forbidden"] == {"Bob": ["Sled"]}),
    "cash": ("10", lambda d, kind: d["divisible"] == {"Cash": 1000}),
    "chores": (True, lambda d, kind: d[kind]["Ann"]["Sled"] < 0),
}
MAY_BE_REFUSED = {"ranks": True, "approve": "yes", "scores": "yes=9", "unlisted": "forbidden", "sheet": "Nowhere"}
MAY_BE_REFUSED |= {"assigned": "Nowhere", "role": "Drum=unused"}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_option_takes_effect_or_is_refused(layout):
    plain = read(LAYOUTS[layout])
    assert not plain.guesses
    for option, (value, took_effect) in OPTIONS.items():
        instance = read(LAYOUTS[layout], **{option: value})
        assert took_effect(instance.to_dict(), instance.kind), option
    for option, value in MAY_BE_REFUSED.items():
        try:
            changed = read(LAYOUTS[layout], **{option: value}).to_dict() != plain.to_dict()
        except InputError as error:
            assert f"--{option}" in str(error) or str(value) in str(error)
        else:
            assert changed or (option, layout) == ("ranks", "choices"), option


def test_a_plain_sheet_gets_one_line():
    assert read(LAYOUTS["items"]).notes == (
        "Read sheet.csv: 3 people (Ann, Bob and Eve) and 3 items (Sled, Harp and Drum).",
    )


@pytest.mark.parametrize("name", SHEETS)
def test_the_flags_of_a_guess_state_the_same_reading(name):
    source = Source("sheet.csv", SHEETS[name][0].replace("|", "\n").encode())
    guessed = load(source, Options())
    stated = load(source, Options().stating(each for guess in notes_of(guessed) for each in guess.taken))
    assert not stated.guesses and stated.to_dict() == guessed.to_dict()


def test_a_guess_is_in_every_kind_of_answer(run, tmp_path):
    (tmp_path / "sheet.csv").write_text(DOUBTFUL)
    status, out, notes = run("solve sheet.csv -o report.html")
    assert status == 0 and out.startswith('Guess: "Vrempt"') and "--role Vrempt=description" in notes
    assert "Vrempt=description" in (tmp_path / "report.html").read_text()
    assert "Vrempt" in json.loads(run("solve sheet.csv --json")[1])["guesses"][0]
    assert list(json.loads(run("convert sheet.csv --role Vrempt=unused --role Ann=person")[1])["valuations"]) == [
        "Ann",
        "Bob",
    ]
    with pytest.warns(UserWarning, match="Vrempt"):
        read(DOUBTFUL)


@pytest.mark.skipif(os.name == "nt", reason="needs a pseudo-terminal")
@pytest.mark.parametrize(("typed", "people"), [("\n", 3), ("7\n1\n", 2)])
def test_a_terminal_is_asked_once(tmp_path, typed, people):
    (tmp_path / "sheet.csv").write_text(DOUBTFUL)
    ours, theirs = os.openpty()
    os.write(ours, typed.encode())
    command = [sys.executable, "-m", "fairfill", "convert", str(tmp_path / "sheet.csv")]
    done = subprocess.run(command, stdin=theirs, stderr=theirs, stdout=subprocess.PIPE, timeout=60, check=True)
    shown = os.read(ours, 100_000).decode()
    assert len(json.loads(done.stdout)["valuations"]) == people
    assert re.search(r"names +person +person +person\?", shown) and "again, add: --role Vrempt=" in shown


@pytest.mark.parametrize(
    ("text", "agents"),
    [
        ("Item,Appraisal\nHarp,10\nDrum,4\n", ["Ana", "Ben"]),
        ("Item;Ana;Ben\nHarp;1.125;4\n", ["Ana", "Ben"]),
        ("Item,Ana,Ben,Notes\nHarp,300,250,old\nDrum,4,250,260\nSled,280,300,\n", ["Ana", "Ben"]),
    ],
)
def test_following_a_refusal_gives_a_reading(run, tmp_path, text, agents):
    (tmp_path / "sheet.csv").write_text(text)
    status, _, refusal = run("convert sheet.csv")
    advice = re.search(r'--[a-z]+ ("[^"]*"|[\w,]+)', refusal)[0]
    assert (
        status == 2
        and list(json.loads(run(f"convert sheet.csv {shlex.join(shlex.split(advice))}")[1])["valuations"]) == agents
    )


def test_a_refusal_names_every_cause():
    with pytest.raises(InputError, match=r'B2.*"lots".*C3.*"few".*D2.*"Cid".*E3'):
        read("Item,Ann,Bob,Owner,Copies\nSled,lots,2,Cid,1\nHarp,5,few,,1.5\nDrum,3,3,,1\nOboe,3,3,,1\n")


def test_shares_beside_one_appraisal_count():
    text = "Item,Value,Ann,Bob\nSled,10,,\nHarp,50,,\nShare,,75%,25%\n"
    assert read(text).to_dict()["weights"] == {"Ann": 75, "Bob": 25}
    with pytest.raises(InputError, match="a cell for each person"):
        read("Item,Value\nSled,10\nHarp,50\nShare,75%\n", people="Ann,Bob")


def test_columns_that_name_the_same_things_are_guessed_to_be_choices_under_any_headings():
    rows = "Ann,Harp,Drum,Sled\nBob,Harp,Sled,\nEve,Sled,Drum,Harp\n"
    guessed, plain = read(f"Name,Most of all?,And then?,Failing that?\n{rows}"), read(f"Name,1st,2nd,3rd\n{rows}")
    assert guessed.to_dict()["valuations"] == plain.to_dict()["valuations"]
    assert any("name the same things" in guess for guess in guessed.guesses)
