"""Each task from its first sheet, through a saved file, to what goes out and a late change. All names are invented."""

import csv
import json
from fractions import Fraction
from pathlib import Path

import pytest


def answer(run, line):
    status, output, errors = run(f"{line} --json")
    assert status == 0, errors
    return json.loads(output)


def rows(path):
    return list(csv.DictReader(Path(path).read_text("utf-8-sig").splitlines()))


def add_line(path, line):
    Path(path).write_text(Path(path).read_text("utf-8") + line + "\n", "utf-8")


@pytest.mark.parametrize("suffix", [".json", ".xlsx"])
@pytest.mark.parametrize(
    "job",
    [
        "debts.csv --cash 1000",
        "rent.csv",
        "chores.csv",
        "clubs.csv --copies 2 --load 1 --without Chess",
        "reviews.csv --copies 2 --load 2 --limits examples/senior.csv",
        "nights.csv --with examples/doctors.csv --rest 1",
    ],
)
def test_a_saved_job_gives_the_same_answer_word_for_word(run, job, suffix):
    run(f"convert examples/{job} -o saved{suffix}")
    assert (
        run(f"solve saved{suffix}")[1].partition("Try next")[0]
        == run(f"solve examples/{job}")[1].partition("Try next")[0]
    )


def test_an_estate_keeps_its_buy_out_when_a_clock_turns_up(run):
    agreed = answer(run, "settle examples/debts.csv --pay-in -o agreed.json")
    run("settle examples/debts.csv --pay-in --without-values -o sign.html")
    assert all(words in Path("sign.html").read_text("utf-8") for words in ("90,000 is owed on House", "Nia pays Otto"))
    assert "Nothing need change." in run("revise examples/debts.csv agreed.json")[1]
    add_line("examples/debts.csv", "Clock,330,330,330,330,")
    revised = answer(run, "revise examples/debts.csv agreed.json")
    assert not any(change["loses"] for change in revised["changes"].values())
    assert all(
        abs(Fraction(revised["payments"][x]) - Fraction(agreed["payments"][x])) <= 330 for x in agreed["payments"]
    )


def test_a_bequest_on_top_is_in_the_form_and_above_the_signatures(run):
    run("ask examples/inventory.csv --people Maya,Ruth --bequests on-top -o forms")
    form = Path("forms/Form for Ruth.html").read_text("utf-8")
    assert "comes on top of the shares" in form and "counts in the shares" not in form and "$4,500" in form
    Path("will.csv").write_text(
        "Item,Ana,Ben,Assigned to,On top,Divisible\nLegacy,1000,1000,Ana,yes,yes\nCar,900,800,,,\nDesk,700,800,,,"
    )
    run("solve will.csv --without-values -o sign.html")
    signed = Path("sign.html").read_text("utf-8").rpartition("</style>")[2].partition("Signature")[0]
    assert "Legacy" in signed and "on top of the share" in signed and " of 100,000" not in signed


def test_a_late_pupil_inherits_the_load(run):
    run("solve examples/clubs.csv --copies 3 --load 1 -o plan.json")
    add_line("examples/clubs.csv", "Hana,5a,Chess,Drama")
    run("convert examples/clubs.csv --copies 3 --load 1 --agreed plan.json -o term.xlsx")
    assert answer(run, "revise term.xlsx")["changes"] == {"Hana": {"gains": ["Chess"], "loses": []}}
    run("revise term.xlsx -o letters.csv --as people --without-values --show Class")
    assert [row["Class"] for row in rows("letters.csv") if row["Name"] == "Hana"] == ["5a"]


def test_a_dropouts_reviews_are_cleared_in_the_upload(run):
    bids = [f"{g},{name}@pc.example,{(g * k) % 7}" for k, name in enumerate("abcd", 2) for g in range(1, 5)]
    Path("prefs.csv").write_text("\n".join(["paper,email,preference", *bids]))
    run("solve prefs.csv --copies 2 --load 3 -o upload.csv --as hotcrp")
    run("convert prefs.csv --copies 2 --load 3 --agreed upload.csv -o round.json")
    run("revise round.json --without a@pc.example -o change.csv --as hotcrp")
    had = {row["paper"] for row in rows("upload.csv") if row["email"] == "a@pc.example"}
    for action in "clearreview", "primary":
        assert had == {row["paper"] for row in rows("change.csv") if row["action"] == action} != set()


def test_chores_and_rents_are_revised_from_what_was_pinned_up(run):
    run("solve examples/chores.csv -o home.xlsx")
    add_line("examples/chores.csv", "Windows,30,30,30,")
    assert [change["gains"] for change in answer(run, "revise examples/chores.csv home.xlsx")["changes"].values()] == [
        ["Windows"]
    ]
    before = answer(run, "solve examples/rent.csv -o flat.json")
    Path("flat.csv").write_text(Path("examples/rent.csv").read_text().replace("1800", "1890"))
    after = answer(run, "revise flat.csv flat.json")
    assert after["allocation"] == before["allocation"]
    assert after["payments"] == {tenant: paid - 30 for tenant, paid in before["payments"].items()}
