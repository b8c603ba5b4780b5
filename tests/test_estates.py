"""Estates as wills have them: bequests on top, earlier gifts, debts, sales and rent."""

import io
import itertools
import json
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from brute import Brute
from hypothesis import given, settings
from strategies import randoms

import fairfill
from fairfill import InputError, Instance
from fairfill.base import Clock
from fairfill.base.engines import Sum
from fairfill.solve.objectives.buy_out import BuyOut
from fairfill.solve.objectives.cash import Cash
from fairfill.space import space_of
from fairfill.space.assignment import Assignment

pytestmark = pytest.mark.filterwarnings("ignore")


def read(text, **options):
    return fairfill.read(io.StringIO(text), **options)


@settings(max_examples=30)
@given(randoms)
def test_a_sale_has_the_largest_total_and_then_sells_fewest(rng):
    people, items = ["a", "b", "c"][: rng.randint(2, 3)], ["w", "x", "y", "z"][: rng.randint(1, 4)]
    values = {person: {item: rng.randint(0, 9) for item in items} for person in people}
    prices = {item: rng.randint(0, 7) for item in items if rng.random() < 0.8} or {"w": 1}
    rules, ranked = rng.choice([{}, {"weights": {"a": 2}}, {"agent_capacities": dict.fromkeys(people, 1)}]), []
    for sold in itertools.chain(*(itertools.combinations(prices, k) for k in range(len(prices) + 1))):
        brute = Brute({"items": [item for item in items if item not in sold], "valuations": values, **rules})
        money = sum(map(prices.get, sold))
        affordable = (
            each for each in brute.completions if (cash := brute.least_cash(each)) is not None and cash <= money
        )
        ranked += [(sum(brute.own(each)) + money, -len(sold)) for each in affordable]
    result = fairfill.settle(Instance(valuations=values, sale_prices=prices, **rules))
    assert result.status == ("found" if ranked else "impossible") and str(result)
    if ranked:
        assert (sum(result.values.values()) + sum(result.payments.values()), -len(result.sold)) == max(ranked)
        assert min(result.payments.values()) >= 0 and not set(result.sold) & set(result.left_over)


@pytest.mark.usefixtures("no_enumeration")
@pytest.mark.parametrize("prices", [{}, {"Boat": 1}])
@pytest.mark.parametrize("seed", "abcd")
def test_a_better_division_may_use_up_the_money_exactly(prices, seed):
    values = {"Ines": {"Desk": 10, "Boat": 2, "Van": 14}, "Joao": {"Desk": 10, "Boat": 19, "Van": 14}}
    result = fairfill.settle(Instance(valuations=values, sale_prices=prices), 5, pay_in={}, seed=seed)
    assert result.allocation == {"Ines": ["Desk", "Van"], "Joao": ["Boat"]}
    assert result.payments == {"Ines": 0, "Joao": 5} and result.optimal


@given(randoms)
def test_from_any_division_the_program_finds_a_better_buy_out_if_there_is_one(rng):
    """The cash is just what some division needs, so that limits on paying in are often met exactly."""
    people = ["a", "b", "c"][: rng.randint(2, 3)]
    values = {person: {item: rng.randint(1, 9) for item in "xyz"} for person in people}
    problem = space_of(Instance(valuations=values, weights={"a": rng.choice([1, 1, 2])}))
    takers = itertools.product(range(problem.n), repeat=problem.m)
    divisions = [problem.frozen.plus(np.array(each), np.arange(problem.m)) for each in takers]
    least = Cash(problem, Clock())
    needs = sorted({sum(least.payments(held)) for held in divisions if least.key(held) is not None})
    buy_out = BuyOut(problem, rng.choice(needs[:3]), [rng.choice([0, 0, 0, 1]) for _ in people], Clock())
    by_level = {terms.level: terms for held in divisions if (terms := buy_out.terms(held))}
    for level, terms in by_level.items():
        program = Assignment(problem, problem.open, Clock())
        buy_out.encode(program, terms, False, Sum(), 1)
        solution = program.solve()
        assert (solution is None) == (level == max(by_level))
        assert solution is None or buy_out.terms(program.read(solution)).level > level


@settings(max_examples=25)
@given(randoms)
def test_the_least_cash_is_proved_where_the_money_does_not_split_evenly(rng):
    values = {person: {"Desk": rng.randint(0, 9), "Lamp": rng.randint(0, 9), "Purse": 13} for person in ("a", "b")}
    document = {"items": [*values["a"]], "valuations": values, "divisible": {"Purse": 100}, "weights": {"a": 3, "b": 4}}
    brute, result = Brute(document), fairfill.settle(Instance(**document))
    least = min(cash for cash in map(brute.least_cash, brute.completions) if cash is not None)
    assert result.optimal and sum(result.payments.values()) == least


def test_a_large_estate_sells_little_and_says_its_gap():
    values = {
        f"h{i}": {f"g{g}": 100 + (i * 37 + g * 11) % 90 for g in range(40)} | {"House": 90_000 + i} for i in range(4)
    }
    prices = {f"g{g}": 60 for g in range(40)} | {"House": 80_000}
    result = fairfill.settle(Instance(valuations=values, sale_prices=prices))
    assert result.sold == ["House"] and result.gap is not None and sum(result.payments.values()) == 80_000


def test_counted_bequests_name_the_other_way():
    sheet = "Item,Value,Bequeathed to\nCello,900,Ines\nSavings,3000,\n"
    assert "--bequests on-top" in str(fairfill.recommend(read(sheet, people="Ines,Joao")))
    for way, values in ("counted", [1950, 1950]), ("on-top", [1500, 1500]):
        result = fairfill.recommend(read(sheet, people="Ines,Joao", bequests=way))
        assert list(result.values.values()) == values and "--bequests" not in str(result)
    with pytest.raises(InputError, match="nobody holds it"):
        Instance(valuations={"Ines": {"Cello": 1}}, on_top=["Cello"])


def test_what_was_already_had_counts_but_is_no_item_and_takes_no_room():
    instance = read("Item,Ines,Joao\nClock,500,500\nVase,200,200\nAlready had,,300\nMax items,1,1\n")
    result = fairfill.recommend(instance)
    assert result.allocation == {"Ines": ["Clock"], "Joao": ["Vase"]} and result.values == {"Ines": 500, "Joao": 500}
    assert fairfill.check(instance, result.allocation, "ef").holds and instance.items == ("Clock", "Vase")


def test_a_mortgage_stays_with_the_house_and_other_debts_come_off_the_money():
    sheet = "Item,Appraisal\nCottage,90000\nMortgage,40000\nCredit card,-2000\nSavings account,62000\n"
    instance = read(sheet, people="Ines,Joao")
    assert [guess.split('"')[1] for guess in instance.guesses] == ["Mortgage", "Mortgage"]
    result = fairfill.recommend(instance)
    assert set(result.values.values()) == {55_000} and not result.left_over
    assert ["Cottage", "Mortgage", "Savings account"] in result.allocation.values()
    assert "Debts of 2,000 come off the money first" in str(result)
    assert not read(sheet, people="Ines,Joao", debts="Mortgage", tie="Mortgage=Cottage").guesses
    assert "together" not in read(sheet, people="Ines,Joao", tie="Mortgage=none").to_dict()


def test_a_column_of_what_is_owed_comes_off_each_value_once():
    gross = read("Item,Ines,Joao,Owed\nVan,9000,8000,3000\nDesk,200,300,\n").to_dict()["valuations"]
    assert gross["Joao"] == {"Van": 5000, "Desk": 300}
    net = read("Item,Value,Owed,Net value\nVan,9000,3000,6000\n", people="Ines,Joao").to_dict()["valuations"]
    assert net["Joao"] == {"Van": 6000}
    assert "owes 400 more than it has" in " ".join(read("Item,Ines,Joao\nDesk,500,600\nBank loan,-1000,-1000\n").notes)


@pytest.mark.parametrize(
    ("row", "said"),
    [
        ("Boat,4000,41000,4200", "about ten times"),
        ("Tax bill,-900,900,-900", "opposite sign"),
        ("Boat,4000,0,4200", None),
    ],
)
def test_a_slip_is_queried_and_never_changed(row, said):
    instance = read(f"Item,Ines,Joao,Kemal\n{row}\nDesk,300,200,250\n")
    assert [said in note for note in instance.notes if "as it stands" in note] == [True] * bool(said)
    assert instance.to_dict()["valuations"]["Joao"][row.split(",")[0]] == int(row.split(",")[2])


def test_rents_add_up_to_the_cent_within_budgets_and_round_a_taken_room(run, tmp_path):
    (tmp_path / "flat.csv").write_text(
        "Room,Ines,Joao,Kemal,Taken by\nFront,500,450,400,Ines\nBack,300,350,300,\nBox,200,200,300,\n"
    )
    status, output, _ = run("settle flat.csv --rent 1000 --can-pay Kemal=240 --json")
    payments = {name: Fraction(str(paid)) for name, paid in json.loads(output)["payments"].items()}
    assert status == 0 and sum(payments.values()) == -1000 and payments["Kemal"] == -240
    assert "In all" in (text := run("solve flat.csv --rent 1000")[1]) and "1,000" in text
    with pytest.raises(InputError, match="let them pay it with pay_in"):
        fairfill.settle(Instance(valuations={"a": {"x": 1}}), cash=-5)


def test_limits_that_rule_out_a_buy_out_give_the_least_envy_and_point_to_a_sale():
    instance = Instance(valuations={"Ines": {"Barn": 1000}, "Joao": {"Barn": 1000}})
    result = fairfill.settle(instance, pay_in={"Ines": 300})
    assert result.status == "impossible" and "Sale price" in result.reason
    assert result.evidence["least_envy"]["envy"] == 400


def test_many_heirs_and_many_cents_have_too_many_splits_to_count():
    values = {f"h{i}": {"Cash": 90_000, "Desk": i} for i in range(12)}
    assert fairfill.recommend(Instance(valuations=values, divisible={"Cash": 9_000_000})).status == "found"


def test_the_cost_of_selling_is_on_the_whole_price_of_a_mortgaged_house():
    instance = fairfill.read(Path(__file__).parents[1] / "examples" / "debts.csv", selling_cost="6%")
    assert instance.to_dict()["sale_prices"]["House"] == 300_000 * 94 // 100 - 90_000


def test_values_that_are_net_of_the_debt_already_are_not_netted_twice():
    sheet = "Item,Appraisal,Owed,Ines,Joao\nBoat,50000,40000,12000,9000\nDesk,300,,200,300\n"
    assert read(sheet).to_dict()["valuations"]["Ines"]["Boat"] == 12000 and "net of" in read(sheet).guesses[0]
    for role, value in ("unused", 12000), ("owed", -28000):
        told = read(sheet, role=f"column C={role}")
        assert told.to_dict()["valuations"]["Ines"]["Boat"] == value and not told.guesses


@pytest.mark.parametrize("wallet", [30, 500])
def test_no_draw_changes_which_money_pays_a_debt(wallet):
    row = {"Wallet": wallet, "Savings": 500, "Clock": 80, "Bill": -100}
    instance = Instance(
        valuations={"Ines": row, "Joao": row}, divisible={"Wallet": wallet, "Savings": 500}, paid_first=["Bill"]
    )
    for seed in "abcdef":
        result = fairfill.recommend(instance, seed=seed)
        assert sum(parts.get("Savings", 0) for parts in result.parts.values()) == 400
        assert fairfill.check(instance, result.allocation, result.requirement, parts=result.parts).holds


def test_two_sums_of_money_do_not_use_up_the_time():
    debts = Path(__file__).parents[1] / "examples" / "debts.csv"
    result = fairfill.recommend(fairfill.read(debts, cash=1000, bequests="on-top"), time_limit=None)
    assert result.values == {"Nia": 220_000, "Otto": 27_500, "Pam": 27_500}
