"""Several tables for one job, and the doubts that a sheet's structure raises. All names are invented."""

import io

import pytest
from test_sheets import workbook

import fairfill
from fairfill import InputError
from fairfill.files.gathering import likeliest_main
from fairfill.files.source import Source

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

CHOICES = "Name,1st choice,2nd choice\nAna,Judo,Art\nBen,Judo,Art\nEve,Art,Judo"
CLUBS, ROSTER = "Club,Seats\nJudo,2\nArt,1\nChess,4", "Name,Class\nAna,7A\nBen,7A\nEve,7B\nIvo,7B"
SHEET = "Item,Ana,Ben,Eve\nCup,12,20,31\nMug,25,14,33\nJug,40,51,18\nPot,22,35,47"


def read(*texts, **options):
    return fairfill.read(*map(io.StringIO, texts), **options)


def test_those_who_never_answered_are_placed_last_and_listed():
    result = fairfill.recommend(read(CHOICES, ROSTER, CLUBS))
    assert result.allocation == {"Ana": ["Judo"], "Ben": ["Judo"], "Eve": ["Art"], "Ivo": ["Chess"]}
    assert "With no preferences given: Ivo." in str(result)


def test_a_workbook_means_the_same_as_its_tables_in_any_order():
    tables = {"Roster": ROSTER, "Clubs": CLUBS, "Form": CHOICES}
    book = workbook({title: [line.split(",") for line in text.splitlines()] for title, text in tables.items()})
    instance = fairfill.read(io.BytesIO(book))
    assert instance.to_dict() == read(CHOICES, ROSTER, CLUBS).to_dict()
    assert all(any(title in note for note in instance.notes) for title in tables)


def test_a_limit_may_name_a_joined_column():
    limits = "Name,For each,People,At most\nMixed,item,Class=7A,1"
    held = fairfill.recommend(read(CHOICES, limits, ROSTER, CLUBS)).allocation
    assert held["Ana"] != held["Ben"]


def test_a_key_that_matches_nothing_is_refused_with_the_nearest():
    with pytest.raises(InputError, match=r'"Mugg".*"Mug"'):
        read(SHEET, "Item,Assigned to\nMugg,Ana")


def test_sections_of_one_course_exclude_each_other():
    sections = "Item,Course\nCup,Clay\nMug,Clay\nJug,Glass\nPot,Glass"
    held = fairfill.recommend(read(SHEET, sections, copies=3, task="places")).allocation
    assert all(len(items) == 2 and len({"Cup", "Mug"} & set(items)) == 1 for items in held.values())


def test_a_second_table_of_scores_breaks_ties_or_is_mixed_in():
    bids = "Reviewer,Paper,Bid\n" + "\n".join(f"{p},{g},yes" for p in ("Ana", "Ben") for g in ("P1", "P2"))
    for first, second in ("P1", "P2"), ("P2", "P1"):
        scores = f"Reviewer,Paper,Affinity\nAna,{first},0.9\nAna,{second},0.1\nBen,{first},0.2\nBen,{second},0.8"
        for mix in None, 0.5:
            assert fairfill.recommend(read(bids, scores, load=1, mix=mix)).allocation["Ana"] == [first]


def test_a_plain_rectangle_is_evident():
    assert read(SHEET).guesses == ()


@pytest.mark.parametrize("footer", ["Zork,99,120,129", "Zork,24.75,30,32.25", "\nZork,1,2,1", ",99,120,129"])
def test_a_footer_is_a_guess_whatever_it_is_called(footer):
    assert any("row" in guess for guess in read(f"{SHEET}\n{footer}").guesses)


def test_a_choice_that_nearly_matches_another_is_a_guess():
    instance = read("Name,1st choice,2nd choice\nAna,Robotics,\nBen,Robotics,\nEve,Robtics,Drama", copies=3)
    assert list(instance.items) == ["Robotics", "Drama"] and any("Robtics" in guess for guess in instance.guesses)


def test_a_barred_chore_is_one_fact_however_it_is_typed():
    nights = [f"Night {k}" for k in range(6)]
    in_cells = "Chore,Ana,Ben\n" + "\n".join(f"{g},{'forbidden' if k < 3 else 1},1" for k, g in enumerate(nights))
    in_a_column = "Chore,Ana,Ben,Not for\n" + "\n".join(f"{g},1,1,{'Ana' * (k < 3)}" for k, g in enumerate(nights))
    for sheet in in_cells, in_a_column:
        assert fairfill.recommend(read(sheet)).allocation == {"Ana": nights[3:], "Ben": nights[:3]}


def test_amounts_of_an_item_for_each_person_are_refused_by_name():
    with pytest.raises(InputError, match="amounts of an item for each person"):
        read("Task,Ana,Ben,Hours per person\nPaint,1,2,3\nSand,2,1,4")


PROJECTS = "Code,Supervisor,Capacity\nJudo,Dr Hale,2\nArt,Dr Hale,2\nChess,Dr Moss,2"


@pytest.mark.parametrize("order", [1, -1])
def test_a_table_about_labels_caps_each_group(order):
    tables = [PROJECTS, "Supervisor,Max students,Office\nDr Hale,2,North\nDr Moss,2,South"][::order]
    instance = read(CHOICES, *tables)
    assert list(fairfill.recommend(instance).allocation.values()).count(["Chess"]) == 1
    limits = "Name,For each,Items,At most\nQuiet,,Office=North,1"
    held = fairfill.recommend(read(CHOICES, limits, *tables)).allocation
    assert list(held.values()).count(["Chess"]) == 2


def test_a_label_that_nothing_has_is_named():
    with pytest.raises(InputError, match=r'"Dr Halle".*"Dr Hale"'):
        read(CHOICES, PROJECTS, "Supervisor,Max students\nDr Halle,2\nDr Moss,2")
    notes = read(CHOICES, PROJECTS, "Supervisor,Max students\nDr Hale,2\nDr Moss,2\nProf Ito,1").notes
    assert any("Prof Ito" in note for note in notes)


@pytest.mark.parametrize("room", ["R3", "M1.04", "T 2"])
def test_a_room_is_no_time_and_a_form_of_choices_gives_one_place(room):
    clubs = f"Club,Seats,Where\nJudo,3,{room}\nArt,3,{room}"
    instance = read(CHOICES, clubs, "Name,For each,People,At most\nApart,item,Ana; Ben,1")
    assert "item_conflicts" not in instance.to_dict() and set(instance.to_dict()["agent_capacities"].values()) == {1}


def test_a_grid_of_dates_and_duties_says_how_many_each_needs():
    grid = "Date,Early,Night\n2027-05-03,2,1\n2027-05-04,1,"
    instance = read(grid, "Nurse,Off,Not with\nAisha,2027-05-04,\nBen,,Carla\nCarla,,")
    keys = instance.to_dict()
    assert instance.items == ("Early (2027-05-03)", "Night (2027-05-03)", "Early (2027-05-04)")
    assert keys["item_capacities"]["Early (2027-05-03)"] == 2 and keys["forbidden"] == {"Aisha": ["Early (2027-05-04)"]}
    assert {value for row in keys["valuations"].values() for value in row.values()} == {-1}
    assert "Early (2027-05-03)" in fairfill.recommend(instance).allocation["Aisha"]


def test_a_column_that_is_not_on_the_roll_is_no_person():
    instance = read("Day,Shift,Crew,Points\n1 Mar 2027,Night,2,1\n2 Mar 2027,Night,1,3", "Name\nAna\nBen\nEve")
    assert instance.agents == ("Ana", "Ben", "Eve") and any('"Crew"' in guess for guess in instance.guesses)
    assert instance.to_dict()["item_capacities"]["Night (2027-03-01)"] == 2


def test_who_cannot_do_a_chore_is_found_among_those_on_the_roll():
    instance = read("Job,Minutes,Who can't,Times a week\nCook,45,,5\nHoover,30,Pat,1", "Name\nPat\nSam")
    assert instance.to_dict()["forbidden"] == {"Pat": ["Hoover"]} and "Times a week" in instance.guesses[0]


@pytest.mark.parametrize("turned", [False, True])
def test_a_line_of_ceilings_is_no_room(turned):
    rows = [["Name", "Big room", "Bay room", "Box room", "Ceiling"], ["Yara", "900", "750", "450", "800"]]
    rows += [["Tom", "850", "800", "450", ""], ["Ines", "800", "700", "600", "650"]]
    rows = [["Room", *row[1:]] if row[0] == "Name" else row for row in zip(*rows, strict=True)] if turned else rows
    flat = read("\n".join(map(",".join, rows)), rent=2100)
    assert len(flat.items) == 3 and ["Ceiling" in guess for guess in flat.guesses] == [True]
    assert fairfill.recommend(flat).payments == {"Yara": -800, "Tom": -750, "Ines": -550}


def test_margins_that_meet_in_an_empty_corner_are_no_person_and_no_item():
    sheet = "TA,Logic,Graphs,Hours free\nPriya,5,3,2\nMarco,2,5,1\nLucy,1,2,1\nHelpers sought,2,1,"
    instance = read(sheet, layout="people")
    assert (len(instance.agents), instance.items, len(instance.guesses)) == (3, ("Logic", "Graphs"), 2)
    assert instance.to_dict()["item_capacities"]["Logic"] == 2


def test_a_valuer_is_no_heir_and_a_column_of_debts_is_owed():
    estate = read("Asset,Valuer,Debt,Ana,Ben\nHouse,$450,$210,$470,$440\nCar,$14,,$15,$12\nRing,$3,,$5,$2")
    assert estate.agents == ("Ana", "Ben") and len(estate.guesses) == 2
    assert estate.to_dict()["valuations"]["Ana"]["House"] == 260


def test_days_may_be_ranges_and_spare_seats_are_no_work_undone():
    clubs = "Club,Seats,Days\nJudo,4,Mon-Tue\nArt,4,Tue; Wed\nChess,4,Wed"
    result = fairfill.recommend(read(CHOICES, clubs, periods="Mon,Tue,Wed"))
    assert len(result.instance.items) == 5 and "Everybody has a place" in str(result)


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("duties", ["Date,Early,Night\n2027-05-03,1,1", "Date,Duty\n2027-05-03,Night"])
def test_duties_are_found_beside_a_roster_with_numbers(duties, order):
    tables = [duties, "Nurse,Band,Ward,Off\nAisha,6,2,2027-05-03\nBen,5,1,\nCarla,5,2,"][::order]
    assert tables[likeliest_main([Source("table.csv", text.encode()) for text in tables])] == duties
    book = workbook({f"Sheet{k}": [line.split(",") for line in text.splitlines()] for k, text in enumerate(tables)})
    assert fairfill.recommend(fairfill.read(io.BytesIO(book))).allocation["Aisha"] == []


def test_the_order_of_a_joined_tables_columns_does_not_matter():
    def reversed_columns(table):
        return "\n".join(",".join(row.split(",")[::-1]) for row in table.splitlines())

    will = "Item,Appraisal,Left to\nCup,10,\nMug,20,Ana\nJug,30,\nPot,40,"
    staff = "Doctor,Grade,Email\nDr Abara,Senior,a@example.org\nDr Brandt,Junior,b@example.org"
    for main, further in (SHEET, will), ("Date,Duty\n2027-03-01,Night\n2027-03-02,Night", staff):
        one, other = (read(main, table).to_dict() | {"stated": None} for table in (further, reversed_columns(further)))
        assert one == other
