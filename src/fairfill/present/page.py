"""The report as HTML: one file with no scripts and nothing to fetch. The template escapes all text."""

from __future__ import annotations

import base64
import itertools
from bisect import bisect_left
from fractions import Fraction
from functools import cache
from typing import TYPE_CHECKING, Any, NamedTuple

from fairfill.base import InputError
from fairfill.model import problem_of
from fairfill.model.outcome import Outcome
from fairfill.present import summary
from fairfill.present.cover import Cover
from fairfill.present.inputs import value_tables
from fairfill.present.people import Person
from fairfill.present.record import Record, record
from fairfill.present.remedies import remedies

if TYPE_CHECKING:
    from jinja2 import Environment

_MOST_PEOPLE = 1000
_MOST_SIGNERS = 30  # a larger group does not sign one paper
_TITLES = {
    "estate": "Division of the estate",
    "chores": "Who does which chores",
    "places": "Who has which place",
    "reviews": "Who reviews what",
    "rent": "Rooms and rents",
    "rota": "The rota",
}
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

    loader = PackageLoader("fairfill.present")
    return Environment(loader=loader, autoescape=True, trim_blocks=True, lstrip_blocks=True, undefined=StrictUndefined)


def document(result: Outcome, cover: Cover | None = None, proof: bytes | None = None) -> str:
    """The whole report, with only what its cover allows. `proof` is a zip file to offer, which has all the values."""
    context = _context(result, cover or Cover()) | {"proof": proof and base64.b64encode(proof).decode()}
    return _templates().get_template("document.html").render(context, signed=True)


def fragment(result: Outcome) -> str:
    """The report for embedding in a notebook."""
    if len(result.instance.agents) > _MOST_PEOPLE:
        return _templates().from_string("<pre>{{ text }}</pre>").render(text=summary.headline(result))
    return _templates().get_template("report.html").render(_context(result, Cover()), signed=False, proof=None)


def charts(result: Outcome, made: Record) -> str:
    """The charts alone, for a page that shows the lots itself."""
    return _templates().get_template("charts.html").render(_charts(result, made))


def overview(made: Record) -> str:
    """The task's own charts and tables, likewise."""
    return _templates().from_string('{% from "view.html" import whole %}{{ whole(view) }}').render(view=made.view)


def check_size(people: int) -> None:
    if people > _MOST_PEOPLE:
        raise InputError(f"A report holds at most {_MOST_PEOPLE:,} people. Write .xlsx, .csv or .json instead.")


def _context(result: Outcome, cover: Cover) -> dict[str, Any]:
    check_size(len(result.instance.agents))
    made, legend = record(result, cover), problem_of(result.instance).legend
    signers = [lot.person for lot in made.lots if made.cover.person in (None, lot.person)]
    readers = [i for i in range(len(legend.agents)) if made.cover.person in (None, legend.agent(i))]
    return _charts(result, made) | {
        "record": made,
        "cover": made.cover,
        "view": made.view,
        "title": (
            title := made.cover.title or _TITLES.get("rota" if result.schedule else made.view.task, "The division")
        ),
        "running_title": "".join(f"\\{ord(letter):x} " for letter in title),  # escaped for CSS
        "seed": result.seed,
        "good": result.status == "found" and not ((result.reason or made.view.troubled) and cover.person is None),
        "optimality": summary.optimality(result) if cover.person is None else None,
        "remedies": remedies(result) if cover.full else [],
        "method": result.method if cover.person is None else None,
        "signers": signers if len(signers) <= _MOST_SIGNERS and not (made.view.by_item or result.schedule) else [],
        "tables": value_tables(result.instance, readers * cover.values),
    }


def _charts(result: Outcome, made: Record) -> dict[str, Any]:
    """Only a full report has them, since a view of another's lot includes that person's money."""
    problem, shown = problem_of(result.instance), made.people if made.cover.full else {}
    numbered = shown if len(shown) <= _NUMBERED_HEAT else {}
    shades = {i: [_shade(value, own.seen[i], own.seen) for value in own.seen] for i, own in numbered.items()}
    return {
        "people": list(shown.values()),
        "shown": shown,
        "ordinal": problem.legend.ordinal,
        "weighted": not problem.equal,
        "figure": problem.legend.figure,
        "bars": {} if problem.legend.ordinal else _bars(shown),
        "shades": shades,
        "heat": [] if shades else _heat_paths(shown),
    }


def _bars(shown: dict[int, Person]) -> dict[int, Bar]:
    """Each row is in units of that person's proportional share, so that the share marks line up."""
    rows = {}
    for i, person in shown.items():
        marks = [person.own + person.cash, person.proportional, person.maximin[1] if person.maximin else 0]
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
