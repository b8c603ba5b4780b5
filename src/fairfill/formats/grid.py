"""A sheet as rows of text, and delimited text as such a sheet."""

import csv
import io
import itertools
import re
from collections import Counter
from typing import NamedTuple

from fairfill.base import InputError, limits

_FORMULA = re.compile(r"'*[\s]*[=+\-@]|'*[\t\r]")


class Grid(NamedTuple):
    rows: list[list[str]]
    title: str = ""  # a workbook's name for the sheet
    separator: str = ""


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
    if text.count(separator) > limits.CELLS:
        limits.check_cells(1, text.count(separator), "cells")
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True, strict=False)
    try:
        rows = list(reader)
    except (csv.Error, ValueError, TypeError):
        raise InputError(
            f"line {reader.line_num} cannot be split into cells. Look for a quote that is never closed."
        ) from None
    if '"' in text and rows and (last := rows[-1]) and re.search(r"[\r\n].", last[-1]) and text.count('"') % 2:
        raise InputError(f"cell {address(len(rows) - 1, len(last) - 1)} opens a quote that is never closed. Close it.")
    if "'" in text:
        rows = [unguarded(row) for row in rows]
    return Grid(rows, separator=separator)


def _regularity(sample: str, separator: str) -> int:
    """How many of the first rows have the commonest width above one."""
    if separator not in sample:
        return 0
    try:
        rows = itertools.islice(csv.reader(io.StringIO(sample, newline=""), delimiter=separator), 60)
        widths = Counter(len(row) for row in rows if len(row) > 1)
    except csv.Error:
        return 0
    return max(widths.values(), default=0) + widths.total()
