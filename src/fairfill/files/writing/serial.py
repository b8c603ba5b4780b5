"""Rows and documents as bytes."""

import csv
import io
import json
import re
from fractions import Fraction
from typing import Any

from fairfill.base import InputError, Number, exact
from fairfill.base.words import CONTROL
from fairfill.files.cells.grid import guarded

Rows = list[list[str | Number]]


def as_json(document: Any) -> bytes:
    """Readable, but with no character that could steer a terminal."""
    text = CONTROL.sub(_json_escape, json.dumps(document, indent=1, ensure_ascii=False))
    return f"{text}\n".encode()


def _json_escape(match: re.Match[str]) -> str:
    return match[0] if match[0] == "\n" else f"\\u{ord(match[0]):04x}"


def as_csv(rows: Rows, ids: bool = False) -> bytes:
    """With `ids`, a name such as -aB3x stays as it is for another program. It can call no function."""

    def spelled(cell: str | Number) -> str:
        if not isinstance(cell, str):
            return exact.spell(cell)
        return cell if ids and re.fullmatch(r"-[\w-]+", cell) else guarded(cell)

    text = io.StringIO()
    csv.writer(text).writerows(map(spelled, row) for row in rows)
    return text.getvalue().encode("utf-8-sig", "replace")  # Excel needs the mark to see UTF-8


def as_xlsx(sheets: dict[str, Rows]) -> bytes:
    import xlsxwriter

    data = io.BytesIO()
    with xlsxwriter.Workbook(data, {"in_memory": True}) as book:
        bold = book.add_format({"bold": True})
        for title, rows in sheets.items():
            sheet = book.add_worksheet(title)
            for r, row in enumerate(rows):
                for c, cell in enumerate(row):
                    if cell != "" and _write_cell(sheet, r, c, cell, None if r else bold):
                        raise InputError("The table, or a name in it, is too large for xlsx. Write .csv or .json.")
            sheet.freeze_panes(1, 0)
            sheet.autofit()
    return data.getvalue()


def _write_cell(sheet: Any, r: int, c: int, cell: str | Number, style: Any) -> bool:
    """True if it did not fit. A number that a spreadsheet would round goes in as text."""
    if not isinstance(cell, str) and -(10**15) < cell < 10**15 and Fraction(f"{float(cell):.15g}") == cell:
        return bool(sheet.write_number(r, c, float(cell), style))
    text = cell if isinstance(cell, str) else exact.spell(cell)
    return bool(sheet.write_string(r, c, text.encode(errors="replace").decode(), style))
