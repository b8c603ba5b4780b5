"""Each claim of each task's view is worked out again from the allocation and the sheet."""

import io
import re
from collections import Counter

import pytest
from hypothesis import given
from strategies import randoms

import fairfill
from fairfill import InputError
from fairfill.present.tasks import view_of

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
PEOPLE, ITEMS = ["Ana", "Ben", "Eve", "Ivo", "Zoe"], ["Oak", "Elm", "Ash", "Fir"]


def answered(cells, extra=(), **options):
    people, items = list(cells), list(next(iter(cells.values())))
    rows = [["Item", *people], *([item, *(cells[person][item] for person in people)] for item in items), *extra]
    sheet = io.StringIO("\n".join(",".join(map(str, row)) for row in rows))
    result = fairfill.recommend(fairfill.read(sheet, people=people, **options))
    view = view_of(result)
    return result, view, " ".join([view.headline, *view.lead, *view.notes, *view.guaranteed])


def names_after(opening, text):
    found = re.search(rf"{opening}: ([^.]*)\.", text)
    return set(re.findall(r"[A-Z][a-z]+", found[1])) if found else set()


@given(randoms)
def test_places(rng):
    ranks = {}
    for person in PEOPLE:
        order = rng.sample(ITEMS, rng.randint(1, 4))
        ranks[person] = {item: order.index(item) + 1 if item in order else "" for item in ITEMS}
    seats, load = rng.randint(1, 2), rng.randint(1, 2)
    options = {"copies": seats, "load": load, "only_wanted": rng.random() < 0.3}
    result, view, text = answered(ranks, ranks=True, task="places", **options)
    got = result.allocation
    taken = Counter(item for items in got.values() for item in items)
    unplaced, unchosen = {p for p in got if not got[p]}, {p for p in got if any(not ranks[p][g] for g in got[p])}
    assert names_after("With no place", text) == unplaced
    assert names_after("that they did not choose", text) == unchosen
    assert view.headline.startswith(f"{len(unplaced)} of 5" if unplaced else "Everybody has a place")
    assert ("a place that they chose" in text) == (not unplaced and not unchosen)
    assert names_after("Free seats", text) == {item for item in ITEMS if taken[item] < seats}
    words = ["not chosen", "first choice", "second choice", "third choice", "fourth choice"]
    bars = Counter(words[ranks[p][g] or 0] for p in got for g in got[p]) + Counter({"no place": len(unplaced)})
    assert dict(view.charts[0].bars) == bars
    if extra := re.search(r"wanted most in (\w+): (\d+)", text):
        item = extra[1]
        keen = [p for p in got if ranks[p][item] and item not in got[p]]
        glad = [p for p in keen if len(got[p]) < load or any((ranks[p][g] or 9) > ranks[p][item] for g in got[p])]
        assert taken[item] == seats and len(glad) == int(extra[2])
    assert "Time ran out" not in text


@given(randoms)
def test_reviews(rng):
    bids = {p: {g: rng.choice(["yes", "yes", "maybe", "no", "conflict"]) for g in ITEMS} for p in PEOPLE[:4]}
    bids["Ana"]["Oak"], bids["Ben"]["Oak"], wanted = "yes", "maybe", rng.randint(1, 3)
    try:
        options = {"copies": wanted, "load": rng.randint(1, 3), "min_copies": rng.choice([None, 1])}
        result, view, text = answered(bids, task="reviews", **options)
    except InputError as error:
        assert options["min_copies"], error
        return
    got = result.allocation
    reviews = {g: [bids[p][g] for p in got if g in got[p]] for g in ITEMS}
    short = {g for g in ITEMS if len(reviews[g]) < wanted}
    assert names_after("Short", text) == short
    assert all(f"{g} ({len(reviews[g])} of {wanted})" in text for g in short)
    assert names_after("no willing reviewer", text) == {g for g in ITEMS if set(reviews[g]) == {"no"}}
    assert not (short and re.search("Every paper|All \\d", text))
    assert dict(view.charts[0].bars) == Counter(bid for each in reviews.values() for bid in each)
    loads = {int(label.split()[0]): people for label, people in view.charts[-1].bars}
    assert loads == Counter(map(len, got.values()))


def figure(text):
    return float(text.replace(",", ""))


def check_envy(text, worth):
    """`worth[i][j]` is what j's lot is worth to i."""
    envy = {(i, j): worth[i][j] - worth[i][i] for i in worth for j in worth}
    assert bool(re.search("A fair division|[Nn]obody would rather", text)) == (max(envy.values()) <= 0)
    if largest := re.search(r"largest envy: (\w+) prefers what (\w+) gets by ([\d,]*\d)", text):
        assert envy[largest[1], largest[2]] == figure(largest[3]) == max(envy.values())


@given(randoms)
def test_estates_and_chores(rng):
    sign, prices = rng.choice([1, -1]), {g: rng.choice([900, 1500, 49_000, 52_000]) for g in ITEMS}
    cells = {p: {g: prices[g] + 10 * rng.randint(0, 99) for g in ITEMS} for p in PEOPLE[: rng.randint(2, 3)]}
    result, view, text = answered(cells, chores=sign < 0, values=sign > 0, task="estate" if sign > 0 else "chores")
    got = result.allocation
    check_envy(text, {i: {j: sign * sum(cells[i][g] for g in got[j]) for j in got} for i in got})
    totals = {p: sum(cells[p][g] for g in got[p]) for p in got}
    assert {row[0]: figure(row[-1]) for row in view.overview[0].rows} == totals
    if "far apart" in text:
        low, high = min(totals.values()), max(totals.values())
        assert high > 1.1 * low and f"from {low:,} to {high:,}" in text


@given(randoms)
def test_rent(rng):
    cells = {p: {g: 10 * rng.randint(30, 90) for g in ITEMS[:3]} for p in PEOPLE[:3]}
    result, view, text = answered(cells, rent=1500, frozen={"Ana": ["Oak"] * (rng.random() < 0.5)})
    got, paid = result.allocation, result.payments
    check_envy(text, {i: {j: cells[i][got[j][0]] + paid[j] for j in got} for i in got})
    assert view.overview[0].rows[-1][-1] == "1,500" and sum(paid.values()) == -1500
