"""OpenDocument sheets, read from their XML, since the workbook library gives no errors, merges or formatting."""

import itertools
import re
import zipfile
from collections.abc import Iterable, Iterator
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from fairfill.base import limits
from fairfill.formats.cells.sheet import BROKEN, Sheet, strays_among
from fairfill.formats.cells.stored import as_cell

_TABLE, _OFFICE, _TEXT, _STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{n}:1.0}}" for n in ("table", "office", "text", "style")
)
_ERROR = re.compile(r"#[A-Z/0]+[!?]|#N/A|Err:\d+")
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
    sheet, cells = Sheet(table.get(f"{_TABLE}name", ""), visible), dict[tuple[int, int], str]()
    rows = list(_runs(table.iter(f"{_TABLE}table-row"), "rows"))
    sheet.hidden_rows, sheet.hidden_columns = (
        _hidden(rows),
        _hidden(_runs(table.iter(f"{_TABLE}table-column"), "columns")),
    )
    for row, down in rows:
        for cell, across in _runs(row, "columns"):
            if cell.tag != f"{_TABLE}table-cell" or not (text := _text(cell)):
                continue
            limits.check_cells(1, len(cells) + len(down) * len(across), "cells")
            cells.update(dict.fromkeys(itertools.product(down, across), text))
            if cell.get(f"{_TABLE}style-name") in struck_styles:
                sheet.struck.update(itertools.product(down, across))
            height, width = (int(cell.get(f"{_TABLE}number-{way}-spanned", 1)) for way in ("rows", "columns"))
            if height * width > 1:
                sheet.merged.append((down[0], across[0], down[0] + height - 1, across[0] + width - 1))
    sheet.strays = strays_among(cells)
    for place in sheet.strays:
        del cells[place]
    for place, text in cells.items():
        sheet.put(*place, text)
    return sheet


def _text(cell: Element) -> str:
    shown = "\n".join(map(_paragraph, cell.iterfind(f"{_TEXT}p")))
    kind, value = cell.get(f"{_OFFICE}value-type"), cell.get(f"{_OFFICE}value")
    formula = cell.get(f"{_TABLE}formula") is not None
    failed = any(key.endswith("value-type") and text == "error" for key, text in cell.attrib.items())
    if failed or (formula and (_ERROR.fullmatch(shown) or not (kind or len(cell)))):
        return BROKEN
    if value is not None:
        return as_cell(float(value))
    return cell.get(f"{_OFFICE}date-value") or cell.get(f"{_OFFICE}boolean-value") or shown


def _paragraph(element: Element) -> str:
    """Runs of spaces and tabs are elements of their own."""
    return (element.text or "") + "".join((_paragraph(part) or " ") + (part.tail or "") for part in element)
