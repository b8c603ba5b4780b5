"""When a sheet is refused: whole readings that do work, each tried before it is offered, and the likeliest first."""

from __future__ import annotations

import re
import time
from collections.abc import Callable, Iterator

import numpy as np

from fairfill.base import InputError, count, exact, listing, quote
from fairfill.files.cells.marks import is_entry
from fairfill.files.cells.numerals import numeral
from fairfill.files.draft import Alternative, Draft, Unreadable
from fairfill.files.reading_plan import LAYOUTS
from fairfill.files.source import Source
from fairfill.files.tabular.cells import answer_cells
from fairfill.model import Pairs
from fairfill.model.document import Document
from fairfill.model.notes import Setting

_SECONDS, _BYTES = 1.5, 300_000  # each reading is tried in full, so a large file gets none
_OFFERED, _NAMED = 3, 4
_CHOICES = {"decimal": (".", ","), "dates": ("day-first", "month-first")}


def offering(
    error: InputError, fetched: Source, draft: Draft, attempt: Callable[[Source, Draft], object]
) -> InputError:
    """The refusal, with the readings that would end it."""
    if len(fetched.data) > _BYTES or not draft.top:
        return error
    found: dict[str, tuple[tuple[float, ...], Alternative]] = {}
    deadline = time.monotonic() + _SECONDS
    for settings in _candidates(error, draft):
        trial = Draft(draft.options.stating(settings))
        try:
            attempt(fetched, trial) if time.monotonic() < deadline else None
        except InputError:
            continue
        if len(trial.document.people) > 1 and not trial.unvalued and not _is_absurd(trial):
            text = pictured(trial.document)
            found.setdefault(text, (_merit(trial), Alternative(settings, text)))
    readings = [reading for _, reading in sorted(found.values(), key=lambda each: each[0], reverse=True)][:_OFFERED]
    if not readings:
        return error
    return Unreadable(str(error), error.option if isinstance(error, Unreadable) else "", readings)


def _candidates(error: InputError, draft: Draft) -> Iterator[tuple[Setting, ...]]:
    option, reading = error.option if isinstance(error, Unreadable) else "", draft.reading
    if option in _CHOICES:
        yield from ((Setting(option, value),) for value in _CHOICES[option])
        return
    parts = [part for part in (reading.parts if reading else ()) if part.basis != "stated" and part.role != "names"]
    blamed = [p for p in parts if f"{p.place} " in str(error) or (p.heading and p.heading in str(error))]
    guessed = [part for part in parts if part.basis == "guessed" and part.rival]
    yield from ((Setting("role", f"{part.place}={part.rival}"),) for part in guessed)
    for part in blamed:
        yield from (
            (Setting("role", f"{part.place}={role}"),)
            for role in ("description", "person", "item")
            if role != part.role
        )
    for row in dict.fromkeys(re.findall(r"\b(?:cell [A-Z]+|row )(\d+)", str(error))[:_OFFERED]):
        yield from ((Setting("role", f"row {row}={role}"),) for role in ("share", "already-had", "copies", "unused"))
    if len(blamed) > 1:
        yield tuple(Setting("role", f"{part.place}=description") for part in blamed)
    if not draft.options.layout:
        yield from ((Setting("layout", layout),) for layout in LAYOUTS if not reading or layout != reading.layout)


def _is_absurd(trial: Draft) -> bool:
    """Choices that are all marks; or a list of pairs in which no name comes again, or whose people are values."""
    if trial.reading is not None and trial.reading.layout == "choices":
        return all(is_entry(str(item), trial) and not numeral(str(item)) for item in trial.document.items)
    if trial.reading is None or trial.reading.layout != "long":
        return False
    document, idle = trial.document, trial.reading.having("description", "unused")
    one_row_each = int(document.answers.said.sum()) == len(document.people) == len(document.items)
    return one_row_each or (_numbered(document) and bool(idle))


def _numbered(document: Document) -> bool:
    return all(numeral(str(name)) for name in document.people)


def _merit(trial: Draft) -> tuple[float, ...]:
    """People with names, then few doubts, and then many cells that say something."""
    answers = trial.document.answers
    said = len(answers.cells) if answers.listed is not None else int(answers.said.sum())
    doubts = sum(note.kind in ("guess", "warning") for note in trial.notes)
    return not _numbered(trial.document), -doubts, said, len(trial.document.facts)


def pictured(document: Document) -> str:
    """People, items and a sample value."""
    people, items = (list(map(str, names)) for names in (document.people, document.items))
    text = f"{count(len(people), 'person', 'people')} ({listing(people, _NAMED)})"
    text += f" and {count(len(items), 'item')} ({listing(items, _NAMED)})"
    first = np.argwhere(document.answers.said)[:1]
    for (i, g), cell in zip(
        first.tolist(), answer_cells(document, document.answers, Pairs(len(people), len(items), *first.T)), strict=True
    ):
        verb = "ranks" if document.scale == "ranks" else "gives"
        text += f", where {people[i]} {verb} {items[g]} {cell if isinstance(cell, str) else exact.for_people(cell)}"
    rules = [fact.heading for fact in document.facts if fact.role != "description"]
    return text + f", and {listing(map(quote, rules))} to go by" * bool(rules)
