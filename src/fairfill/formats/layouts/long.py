"""A table with one row for each (person, item): survey exports, bids, and plain lists."""

import re
from collections.abc import Iterable

import numpy as np

from fairfill.base import InputError, fold, quote, tidy
from fairfill.formats.cells.marks import NO, YES, is_entry
from fairfill.formats.draft import Draft
from fairfill.formats.layouts.rule_cells import state_rule
from fairfill.formats.roles import headings
from fairfill.formats.roles.frame import Frame
from fairfill.formats.roles.overrides import PER_ITEM, PER_PERSON, Overrides
from fairfill.formats.scales.entries import Entries
from fairfill.model import Pairs
from fairfill.model.names import Names


def long_columns(frame: Frame, draft: Draft) -> tuple[int, int, int | None] | None:
    """The person, item and value columns, if the table is in long form."""
    layout = draft.options.layout
    people, items = frame.having("person") or frame.having("name"), frame.having("item") or frame.having("description")
    overrides = Overrides(draft.options)
    usable = [c for c, cells in enumerate(frame.columns) if any(cells) and overrides.of_column(frame, c) is None]
    if layout == "long" and not (people and items):
        if len(usable) < 2:
            raise InputError("--layout long needs columns for person, item and value.")
        return usable[0], usable[1], usable[2] if len(usable) > 2 else None
    if layout not in (None, "long") or not people or not items or not any(frame.columns[people[0]]):
        return None
    person, item = people[0], items[0]
    unknown = [
        c for c in usable if frame.hints[c] is None and any(is_entry(x, draft) for x in frame.columns[c][:50] if x)
    ]
    values = [c for c in frame.having("appraisal") if c in usable] or unknown
    repeats = len(set(frame.columns[item])) < len(frame.numbers) or bool(
        unknown and re.search(r"(?i)choice|order|priority", frame.header[unknown[0]])
    )
    if layout is None and (len(unknown) > 1 or (not repeats and (unknown or "" in frame.columns[person][:-1]))):
        return None  # items in rows, beside a column that says who has them
    if len(values) > 1 and (stated := [c for c in values if not headings.states_a_fact(frame.header[c])]):
        values = stated
    if len(values) > 1:
        raise InputError(
            f"{frame.column(values[0])} and {frame.column(values[1])} both hold values. Skip one with --ignore."
        )
    return person, item, values[0] if values else None


def _indexed(frame: Frame, c: int, rows: list[int], noun: str) -> tuple[Names, list[int]]:
    """The names in a column, each under its first spelling, and the index of the name in each row."""
    cells, names, by_key, index = frame.columns[c], list[str](), dict[str, int](), dict[str, int]()
    for cell in dict.fromkeys(cells[r] for r in rows):
        if not (key := fold(cell)):
            r = next(r for r in rows if cells[r] == cell)
            raise InputError(f"{frame.cell(r, c)} is empty. Name the {noun} there, or remove the row.")
        if key not in by_key:
            if (twin := by_key.get(key.rstrip(".,;:"), by_key.get(f"{key}."))) is not None:
                raise InputError(
                    f"{frame.column(c)} has both {quote(names[twin])} and {quote(cell)}. Spell them one way."
                )
            by_key[key] = len(names)
            names.append(tidy(cell))
        index[cell] = by_key[key]
    return Names(names, noun), [index[cells[r]] for r in rows]


def read_long(frame: Frame, draft: Draft, person: int, item: int, value: int | None, lift: bool = False) -> None:
    def is_remark(r: int) -> bool:
        first, second = frame.columns[person][r].strip(), frame.columns[item][r].strip()
        if first and second:
            return False
        valued = value is not None and frame.columns[value][r].strip()
        return headings.hint(first or second) == "total" or not valued

    skipped = {r for r in range(len(frame.numbers)) if is_remark(r)}
    rows = [r for r in range(len(frame.numbers)) if r not in skipped]
    if not rows:
        raise InputError("no row names both a person and an item. Fill in both columns.")
    (people, who), (items, what) = _indexed(frame, person, rows, "person"), _indexed(frame, item, rows, "item")
    cells = ["yes"] * len(rows) if value is None else [frame.columns[value][r] for r in rows]
    listed = Pairs(len(people), len(items), np.array(who), np.array(what))
    order = np.argsort(listed.keys, kind="stable")
    repeats = np.flatnonzero(np.diff(listed.keys[order]) == 0)
    for first, again in zip(order[repeats].tolist(), order[repeats + 1].tolist(), strict=True):
        if fold(cells[first]) != fold(cells[again]):
            raise InputError(
                f"rows {frame.numbers[rows[first]] + 1} and {frame.numbers[rows[again]] + 1} both give "
                f"{quote(people[who[first]])} a value for {quote(items[what[first]])}. Keep one."
            )
    once = np.sort(np.delete(order, repeats))

    def place(k: int) -> str:
        return (
            f"{frame.cell(rows[once[k]], item if value is None else value)} "
            f"({people[who[once[k]]]}, {items[what[once[k]]]})"
        )

    draft.notes.append("Each row is one person's view of one item.")
    draft.topic = draft.topic or headings.topic(frame.header[item]) or headings.topic(frame.header[person])
    draft.context += [frame.header[c] for c in (item, value) if c is not None]
    entries = Entries(draft, listed.where(once), [cells[k] for k in once.tolist()], place, frame.grid.separator)
    entries.state(list(people.all), list(items.all), lift)
    overrides = Overrides(draft.options)
    for c in (c for c, cells in enumerate(frame.columns) if c not in (person, item, value) and any(cells)):
        role = overrides.of_column(frame, c) or _RULES.get(frame.hints[c] or "", "description")
        if role in ("assigned", "forbidden"):
            marks = [(r, i, g) for r, i, g in zip(rows, who, what, strict=True) if frame.columns[c][r]]
            _state_marks(frame, draft, c, PER_ITEM[role], marks, people, items)
        elif role in PER_ITEM:
            _state_once(frame, draft, c, role, items, zip(rows, what, strict=True))
        elif role in PER_PERSON:
            _state_once(frame, draft, c, role, people, zip(rows, who, strict=True))
        frame.cast_column(draft, c, role)
    for r in sorted(skipped):
        frame.cast_row(draft, r, "unused")
    overrides.check_all_met()


_RULES = {hint: hint for hint in ("assigned", "forbidden", "copies", "load", "divisible", "set", "slot", "clashes")}
_RULES |= {"weight": "share", "most": "load", "fewest": "min-load"}


def _state_marks(
    frame: Frame, draft: Draft, c: int, key: str, marks: list[tuple[int, int, int]], people: Names, items: Names
) -> None:
    """A tick means the row's own person; otherwise the cell names somebody."""
    pairs: dict[tuple[int, int], None] = {}
    for r, i, g in marks:
        mark = fold(cell := frame.columns[c][r])
        if mark in YES | {"1", key, fold(frame.header[c])}:
            pairs[i, g] = None
        elif mark not in NO | headings.NOBODY | {"0"}:
            pairs[people.find(tidy(cell), frame.cell(r, c)), g] = None
    for i, g in pairs:
        draft.add(key, people[i], items[g])


def _state_once(
    frame: Frame, draft: Draft, c: int, role: str, subjects: Names, rows: Iterable[tuple[int, int]]
) -> None:
    """A fact about a person or an item may be repeated on each of its rows."""
    cells, origin = [""] * len(subjects), dict[int, int]()
    for r, k in rows:
        if cell := frame.columns[c][r].strip():
            if cells[k] not in ("", cell):
                raise InputError(
                    f"{frame.cell(origin[k], c)} and {frame.cell(r, c)} disagree about {quote(subjects[k])}. Keep one."
                )
            cells[k], origin[k] = cell, r
    state_rule(draft, role, cells, subjects, subjects, lambda k: frame.cell(origin.get(k, 0), c), frame.grid.separator)
