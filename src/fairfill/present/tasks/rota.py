"""A schedule over periods: the grid, and a list for each person and each item."""

from __future__ import annotations

from collections import Counter

import numpy as np

from fairfill.base import count, exact, listing
from fairfill.model import Name
from fairfill.model.document.dates import as_date
from fairfill.model.instance import numbers_of, said, stated_problem
from fairfill.model.outcome import Outcome
from fairfill.model.rules import AlreadyHad
from fairfill.present.copies import Said
from fairfill.present.cover import Cover
from fairfill.present.tasks.view import NAMED, Table, View

_ACROSS, _CROWD = 8, 4  # items that fit across a page, and names that fit a cell


def period_name(period: str) -> str:
    day = as_date(period)
    return period if day is None else f"{day:%a} {day.day} {day:%b %Y}"


def add_rota(view: View, result: Outcome, cover: Cover) -> None:
    numbers, schedule = numbers_of(result.instance), result.schedule or {}
    where: dict[str, dict[str, list[str]]] = {period: {} for period in numbers.periods}
    for name, occurrence in numbers.occurrences.items():
        where[occurrence.period][occurrence.item] = list(numbers.done_by_leavers.get(name, ()))
    for person, periods in schedule.items():
        for period, items in periods.items():
            for item in items:
                where[period][item].append(str(person))
    if cover.person is not None:
        own = next(periods for person, periods in schedule.items() if str(person) == cover.person)
        rows = [[period_name(period), ", ".join(items)] for period, items in own.items()]
        view.overview.append(Table(f"The rota of {cover.person}", ["When", "What"], rows, "own"))
        return
    if view.task == "places":
        _add_gaps(view, result)
        view.lists.append(Table("Who is where", *people_table(result), "lists"))
        return
    view.overview += [_grid(where), _totals(result, cover)]
    view.lists += [_of_each_person(schedule), _of_each_item(where)]


def _grid(where: dict[str, dict[str, list[str]]]) -> Table:
    items = list(dict.fromkeys(item for row in where.values() for item in row))
    if len(items) <= _ACROSS and all(len(who) <= _CROWD for row in where.values() for who in row.values()):
        cells = {
            period: [(", ".join(row[x]) or "nobody") if x in row else "" for x in items]
            for period, row in where.items()
        }
        return Table(
            "The rota", ["When", *items], [[period_name(period), *row] for period, row in cells.items()], "lists"
        )
    rows = [[period_name(p), item, ", ".join(who) or "nobody"] for p, row in where.items() for item, who in row.items()]
    return Table("The rota", ["When", "What", "Who"], rows, "lists")


def _totals(result: Outcome, cover: Cover) -> Table:
    values, carried = result.values or {}, stated_problem(result.instance).rule(AlreadyHad).amounts
    sign = -1 if all(value <= 0 for value in values.values()) else 1
    costed = cover.full and (said(result.instance).stand_in != "one" or bool(carried))
    header = ["Who", *["Carried over"] * bool(costed and carried), *["In all"] * costed, "Turns"]
    rows = []
    for i, (person, periods) in enumerate((result.schedule or {}).items()):
        turns = Counter(item for items in periods.values() for item in items)
        figures = [*[carried.get(i, 0)] * bool(carried), values[person]] * costed
        done = listing((f"{item} ×{times}" for item, times in turns.items()), _ACROSS) or "none"
        rows.append([str(person), *(exact.for_people(sign * figure) for figure in figures), done])
    return Table("Each one's part", header, rows, "lists")


def _of_each_person(schedule: dict[Name, dict[str, list[str]]]) -> Table:
    rows = [
        [
            str(person),
            "; ".join(f"{period_name(period)}: {', '.join(items)}" for period, items in periods.items()) or "nothing",
        ]
        for person, periods in schedule.items()
    ]
    return Table("For each person", ["Who", "What and when"], rows, "lists")


def _of_each_item(where: dict[str, dict[str, list[str]]]) -> Table:
    turns: dict[str, list[str]] = {}
    for period, row in where.items():
        for item, who in row.items():
            turns.setdefault(item, []).append(f"{period_name(period)}: {', '.join(who) or 'nobody'}")
    return Table(
        "For each item", ["What", "Who and when"], [[item, "; ".join(x)] for item, x in turns.items()], "lists"
    )


def _add_gaps(view: View, result: Outcome) -> None:
    """Somebody who is not away, and has no place in one of the periods."""
    instance, numbers = result.instance, numbers_of(result.instance)
    open_to = ~stated_problem(instance).forbidden.matrix
    columns: dict[str, list[int]] = {}
    for g, occurrence in enumerate(numbers.occurrences.values()):
        columns.setdefault(occurrence.period, []).append(g)
    there = {period: np.asarray(open_to[:, items].any(axis=1)) for period, items in columns.items()}
    gaps = [
        f"{person} ({period_name(period)})"
        for i, (person, periods) in enumerate((result.schedule or {}).items())
        for period in there
        if there[period][i] and period not in periods
    ]
    if gaps:
        view.troubled = True
        view.lead.append(
            Said("lists", f"{count(len(gaps), 'time')}, somebody has no place in a period: {listing(gaps, NAMED)}.")
        )


def people_table(result: Outcome) -> tuple[list[str], list[list[str]]]:
    """One row for each person, and a column for each period."""
    periods = numbers_of(result.instance).periods
    rows = [[str(name), *("; ".join(own.get(p, ())) for p in periods)] for name, own in (result.schedule or {}).items()]
    return ["Name", *periods], rows
