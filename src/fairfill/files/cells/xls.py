"""Excel's format before 2007, through xlrd, which keeps errors and formatting."""

import io
import struct
from typing import Any

from fairfill.files.cells.marks import UNCALCULATED
from fairfill.files.cells.number_formats import BUILT_IN, NumberFormat
from fairfill.files.cells.sheet import Sheet, without_struck

_FIRST_OWN_FORMAT = 164
_FORMULA, _EMPTY_TEXT = 0x06, (3, b"\xff\xff")  # the record, and the first and last bytes of that result


def read(data: bytes) -> list[Sheet]:
    import xlrd

    options = {"formatting_info": True, "ragged_rows": True, "on_demand": True}
    book = xlrd.open_workbook(file_contents=data, logfile=io.StringIO(), **options)
    codes = {key: each.format_str for key, each in book.format_map.items() if key >= _FIRST_OWN_FORMAT} | BUILT_IN
    forms = [NumberFormat.of(codes.get(style.format_key, "")) for style in book.xf_list]
    empty = "" if _is_calculated(book.mem[book.base : book.base + book.stream_len]) else UNCALCULATED

    def text(cell: Any, runs: list[tuple[int, int]]) -> tuple[str, bool]:
        fonts = [(0, book.xf_list[cell.xf_index].font_index), *runs]
        if cell.ctype in (xlrd.XL_CELL_DATE, xlrd.XL_CELL_NUMBER):
            shown = forms[int(cell.xf_index)].cell(cell.value, bool(book.datemode))
        elif cell.ctype == xlrd.XL_CELL_ERROR:
            shown = str(xlrd.error_text_from_code.get(cell.value, UNCALCULATED))
        else:  # only a formula holds an empty text
            shown = str(bool(cell.value)) if cell.ctype == xlrd.XL_CELL_BOOLEAN else str(cell.value) or empty
        ends = [start for start, _ in runs] + [len(shown)]
        return without_struck(
            [
                (shown[start:end], bool(book.font_list[font].struck_out))
                for (start, font), end in zip(fonts, ends, strict=True)
            ]
        )

    sheets, blank = [], (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK)
    for page in book.sheets():
        runs = page.rich_text_runlist_map
        rows = {
            r: {c: text(x, runs.get((r, c), [])) for c, x in enumerate(page.row(r)) if x.ctype not in blank}
            for r in range(page.nrows)
        }
        sheet = Sheet(page.name, not page.visibility)
        sheet.lay_out({r: {c: shown for c, (shown, _) in cells.items() if shown} for r, cells in rows.items()})
        sheet.struck = {(r, c) for r, cells in rows.items() for c, (_, struck) in cells.items() if struck}
        sheet.merged = [(top, left, below - 1, beyond - 1) for top, below, left, beyond in page.merged_cells]
        sheet.hidden_rows = {r for r, about in page.rowinfo_map.items() if about.hidden}
        sheet.hidden_columns = {c for c, about in page.colinfo_map.items() if about.hidden}
        sheets.append(sheet)
    return sheets


def _is_calculated(stream: bytes) -> bool:
    """Programs that do not calculate store an empty text for every formula, so one other result shows that it was."""
    start = 0
    while start + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, start)
        if kind == _FORMULA and size >= 14 and (stream[start + 10], stream[start + 16 : start + 18]) != _EMPTY_TEXT:
            return True
        start += 4 + size
    return False
