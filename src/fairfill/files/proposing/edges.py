"""Only a plain rectangle is evident. A line that is worked out, unlabelled, set apart or on another scale is a guess.

None of this depends on what the line is called, so it holds in any language.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fairfill.base import Array, tidy
from fairfill.files import words
from fairfill.files.cells.grid import ACROSS, DOWN
from fairfill.files.cells.numerals import rough_value
from fairfill.files.cells.stored import Numbers
from fairfill.files.frame import Frame
from fairfill.files.reading_plan import Part, Reading

_CROSSING = 30  # cells of a line that are looked at
_LONGEST = 20_000  # lines up to which one is held against all the others, unless they are parsed already
_TAIL = 3  # lines at the far edge that may be footers
_EACH = 40  # columns up to which every one is tried, and not only those at the edges
_MARKS = 10  # numbers no higher than this are marks on one scale
_LARGE = 50  # from here on a mean may be rounded to a whole number
_BUDGETS = (10, 100, 1000)


class Side(NamedTuple):
    """The rows, or the columns, that are taken as people or items so far."""

    parts: dict[int, Part]
    indices: list[int]
    numbers: Array  # [line, crossing]; NaN where there is no number
    computed: Array  # a mask of the lines that are formulas over others
    gaps: Array  # a mask of the lines after a blank one
    usual: str  # "person" or "item"


def doubt(frame: Frame, reading: Reading) -> None:
    """Changes the reading in place."""
    usual = "item" if reading.layout == "items" else "person"
    for _ in range(2):  # a column of totals hides a row of totals, and the other way round
        for across in False, True:
            rows = [r for r in range(len(frame.numbers)) if r not in reading.rows or reading.rows[r].role == usual]
            columns = reading.having("person", "item", "values")
            if rows and columns:
                _examine(_columns(frame, reading, rows, columns) if across else _rows(frame, reading, rows, columns))
    for parts, rival in (reading.rows, usual), (reading.columns, "person" if usual == "item" else "item"):
        for k, part in parts.items():
            if part.basis == "evident" and part.role == "total":
                parts[k] = replace(
                    part, basis="guessed", doubt="it seems to be worked out from the others", rival=rival
                )
            elif (
                part.basis == "evident" and part.role == "description" and not part.heading and parts is reading.columns
            ):
                parts[k] = replace(part, basis="guessed", doubt="it has no heading", rival="unused")
    reading.rows = {r: part for r, part in reading.rows.items() if part.role != usual or part.basis != "evident"}


def doubt_a_spare_room(frame: Frame, reading: Reading) -> None:
    """With a rent and more rooms than people, the last may be what each can pay."""
    down, labels = reading.layout == "items", frame.columns[reading.having("names")[0]]
    usual, across = ("item", "person") if down else ("person", "item")
    rows = [r for r in range(len(labels)) if r not in reading.rows or reading.rows[r].role == usual]
    columns = reading.having(across)
    parts, rooms, people = (reading.rows, rows, columns) if down else (reading.columns, columns, rows)
    if not 1 < len(people) < len(rooms) or any(part.role == "budget" for part in parts.values()):
        return
    last = parts.get(rooms[-1]) or Part(f"row {frame.numbers[rooms[-1]] + 1}", tidy(labels[rooms[-1]]), "item")
    table = np.array([_numbers(frame.columns[c], rows) for c in columns])
    totals = np.nansum((table if down else table.T)[:, :-1], axis=1)
    complete = len(rooms) == len(people) + 1 and bool(np.allclose(totals, totals[0]))  # each has split the rent
    role, rival = ("budget", "item") if complete or words.mentions("cap", last.heading) else ("item", "budget")
    if last.basis != "stated":
        why = "it stands last, among more rooms than people"
        parts[rooms[-1]] = replace(last, role=role, basis="guessed", doubt=why, rival=rival)


def doubt_what_has_no_seats(frame: Frame, reading: Reading) -> None:
    """A row of seats that leaves out just the doubtful columns shows that those are no items."""
    for r in (r for r, part in reading.rows.items() if part.role == "copies"):
        unseated = [c for c in reading.having("item") if not frame.columns[c][r].strip()]
        if all(reading.columns[c].basis == "guessed" for c in unseated) and unseated != reading.having("item"):
            for c in unseated:
                why = f"{reading.rows[r].place} gives it no number"
                reading.columns[c] = replace(reading.columns[c], role="description", doubt=why, rival="load")


def _numbers(cells: Sequence[str], rows: Sequence[int]) -> Array:
    if isinstance(cells, Numbers):
        return np.asarray(cells.array[np.array(rows)], float)
    values = {cell: rough_value(cell) for cell in {cells[r] for r in rows}}
    return np.array([values[cells[r]] for r in rows])


def _rows(frame: Frame, reading: Reading, rows: list[int], columns: list[int]) -> Side:
    labels, usual = frame.columns[reading.having("names")[0]], "item" if reading.layout == "items" else "person"
    crossing = columns[:_CROSSING]
    if len(rows) > _LONGEST and not isinstance(frame.columns[crossing[0]], Numbers):
        crossing = crossing[:3]
    computed = np.zeros(len(rows), bool)
    if formulas := frame.grid.formulas:
        over = [sum(formulas.get((frame.numbers[r], c), 0) & DOWN > 0 for c in crossing) for r in rows]
        computed = 2 * np.array(over) > len(crossing)
    for k in {0, *range(len(rows))[-_TAIL - 1 :], *np.flatnonzero(computed).tolist()}:
        reading.rows.setdefault(rows[k], Part(f"row {frame.numbers[rows[k]] + 1}", tidy(labels[rows[k]]), usual))
    sheet_rows = np.asarray(frame.numbers)
    gaps = np.diff(np.append(0, np.cumsum(np.diff(sheet_rows) > 1))[rows], prepend=0) > 0
    gaps[0] = False
    return Side(
        reading.rows, rows, np.array([_numbers(frame.columns[c], rows) for c in crossing]).T, computed, gaps, usual
    )


def _columns(frame: Frame, reading: Reading, rows: list[int], columns: list[int]) -> Side:
    columns, crossing = [c for c in columns if reading.columns[c].role != "values"], rows[:_CROSSING]
    formulas, empty = frame.grid.formulas or {}, [c not in reading.columns for c in range(len(frame.columns))]
    over = [
        sum(formulas.get((frame.numbers[r], c), 0) & ACROSS > 0 for r in crossing) if formulas else 0 for c in columns
    ]
    numbers = np.array([_numbers(frame.columns[c], crossing) for c in columns]).reshape(len(columns), len(crossing))
    gaps = np.array([k > 0 and any(empty[columns[k - 1] : c]) for k, c in enumerate(columns)], bool)
    usual = "person" if reading.layout == "items" else "item"
    return Side(reading.columns, columns, numbers, 2 * np.array(over) > len(crossing), gaps, usual)


def _examine(side: Side) -> None:
    count, below_a_footer = len(side.indices), False
    if count < 3:
        return
    tail = range(max(count - _TAIL, 2), count)
    inner = range(count) if count <= _EACH and side.indices[0] in side.parts and side.indices[1] in side.parts else [0]
    computed = side.computed if 2 * side.computed.sum() < count else np.zeros(count, bool)
    body = np.flatnonzero(~computed)
    for k in sorted({*inner, *tail, *np.flatnonzero(computed).tolist()}):
        part = side.parts.get(side.indices[k])
        if part is None or part.basis == "stated":
            continue
        line, others = side.numbers[k], side.numbers[body[body < k] if k in tail else body[body != k]]
        named = side.usual == "person" and words.names_a_person(part.heading)
        if why := "it is a formula over the others" if computed[k] else _worked_out(line, others, named):
            role = side.usual if _fills_a_budget(line) or (named and computed[k]) else "total"
            below_a_footer |= role == "total" and k in tail
            body = body[body != k] if role == "total" else body
        elif k in tail and (why := _out_of_place(side, k, others, below_a_footer)):
            role = side.usual if named else _role_at_the_edge(side, line, others, below_a_footer)
            body = body[body != k] if role != side.usual else body
        elif not part.heading and not np.isnan(line).all():
            role, why = ("unused", "it has no label") if k == count - 1 else (side.usual, "")
        if why:
            rival = (
                side.usual if role != side.usual else "copies" if _counts(line) and side.usual == "person" else "unused"
            )
            side.parts[side.indices[k]] = replace(part, role=role, basis="guessed", doubt=why, rival=rival)


def _worked_out(line: Array, others: Array, named: bool) -> str:
    if _TAIL < (end := len(np.trim_zeros(~np.isnan(line), "b"))) >= len(line) - _TAIL:  # it stops short of a footer
        line, others = line[:end], others[:, :end]
    if len(others) < 2 or np.isnan(line).any() or len(line) < 2 or not line.any():
        return ""
    filled, zeroed = ~np.isnan(others), np.nan_to_num(others)
    if (zeroed == line).all(axis=1).any():  # people who agree
        return ""
    total, small = zeroed.sum(axis=0), np.abs(line).mean() < _LARGE
    chance = small and len(line) * (len(others) - 1) < 6  # a few small numbers add up easily
    if np.allclose(line, total, rtol=1e-9, atol=0.005) and not chance:
        return "it is the sum of the others"
    rounding = 0.051 if small or len(line) < 3 else 0.5
    for size in (len(others), np.maximum(filled.sum(axis=0), 1)):
        if np.allclose(line, total / size, rtol=1e-9, atol=rounding) and not (
            small and not (line % 1).any() and (chance or named)
        ):
            return "it is the average of the others"
    counts = [filled.sum(axis=0), *((zeroed >= level).sum(axis=0) for level in (1e-9, 2, 3)), (zeroed == 1).sum(axis=0)]
    telling = not named and len(line) > 3 and len(others) > 2
    return (
        "it counts the others"
        if (telling and any((line == each).all() and each.std() for each in counts))
        or (telling and (line == len(others)).all() and zeroed.max() < len(others))
        else ""
    )


def _fills_a_budget(line: Array) -> bool:
    """One item may take half of everybody's 100 points, and so equal all the others."""
    return bool((line == line[0]).all() and 2 * line[0] in _BUDGETS)


def _counts(line: Array) -> bool:
    return bool((line > 0).all() and not (line % 1).any())


def _on_another_scale(line: Array, others: Array) -> bool:
    top, numbers = np.nanmax(np.abs(others), initial=0), line[~np.isnan(line)]
    return bool(len(numbers) > 1 and len(others) > 2 and 0 < top <= _MARKS < np.median(numbers) and numbers.min() > top)


def _out_of_place(side: Side, k: int, others: Array, below_a_footer: bool) -> str:
    if below_a_footer:
        return "it stands beyond a total"
    if _on_another_scale(side.numbers[k], others):
        return "it is on another scale than the others"
    after = np.flatnonzero(side.gaps)
    return (
        "it stands apart at the edge"
        if len(after) == 1 and len(side.indices) - _TAIL <= after[0] <= k and after[0] > 2
        else ""
    )


def _role_at_the_edge(side: Side, line: Array, others: Array, below_a_footer: bool) -> str:
    if side.usual == "person" and _counts(line):
        return "copies"
    sparse = 2 * np.isnan(line).sum() > len(line) and 4 * np.isnan(others).sum() < others.size
    return "unused" if below_a_footer or sparse or side.usual == "person" else side.usual
