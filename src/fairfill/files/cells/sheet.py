"""A workbook's sheet with the marks that change what a person sees in it, and the grid that she does see."""

import itertools
import re
from collections.abc import Iterable
from dataclasses import dataclass, field

from fairfill.base import InputError, fold, listing, quote, size_limits
from fairfill.files.cells.grid import ACROSS, DOWN, Grid, address, letters
from fairfill.files.cells.numerals import numeral
from fairfill.files.draft import Draft

_FAR = 200  # empty rows or columns, past which a cell is no longer part of the table
_MOST_STRAYS = 20
_REFERENCE = re.compile(r"(?<![\w!:])(?<!\w\.)([A-Z]{1,3})(\d+)(?::\.?([A-Z]{1,3})(\d+))?(?![\w(])")


@dataclass
class Sheet:
    title: str
    visible: bool = True
    rows: list[list[str]] = field(default_factory=list)
    merged: list[tuple[int, int, int, int]] = field(default_factory=list)  # top, left, bottom, right, inclusive
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    struck: set[tuple[int, int]] = field(default_factory=set)
    formulas: dict[tuple[int, int], int] = field(default_factory=dict)  # as in `Grid`
    strays: list[tuple[int, int]] = field(default_factory=list)  # far out, and left unread

    def put(self, r: int, c: int, text: str) -> None:
        size_limits.check_cells(r + 1, c + 1, "rows by columns")
        self.rows += [[] for _ in range(r + 1 - len(self.rows))]
        self.rows[r] += [""] * (c + 1 - len(self.rows[r]))
        self.rows[r][c] = text

    def lay_out(self, rows: dict[int, dict[int, str]]) -> None:
        """From the filled cells of each row. The size is checked before any blank is made."""
        rows = {r: cells for r, cells in rows.items() if cells}
        bottom, right = extent(rows), extent(set().union(*rows.values()))
        wide = max(map(max, rows.values()), default=0) + 1
        strays = [(r, c) for r, x in rows.items() if r > bottom or max(x) > right for c in x if r > bottom or c > right]
        filled = sum(map(len, rows.values()))
        if len(strays) <= min(_MOST_STRAYS, filled // 4):
            self.strays, wide = strays, right + 1
            for r, c in strays:
                del rows[r][c]
        high = max((r for r, cells in rows.items() if cells), default=-1) + 1
        size_limits.check_cells(high, wide, "rows by columns")
        if high * wide > _FAR * max(filled, 10_000):
            raise InputError(
                f"the sheet is too large for what it holds: {filled:,} cells are spread over {high:,} rows by "
                f"{wide:,} columns. Clear those that lie far from the table."
            )
        self.rows = [_spread(rows.get(r, {})) for r in range(high)]

    def get(self, r: int, c: int) -> str:
        return self.rows[r][c] if 0 <= r < len(self.rows) and 0 <= c < len(self.rows[r]) else ""


def without_struck(runs: list[tuple[str, bool]]) -> tuple[str, bool]:
    """Struck-through words within a text are left out. If all are, the cell is struck through."""
    kept = "".join(text for text, struck in runs if not struck)
    whole = not kept.strip() and any(struck and text for text, struck in runs)
    return "".join(text for text, _ in runs) if whole else kept, whole


def direction_of(formula: str, r: int, c: int) -> int:
    """Whether it refers to other cells of its own column, or of its own row. Other sheets do not count."""
    ways, column, row = 0, letters(c), str(r + 1)
    for first, top, last, bottom in _REFERENCE.findall(formula.replace("$", "")):
        ways |= DOWN * (first == (last or first) == column and top != row)
        ways |= ACROSS * (top == (bottom or top) == row and first != column)
    return ways


def extent(indices: Iterable[int]) -> int:
    """The last row or column before a wide gap."""
    rising = sorted(set(indices))
    return next((a for a, b in itertools.pairwise(rising) if b - a > _FAR), rising[-1] if rising else 0)


def _spread(cells: dict[int, str]) -> list[str]:
    return [cells.get(c, "") for c in range(max(cells, default=-1) + 1)]


def as_seen(sheet: Sheet, draft: Draft) -> Grid:
    _spread_merged(sheet)
    if sheet.strays:
        draft.warn(f"left out as far from the table: {listing(address(*cell) for cell in sheet.strays)}.")
    struck = {cell for cell in sheet.struck if sheet.get(*cell).strip()}
    rows = dict.fromkeys(sheet.hidden_rows, "hidden")
    columns = dict.fromkeys(sheet.hidden_columns, "hidden")
    for r, c in sorted(struck):
        cells = sheet.rows[r]
        if c == next((k for k, cell in enumerate(cells) if cell.strip() and not numeral(cell)), None):
            rows.setdefault(r, "struck through")
        elif r not in rows and not any(map(numeral, cells)):  # in the header
            columns.setdefault(c, "struck through")
    kept = {fold(entry.rpartition("=")[0]) for entry in draft.options.role}
    dropped: dict[str, list[str]] = {}
    lines = [
        (f"row {r + 1}", why, [(r, c) for c in range(len(sheet.rows[r]))])
        for r, why in sorted(rows.items())
        if r < len(sheet.rows)
    ]
    width = max(map(len, sheet.rows), default=0)
    lines += [
        (f"column {letters(c)}", why, [(r, c) for r in range(len(sheet.rows))])
        for c, why in sorted(columns.items())
        if c < width
    ]
    for place, why, places in lines:
        struck -= set(places)
        texts = [text for cell in places if (text := sheet.get(*cell)).strip()]
        if texts and kept.isdisjoint(map(fold, [place, *texts[:2]])):
            dropped.setdefault(why, []).append(f"{place} ({quote(texts[0])})")
            draft.met.update(map(fold, [place, *texts[:2]]))
            _clear(sheet, places)
    if struck:
        dropped.setdefault("struck through", []).extend(f"cell {address(*cell)}" for cell in sorted(struck))
        _clear(sheet, struck)
    for why, names in dropped.items():
        draft.warn(f"left out as {why}: {listing(names, most=20)}.", "To count one, give it a --role.")
    return Grid(sheet.rows, sheet.title, formulas=sheet.formulas)


def _clear(sheet: Sheet, places: Iterable[tuple[int, int]]) -> None:
    for r, c in places:
        if sheet.get(r, c):
            sheet.rows[r][c] = ""


def _spread_merged(sheet: Sheet) -> None:
    """Text stands for each row that it spans, and a number for each column. Text across columns is a title."""
    width = max(map(len, sheet.rows), default=0)
    for top, left, bottom, right in sheet.merged:
        if not (text := sheet.get(top, left)):
            continue
        number = numeral(text) is not None
        if number:
            for c in range(left + 1, min(right + 1, width)):
                sheet.put(top, c, text)
        for r in range(top + 1, min(bottom + 1, len(sheet.rows))):
            if any(sheet.rows[r]):  # one amount for several rows could be for each or for all
                sheet.put(r, left, f"#merged with {address(top, left)}" if number else text)
