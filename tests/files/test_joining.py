"""Several tables for one job, and the doubts that a sheet's structure raises. All names are invented."""

import io

import pytest
from test_sheets import workbook

import fairfill
from fairfill import InputError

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
