"""OpenDocument sheets, read from their XML, since the workbook library gives no errors, merges or formatting."""

import itertools
import re
import zipfile
from collections.abc import Iterable, Iterator
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from fairfill.base import size_limits
from fairfill.files.cells.marks import UNCALCULATED, is_broken
from fairfill.files.cells.sheet import Sheet, direction_of, without_struck
from fairfill.files.cells.stored import as_cell

_TABLE, _OFFICE, _TEXT, _STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{n}:1.0}}" for n in ("table", "office", "text", "style")
)
_LONGEST_RUN = 20_000  # of hidden rows or columns; a longer one is the sheet's empty remainder


def read(archive: zipfile.ZipFile) -> list[Sheet]:
    root = ElementTree.fromstring(archive.read("content.xml"))
    struck, unseen = set(), set()
    for style in root.iter(f"{_STYLE}style"):
        if any(part.get(f"{_STYLE}text-line-through-style", "none") != "none" for part in style):
            struck.add(style.get(f"{_STYLE}name"))
        if any(part.get(f"{_TABLE}display") == "false" for part in style):
            unseen.add(style.get(f"{_STYLE}name"))
    return [
        _sheet(table, struck, table.get(f"{_TABLE}style-name") not in unseen) for table in root.iter(f"{_TABLE}table")
    ]


def _runs(elements: Iterable[Element], repeat: str) -> Iterator[tuple[Element, range]]:
    start = 0
    for element in elements:
        end = start + int(element.get(f"{_TABLE}number-{repeat}-repeated", 1))
        yield element, range(start, end)
        start = end


def _hidden(runs: Iterable[tuple[Element, range]]) -> set[int]:
    return {
        k
        for element, run in runs
        if element.get(f"{_TABLE}visibility", "visible") != "visible"
        for k in run[:_LONGEST_RUN]
    }


def _sheet(table: Element, struck_styles: set[str | None], visible: bool) -> Sheet:
    sheet, cells = Sheet(table.get(f"{_TABLE}name", ""), visible), dict[int, dict[int, str]]()
    rows = list(_runs(table.iter(f"{_TABLE}table-row"), "rows"))
    sheet.hidden_rows, sheet.hidden_columns = (
        _hidden(rows),
        _hidden(_runs(table.iter(f"{_TABLE}table-column"), "columns")),
    )
    columns = _runs(table.iter(f"{_TABLE}table-column"), "columns")
    usual = f"{_TABLE}default-cell-style-name"
    struck_columns, filled = [run for column, run in columns if column.get(usual) in struck_styles], 0
    for row, down in rows:
        for cell, across in _runs(row, "columns"):
            if cell.tag != f"{_TABLE}table-cell":
                continue
            text, crossed = _text(cell, struck_styles)
            if not text:
                continue
            if formula := cell.get(f"{_TABLE}formula"):
                sheet.formulas[down[0], across[0]] = direction_of(formula.replace("[.", "["), down[0], across[0])
            size_limits.check_cells(1, filled := filled + len(down) * len(across), "cells")
            for r in down:
                cells.setdefault(r, {}).update(dict.fromkeys(across, text))
            style = cell.get(f"{_TABLE}style-name") or row.get(usual)
            if crossed or style in struck_styles:
                sheet.struck.update(itertools.product(down, across))
            elif style is None:
                sheet.struck.update((r, c) for c in across if any(c in run for run in struck_columns) for r in down)
            height, width = (int(cell.get(f"{_TABLE}number-{way}-spanned", 1)) for way in ("rows", "columns"))
            if height * width > 1:
                sheet.merged.append((down[0], across[0], down[0] + height - 1, across[0] + width - 1))
    sheet.lay_out(cells)
    return sheet


def _text(cell: Element, struck_styles: set[str | None]) -> tuple[str, bool]:
    runs = [run for line in cell.iterfind(f"{_TEXT}p") for run in (("\n", False), *_pieces(line, struck_styles, False))]
    shown, struck = without_struck(runs[1:])
    return _value(cell, shown), struck


def _value(cell: Element, shown: str) -> str:
    kind, value = cell.get(f"{_OFFICE}value-type"), cell.get(f"{_OFFICE}value")
    formula = cell.get(f"{_TABLE}formula") is not None
    failed = any(key.endswith("value-type") and text == "error" for key, text in cell.attrib.items())
    if failed or (formula and (is_broken(shown) or not (kind or len(cell)))):
        return shown if is_broken(shown) else UNCALCULATED
    if value is not None and kind == "percentage":
        return as_cell(float(value) * 100, "%")
    if value is not None:
        return as_cell(float(value), cell.get(f"{_OFFICE}currency", ""))
    if time := re.fullmatch(r"PT(\d+)H(\d+)M(\d+)(\.\d+)?S", cell.get(f"{_OFFICE}time-value", "")):
        return f"{int(time[1]):02}:{int(time[2]):02}:{int(time[3]):02}"
    day = cell.get(f"{_OFFICE}date-value", "").replace("T", " ").removesuffix(" 00:00:00")
    return day or cell.get(f"{_OFFICE}boolean-value") or shown


def _pieces(element: Element, struck_styles: set[str | None], struck: bool) -> Iterator[tuple[str, bool]]:
    """Runs of spaces and tabs are elements of their own."""
    struck = struck or element.get(f"{_TEXT}style-name", "") in struck_styles
    yield element.text or " " * (not len(element) and element.tag not in (f"{_TEXT}p", f"{_TEXT}span")), struck
    for part in element:
        yield from _pieces(part, struck_styles, struck)
        yield part.tail or "", struck
