"""Flags, commands and written files in combination, on the examples and on invented sheets."""

import json
import random
import shlex
from fractions import Fraction
from pathlib import Path

import pytest

import fairfill

pytestmark = pytest.mark.filterwarnings("ignore")
BIDS = "Paper,Ines,Joao,Kemal,Reviews\nKnots,yes,no,maybe,2\nBraids,maybe,yes,no,2\nLinks,no,maybe,yes,2\n"
SURNAMES = 'Item,"Lee, Ann","Wu, Bo",Eve\n"Books, boxed",300,100,200\nHarp,500,4000,700\nDrum,30,30,10\n'
FLAGS = [
    *("--copies 2", "--load 2", "--min-copies 1", "--min-load 1", "--min-copies 2 --or-cancel", "--only-wanted"),
    *("--fair-to items", "--bequests on-top", "--rent 900", "--cash 100", "--chores", "--task reviews"),
    *("--task places", "--task estate", "--without {person}", "--without {item}"),
]
COMMANDS = ["solve", "solve --require ef1", "solve --maximize leximin", "settle --pay-in", "closest", "release"]
COPIES = ["", "--without-values", "--person {person}"]


@pytest.mark.parametrize("example", ["estate", "house", "chores", "clubs", "timetable", "reviews", "rent", "bids"])
def test_flags_in_any_company_give_an_answer_that_reads_back_or_a_refusal(run, example):
    Path("examples/bids.csv").write_text(BIDS)
    rng, sheet, answers = random.Random(example), f"examples/{example}.csv", 0
    instance = fairfill.read(sheet)
    names = {"person": shlex.quote(instance.agents[0]), "item": shlex.quote(instance.items[-1])}
    for flag in FLAGS:
        flags = f"{flag} {rng.choice([''] * len(FLAGS) + FLAGS)} --time-limit 2".format(**names)
        written, copy = f"result.{rng.choice(['json', 'csv', 'xlsx'])}", rng.choice(COPIES).format(**names)
        status, _, errors = run(f"{rng.choice(COMMANDS)} {sheet} {flags} -o {written} {copy}")
        assert ("Error: " in errors) == (status == 2), flags
        if status == 0:
            answers += 1
            status, _, errors = run(f"revise {sheet} {written} {flags}")
            assert status != 2 or ("--person" in copy and "is for one person" in errors), (flags, written, copy, errors)
    assert answers >= len(FLAGS) // 4


@pytest.mark.parametrize(
    ("sheet", "flags", "writing"),
    [
        ("examples/estate.csv", "", "-o first.json --without-values"),
        ("examples/estate.csv", "", "-o first.json --person Ruth"),
        ("bids.csv", "--fair-to items", "-o first.csv"),
        ("bids.csv", "--fair-to items", "-o first.csv --as pairs"),
    ],
)
def test_every_kind_of_result_is_revised_with_nothing_taken_away(run, sheet, flags, writing):
    Path("bids.csv").write_text(BIDS)
    first = json.loads(run(f"solve {sheet} {flags} {writing} --json")[1])
    again = json.loads(run(f"revise {sheet} {writing.split()[1]} {flags} --json")[1])
    assert again["allocation"] == first["allocation"] and not any(x["loses"] for x in again["changes"].values())


def test_swapped_sides_do_not_change_whether_reviews_are_counted(run):
    Path("bids.csv").write_text(BIDS)
    assert "no number of reviews" not in run("solve bids.csv --fair-to items")[2]
    assert "no number of reviews" in run("solve bids.csv --fair-to items --ignore Reviews")[2]


def test_leaving_out_a_whole_side_is_refused(run):
    Path("bids.csv").write_text(BIDS)
    assert "--without leaves nobody" in run("solve bids.csv --without Ines,Joao,Kemal")[2]
    assert "--fair-to items needs items" in run("solve bids.csv --without Knots,Braids,Links --fair-to items")[2]


def test_a_name_in_a_flag_may_hold_a_comma(run):
    Path("sheet.csv").write_text(SURNAMES)
    for without in "Lee, Ann, Books, boxed", ["Books, boxed", "Lee, Ann"]:
        left = fairfill.read("sheet.csv", without=without)
        assert (list(left.agents), list(left.items)) == (["Wu, Bo", "Eve"], ["Harp", "Drum"])
    assert fairfill.read("sheet.csv", weights="Lee, Ann=2, Wu, Bo=3,Eve=1").to_dict()["weights"] == {
        "Lee, Ann": 2,
        "Wu, Bo": 3,
    }
    assert list(fairfill.read("sheet.csv", role="Lee, Ann=unused").agents) == ["Wu, Bo", "Eve"]
    paid = json.loads(run("settle sheet.csv --can-pay 'Wu, Bo=3,000, Lee, Ann=0' --json")[1])["payments"]
    assert -3000 <= Fraction(paid["Wu, Bo"]) < -1000 and Fraction(paid["Lee, Ann"]) > 0


@pytest.mark.parametrize("writing", ["paid.json", "paid.csv", "paid.xlsx", "paid.json --without-values"])
def test_check_judges_envy_with_the_payments(run, writing):
    Path("sheet.csv").write_text(SURNAMES)
    for command, said in ("settle --pay-in", True), ("solve", False):
        assert run(f"{command} sheet.csv -o {writing}")[0] == 0
        assert ("With the payments, nobody envies" in run(f"check sheet.csv {writing.split()[0]}")[1]) == said
