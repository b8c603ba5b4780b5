"""Each task's own answer, in the terminal and the report."""

import io
import json

import pytest

import fairfill

pytestmark = pytest.mark.filterwarnings("ignore")
CLUBS = "Name,Class,1st choice,2nd choice\nInes,7A,Judo,Art\nJoao,7B,Judo,Art\nKemal,7A,Art,Judo\nLotte,7B,Judo,Chess\n"
BIDS = "Reviewer,Paper,Bid\nInes,1,yes\nInes,2,maybe\nJoao,1,maybe\nJoao,3,no\nInes,3,no\n"
ESTATE = "Item,Appraisal,Ines,Joao\nCottage,$90000,$95000,$88000\nVan,$6000,$5000,$7000\nDesk,$400,$450,$300\n"


def answer(run, tmp_path, sheet, flags=""):
    (tmp_path / "sheet.csv").write_text(sheet)
    status, output, errors = run(f"solve sheet.csv {flags}")
    assert status == 0, errors
    return " ".join(output.split())


def report(tmp_path, sheet, **cover):
    fairfill.write(fairfill.recommend(fairfill.read(io.StringIO(sheet))), tmp_path / "report.html", **cover)
    return (tmp_path / "report.html").read_text("utf-8")


def test_a_teacher_hears_first_who_has_no_place(run, tmp_path):
    said = answer(run, tmp_path, CLUBS, "--copies 1 --load 1")
    assert said.startswith("1 of 4 has no place.") and "There are only 3 seats." in said
    assert "first choice 2" in said and "wanted most in Judo" in said
    assert not any(word in said for word in ("EF1", "Nash", "worth", "Method"))
    assert "(EF1)" in answer(run, tmp_path, CLUBS, "--copies 1 --load 1 --details")
    assert "no number of seats is given" in run("solve sheet.csv --load 1")[2]
    assert "<td>7B</td>" in report(tmp_path, CLUBS)


def test_a_chair_hears_of_weak_papers_bids_and_loads(run, tmp_path):
    said = answer(run, tmp_path, BIDS, "--copies 1 --load 2")
    assert said.startswith("All 3 reviews are assigned, but 1 paper has no willing reviewer.")
    assert "The 3 reviews, by bid:" in said and "by their load" in said
    assert answer(run, tmp_path, BIDS, "--copies 2 --load 2").split(".")[0].endswith("short of reviews")
    assert "by their load" in answer(run, tmp_path, BIDS, "--copies 1 --load 2 --fair-to items")


def test_an_executor_sees_the_buy_out_and_the_sale_beside_the_division(run, tmp_path):
    said = answer(run, tmp_path, ESTATE)
    assert said.startswith("Cottage is worth more than a share")
    assert "Ines pays Joao $" in said and "Sell Cottage at the appraisal" in said
    assert "Ines ends" not in answer(run, tmp_path, ESTATE, "--task places")


def test_the_copy_to_sign_has_totals_and_says_what_would_even_them(tmp_path):
    page = report(tmp_path, ESTATE, values=False)
    assert "At the appraisals the lots are far apart. To even them: Ines pays Joao $41,800." in page
    assert "$90,000" in page and "95,000" not in page and "EF1" not in page


def test_each_heir_has_a_page_and_appraisals_are_not_called_her_own(tmp_path):
    assert "Cottage goes to Ines, who values it more than you do." in report(tmp_path, ESTATE)
    shared = report(tmp_path, "Item,Appraisal,Ines,Joao\nVan,6000,,\nDesk,400,,\nBoat,5500,,\n")
    assert "own figures" not in shared and "At the appraisals" in shared


def test_the_advice_on_a_shortage_spreads_it(run, tmp_path):
    sheet = "Paper,Ines,Joao,Kemal\nKnots,yes,yes,yes\nBraids,yes,yes,yes\nLinks,no,no,no\n"
    said = answer(run, tmp_path, sheet, "--copies 3 --load 2")
    assert "Links (0 of 3)" in said and "--min-copies 2 would give every paper at least 2 reviews." in said
    bundles = json.loads(answer(run, tmp_path, sheet, "--copies 3 --load 2 --min-copies 2 --json"))["allocation"]
    assert sum("Links" in bundle for bundle in bundles.values()) == 2
    barred = sheet.replace("no,no,no", "conflict,conflict,no")
    assert "--min-copies" not in answer(run, tmp_path, barred, "--copies 3 --load 3")


def test_swapped_sides_do_not_turn_clubs_into_pupils(run, tmp_path):
    said = answer(run, tmp_path, CLUBS, "--copies 2 --load 1 --fair-to items")
    assert "first choice" not in said and "Free seats" not in said
    assert "4 people (Ines, Joao, Kemal and Lotte) and 3 items" in run("solve sheet.csv --fair-to items")[2]
