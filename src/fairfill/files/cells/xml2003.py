"""SpreadsheetML 2003, which some programs still write under the name .xls."""

from __future__ import annotations

import re
from collections.abc import Iterator
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from fairfill.files.cells.grid import ACROSS, DOWN
from fairfill.files.cells.marks import UNCALCULATED
from fairfill.files.cells.number_formats import NumberFormat
from fairfill.files.cells.sheet import Sheet, without_struck

_SS = "{urn:schemas-microsoft-com:office:spreadsheet}"
_NAMED_FORMATS = {
    "Percent": "0%",
    "Euro Currency": "€0",
    "Short Time": "h:mm",
    "Medium Time": "h:mm",
    "Long Time": "h:mm",
}
Styles = dict[str | None, tuple[NumberFormat, bool]]  # each with whether it is struck through


def read(data: bytes) -> list[Sheet]:
    root, styles = ElementTree.fromstring(data), Styles()
    for style in root.iter(f"{_SS}Style"):
        code = next((each.get(f"{_SS}Format", "") for each in style.iter(f"{_SS}NumberFormat")), "")
        plain = code.replace(" ", "").isalpha() and code[:1].isupper()  # a name such as "Fixed", and no code
        struck = any(font.get(f"{_SS}StrikeThrough") == "1" for font in style.iter(f"{_SS}Font"))
        styles[style.get(f"{_SS}ID")] = NumberFormat.of(_NAMED_FORMATS.get(code, "" if plain else code)), struck
    return [_sheet(page, styles) for page in root.iter(f"{_SS}Worksheet")]


def _sheet(page: Element, styles: Styles) -> Sheet:
    hidden = any((each.text or "").endswith("Hidden") for each in page.iterfind("{*}WorksheetOptions/{*}Visible"))
    sheet, rows, r, c = Sheet(page.get(f"{_SS}Name", ""), not hidden), dict[int, dict[int, str]](), -1, -1
    for column in page.iter(f"{_SS}Column"):
        first = int(column.get(f"{_SS}Index", c + 2)) - 1
        c = first + min(int(column.get(f"{_SS}Span", 0)), 2**14)
        sheet.hidden_columns.update(range(first, c + 1) if column.get(f"{_SS}Hidden") == "1" else ())
    for row in page.iter(f"{_SS}Row"):
        r, c = int(row.get(f"{_SS}Index", r + 2)) - 1, -1
        sheet.hidden_rows |= {r} if row.get(f"{_SS}Hidden") == "1" else set()
        for cell in row.iterfind(f"{_SS}Cell"):
            c = int(cell.get(f"{_SS}Index", c + 2)) - 1
            text, struck = _text(
                cell, *styles.get(cell.get(f"{_SS}StyleID", row.get(f"{_SS}StyleID")), (NumberFormat(), False))
            )
            if text:
                rows.setdefault(r, {})[c] = text
                sheet.struck |= {(r, c)} if struck else set()
            if formula := cell.get(f"{_SS}Formula"):
                sheet.formulas[r, c] = DOWN * bool(re.search(r"R\[?-?\d+\]?C(?![\[\d])", formula)) + ACROSS * (
                    "RC[" in formula
                )
            down, across = (int(cell.get(f"{_SS}Merge{way}", 0)) for way in ("Down", "Across"))
            sheet.merged += [(r, c, r + down, c + across)] * bool(down or across)
            c += across
    sheet.lay_out(rows)
    return sheet


def _text(cell: Element, form: NumberFormat, struck: bool) -> tuple[str, bool]:
    if (data := cell.find(f"{_SS}Data")) is None:
        return UNCALCULATED if cell.get(f"{_SS}Formula") else "", False
    text, struck = without_struck(list(_runs(data, struck and not len(data))))
    if data.get(f"{_SS}Type") == "DateTime":
        return text[11:19] if text.startswith("1899-12-31") else text[:19].replace("T", " ").removesuffix(
            " 00:00:00"
        ), struck
    return form.cell(float(text)) if data.get(f"{_SS}Type") == "Number" and text else text, struck


def _runs(element: Element, struck: bool) -> Iterator[tuple[str, bool]]:
    yield element.text or "", struck
    for part in element:
        yield from _runs(part, struck or part.tag.rpartition("}")[2] == "S")
        yield part.tail or "", struck
