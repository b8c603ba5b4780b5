"""Any document survives JSON, the workbook and the page unchanged. All names are invented."""

import io
import json
from pathlib import Path

import pytest
from hypothesis import given
from strategies import randoms

import fairfill
from fairfill import InputError, Instance
from fairfill.files.writing.instances import instance_bytes
from fairfill.model.instance import document_of, instance_of
from fairfill.web import table, tabulating

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

PEOPLE, ITEMS = ["Zoë", "Lee, Ann", "Omar"], ["=Desk", "Art & Craft", "007", "Lamp"]
MONEY = ["0", "12.50", "900", "31000", ""]
# For each task: its cells, its facts about items and about people, and its settings, each with what it may hold.
TASKS = {
    "estate": (
        MONEY,
        {"Appraisal": ["800", "20000"], "Owed": ["", "", "300"], "Sale price": ["", "700"], "Set": ["", "", "A"]}
        | {"Assigned to": ["", "", "Omar"], "Description": ["", "blue; chipped"], "Not for": ["", "Zoë"]},
        {"Entitlement": ["1", "2"], "Already had": ["", "150"], "Can pay": ["", "5000"]},
        {"cash": [1000.5], "bequests": ["on-top", "counted"], "selling_cost": ["5%"], "currency": ["€"]},
    ),
    "rent": (["400", "650.50"], {"Assigned to": ["", "", "", "Omar"]}, {"Can pay": ["", "700"]}, {"rent": [1500]}),
    "chores": (
        ["1", "2.5", "40", "", "forbidden"],
        {"Copies": ["", "2"], "Open to": ["", "Zoë; Omar"]},
        {"Already had": ["", "3"], "Apart from": ["", "", "Omar"]},
        {"periods": ["3", "2027-03-01,2027-03-08"], "per_period": [2], "repeat": [2]},
    ),
    "places": (
        ["1st", "2nd", "3rd", ""],
        {"Seats": ["1", "3"], "Credits": ["2", "4"], "Time slot": ["Mon", "Tue", ""], "Course": ["X", "Y"]},
        {"Max credits": ["6", ""], "Priority": ["1", "2"], "Class": ["7A", "7B"], "Max items": ["", "2"]},
        {"load": [1], "only_wanted": [True], "without": ["Lamp"], "min_copies": [1], "or_cancel": [True]},
    ),
    "reviews": (
        ["yes", "maybe", "no", "conflict", ""],
        {"Min copies": ["", "1"]},
        {"Level": ["Senior", "Junior"]},
        {"copies": [2], "load": [3], "fair_to": ["items"], "agreed": [{"Omar": ["Lamp"], "Gone": ["007"]}]},
    ),
}


def some(choices, rng):
    return {key: options for key, options in choices.items() if rng.random() < 0.5}


def stated(rng):
    while True:
        cells, of_items, of_people, settings = TASKS[task := rng.choice(list(TASKS))]
        of_items, of_people = some(of_items, rng), some(of_people, rng)
        main = [["Item", *PEOPLE, *of_items]]
        main += [[item, *rng.choices(cells, k=3), *map(rng.choice, of_items.values())] for item in ITEMS]
        roster = [["Name", *of_people], *([person, *map(rng.choice, of_people.values())] for person in PEOPLE)]
        apart = [[row[0], *row[4:]] for row in (main[0], *rng.sample(main[1:], len(ITEMS)))]
        joined = bool(of_items) and "Assigned to" not in of_items and "Not for" not in of_items and rng.random() < 0.5
        main = [row[:4] for row in main] if joined else main
        limits = [["Name", "For each", "People", "At most"], ["Not both", "item", "Zoë; Omar", "1"]]
        tables = [main, *[apart] * joined, *[roster] * bool(of_people), *[limits] * (rng.random() < 0.3)]
        options = {key: rng.choice(each) for key, each in (settings if task == "rent" else some(settings, rng)).items()}
        try:
            files = [io.StringIO("\n".join(map("\t".join, rows))) for rows in tables]
            return fairfill.read(*files, task=task, chores=task == "chores", people=PEOPLE, title="A job", **options)
        except InputError:
            continue  # the draw contradicted itself


@given(randoms)
def test_any_document_survives_every_view(rng):
    instance = stated(rng)
    saved = instance.to_dict()
    assert Instance(**json.loads(json.dumps(saved))).to_dict() == saved
    for suffix in ".json", ".xlsx":
        assert fairfill.read(io.BytesIO(instance_bytes(instance, suffix))).to_dict() == saved
    typed = json.loads(json.dumps(tabulating.table_of(document_of(instance))))
    assert table.to_instance(typed).to_dict() == saved


@given(randoms)
def test_so_does_a_division_that_is_agreed(rng):
    instance = stated(rng)
    try:
        paying = instance.to_dict()["stated"]["task"] == "estate"
        result = fairfill.settle(instance, pay_in=True) if paying else fairfill.recommend(instance)
    except InputError:
        return  # the rules that were drawn cannot be met
    if result.division is not None:
        from_a_file = fairfill.read(io.BytesIO(instance_bytes(instance, ".json")), agreed=result.to_dict())
        on_the_page = instance_of(document_of(instance).copy(agreed=result.division))
        for agreed in from_a_file, on_the_page:
            again = fairfill.read(io.BytesIO(instance_bytes(agreed, ".xlsx")))
            assert again.to_dict() == agreed.to_dict() and fairfill.revise(again, None).changes == {}


def test_a_bequest_with_its_mortgage_is_saved_as_it_was_stated():
    sheet = "Asset,Ana,Ben,Left to\nHouse,900,800,Ana\nMortgage,-300,-300,\nCar,50,70,"
    saved = fairfill.read(io.StringIO(sheet), bequests="on-top").to_dict()
    again = Instance(**json.loads(json.dumps(saved)))
    assert saved["frozen"] == {"Ana": ["House", "Mortgage"]} and again.to_dict() == saved
    assert not [note for note in again.notes if "no longer follow" in note]


def test_savings_that_only_the_valuer_lists_survive_the_page():
    tables = "Item,Ana,Ben\nHut,70,40\nVan,30,60", "Item,Appraisal\nHut,$7000\nVan,$9000\nSavings,$500"
    instance = fairfill.read(*map(io.StringIO, tables))
    typed = json.loads(json.dumps(tabulating.table_of(document_of(instance))))
    assert typed["task"] == "estate" and table.to_instance(typed).to_dict() == instance.to_dict()


def test_limits_from_a_roster_and_a_catalogue_are_saved_as_the_facts_that_they_were():
    ranks, roster = "Pupil,Art,Judo\nAna,1st,2nd\nBen,2nd,1st", "Name,Max credits\nAna,4\nBen,6"
    saved = fairfill.read(*map(io.StringIO, (ranks, roster, "Item,Credits,Course\nArt,4,X\nJudo,2,X"))).to_dict()
    assert len(saved["limits"]) == 3 and Instance(**json.loads(json.dumps(saved))).to_dict() == saved


def test_files_of_format_version_4_open_whole():
    folder = Path(__file__).parents[1] / "saved"
    saved = json.loads((folder / "instance-v4.json").read_text("utf-8"))
    for name in "instance-v4.json", "instance-v4.xlsx":
        instance = fairfill.read(folder / name)
        assert {"version": 4} | instance.to_dict() == saved
    revised = fairfill.revise(instance, json.loads((folder / "result-v4.json").read_text("utf-8")))
    assert (revised.sold, revised.changes, revised.payments["Nia"]) == (["House"], {}, 64_000)
