"""A sheet as rows of text, and delimited text as such a sheet."""

import csv
import io
import itertools
import re
import sys
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from fairfill.base import InputError, quote, size_limits

_FORMULA = re.compile(r"'*[\s]*[=+\-@]|'*[\t\r]")
DOWN, ACROSS = 1, 2  # a formula over other cells of its own column, or of its own row
_SAMPLE_ROWS = 60
_PIECE = 2**20  # letters
_SHARED_FROM, _NARROW = 20_000, 12  # the rows and columns of a long list


class Grid(NamedTuple):
    rows: list[list[str]]
    title: str = ""  # a workbook's name for the sheet
    separator: str = ""
    formulas: Mapping[tuple[int, int], int] = {}  # for each that refers to other cells: `DOWN`, `ACROSS` or both


class NoTable(InputError):
    """The sheet holds nothing like a table of preferences."""


def letters(column: int) -> str:
    return (letters(column // 26 - 1) if column >= 26 else "") + chr(65 + column % 26)


def address(row: int, column: int) -> str:
    return f"{letters(column)}{row + 1}"


def guarded(text: str) -> str:
    """With the apostrophe that stops a spreadsheet from running a CSV cell as a formula."""
    return f"'{text}" if _FORMULA.match(text) else text


def unguarded(cells: list[str]) -> list[str]:
    if "'" not in "".join(cells):
        return cells
    return [cell[1:] if cell[:1] == "'" and _FORMULA.match(cell) else cell for cell in cells]


def delimited(text: str) -> Grid:
    if declared := re.match(r'"?sep=(.)"?[,;]*(?=[\r\n])', text, re.IGNORECASE):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = max(("\t", ";", "|", ","), key=lambda candidate: _regularity(text[:50_000], candidate))
    if text.count(separator) > size_limits.CELLS:
        size_limits.check_cells(1, text.count(separator), "cells")
    reader = csv.reader(_lines(text), delimiter=separator, skipinitialspace=True, strict=False)
    try:
        rows = list(itertools.islice(reader, _SHARED_FROM))
        rows += reader if len(rows) < _SHARED_FROM or len(rows[-1]) > _NARROW else _sharing_names(reader, rows)
    except (csv.Error, ValueError, TypeError):
        raise InputError(
            f"line {reader.line_num} cannot be split into cells. Look for a quote that is never closed."
        ) from None
    if '"' in text and reader.line_num > len(rows):
        _check_quotes(rows, separator, unbalanced=text.count('"') % 2 == 1)
    if "'" in text:
        rows = [unguarded(row) for row in rows]
    return Grid(rows, separator=separator)


def _lines(text: str) -> Iterator[str]:
    """A piece at a time, since a StringIO holds four bytes for each letter."""
    start = 0
    while start < len(text):
        end = text.find("\n", start + _PIECE) + 1 or len(text)
        yield from io.StringIO(text[start:end], newline="")
        start = end


def _sharing_names(reader: Iterable[list[str]], head: list[list[str]]) -> Iterator[list[str]]:
    """A long list repeats its names on every row. One copy of each, and rows with no spare room, halve its memory."""
    named = [c for c, cell in enumerate(head[-1]) if not re.fullmatch(r"-?\d*\.\d{4,}.*", cell)]  # not scores
    for row in reader:
        for c in named if len(row) == len(head[-1]) else ():
            row[c] = sys.intern(row[c])
        yield row[:]


def _check_quotes(rows: list[list[str]], separator: str, unbalanced: bool) -> None:
    """A stray quote swallows the lines after it, which then show up inside one cell."""
    width = Counter(len(row) for row in rows[:_SAMPLE_ROWS] if len(row) > 1).most_common(1) or [(2, 0)]
    for r, row in enumerate(rows):
        for c, cell in enumerate(row) if re.search("[\r\n]", "".join(row)) else ():
            lines = re.split("[\r\n]+", cell.strip())
            full = [line for line in lines if line.count(separator) >= width[0][0] - 1 and re.search(r"\d", line)]
            last = unbalanced and (r, c) == (len(rows) - 1, len(row) - 1)
            if len(lines) > 1 and (full or last):
                raise InputError(
                    f"cell {address(r, c)} ({quote(lines[0])}) opens a quote that is never closed on its row, "
                    "and so swallows the next. Close the quote, or remove it."
                )


def _regularity(sample: str, separator: str) -> int:
    """How many of the first rows have the commonest width above one."""
    if separator not in sample:
        return 0
    try:
        rows = itertools.islice(csv.reader(io.StringIO(sample, newline=""), delimiter=separator), _SAMPLE_ROWS)
        widths = Counter(len(row) for row in rows if len(row) > 1)
    except csv.Error:
        return 0
    return max(widths.values(), default=0) + widths.total()
