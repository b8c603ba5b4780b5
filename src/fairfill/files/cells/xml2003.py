"""SpreadsheetML 2003, which some programs still write under the name .xls."""

from __future__ import annotations

from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from fairfill.files.cells.marks import UNCALCULATED
from fairfill.files.cells.sheet import Sheet
from fairfill.files.cells.stored import as_cell

_SS = "{urn:schemas-microsoft-com:office:spreadsheet}"


def read(data: bytes) -> list[Sheet]:
    return [_sheet(page) for page in ElementTree.fromstring(data).iter(f"{_SS}Worksheet")]


def _sheet(page: Element) -> Sheet:
    sheet, rows, r = Sheet(page.get(f"{_SS}Name", "")), dict[int, dict[int, str]](), -1
    for row in page.iter(f"{_SS}Row"):
        r, c = int(row.get(f"{_SS}Index", r + 2)) - 1, -1
        sheet.hidden_rows |= {r} if row.get(f"{_SS}Hidden") == "1" else set()
        for cell in row.iterfind(f"{_SS}Cell"):
            c = int(cell.get(f"{_SS}Index", c + 2)) - 1
            if text := _text(cell):
                rows.setdefault(r, {})[c] = text
            c += int(cell.get(f"{_SS}MergeAcross", 0))
    sheet.lay_out(rows)
    return sheet


def _text(cell: Element) -> str:
    if (data := cell.find(f"{_SS}Data")) is None:
        return UNCALCULATED if cell.get(f"{_SS}Formula") else ""
    text = "".join(data.itertext())
    return as_cell(float(text)) if data.get(f"{_SS}Type") == "Number" and text else text
