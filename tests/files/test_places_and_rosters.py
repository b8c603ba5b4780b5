"""Forms, rosters and leave as schools and wards keep them. All names are invented."""

import pytest
from test_joining import read

import fairfill
from fairfill import InputError

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

NIGHTS = "Date,Duty\n" + "\n".join(f"2027-03-0{day},Night" for day in range(1, 6))


def days_away(instance):
    return {name: [item[-2] for item in items] for name, items in instance.to_dict().get("forbidden", {}).items()}


@pytest.mark.parametrize(
    "leave",
    [
        "Name,From,To,Reason\nAna,2027-03-01,2027-03-02,Course\nBen,2027-03-03,,\nAna,2027-03-05,2027-03-05,Ill",
        "Name,Day\nAna,2027-03-01\nAna,2027-03-02\nBen,2027-03-03\nAna,2027-03-05",
        "Name,Away\nAna,1-2 March\nBen,3 March\nAna,5 March",
    ],
)
@pytest.mark.parametrize("order", [1, -1])
def test_leave_may_take_a_row_for_each_absence(leave, order):
    rota = read(NIGHTS, *["Name,FTE\nAna,1\nBen,0.5\nEve,1", leave][::order], chores=True)
    assert days_away(rota) == {"Ana": ["1", "2", "5"], "Ben": ["3"]} and len(rota.agents) == 3
    assert rota.to_dict()["weights"] == {"Ben": 0.5}
    assert len(rota.guesses) == ("Away" not in leave)


def test_dates_beside_people_are_confirmed_or_turned_down_as_leave():
    tables = NIGHTS, "Name,From,To\nAna,2027-03-01,2027-03-02\nBen,,"
    confirmed, declined = (read(*tables, chores=True, role=f"From={role}") for role in ("away", "description"))
    assert days_away(confirmed) == {"Ana": ["1", "2"]} and not confirmed.guesses and not days_away(declined)


def test_first_is_a_choice_beside_second_and_friends_are_found_by_their_names():
    form = "Name,First,Second,Pal\nAna,Judo,Art,Ben\nBen,Art,Judo,\nEve,Judo,Art,"
    guessed = read(form, copies=2, load=1)
    assert guessed.agents == ("Ana", "Ben", "Eve") and "--role Pal=with" in guessed.guesses[0]
    held = fairfill.recommend(read(form, copies=2, load=1, role="Pal=with")).allocation
    assert held["Ana"] == held["Ben"]
    assert not read(form, copies=2, load=1, role="Pal=description").guesses


@pytest.mark.parametrize(("seats", "most"), [(2, 1), (3, 2)])
def test_a_grid_of_ranks_gives_one_place_unless_there_are_two_for_all(seats, most):
    grid = "Pupil,Art,Judo\nAna,1st,2nd\nBen,1st,2nd\nEve,2nd,1st"
    assert max(map(len, fairfill.recommend(read(grid, copies=seats)).allocation.values())) == most


def test_ticks_beside_a_number_and_seats_under_any_heading():
    form = 'Name,Which stalls could you run?,How many stalls at most?\nAna,"Cakes, Books",1\nBen,Cakes,2\nEve,Books,1'
    keys = read(form, "Stall,Hands\nCakes,2\nBooks,1").to_dict()
    assert keys["item_capacities"]["Cakes"] == 2 and keys["agent_capacities"]["Ana"] == 1


def test_what_went_before_is_no_chore_under_a_longer_label():
    home = read("Chore,Kim,Lee\nDishes,30,20\nFloors,40,60\nCredit from last month,20,0")
    assert home.items == ("Dishes", "Floors") and "Credit from last month" in home.guesses[-1]


@pytest.mark.parametrize(
    "sheet", ["Name,1 Mar,2 Mar\nAna,OK,X\nBen,prefer,OK", "Chore,Mum,Dad\nDishes,3,2\nLawn,5,n/a\nBins,1,1"]
)
def test_no_absurd_reading_is_offered(sheet):
    with pytest.raises(InputError) as refusal:
        read(sheet)
    assert "--layout long" not in str(refusal.value) and "--layout choices" not in str(refusal.value)
