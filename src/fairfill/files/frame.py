"""Find the table in a sheet: its header, and the rows under it."""

import itertools
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from fairfill.base import listing, quote, size_limits, tidy
from fairfill.files import words
from fairfill.files.cells.grid import Grid, NoTable, address, letters
from fairfill.files.cells.marks import is_entry
from fairfill.files.draft import Draft
from fairfill.model.notes import Note

_LABELS = ("item", "item-id", "person", "person-id", "people", "name", "first-name", "description", "time")
_SHOWN_ROWS, _SHOWN_COLUMNS = 4, 200
_LONGEST_TITLE = 200  # letters
_LOOKED_AT = 200  # rows
_TALL = 1000  # rows for each column


@dataclass
class Frame:
    grid: Grid
    top: int  # the header's row
    header: list[str]
    hints: list[str | None]
    numbers: Sequence[int]  # of the rows below that hold anything
    columns: Sequence[Sequence[str]]  # their cells
    origin: Callable[[int, int], str] | None = None  # where each cell is, if the frame was put together

    @property
    def labelled(self) -> bool:
        return any(role in _LABELS for role in self.hints)

    def having(self, *roles: str) -> list[int]:
        return [c for c, role in enumerate(self.hints) if role in roles]

    def cell(self, r: int, c: int) -> str:
        return self.origin(r, c) if self.origin else f"cell {address(self.numbers[r], c)}"

    def column(self, c: int) -> str:
        return f"column {letters(c)}" + (f" ({quote(self.header[c])})" if self.header[c] else "")

    def introduce(self, draft: Draft) -> None:
        """What stands above the header may say which way is better."""
        titles = [(r, list(filter(None, map(tidy, row)))) for r, row in enumerate(self.grid.rows[: max(self.top, 0)])]
        titles = [(r, cells) for r, cells in titles if cells]
        draft.context += [cell for _, cells in titles for cell in cells]
        if titles and len(titles[0][1]) == 1 and self.top > 0:
            draft.document.title = titles[0][1][0][:_LONGEST_TITLE]
        if titles:
            places = listing(f"row {r + 1} ({quote(cells[0])})" for r, cells in titles)
            draft.notes.append(Note("unused", f"Taken as a title: {places}."))
        for c, cells in enumerate(self.columns[:_SHOWN_COLUMNS]):
            draft.top[c] = [self.header[c], *map(tidy, cells[:_SHOWN_ROWS])]


def locate(grid: Grid, draft: Draft) -> Frame:
    rows = grid.rows
    numbers = compact([r for r, row in enumerate(rows) if (row and row[0].strip()) or "".join(row).strip()])
    start = _header([rows[r] for r in numbers[:60]], draft)
    if start is None or start + 1 == len(numbers):
        raise NoTable("found no table. It needs a header such as Item,Ana,Ben and a row for each item below it.")
    top, numbers = numbers[start], numbers[start + 1 :]
    heads = [tidy(cell) for cell in rows[top]]
    _check_not_headless(heads, [rows[r] for r in numbers[:_LOOKED_AT]], top, draft)
    if len(numbers) > 1 and (joined := _two_rows(heads, [tidy(cell) for cell in rows[numbers[0]]], draft)):
        top, numbers, heads = numbers[0], numbers[1:], joined
    body = [rows[r] for r in numbers]
    width = max(len(heads), *map(len, body))
    size_limits.check_cells(len(body), width, "rows by columns")
    columns = columns_of(body, width)
    header = heads + [""] * (width - len(heads))
    return Frame(grid, top, header, [words.hint(cell) if cell else None for cell in header], compact(numbers), columns)


def _check_not_headless(heads: list[str], below: list[list[str]], top: int, draft: Draft) -> None:
    """In a list of bids with no header, the first row has a name that comes again, and a bid."""
    again = [c for c, head in enumerate(heads) if head and any(row[c : c + 1] == [head] for row in below)]
    named = [c for c in again if not is_entry(heads[c], draft) and not words.hint(heads[c])]
    if named and len(heads) == 3 and any(is_entry(head, draft) for head in heads if head) and not draft.options.role:
        raise NoTable(f"row {top + 1} holds data, and no headings. Add a header above it, such as Reviewer,Paper,Bid.")


def compact(numbers: Sequence[int]) -> Sequence[int]:
    return range(numbers[0], numbers[-1] + 1) if numbers and numbers[-1] - numbers[0] + 1 == len(numbers) else numbers


def columns_of(rows: Sequence[Sequence[str]], width: int) -> list[Sequence[str]]:
    if len(rows) > _TALL * width:  # an iterator for each row would cost more than the cells
        return [[row[c] if c < len(row) else "" for row in rows] for c in range(width)]
    columns: list[Sequence[str]] = list(itertools.zip_longest(*rows, fillvalue=""))
    return columns + [("",) * len(rows)] * (width - len(columns))


def _two_rows(upper: list[str], lower: list[str], draft: Draft) -> list[str] | None:
    """One header from two, if the lower row fills gaps in the upper with words."""
    pairs = list(itertools.zip_longest(upper, lower, fillvalue=""))
    corner, under_corner = next(pair for pair in pairs if any(pair))
    gaps = [below for above, below in pairs if below and not above]
    numbered = not under_corner and len(gaps) > 1 and len(set(gaps)) == len(gaps)  # as "Room 101", under a question
    if not gaps or under_corner not in ("", corner) or (not numbered and any(is_entry(x, draft) for x in lower if x)):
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
        return any(words.hint(cell) in _LABELS for cell in filled[k][:5])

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
