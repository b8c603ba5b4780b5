"""A table with items down and people across, or the other way round."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fairfill.base import InputError, fold, listing, quote, tidy
from fairfill.files import words
from fairfill.files.cells.grid import NoTable, address, letters
from fairfill.files.cells.numerals import rough_value
from fairfill.files.cells.stored import Numbers, blanks
from fairfill.files.draft import Draft, Unreadable
from fairfill.files.frame import Frame
from fairfill.files.layouts.naming import distinct, joined, named_rows
from fairfill.files.reading_plan import Part, Reading
from fairfill.files.roles import IDLE, ROLES
from fairfill.files.roles.facts import Facts, RawFact
from fairfill.files.scales import scoring
from fairfill.files.scales.block import Block, transposed
from fairfill.model.document import Answers
from fairfill.model.names import Names
from fairfill.model.notes import Setting

_SHIFT = 4  # a pushed-along value is within this factor of its row, and what took its place is not
_IDS = ("person-id", "item-id")
_QUESTIONS = 200  # headings that are read for a word on which way is better


def read_wide(frame: Frame, reading: Reading, draft: Draft) -> Facts:
    items_down = reading.layout == "items"
    rows, down = named_rows(frame, reading, draft, "item" if items_down else "person")
    if not len(rows):
        raise NoTable("the table has a header but no rows of values. Add a row for each item.")
    columns = reading.having("person" if items_down else "item")
    headings = [reading.columns[c].heading for c in columns]
    across = distinct(
        headings, "person" if items_down else "item", lambda k: f"cell {address(frame.top, columns[k])}", draft
    )
    own = [_kept(frame.columns[c], rows) for c in columns]
    valued = any(map(any, own))
    if items_down and (not valued or reading.having("values")):
        across = _those_who_share(frame, reading, across, draft)
    elif not columns:
        raise NoTable("found no values. The table needs a column of numbers, ranks or ticks for each item.")
    for name in draft.options.people if items_down else ():
        across.find(name, "--people")
    facts = Facts(draft, *((across, down) if items_down else (down, across)), frame.grid.separator)
    draft.context += [frame.header[c] for c in reading.having("names", "values")]
    draft.context += {
        frame.header[c].replace(name, "") for c, name in zip(columns[:_QUESTIONS], headings, strict=False)
    }
    with draft.going_on():
        _check_shifted_rows(frame, reading, rows, columns)
        if items_down and (not valued or reading.having("values")):
            _state_shared(frame, reading, rows, facts, valued)
        else:
            _state_own(frame, rows, columns, own, facts, items_down)
    facts.listed += facts_in_columns(frame, reading, rows, down)
    for c in reading.having("section")[:1]:
        courses = _kept(joined(frame, reading.having("names")), rows)
        facts.listed.append(RawFact(replace(reading.columns[c], role="course", heading="Course"), down, courses, str))
    homes = {fold(heading): c for heading, c in zip(headings, columns, strict=True)}
    for r, part in reading.rows.items():
        if ROLES[part.role].about:
            facts.listed.append(_fact_in_row(frame, r, part, across, homes))
        if part.role == "item" and part.basis == "stated":
            draft.whole.add(part.heading)
    return facts


def _kept(cells: Sequence[str], rows: Sequence[int]) -> Sequence[str]:
    if len(rows) == len(cells):
        return cells
    return Numbers(cells.array[rows]) if isinstance(cells, Numbers) else [cells[r] for r in rows]


def facts_in_columns(frame: Frame, reading: Reading, rows: Sequence[int], subjects: Names) -> list[RawFact]:
    def fact(c: int) -> RawFact:
        part = reading.columns[c]
        part = replace(part, role="description") if part.role in _IDS else part  # for lists, and for joining tables
        return RawFact(part, subjects, _kept(frame.columns[c], rows), lambda k: frame.cell(rows[k], c))

    return [fact(c) for c, part in sorted(reading.columns.items()) if ROLES[part.role].about or part.role in _IDS]


def _fact_in_row(frame: Frame, r: int, part: Part, subjects: Names, homes: dict[str, int]) -> RawFact:
    columns = [homes.get(fold(name)) for name in subjects.all] if len(homes) != len(subjects) else list(homes.values())
    if part.role not in IDLE and None in columns:
        raise InputError(
            f"{part} needs a cell for each person. Give each of them a column, which may hold nothing else."
        )
    cells = ["" if c is None else frame.columns[c][r] for c in columns]
    return RawFact(part, subjects, cells, lambda k: frame.cell(r, columns[k] or 0))


def _those_who_share(frame: Frame, reading: Reading, headed: Names, draft: Draft) -> Names:
    roll = [tidy(cell) for c in reading.having("roll") for cell in frame.columns[c] if cell.strip()]
    if names := list(draft.options.people) or list(headed.all) or roll or draft.roll:
        in_columns = [name for name in headed.all if fold(name) in map(fold, names)]
        return Names(in_columns + [name for name in names if headed.get(name) is None], "person")
    if shared := reading.having("values"):
        found = f"{frame.column(shared[0])} gives values"
    elif reading.having("date") or frame.hints[reading.having("names")[0]] in ("item", "description"):
        found = "there are items but no values"
    else:
        raise NoTable("found no values. The table needs a column of numbers, ranks or ticks for each person.")
    raise (Unreadable if shared else NoPeople)(
        f"{found}, and no people are named. Add --people Ana,Ben, or their list with --with.", "people"
    )


class NoPeople(Unreadable, NoTable):
    """A bare list, which beside another sheet is not the one that is meant."""


def _is_a_price(frame: Frame, c: int) -> bool:
    return frame.hints[c] == "appraisal" and "point" not in fold(frame.header[c])


def _take_as_duties(draft: Draft, doubted: bool) -> None:
    """Dated items that nobody has valued or priced. With a column of numbers, its direction is doubted instead."""
    if draft.options.values:
        return
    draft.task = "chores"
    if doubted and not draft.options.chores:
        text = "The items are taken as duties, since they have dates and nobody has valued them."
        draft.guess(text, Setting("chores"), "they are wanted", Setting("values"), of_values=True)


def _state_shared(frame: Frame, reading: Reading, rows: Sequence[int], facts: Facts, valued: bool) -> None:
    draft, people, items = facts.draft, list(facts.people.all), list(facts.items.all)
    document, shared = draft.document, reading.having("values")
    if reading.having("date") and not draft.task and not (shared and _is_a_price(frame, shared[0])):
        _take_as_duties(draft, doubted=not shared)
    if not shared:
        scoring.state_answers(draft, people, items, Answers.none(len(people), len(items)), "numbers")
        document.stand_in = "one"
        document.chores = not draft.options.values and (draft.options.chores or draft.task == "chores")
        if document.chores:
            return draft.note("The sheet has no costs, so every duty counts the same.", of_values=True)
        return draft.warn("the sheet has no values, so every item is taken to be worth 1 to everyone.", of_values=True)
    if valued or len(shared) > 1:
        raise InputError(
            f"{frame.column(shared[0])} is to give everyone's values, but other columns give some too. "
            "Skip those with --ignore."
        )
    c, cells = shared[0], _kept(frame.columns[shared[0]], rows)
    draft.note(f"Everyone has the values in {frame.column(c)}.", of_values=True)
    facts.listed.append(RawFact(replace(reading.columns[c], role="appraisal"), facts.items, cells, str, shared=True))
    Block(draft, [cells] * len(people), lambda _, g: f"{frame.cell(rows[g], c)} ({items[g]})", facts.separator).state(
        people, items
    )
    if document.scale == "numbers":  # the column itself stands in, for these people and for any who join
        document.answers, document.stand_in = Answers.none(len(people), len(items)), "appraisal"
    return _warn_of_blanks([cells], facts.items, draft)


def _state_own(
    frame: Frame, rows: Sequence[int], columns: list[int], own: list[Sequence[str]], facts: Facts, items_down: bool
) -> None:
    draft, people, items = facts.draft, facts.people, facts.items

    def place(i: int, g: int) -> str:
        r, k = (g, i) if items_down else (i, g)
        return f"{frame.cell(rows[r], columns[k])} ({people[i]}, {items[g]})"

    Block(draft, own if items_down else transposed(own), place, facts.separator).state(
        list(people.all), list(items.all)
    )
    if items_down and (silent := [name for name, cells in zip(people.all, own, strict=True) if not any(cells)]):
        draft.warn(f"{listing(silent)} gave no values.", "If that is not a person, use --ignore.", of_values=True)
    _warn_of_blanks(own, items if items_down else people, draft)


def _warn_of_blanks(columns: list[Sequence[str]], down: Names, draft: Draft) -> None:
    unvalued = np.ones(len(down), bool)
    for cells in columns:
        unvalued &= unvalued.any() and blanks(cells)
    if unvalued.any() and draft.document.scale not in ("ticks", "ranks") and not draft.document.approving:
        names = listing(map(quote, down.pick(np.flatnonzero(unvalued))))
        draft.warn(f"no values are given for {names}.", "If one is only a heading, use --ignore.", of_values=True)


def _check_shifted_rows(frame: Frame, reading: Reading, rows: Sequence[int], columns: list[int]) -> None:
    """An unquoted comma pushes the last value of a row into a column that would be skipped."""
    beyond = max(columns, default=-2) + 1
    part = reading.columns.get(beyond)
    if frame.grid.separator != "," or not part or part.role != "description" or part.basis == "stated":
        return
    cells, width = frame.columns[beyond], len(frame.grid.rows[frame.top])
    pushed = [] if isinstance(cells, Numbers) else [r for r in rows if cells[r].strip().isdigit()]
    out_of_place = len(pushed) <= max(len(rows) // 3, 1) and not words.states_a_fact(part.heading)
    for r in pushed if len(pushed) < len(rows) else ():
        row = np.abs([rough_value(frame.columns[c][r]) for c in (*columns, beyond)])
        near = (row <= np.median(row) * _SHIFT) & (row * _SHIFT >= np.median(row))
        too_long = frame.numbers[r] < len(frame.grid.rows) and len(frame.grid.rows[frame.numbers[r]]) > width
        if too_long or (out_of_place and near[-1] and not near.all()):
            raise InputError(
                f"row {frame.numbers[r] + 1} ({quote(frame.columns[0][r])}) seems to have "
                "more cells than the header. Put quotes round a cell with a comma in it, or confirm the column "
                f'with --role "column {letters(beyond)}=description".'
            )
