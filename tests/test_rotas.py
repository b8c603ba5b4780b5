"""Periods and dates: each rule is checked on the schedule itself. All names are invented."""

import datetime
import io
import itertools
import json
import random
from collections import Counter
from pathlib import Path

import icalendar
import pytest
from hypothesis import given
from ortools.sat.python import cp_model
from strategies import randoms

import fairfill
from fairfill import InputError

NIGHTS = "examples/nights.csv --with examples/doctors.csv --rest 1"


def read(*texts, **options):
    return fairfill.read(*map(io.StringIO, texts), chores=True, **options)


def duties(schedule):
    return {(who, when, what) for who, row in schedule.items() for when, items in row.items() for what in items}


@given(randoms)
def test_a_schedule_keeps_every_rule_and_leaves_out_no_more_than_it_must(rng):
    people, chores, days = ["Ana", "Ben", "Eve"], ["Bins", "Dishes"], ["2027-03-01", "2027-03-02", "2027-03-04"]
    rules = {"per_period": rng.choice([1, 2]), "repeat": rng.choice([1, 2, 3]), "rest": rng.choice([0, 0, 1, 2])}
    away = {person: rng.sample(days, rng.randint(0, 1)) for person in people}
    rows = [f"{chore}," + ",".join(str(rng.randint(1, 9)) for _ in people) for chore in chores]
    sheet = "\n".join(["Chore,Ana,Ben,Eve", *rows, "Away," + ",".join(map(";".join, away.values()))])

    def allowed(held):
        on = {who: sorted({datetime.date.fromisoformat(d) for p, d, _ in held if p == who}) for who in people}
        return (
            not any(when in away[who] for who, when, _ in held)
            and max(Counter((who, when) for who, when, _ in held).values(), default=0) <= rules["per_period"]
            and max(Counter((who, what) for who, _, what in held).values(), default=0) <= rules["repeat"]
            and all((b - a).days > rules["rest"] for dates in on.values() for a, b in itertools.pairwise(dates))
        )

    held = duties(fairfill.recommend(read(sheet, periods=days, **rules)).schedule)
    assert allowed(held) and len({(when, what) for _, when, what in held}) == len(held)
    slots = list(itertools.product(days, chores))
    for some in itertools.combinations(slots, len(held) + 1):
        ways = itertools.product(people, repeat=len(some))
        assert not any(allowed([(who, *slot) for who, slot in zip(way, some, strict=True)]) for way in ways)


@pytest.mark.parametrize(("measure", "wanted"), [("Hours", False), ("Points", False), (None, False), ("Price", True)])
def test_a_dated_list_that_nobody_has_valued_is_of_duties_whatever_it_is_headed(measure, wanted):
    rows = [
        ["Stint", "Date", measure],
        *([job, f"{day} Jan 2027", "3"] for day in (5, 9) for job in ("Sorting", "Desk")),
    ]
    stints = "\n".join(",".join(row if measure else row[:2]) for row in rows)
    rota = fairfill.read(io.StringIO(stints), io.StringIO("Name,Away\nOona,5 Jan 2027\nPiet,\nRosa,"))
    assert rota.agents == ("Oona", "Piet", "Rosa") and len(rota.items) == 4
    assert {value > 0 for value in rota.to_dict()["valuations"]["Piet"].values()} == {wanted}
    assert bool(rota.guesses) == (measure in ("Points", None))


def test_among_equal_schedules_each_chore_goes_round():
    schedule = fairfill.recommend(read("Chore\nBins\nDishes\nFloors", people="Ana,Ben,Eve", periods=3)).schedule
    for row in schedule.values():
        assert len(row) == 3 and sorted(item for items in row.values() for item in items) == [
            "Bins",
            "Dishes",
            "Floors",
        ]


def test_a_rota_is_extended_with_its_past_kept_and_counted(run):
    Path("home.csv").write_text("Chore,Ana,Ben\nDishes,3,3\nAway,1;2,")
    run("solve home.csv --chores --periods 2 -o may.json")
    answer = json.loads(run("revise home.csv may.json --chores --periods 4 --from 3 --json")[1])
    assert {who: list(row) for who, row in answer["schedule"].items()} == {"Ana": ["3", "4"], "Ben": ["1", "2"]}


def test_a_revision_leaves_the_past_alone_and_updates_the_calendar(run):
    def events(path):
        return {str(each["UID"]): each for each in icalendar.Calendar.from_ical(Path(path).read_bytes()).walk("VEVENT")}

    before = duties(json.loads(run(f"solve {NIGHTS} --json -o week.json")[1])["schedule"])
    run(f"solve {NIGHTS} -o week.ics")
    Path("examples/doctors.csv").write_text(Path("examples/doctors.csv").read_text() + "Eve,Senior,\n")
    who = next(person for person, when, _ in before if when == "2027-03-05")
    line = f"revise {NIGHTS} week.json --from 2027-03-04 --withhold '{who}=Night (2027-03-05)' --json -o new.ics"
    after = duties(json.loads(run(line)[1])["schedule"])
    assert {when for _, when, _ in before ^ after} == {"2027-03-05"}
    assert len(events("new.ics")) == 7 and events("new.ics").keys() == events("week.ics").keys()


def test_a_rule_that_cannot_be_met_names_the_day_and_the_cause():
    nights = "Date,Duty,Min copies,Copies\n13 March 2027,Night,2,2\n14 March 2027,Night,2,2"
    with pytest.raises(InputError, match=r"14 March.*only Ana is not away"):
        fairfill.recommend(read(nights, "Name,Away\nAna,\nBen,2027-03-14"))


def test_an_ambiguous_day_and_month_is_asked_about():
    nights = "Date,Duty\n03/04/2027,Night\n04/04/2027,Night"
    with pytest.raises(InputError, match="--dates day-first"):
        read(nights, people="Ana,Ben")
    schedule = fairfill.recommend(read(nights, people="Ana,Ben", dates="month-first")).schedule
    assert {when for _, when, _ in duties(schedule)} == {"2027-03-04", "2027-04-04"}


def test_the_past_of_somebody_who_leaves_stays_in_the_rota(run):
    Path("home.csv").write_text("Date,Duty\n2027-03-01,Night\n2027-03-02,Night\n2027-03-03,Night\n2027-03-04,Night")
    pins = "--give 'Eve=Night (2027-03-01)' --give 'Eve=Night (2027-03-04)'"
    run(f"solve home.csv --people Ana,Ben,Eve {pins} -o plan.json")
    line = "revise home.csv plan.json --people Ana,Ben,Eve --without Eve --from 2027-03-03"
    assert json.loads(run(f"{line} --json")[1])["changes"]["Eve"]["loses"] == ["Night (2027-03-04)"]
    assert "Mon 1 Mar 2027  Eve" in run(f"{line} -o new.ics")[1]
    assert "Night: Eve" in Path("new.ics").read_text()


@pytest.mark.parametrize("kind", ["json", "csv", "xlsx"])
def test_a_leavers_past_survives_a_second_revision_and_her_return(run, kind):
    Path("home.csv").write_text("Date,Duty\n2027-03-01,Night\n2027-03-02,Night\n2027-03-03,Night\n2027-03-04,Night")
    table = "home.csv --people Ana,Ben,Eve"
    run(f"solve {table} --give 'Eve=Night (2027-03-01)' -o plan.json")
    run(f"revise {table} plan.json --without Eve --from 2027-03-02 -o second.{kind}")
    again = json.loads(run(f"revise {table} second.{kind} --without Eve --from 2027-03-04 --json")[1])
    assert (again["done_by_leavers"], again["changes"]) == ({"Eve": ["Night (2027-03-01)"]}, {})
    back = json.loads(run(f"revise {table} second.{kind} --from 2027-03-04 --json")[1])
    assert "Night (2027-03-01)" in back["allocation"]["Eve"]
    assert "Night (2027-03-01)" not in back["changes"].get("Eve", {"gains": []})["gains"]
    assert "what Eve did before leaving" in "".join(run(f"solve {table} --without Eve --frozen second.{kind}")[1:])


def test_a_camp_has_as_few_unchosen_places_as_an_integer_program_finds():
    rng, pupils, clubs, days = random.Random(4), range(40), "ABCDEFG", range(3)
    ranked = [sorted(clubs, key=lambda club: rng.random() * (1 + clubs.index(club)))[:3] for _ in pupils]
    form = "Pupil,1st choice,2nd choice,3rd choice\n" + "\n".join(f"P{i},{','.join(ranked[i])}" for i in pupils)
    camp = fairfill.read(io.StringIO(form), copies=7, periods="3", per_period=1, repeat=1)
    schedule = fairfill.recommend(camp, time_limit=60).schedule
    ours = sum(club in ranked[i] for i in pupils for day in schedule[f"P{i}"].values() for club in day)

    model = cp_model.CpModel()
    takes = {(i, club, day): model.new_bool_var("") for i in pupils for club in set().union(*ranked) for day in days}
    for fixed, most in ((0, 1), 1), ((0, 2), 1), ((1, 2), 7):
        groups = {}
        for key, taken in takes.items():
            groups.setdefault((key[fixed[0]], key[fixed[1]]), []).append(taken)
        for group in groups.values():
            model.add(sum(group) == 1 if fixed == (0, 2) else sum(group) <= most)
    model.maximize(sum(taken for (i, club, _), taken in takes.items() if club in ranked[i]))
    solver = cp_model.CpSolver()
    assert solver.solve(model) == cp_model.OPTIMAL
    assert ours == solver.objective_value < 120
