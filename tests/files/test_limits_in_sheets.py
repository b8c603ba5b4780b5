"""Rules that the main sheet states with no flag, the table of limits, and the options that reshape an instance."""

import io
import json

import pytest

import fairfill
from fairfill import InputError, Instance
from fairfill.model.compiling.meetings import meeting

pytestmark = pytest.mark.filterwarnings("ignore")
HEADER = "Name,For each,People,Items,Counting,At least,At most,Or none\n"
STAFF = "Reviewer,Level,Paper 1,Paper 2\nInes,Senior,3,1\nJoao,Junior,2,2\nKemal,Senior,1,3\n"


def read(text, **options):
    return fairfill.read(io.StringIO(text), **options)


def clashes(text):
    return {(g, h) for g, others in read(text).to_dict().get("item_conflicts", {}).items() for h in others}


@pytest.mark.parametrize(
    ("first", "second", "overlap"),
    [
        ("Mon 9:00-10:30", "Monday 10:00-11:00", True),
        ("Mon 9:00-10:30", "Mon 10:30-12", False),
        ("MWF 10-11", "Wed 10:30", True),
        ("MWF 10-11", "TR 10-11", False),
        ("TTh 11-1", "Thu 12:30pm-2pm", True),
        ("Mon-Wed 8-9pm", "Tue 20:30-21:30", True),
        ("Tue 7-9", "Tue 08:00-08:30", True),
        ("Fri 22:00-06:00", "Sat 05:00-09:00", True),
        ("4 March 10:00-12:00", "5 March 10:00-12:00", False),
        ("Period 1", "Period 2", False),
        ("Week 1-2", "Week 1-2", True),
        ("Sat", "Sat 9-10", True),
    ],
)
def test_meetings_overlap_as_people_would_say(first, second, overlap):
    assert meeting(first).overlaps(meeting(second)) == meeting(second).overlaps(meeting(first)) == overlap


def test_day_start_and_end_make_one_meeting():
    rows = "Judo,Tue,15:00,16:30,4,2\nChess,Tue,16:00,17:00,3,5\nChoir,Wed,15:00,16:00,1,1\n"
    assert clashes(f"Club,Day,Start,End,Ines,Joao\n{rows}") == {("Judo", "Chess")}
    assert clashes(f"Club,Day,Start time,End time,Ines,Joao\n{rows}") == {("Judo", "Chess")}


@pytest.mark.parametrize(
    ("sheet", "limits"),
    [
        (
            "Module,ECTS,Ines,Joao\nLogic,7.5,4,1\nOptics,5,2,3\nMax ECTS,,30,30\n",
            [{"name": "Max ECTS", "each": "agent", "items": {"Logic": 7.5, "Optics": 5}, "most": 30}],
        ),
        (
            "Student,Logic,Optics,Max credits\nInes,4,2,6\nJoao,1,3,\nCredits,4,3,\n",
            [
                {
                    "name": "Max credits",
                    "each": "agent",
                    "agents": ["Ines"],
                    "items": {"Logic": 4, "Optics": 3},
                    "most": 6,
                }
            ],
        ),
        (
            "Paper,Pages,Ines,Joao\nKnots,12,4,1\nBraids,30,2,3\nMax pages,,40,40\n",
            [{"name": "Max pages", "each": "agent", "items": {"Knots": 12, "Braids": 30}, "most": 40}],
        ),
        (
            "Course,Section,Ines,Joao\nLogic,A,4,1\nLogic,B,4,1\nOptics,A,2,3\n",
            [{"name": "One section of Logic", "each": "agent", "items": ["Logic (A)", "Logic (B)"], "most": 1}],
        ),
        (
            "Topic,Advisor,Advisor capacity,Ines,Joao\nKnots,Okoye,1,4,1\nBraids,Okoye,,2,3\n",
            [{"name": "Okoye", "items": ["Knots", "Braids"], "most": 1}],
        ),
        (
            "Club,Category,Max per pupil,Ines,Joao\nJudo,Sport,1,4,1\nRugby,Sport,1,2,3\n",
            [{"name": "Sport", "each": "agent", "items": ["Judo", "Rugby"], "most": 1}],
        ),
        (
            "Name,Friend,1st choice,2nd choice\nInes,Joao,Judo,Art\nJoao,,Art,Judo\nKemal,,Art,Judo\n",
            [
                {
                    "name": "Ines and Joao together",
                    "each": "item",
                    "agents": ["Ines", "Joao"],
                    "least": 2,
                    "or_none": True,
                }
            ],
        ),
    ],
)
def test_the_main_sheet_states_common_limits(sheet, limits):
    assert read(sheet).to_dict()["limits"] == limits


def test_what_looks_like_a_rule_is_a_guess_and_credits_are_never_a_count():
    assert "holds times" in read("Club,Hall,Ines,Joao\nJudo,Tue 3-4pm,4,1\nArt,Tue 3-4pm,2,3\n").guesses[0]
    assert "the same for all" in read("Topic,Tutor,Quota,Ines,Joao\nA,Okoye,1,4,1\nB,Okoye,1,2,3\n").guesses[0]
    with pytest.raises(InputError, match="nothing says what each item adds"):
        read("Course,Ines,Joao\nLogic,4,1\nOptics,2,3\nMax credits,6,6\n")


@pytest.mark.parametrize(
    ("heading", "role", "first"),
    [("Priority", "", "Ines"), ("Year", "Year=priority", "Joao"), ("Priority", "Priority=highest-first", "Joao")],
)
def test_the_end_that_is_served_first_is_said_and_can_be_turned(heading, role, first):
    instance = read(f"Student,{heading},Judo,Art\nInes,1,5,1\nJoao,2,5,1\n", role=role, load=1)
    assert fairfill.recommend(instance).allocation[first] == ["Judo"]
    assert any("is served first" in note and "turns that round" in note for note in instance.notes)


def test_the_table_of_limits_picks_by_label_and_names_its_faults():
    table = io.StringIO(f"{HEADER}One senior,paper,Level=Senior,,,1,,\n")
    assert read(STAFF, limits=table).to_dict()["limits"] == [
        {"name": "One senior", "each": "item", "agents": ["Ines", "Kemal"], "least": 1}
    ]
    with pytest.raises(InputError, match=r'row 2, People: no person has "Level=Senor".*row 3 bounds nothing'):
        read(STAFF, limits=io.StringIO(f"{HEADER}A,,Level=Senor,,,1,,\nB,item,,,,,,\n"))
    supervisors = io.StringIO("Supervisor,Capacity,Projects\nSupervisor 0,1,1 2\n")
    assert read(STAFF, limits=supervisors).to_dict()["limits"][0]["items"] == ["Paper 1", "Paper 2"]


def test_every_new_rule_survives_a_workbook(tmp_path):
    instance = Instance(
        valuations={
            "Ines": {"Desk": 40, "Rug": 20, "Bill": -5, "Cash": 50},
            "Joao": {"Desk": 10, "Rug": 30, "Bill": -5, "Cash": 50},
        },
        frozen={"Ines": ["Desk"]},
        divisible={"Cash": 5000},
        limits=[{"name": "Van", "each": "agent", "agents": ["Joao"], "items": {"Desk": 2.5, "Rug": 1}, "most": 3}],
        priorities={"Joao": 2},
        on_top=["Desk"],
        paid_first=["Bill"],
        sale_prices={"Rug": 15},
        already_had={"Ines": 7},
    )
    for name in "all.xlsx", "all.json":
        fairfill.write(instance, tmp_path / name)
        assert fairfill.read(tmp_path / name).to_dict() == instance.to_dict()
    assert json.loads((tmp_path / "all.json").read_text())["version"] == 3
    with pytest.raises(InputError, match="a sheet of their own"):
        fairfill.write(instance, tmp_path / "all.csv")


def test_options_reshape_the_instance():
    sheet = "Paper,Ines,Joao\nKnots,3,0\nBraids,1,2\n"
    assert read(sheet, only_wanted=True).to_dict()["forbidden"] == {"Joao": ["Knots"]}
    assert read(sheet, without="Joao,Knots").to_dict()["valuations"] == {"Ines": {"Braids": 1}}
    assert read(sheet, min_copies=2, or_cancel=True).to_dict()["limits"][0]["or_none"]
    swapped = read(sheet, fair_to="items", copies=2, load=1).to_dict()
    assert swapped["valuations"]["Knots"] == {"Ines": 3, "Joao": 0} and "item_capacities" not in swapped
    with pytest.raises(InputError, match="weights cannot be swapped"):
        read(sheet, fair_to="items", weights="Ines=2,Joao=1")


def test_the_credits_and_categories_of_fairpyx_are_read():
    document = {
        "valuations": {"Ines": {"a": 3, "b": 2}},
        "item_weights": {"a": 4},
        "agent_target_weights": {"Ines": 4},
        "item_categories": {"maths": ["a", "b"]},
        "agent_category_capacities": {"Ines": {"maths": 1}},
    }
    assert [limit["most"] for limit in read(json.dumps(document)).to_dict()["limits"]] == [4, 1]
