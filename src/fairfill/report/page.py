"""The report as HTML: one file with no scripts and nothing to fetch. The template escapes all text."""

from __future__ import annotations

import itertools
from bisect import bisect_left
from fractions import Fraction
from functools import cache
from typing import TYPE_CHECKING, Any, NamedTuple

from fairfill.base import InputError
from fairfill.model import problem_of
from fairfill.outcome import Outcome, division_of
from fairfill.report import summary
from fairfill.report.people import People, Person

if TYPE_CHECKING:
    from jinja2 import Environment

_MOST_PEOPLE = 1000
_NUMBERED_HEAT = 10  # people up to whom the heat map has room for figures


class Bar(NamedTuple):
    """Positions in percent of the row's width."""

    start: float
    width: float
    proportional: float
    maximin: float


@cache
def _templates() -> Environment:
    from jinja2 import Environment, PackageLoader, StrictUndefined

    loader = PackageLoader("fairfill.report")
    return Environment(loader=loader, autoescape=True, trim_blocks=True, lstrip_blocks=True, undefined=StrictUndefined)


def document(result: Outcome, person: object = None) -> str:
    """The whole report; with `person`, only what that person may see."""
    return _templates().get_template("document.html").render(_context(result, person))


def fragment(result: Outcome) -> str:
    """The report for embedding in a notebook."""
    if len(result.instance.agents) > _MOST_PEOPLE:
        return _templates().from_string("<pre>{{ text }}</pre>").render(text=summary.headline(result))
    return _templates().get_template("report.html").render(_context(result, None))


def details(result: Outcome) -> str:
    """The explanations and charts alone, for a page that shows the bundles itself."""
    return _templates().get_template("details.html").render(_context(result, None))


def check_size(people: int) -> None:
    if people > _MOST_PEOPLE:
        raise InputError(f"A report holds at most {_MOST_PEOPLE:,} people. Write .xlsx, .csv or .json instead.")


def _context(result: Outcome, person: object) -> dict[str, Any]:
    instance, held = result.instance, division_of(result)[0]
    check_size(len(instance.agents))
    reader = None if person is None else problem_of(instance).legend.agents.find(person, "The report's person")
    everyone, legend = range(len(instance.agents)), problem_of(instance).legend
    people = [] if held is None else list(map(People(result, held).__getitem__, everyone))
    shown = {i: people[i] for i in everyone if people and reader in (None, i)}
    shades = (
        {i: [_shade(value, own.seen[i], own.seen) for value in own.seen] for i, own in shown.items()}
        if len(people) <= _NUMBERED_HEAT
        else {}
    )
    return {
        "reader": None if reader is None else legend.agent(reader),
        "headline": summary.headline(result),
        "good": result.status == "found" and not result.reason,
        # Reasons and alpha are made of other people's values.
        "reasons": summary.opening(result) if reader is None else [],
        "guarantees": summary.guarantees(result),
        "optimality": summary.optimality(result),
        "remedies": summary.remedies(result),
        "method": result.method,
        "released": result.released or {},
        "left_over": result.left_over,
        "people": people,
        "shown": shown,
        "ordinal": legend.ordinal,
        "weighted": not problem_of(instance).equal,
        "figure": legend.figure,
        "bars": {} if legend.ordinal else _bars(shown),
        "shades": shades,
        "heat": [] if shades else _heat_paths(shown),
    }


def _bars(shown: dict[int, Person]) -> dict[int, Bar]:
    """Each row is in units of that person's proportional share, so that the share marks line up."""
    rows = {}
    for i, person in shown.items():
        marks = [person.own + person.cash, person.proportional, person.maximin[1]]
        unit = max(_size([person.proportional]), Fraction(_size(marks), 8)) or 1
        rows[i] = [float(Fraction(mark) / unit) for mark in marks]
    ends = [0.0, *itertools.chain.from_iterable(rows.values())]
    low, span = min(ends), max(ends) - min(ends) or 1

    def at(value: float) -> float:
        return round((value - low) / span * 96 + 1, 2)

    return {
        i: Bar(at(min(have, 0)), round(abs(at(have) - at(0)), 2), at(share), at(maximin))
        for i, (have, share, maximin) in rows.items()
    }


def _shade(value: int | Fraction, own: int | Fraction, seen: list[int | Fraction]) -> int:
    """0 to 2: well below, below, or up to one's own lot. 3 and 4: above and well above it."""
    gap, size = value - own, _size([own]) or _size(seen) or 1
    return bisect_left((-4 * size, -size, 0, 2 * size), 8 * gap)


def _size(values: list[int | Fraction]) -> int | Fraction:
    return max(max(values), -min(values))


def _heat_paths(shown: dict[int, Person]) -> list[str]:
    """One SVG path for each shade, in runs, which keeps 200 by 200 cells small."""
    paths: list[list[str]] = [[] for _ in range(5)]
    for y, (i, person) in enumerate(shown.items()):
        x, scale = 0, [_size(person.seen)]
        for shade, run in itertools.groupby(_shade(value, person.seen[i], scale) for value in person.seen):
            width = len(list(run))
            paths[shade].append(f"M{x} {y}h{width}v1h-{width}z")
            x += width
    return ["".join(path) for path in paths]
