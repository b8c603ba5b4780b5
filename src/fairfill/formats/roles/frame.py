"""Find the table in a sheet: its header, and the rows under it."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass

from fairfill.base import limits, quote, tidy
from fairfill.formats.cells.grid import Grid, NoTable, address, letters
from fairfill.formats.cells.marks import is_entry
from fairfill.formats.draft import Casting, Draft
from fairfill.formats.roles import headings

_LABELS = ("item", "person", "people", "name", "description", "time")


@dataclass
class Frame:
    grid: Grid
    top: int  # the header's row
    header: list[str]
    hints: list[str | None]
    numbers: Sequence[int]  # of the rows below that hold anything
    columns: Sequence[Sequence[str]]  # their cells

    @property
    def labelled(self) -> bool:
        return any(role in _LABELS for role in self.hints)

    def having(self, *roles: str) -> list[int]:
        return [c for c, role in enumerate(self.hints) if role in roles]

    def cell(self, r: int, c: int) -> str:
        return f"cell {address(self.numbers[r], c)}"

    def column(self, c: int) -> str:
        return f"column {letters(c)}" + (f" ({quote(self.header[c])})" if self.header[c] else "")

    def cast_column(self, draft: Draft, c: int, role: str) -> None:
        draft.roles.append(Casting(f"column {letters(c)}", self.header[c], role))

    def cast_row(self, draft: Draft, r: int, role: str) -> None:
        first = next((cells[r] for cells in self.columns if cells[r].strip()), "")
        draft.roles.append(Casting(f"row {self.numbers[r] + 1}", tidy(first), role))

    def take_titles(self, draft: Draft) -> None:
        """What stands above the header may say which way is better."""
        for r, row in enumerate(self.grid.rows[: self.top]):
            if cells := [tidy(cell) for cell in row if cell.strip()]:
                draft.roles.append(Casting(f"row {r + 1}", cells[0], "unused"))
                draft.context += cells


def locate(grid: Grid, draft: Draft) -> Frame:
    rows = grid.rows
    numbers = [r for r, row in enumerate(rows) if (row and row[0] and not row[0].isspace()) or "".join(row).strip()]
    start = _header([rows[r] for r in numbers[:60]], draft)
    if start is None or start + 1 == len(numbers):
        raise NoTable("found no table. It needs a header such as Item,Ana,Ben and a row for each item below it.")
    top, numbers = numbers[start], numbers[start + 1 :]
    heads = [tidy(cell) for cell in rows[top]]
    if len(numbers) > 1 and (joined := _two_rows(heads, [tidy(cell) for cell in rows[numbers[0]]], draft)):
        top, numbers, heads = numbers[0], numbers[1:], joined
    body = [rows[r] for r in numbers]
    width = max(len(heads), *map(len, body))
    limits.check_cells(len(body), width, "rows by columns")
    columns = list(itertools.zip_longest(*body, fillvalue=""))
    columns += [("",) * len(body)] * (width - len(columns))
    header = heads + [""] * (width - len(heads))
    return Frame(grid, top, header, [headings.hint(cell) if cell else None for cell in header], numbers, columns)


def _two_rows(upper: list[str], lower: list[str], draft: Draft) -> list[str] | None:
    """One header from two, if the lower row fills gaps in the upper with words."""
    pairs = list(itertools.zip_longest(upper, lower, fillvalue=""))
    corner, under_corner = next(pair for pair in pairs if any(pair))
    gaps = [below for above, below in pairs if below and not above]
    if not gaps or under_corner not in ("", corner) or any(is_entry(cell, draft) for cell in lower if cell):
        return None
    group, joined = "", []
    for above, below in pairs:
        group = above or group
        repeated = below and lower.count(below) > 1  # "Value" and "Comment" under each name
        joined.append(f"{group}'s {below}" if repeated else below or above)
    return joined


def _header(rows: list[list[str]], draft: Draft) -> int | None:
    """The first row that is about as wide as the table, unless the next is a better header."""
    filled = [[cell for cell in row if cell.strip()] for row in rows]
    widest = max(map(len, filled), default=0)

    def labelled(k: int) -> bool:
        return any(headings.hint(cell) in _LABELS for cell in filled[k][:5])

    def wordy(k: int) -> bool:
        return not any(is_entry(cell, draft) for cell in filled[k][:50])

    for k, cells in enumerate(filled):
        if len(cells) < 2 or (len(cells) < widest - 1 and not (labelled(k) and len(cells) * 3 >= widest)):
            continue
        later = range(k + 1, min(k + 6, len(rows)))
        if any(labelled(j) and wordy(j) and len(filled[j]) > len(cells) - (not labelled(k)) for j in later):
            continue
        if not labelled(k) and later and wordy(k + 1) and len(filled[k + 1]) > len(cells) and not wordy(k):
            continue
        return k
    return next((k for k in range(len(rows)) if labelled(k)), None) if widest == 1 else None
