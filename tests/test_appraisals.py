"""A valuer's figures beside the heirs' wishes, and rents within budgets. All names are invented."""

import io
from pathlib import Path

import pytest
from brute import Brute
from hypothesis import given
from strategies import document, randoms

import fairfill
from fairfill import Instance
from fairfill.present.text import describe

POINTS = """Item,Appraisal,Greta,Jonas,Mila,Owed
Hut,9000,47,10,22,2000
Violin,6500,20,35,30,
Van,11000,15,30,20,
Stamps,800,18,25,28,
"""


def read(text, **options):
    return fairfill.read(io.StringIO(text), **options)


def appraised(rng, frozen):
    made = document(rng, ["small", "wide"], ["weights", "forbidden"] * bool(frozen), (2, 3), [frozen])
    prices = {item: rng.choice([0, 5, 40, 41, 900]) for item in made["items"]}
    market = Brute(made | {"valuations": dict.fromkeys(made["valuations"], prices)})
    return Brute(made), market, Instance(**made, appraisals=prices, equal_by="appraisals")


@given(randoms)
def test_both_measures_against_enumeration(rng):
    wishes, market, instance = appraised(rng, 0.4)
    by_price, by_wish = rng.choice(["ef", "ef1"]), rng.choice(["ef1", "prop1", "po-rest"])
    good = [each for each in wishes.meeting(by_wish) if market.holds(by_price, market.read(wishes.write(each)))]
    result = fairfill.complete(instance, f"appraised-{by_price}+{by_wish}")
    assert wishes.chosen(result) in good if good else result.status == "impossible"


@given(randoms)
def test_with_nothing_frozen_rounds_give_ef1_in_both(rng):
    wishes, market, instance = appraised(rng, 0)
    result = fairfill.complete(instance, "appraised-ef1+ef1")
    assert result.method == "rounds by appraisal"
    assert wishes.holds("ef1", wishes.chosen(result)) and market.holds("ef1", market.chosen(result))


@pytest.mark.parametrize("cash", [None, 3000])
def test_beside_points_a_debt_comes_off_the_appraisal_alone(cash):
    saved = read(POINTS, cash=cash).to_dict()
    assert (saved["appraisals"]["Hut"], saved["valuations"]["Greta"]["Hut"]) == (7000, 47)
    assert saved["equal_by"] == "appraisals"


def test_payments_even_out_the_appraised_totals():
    instance = read(POINTS)
    result, prices = fairfill.settle(instance, pay_in=True), instance.to_dict()["appraisals"]
    totals = [sum(map(prices.get, items)) + result.payments[heir] for heir, items in result.allocation.items()]
    assert max(totals) - min(totals) <= 0.01 and sum(result.payments.values()) == 0


RANKS = "Heir,1st,2nd,3rd,4th\nGreta,Hut,Violin,Stamps,Van\nJonas,Violin,Van,Stamps,Hut\nMila,Violin,Stamps,Hut,Van"
BARE_POINTS = "Item,Greta,Jonas,Mila\nHut,47,10,22\nViolin,20,35,30\nVan,33,55,48\nStamps,0,0,0"
VALUER = "Item,Appraisal\nHut,7000\nViolin,6500\nVan,11000\nStamps,800"


def appraised_totals(result):
    keys = result.instance.to_dict()
    return [
        sum(keys["appraisals"][g] * result.parts[heir].get(g, 1) / keys["divisible"].get(g, 1) for g in items)
        for heir, items in result.allocation.items()
    ]


@pytest.mark.parametrize("wishes", [RANKS, BARE_POINTS])
@pytest.mark.parametrize("listed", [True, False])
def test_beside_wishes_money_evens_out_the_appraised_totals(wishes, listed):
    def estate(amount):
        valuer = VALUER + f"\nSavings account,{amount}" * listed
        return fairfill.read(io.StringIO(wishes), io.StringIO(valuer), cash=None if listed else amount)

    result = fairfill.recommend(estate(34_700))
    assert appraised_totals(result) == pytest.approx([20_000] * 3) and "aside" in describe(result, False)
    revised = fairfill.revise(estate(31_700), result)
    assert appraised_totals(revised) == pytest.approx([19_000] * 3) and revised.allocation == result.allocation
    assert Instance(**result.instance.to_dict()).to_dict() == result.instance.to_dict()


def test_savings_that_only_the_valuer_lists_are_worth_their_amount_to_all():
    values = "Item,Ana,Ben\nHut,7100,6000\nViolin,5000,7000\nVan,9000,12000\nStamps,700,900"
    keys = fairfill.read(io.StringIO(values), io.StringIO(f"{VALUER}\nSavings,500.25")).to_dict()
    assert keys["divisible"] == {"Savings": 50_025} and keys["valuations"]["Ben"]["Savings"] == 500.25


def test_a_debt_that_stays_with_nothing_is_not_dropped_unsaid():
    with pytest.warns(UserWarning, match="Funeral bill counts as 0"):
        fairfill.read(io.StringIO(RANKS), io.StringIO(f"{VALUER}\nFuneral bill,-900"))


def test_a_budget_caps_a_rent():
    result = fairfill.recommend(read("Room,Ana,Ben\nAttic,700,500\nCellar,500,700\nRent,1200,\nBudget,550,"))
    assert result.payments == {"Ana": -550, "Ben": -650}


@pytest.mark.parametrize(("attic", "rooms"), [(700, 2), (710, 3)])
def test_a_last_row_past_the_number_of_tenants_is_a_room_only_by_a_guess(attic, rooms):
    with pytest.warns(UserWarning, match="Ceiling=budget"):
        flat = read(f"Room,Ana,Ben\nAttic,{attic},500\nCellar,500,700\nCeiling,550,900", rent=1200)
    assert len(flat.items) == rooms and len(flat.guesses) == 1


def test_a_revision_tells_each_the_cents_that_the_answers_print():
    rooms = "Room,Ana,Ben,Cy\nAttic,600,200,200\nCellar,200,600,200\nBox,200,200,600"
    revised = fairfill.revise(read(rooms, rent=1300), fairfill.recommend(read(rooms, rent=1000)))
    assert [sum(change["payment"][k] for change in revised.changes.values()) for k in (0, 1)] == [-1000, -1300]
    assert str(revised).count("433.34") == 2


def test_a_taken_room_gets_the_least_envious_rents():
    result = fairfill.recommend(read("Room,Ana,Ben,Assigned to\nAttic,500,700,Ana\nCellar,700,500,\nRent,1200,,"))
    assert result.payments == {"Ana": -600, "Ben": -600}
    assert "would rather have the room of" in str(result) and "by 200" in str(result)


def test_the_payments_that_even_the_lots_are_offered_as_the_next_step(run):
    Path("points.csv").write_text(POINTS)
    assert "fairfill settle points.csv --pay-in" in run("solve points.csv")[1]
    assert "Try next" not in run("settle points.csv --pay-in")[1]
