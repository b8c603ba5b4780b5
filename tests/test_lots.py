"""Ties by lot, priorities and a change of plan."""

import hashlib
from collections import Counter

import pytest
from hypothesis import given, settings
from strategies import ESTATE, RULES, SCHOOL, TIMETABLE, document, randoms

import fairfill
from fairfill import InputError, Instance

RING = {"valuations": {name: {"Ring": 100} for name in ("Ines", "Joao", "Kemal")}}


def holder(result, item):
    return next(agent for agent, bundle in result.allocation.items() if item in bundle)


@settings(max_examples=40)
@given(randoms)
def test_no_order_of_rows_or_columns_matters(rng):
    made = document(
        rng, styles=["small", "approvals", "identical"], rules=RULES, more=rng.choice([(), ESTATE, TIMETABLE, SCHOOL])
    )
    kind = next(key for key in ("valuations", "approvals") if key in made)
    other = made | {"items": made["items"][::-1], kind: dict(reversed(made[kind].items()))}
    first, second = (fairfill.recommend(Instance(**each), seed="x") for each in (made, other))
    assert {a: set(b) for a, b in first.allocation.items()} == {a: set(b) for a, b in second.allocation.items()}
    assert first.parts == second.parts
    assert list(second.allocation) == list(other[kind])


def test_the_draw_is_the_published_one_and_even():
    wins, places = Counter(), set()
    for seed in map(str, range(90)):
        drawn = sorted(RING["valuations"], key=lambda name: hashlib.sha256(f"{seed}:{name}".encode()).hexdigest())
        wins[winner := holder(fairfill.recommend(Instance(**RING), seed=seed), "Ring")] += 1
        places.add(drawn.index(winner))
    assert len(places) == 1 and min(wins.values()) > 15


def test_a_draw_is_owned_up_to_and_recorded():
    result = fairfill.recommend(Instance(**RING), seed="3 May")
    assert f"Ring went by lot to {holder(result, 'Ring')}" in str(result) and '"3 May"' in str(result)
    assert result.to_dict()["seed"] == "3 May"
    assert "by lot" not in str(fairfill.recommend(Instance(valuations={"A": {"x": 2, "y": 1}, "B": {"x": 1, "y": 2}})))
    with pytest.raises(InputError, match="The seed is"):
        fairfill.recommend(Instance(**RING), seed=None)


def test_stock_that_all_value_alike_is_shared_product_by_product():
    stock = {"Rice": 60, "Oil": 30}
    instance = Instance(valuations={"North": stock, "South": stock}, divisible=stock, weights={"North": 2, "South": 1})
    assert fairfill.recommend(instance).parts == {"North": {"Rice": 40, "Oil": 20}, "South": {"Rice": 20, "Oil": 10}}


def test_seniors_come_first_at_any_size():
    pupils = {f"p{k}": {"Drama": 3, "Chess": 2, "Choir": 1} for k in range(60)}
    tiers = {f"p{k}": k % 3 for k in range(60)}
    instance = Instance(valuations=pupils, agent_capacities=1, item_capacities=20, priorities=tiers)
    result = fairfill.recommend(instance)
    assert result.values == {pupil: tier + 1 for pupil, tier in tiers.items()}
    assert "served before them" in str(result)
    with pytest.raises(InputError, match="priorities have no meaning"):
        fairfill.settle(instance)


def test_a_dropout_moves_nobody_elses_reviews():
    bids = {f"r{i}": {f"p{g}": (i * 7 + g * 3) % 4 for g in range(40)} for i in range(20)}
    rules = {"item_capacities": 3, "agent_capacities": 8}
    before = fairfill.recommend(Instance(valuations=bids, **rules))
    del bids["r3"]
    result = fairfill.revise(Instance(valuations=bids, **rules), before)
    assert [agent for agent, change in result.changes.items() if change["loses"]] == ["r3"]
    assert sorted(g for change in result.changes.values() for g in change["gains"]) == sorted(before.allocation["r3"])
    assert result.optimal


def test_an_earlier_allocation_of_strangers_is_refused():
    with pytest.raises(InputError, match="shares no name"):
        fairfill.revise(Instance(**RING), {"Zed": ["Lamp"]})


def test_the_command_writes_just_the_changes(run, tmp_path):
    (tmp_path / "bids.csv").write_text("Paper,a@x.example,b@x.example,c@x.example\n1,3,1,0\n2,0,3,1\n3,1,0,3\n")
    assert run("solve bids.csv --copies 1 -o first.csv --as hotcrp")[0] == 0
    status, output, _ = run("revise bids.csv first.csv --copies 1 --without b@x.example -o up.csv --as hotcrp")
    assert status == 0 and "must be told" in output
    assert (tmp_path / "up.csv").read_text().split() == [
        "paper,action,email",
        "2,clearreview,b@x.example",
        "2,primary,c@x.example",
    ]
    for earlier in "first.json", "first.xlsx":
        run(f"solve bids.csv --copies 1 -o {earlier}")
        assert run(f"revise bids.csv {earlier} --copies 1 --without 3 -o changes.csv --as changes")[0] == 0
        assert (tmp_path / "changes.csv").read_text("utf-8-sig").split() == ["Who,Change,What", "c@x.example,loses,3"]
