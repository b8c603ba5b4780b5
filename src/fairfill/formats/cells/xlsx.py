"""xlsx: the values through python-calamine, and from the XML the marks that it leaves out."""

import io
import re
import zipfile
from xml.etree import ElementTree

from fairfill.base import limits
from fairfill.formats.cells.grid import address
from fairfill.formats.cells.sheet import BROKEN, Sheet, strays_among
from fairfill.formats.cells.stored import as_cell

_CELL = rb'<(?:\w+:)?c [^>]*?r="([A-Z]+)([0-9]+)"'
_FILLED = re.compile(_CELL + rb"[^>/]*>")
_FILLED_COLUMN = re.compile(rb'<(?:\w+:)?c [^>]*?r="([A-Z]+)[0-9]+"[^>/]*>')
_BROKEN = re.compile(
    _CELL + rb'(?:[^>]*t="e"|[^>]*><f[^<]*(?:</f>)?</c>|(?![^>]*t="str")[^>]*><f[^<]*(?:</f>)?<v ?(?:/>|></v>))'
)
# Programs that write formulas without calculating them store 0, and ask for a calculation on opening.
_PLACEHOLDER = re.compile(_CELL + rb"[^>]*><f[^<]*(?:</f>)?<v(?:>0?</v| ?/)>")
_HIDDEN = re.compile(rb'<(?:\w+:)?(row|col) ([^>]*hidden="(?:1|true)"[^>]*)>')
_SPARSE = 2000  # cells spanned for each kilobyte of XML, past which some cell must lie far out


def read(archive: zipfile.ZipFile, data: bytes) -> list[Sheet]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    paths, struck_styles = _paths(archive), _struck_styles(archive)
    uncalculated = bool(paths and re.search(rb'fullCalcOnLoad="(1|true)"', archive.read("xl/workbook.xml")))
    marked, trimmed = {}, {}
    for title, path in paths.items():
        xml = archive.read(path)
        plain = (
            re.sub(rb"(</?)\w+:", rb"\1", xml) if re.search(rb"<\w+:sheetData", xml[:5000]) else None
        )  # prefixed tags
        sheet = marked[title] = Sheet(title, strays=_strays(xml))
        for r, c in sheet.strays:
            xml = trimmed[path] = re.sub(
                rb'<((?:\w+:)?c) [^>]*?r="%s".*?</\1>' % address(r, c).encode(), b"", xml, count=1, flags=re.DOTALL
            )
        _mark(sheet, xml := plain or xml, struck_styles)
        for column, row in _PLACEHOLDER.findall(xml) if uncalculated and b"<f" in xml else ():
            sheet.put(*_place(column, row), BROKEN)
    book, sheets = CalamineWorkbook.from_filelike(_with(archive, trimmed) if trimmed else io.BytesIO(data)), []
    for about in (about for about in book.sheets_metadata if about.typ == SheetTypeEnum.WorkSheet):
        values, sheet = book.get_sheet_by_name(about.name), marked.get(about.name) or Sheet(about.name)
        height, width = values.end or (0, 0)
        limits.check_cells(height + 1, width + 1, "rows by columns")
        broken = [(r, c) for r, row in enumerate(sheet.rows) for c, cell in enumerate(row) if cell]
        sheet.rows = [
            [cell if type(cell) is str else _text(cell) for cell in row]
            for row in values.to_python(skip_empty_area=False)
        ]
        for r, c in broken:
            sheet.put(r, c, BROKEN)
        sheet.visible = about.visible == SheetVisibleEnum.Visible
        sheets.append(sheet)
    return sheets


def _text(cell: object) -> str:
    return as_cell(cell) if isinstance(cell, float) else str(cell)


def _paths(archive: zipfile.ZipFile) -> dict[str, str]:
    if "xl/workbook.xml" not in archive.namelist():
        return {}
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    paths = {}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        target = next(targets[value] for key, value in sheet.attrib.items() if key.endswith("}id"))
        paths[sheet.get("name", "")] = target[1:] if target.startswith("/") else f"xl/{target}"
    return paths


def _struck_styles(archive: zipfile.ZipFile) -> set[bytes]:
    if "xl/styles.xml" not in archive.namelist() or b"strike" not in (xml := archive.read("xl/styles.xml")):
        return set()
    styles = ElementTree.fromstring(xml)
    strikes = [font.find("{*}strike") for font in styles.iterfind("{*}fonts/{*}font")]
    fonts = {
        str(k) for k, strike in enumerate(strikes) if strike is not None and strike.get("val") not in ("0", "false")
    }
    return {b"%d" % k for k, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf")) if style.get("fontId") in fonts}


def _strays(xml: bytes) -> list[tuple[int, int]]:
    width = max(map(_column, set(_FILLED_COLUMN.findall(xml))), default=0) + 1
    last_row = re.match(rb'row [^>]*?r="(\d+)"', xml[xml.rfind(b"row r=") :])
    if last_row and width * int(last_row[1]) < _SPARSE * max(len(xml) // 1000, 5):
        return []
    return strays_among([_place(column, row) for column, row in _FILLED.findall(xml)])


def _mark(sheet: Sheet, xml: bytes, struck_styles: set[bytes]) -> None:
    for column, row in _BROKEN.findall(xml) if b"<f" in xml or b't="e"' in xml else ():
        sheet.put(*_place(column, row), BROKEN)
    for kind, attributes in _HIDDEN.findall(xml) if b'hidden="' in xml else ():
        numbers = {key: int(value) for key, value in re.findall(rb'\b(r|min|max)="(\d{1,7})"', attributes)}
        if kind == b"row":
            sheet.hidden_rows.add(numbers[b"r"] - 1)
        else:
            sheet.hidden_columns.update(range(numbers[b"min"] - 1, numbers[b"max"]))
    for column, row, style in re.findall(_CELL + rb'[^>]*? s="(\d+)"', xml) if struck_styles else ():
        if style in struck_styles:
            sheet.struck.add(_place(column, row))
    spans = re.findall(rb'mergeCell ref="([A-Z]+)(\d+):([A-Z]+)(\d+)"', xml[xml.rfind(b"sheetData>") :])
    sheet.merged = [(*_place(a, b), *_place(c, d)) for a, b, c, d in spans]


def _with(archive: zipfile.ZipFile, replaced: dict[str, bytes]) -> io.BytesIO:
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as copy:
        for name in archive.namelist():
            copy.writestr(name, replaced.get(name) or archive.read(name))
    data.seek(0)
    return data


def _place(column: bytes, row: bytes) -> tuple[int, int]:
    return int(row) - 1, _column(column)


def _column(letters: bytes) -> int:
    return sum((letter - 64) * int(26**k) for k, letter in enumerate(reversed(letters))) - 1
