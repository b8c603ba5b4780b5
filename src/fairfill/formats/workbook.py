"""xlsx, xls and ods, through python-calamine."""

import io
import re
import zipfile
from typing import Any
from xml.etree import ElementTree

from fairfill.base import InputError, fold, limits, listing, quote
from fairfill.formats.grid import Grid
from fairfill.formats.stored import as_cell

_FILLED = re.compile(rb'<(?:\w+:)?c [^>]*?r="([A-Z]+)[0-9]+"[^>/]*>')
_FILLED_ROW = re.compile(rb'<(?:\w+:)?c [^>]*?r="[A-Z]+([0-9]+)"[^>/]*>')
# The reader turns errors, and formulas that were never calculated, into blanks, which would count as 0.
_BROKEN = re.compile(
    rb'<c r="([A-Z]+)([0-9]+)"(?:[^>]*t="e"|(?![^>]*t="str")[^>]*><f[^<]*(?:</f>)?(?:<v ?/>|<v></v>)?</c>)'
)


def grids(data: bytes, wanted: str | None) -> list[Grid]:
    """The visible sheets, or just the one that is `wanted` by name or number."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    try:
        broken = _inspect(data) if data.startswith(b"PK") else {}
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        names = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]
        if wanted is not None:
            names = [s.name for s in sheets if fold(s.name) == fold(wanted)]
            names = names or [s.name for k, s in enumerate(sheets, 1) if str(k) == wanted]
            if not names:
                raise InputError(
                    f"there is no sheet {quote(wanted)}. Use {listing((quote(s.name) for s in sheets), word='or')}."
                )
        return [_grid(book.get_sheet_by_name(name), name, broken.get(name, [])) for name in names]
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # a panic in the reader is not an Exception
        raise InputError("the workbook is damaged or locked. Open it and save a copy without a password.") from None


def _grid(sheet: Any, name: str, broken: list[tuple[int, int]]) -> Grid:
    height, width = sheet.end or (0, 0)
    limits.check_cells(height + 1, width + 1, "rows by columns")
    rows = [
        [cell if type(cell) is str else _text(cell) for cell in row] for row in sheet.to_python(skip_empty_area=False)
    ]
    for row, column in broken:
        rows += [[] for _ in range(row + 1 - len(rows))]
        rows[row] += [""] * (column + 1 - len(rows[row]))
        rows[row][column] = "#formula without a value"
    return Grid(rows, name)


def _text(cell: object) -> str:
    return as_cell(cell) if isinstance(cell, float) else str(cell)


def _inspect(data: bytes) -> dict[str, list[tuple[int, int]]]:
    """Refuse what would unpack to too much, and find each xlsx sheet's broken cells."""
    archive = zipfile.ZipFile(io.BytesIO(data))
    if sum(member.file_size for member in archive.infolist()) > limits.UNPACKED_BYTES:
        raise InputError(f"the workbook unpacks to more than {limits.UNPACKED_BYTES >> 20} MB. Save the table as CSV.")
    if "xl/workbook.xml" not in archive.namelist():
        return {}
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    broken = {}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        target = next(targets[value] for key, value in sheet.attrib.items() if key.endswith("}id"))
        xml = archive.read(target[1:] if target.startswith("/") else f"xl/{target}")
        width = max(map(_column, set(_FILLED.findall(xml))), default=0) + 1
        if width * 2**20 > limits.CELLS:
            limits.check_cells(max(map(int, set(_FILLED_ROW.findall(xml))), default=0), width, "rows by columns")
        found = _BROKEN.findall(xml) if b"<f" in xml or b't="e"' in xml else []
        broken[sheet.get("name", "")] = [(int(row) - 1, _column(column)) for column, row in found]
        limits.check_cells(max((int(row) for _, row in found), default=0), width, "rows by columns")
    return broken


def _column(letters: bytes) -> int:
    return sum((letter - 64) * int(26**k) for k, letter in enumerate(reversed(letters))) - 1
