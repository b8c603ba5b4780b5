"""A row for each person, and columns for her first, second and third choice."""

import re
from functools import partial

from fairfill.base import InputError, fold, limits, listing, tidy
from fairfill.formats.cells.grid import NoTable
from fairfill.formats.cells.marks import BLANK, ordinal
from fairfill.formats.draft import Draft
from fairfill.formats.layouts.rule_cells import distinct, state_rule
from fairfill.formats.layouts.submissions import last_submissions
from fairfill.formats.roles.evidence import SAMPLE
from fairfill.formats.roles.frame import Frame
from fairfill.formats.roles.overrides import PER_PERSON, Overrides
from fairfill.formats.scales.block import Block
from fairfill.model.names import Names

_CHOICE = re.compile(
    r"(?:.*\b)?(?:(\w+) (?:choice|preference|pick|option)|(?:choice|preference|pref|pick|option|rank) ?#?(\d{1,2}))\b.*"
)


def choice_columns(frame: Frame) -> dict[int, int]:
    """The column of each place, if the headings name at least a first and a second."""
    places = {}
    for c, heading in enumerate(frame.header[:SAMPLE]):
        key = fold(heading)[:200]
        match = _CHOICE.fullmatch(key)
        if place := (int(match[2]) if match[2] else ordinal(match[1])) if match else ordinal(key):
            places[place] = c
    return dict(sorted(places.items())) if {1, 2} <= set(places) else {}


def read_choices(frame: Frame, draft: Draft, places: dict[int, int]) -> None:
    others = [c for c, cells in enumerate(frame.columns) if c not in places.values() and any(cells)]
    overrides = Overrides(draft.options)
    named = [c for c in others if overrides.of_column(frame, c) == "names"]
    others_by_worth = sorted(others, key=lambda c: fold(frame.header[c]).endswith(" id"))
    named += [
        c for hint in ("person", "name", "contact", None, "number") for c in others_by_worth if frame.hints[c] == hint
    ]
    if not named:
        raise InputError('the choices are not named. Add a column headed "Name".')
    labels = [tidy(cell) for cell in frame.columns[named[0]]]
    rows = [r for r in range(len(labels)) if overrides.of_row(frame, r, labels[r]) != "unused"]
    for r in sorted(set(range(len(labels))) - set(rows)):
        frame.cast_row(draft, r, "unused")
    if nameless := [r for r in rows if not labels[r]]:
        raise InputError(f"{frame.cell(nameless[0], named[0])} is empty, but its row has choices. Give it a name.")
    rows, names = (
        last_submissions(frame, rows, labels, draft) if frame.having("time") else (rows, [labels[r] for r in rows])
    )
    people = distinct(names, "person", lambda k: frame.cell(rows[k], named[0]), draft)
    picks = [(i, place, tidy(frame.columns[c][r])) for i, r in enumerate(rows) for place, c in places.items()]
    picks = [pick for pick in picks if fold(pick[2]) not in BLANK]
    spelled = {fold(text): text for _, _, text in reversed(picks)}
    items = Names(dict.fromkeys(spelled[fold(text)] for _, _, text in picks), "item")
    if not len(items):
        raise NoTable("nobody has made a choice. Fill in the columns of choices.")
    limits.check_cells(len(people), len(items))
    lines, repeats = [[""] * len(items) for _ in rows], []
    for i, place, text in picks:
        g = items.find(text, "")
        repeats += [f"{people[i]} ({text})"] * bool(lines[i][g])
        lines[i][g] = lines[i][g] or f"choice {place}"
    if repeats:
        draft.warn(f"a choice that is made twice counts at its better place: {listing(repeats)}.")
    draft.notes.append("Each row is one person's choices, and only items that somebody chose are known.")
    Block(draft, lines, lambda i, g: frame.cell(rows[i], named[0]), "").state(list(people.all), list(items.all))
    rule_hints = {
        "assigned": "assigned",
        "forbidden": "forbidden",
        "load": "load",
        "most": "load",
        "fewest": "min-load",
    }
    for c in (c for c in others if c != named[0]):
        role = overrides.of_column(frame, c) or rule_hints.get(frame.hints[c] or "", "description")
        if role in PER_PERSON:
            state_rule(
                draft, role, [frame.columns[c][r] for r in rows], people, items, partial(_cell, frame, rows, c), ""
            )
        frame.cast_column(draft, c, role)
    overrides.check_all_met()


def _cell(frame: Frame, rows: list[int], c: int, k: int) -> str:
    return frame.cell(rows[k], c)
