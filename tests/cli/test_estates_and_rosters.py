"""Invented situations, and what their answers must say."""

import json
from pathlib import Path

import pytest

import fairfill

SAVED = Path(__file__).parents[1] / "saved"
HOUSE = "Item,Nia,Otto\nHouse,300000,300000\nLamp,400,400\n"
PAPERS = "Paper,Uma,Vik,Wen\n" + "".join(f"P{k},1,1,1\n" for k in range(6))


@pytest.mark.parametrize(
    ("sheet", "command", "status", "said", "unsaid"),
    [
        ("Item,A,B\nCar,900,700\nBank account,1000.01,1000.01", "solve", 0, ["A fair division", "Bank account ("], []),
        ("Item,A,B\nCar,900,700\nPiggy bank,30,30", "solve", 0, ["B Piggy bank (worth"], []),
        (HOUSE, "solve", 0, ["of 299,600", "House is worth more than a share", "--pay-in"], ["A fair division"]),
        ("Item,A,B\nHouse,90,80\nLamp,10,20", "solve", 0, ["envy left"], ["--pay-in", "cash"]),
        (HOUSE, "settle --pay-in --cash 0.01", 0, ["pays", "149,800"], []),
        (HOUSE, "settle --can-pay Otto=100,000", 1, ["Otto would pay 149,800 but can pay 100,000"], ["Nia would"]),
        ("Item,A,B,Assigned to\nx,1,90,A\ny,90,1,B", "settle --pay-in", 1, ["swapping what they already have"], []),
        ("Item,A,B,Divisible\nChairs,600,600,6\nDesk,200,200,", "solve", 0, ["2 of 6", "4 of 6"], []),
        ("Item,A,B,Divisible\nLoan,-600,-600,6", "solve", 2, ["Net the debt off"], []),
        ("Item,A,B,Divisible\nLand,600,600,2.5", "solve", 2, ["cell D2", "whole number"], []),
        ("Item,A,B,Set,Assigned to\nx,1,1,Pair,A\ny,1,1,Pair,B", "solve", 2, ['The set "x + y"'], []),
        (PAPERS, "solve --copies 2 --load 2", 0, ["raise the load to 4, or add 3 reviewers"], ["A fair", "cash"]),
        (PAPERS, "solve --min-load 3", 2, ["must take at least 9 items in all, but only 6"], []),
        (PAPERS, "solve --copies 2", 0, ["Each paper's reviewers:"], []),
    ],
)
def test_what_the_answer_says(run, sheet, command, status, said, unsaid):
    Path("sheet.csv").write_text(sheet)
    code, out, notes = run(f"{command} sheet.csv")
    text = " ".join((out + notes).split())
    assert code == status and all(words in text for words in said) and not any(words in text for words in unsaid), text


def test_even_loads_break_ties(run):
    Path("sheet.csv").write_text(PAPERS.replace(",1", ",0"))
    assert list(map(len, json.loads(run("solve sheet.csv --json")[1])["allocation"].values())) == [2, 2, 2]


@pytest.mark.parametrize("suffix", ["json", "csv", "xlsx"])
@pytest.mark.parametrize("example", ["house", "courses"])
def test_the_newer_rules_and_parts_survive_saving(run, example, suffix):
    assert run(f"convert examples/{example}.csv -o saved.{suffix}")[0] == 0
    saved, given = (fairfill.read(name).to_dict() for name in (f"saved.{suffix}", f"examples/{example}.csv"))
    headings_differ = {"stated": None} if suffix == "csv" else {}
    assert saved | headings_differ == given | headings_differ
    held = json.loads(run(f"solve saved.{suffix} --json -o result.{suffix}")[1])["requirement"]
    assert run(f"check saved.{suffix} result.{suffix} --require {held}")[0] == 0


def test_files_of_version_2_open(run):
    document = json.loads((SAVED / "instance-v2.json").read_text("utf-8"))
    assert {"version": 2} | fairfill.read(SAVED / "instance-v2.json").to_dict() == document
    for name in "result-v2.json", "result-v2.csv":
        assert run(f"check '{SAVED / 'instance-v2.json'}' '{SAVED / name}' --require efm")[0] == 0
