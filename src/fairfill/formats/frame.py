"""Find the table in a sheet: its header, and the rows under it."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass

from fairfill.base import limits, listing, quote, tidy
from fairfill.formats import headings
from fairfill.formats.cells import is_entry
from fairfill.formats.draft import Draft
from fairfill.formats.grid import Grid, NoTable, address, letters

_LABELS = ("item", "person", "people", "name", "description", "time")


@dataclass
class Frame:
    grid: Grid
    top: int  # the header's row
    header: list[str]
    roles: list[str | None]
    numbers: Sequence[int]  # of the rows below that hold anything
    columns: Sequence[Sequence[str]]  # their cells

    @property
    def labelled(self) -> bool:
        return any(role in _LABELS for role in self.roles)

    def having(self, *roles: str) -> list[int]:
        return [c for c, role in enumerate(self.roles) if role in roles]

    def cell(self, r: int, c: int) -> str:
        return f"cell {address(self.numbers[r], c)}"

    def column(self, c: int) -> str:
        return f"column {letters(c)}" + (f" ({quote(self.header[c])})" if self.header[c] else "")

    def note_skipped(self, draft: Draft, rows: list[int], columns: list[int]) -> None:
        lines = [*enumerate(self.grid.rows[: self.top])]
        lines += [(self.numbers[r], [cells[r] for cells in self.columns]) for r in sorted(rows)]
        parts = [self.column(c) for c in columns]
        for number, cells in lines:
            if first := next(filter(str.strip, cells), None):
                parts.append(f"row {number + 1} ({quote(tidy(first))})")
        if parts:
            draft.notes.append(f"Skipped {listing(parts, most=40)}.")


def locate(grid: Grid, draft: Draft) -> Frame:
    rows = grid.rows
    numbers = [r for r, row in enumerate(rows) if (row and row[0] and not row[0].isspace()) or "".join(row).strip()]
    start = _header([rows[r] for r in numbers[:60]], draft)
    if start is None or start + 1 == len(numbers):
        raise NoTable("found no table. It needs a header such as Item,Ana,Ben and a row for each item below it.")
    top, numbers = numbers[start], numbers[start + 1 :]
    body = [rows[r] for r in numbers]
    width = max(len(rows[top]), *map(len, body))
    limits.check_cells(len(body), width, "rows by columns")
    columns = list(itertools.zip_longest(*body, fillvalue=""))
    columns += [("",) * len(body)] * (width - len(columns))
    header = [tidy(cell) for cell in rows[top]] + [""] * (width - len(rows[top]))
    return Frame(grid, top, header, [headings.role(cell) if cell else None for cell in header], numbers, columns)


def _header(rows: list[list[str]], draft: Draft) -> int | None:
    """The first row that is about as wide as the table, unless the next is a better header."""
    filled = [[cell for cell in row if cell.strip()] for row in rows]
    widest = max(map(len, filled), default=0)

    def labelled(k: int) -> bool:
        return any(headings.role(cell) in _LABELS for cell in filled[k][:5])

    def wordy(k: int) -> bool:
        return not any(is_entry(cell, draft) for cell in filled[k][:50])

    for k, cells in enumerate(filled):
        if len(cells) < 2 or (len(cells) < widest - 1 and not (labelled(k) and len(cells) * 2 >= widest)):
            continue
        later = range(k + 1, min(k + 6, len(rows)))
        if any(labelled(j) and wordy(j) and len(filled[j]) > len(cells) - (not labelled(k)) for j in later):
            continue
        if not labelled(k) and later and wordy(k + 1) and len(filled[k + 1]) > len(cells) and not wordy(k):
            continue
        return k
    return None
