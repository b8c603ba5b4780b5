"""Excel's format before 2007, through xlrd, which keeps errors and formatting."""

import io
from typing import Any

from fairfill.files.cells.marks import UNCALCULATED
from fairfill.files.cells.number_formats import BUILT_IN, NumberFormat
from fairfill.files.cells.sheet import Sheet

_FIRST_OWN_FORMAT = 164


def read(data: bytes) -> list[Sheet]:
    import xlrd

    book = xlrd.open_workbook(file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO())
    struck = {k for k, style in enumerate(book.xf_list) if book.font_list[style.font_index].struck_out}
    codes = {key: each.format_str for key, each in book.format_map.items() if key >= _FIRST_OWN_FORMAT} | BUILT_IN
    forms = [NumberFormat.of(codes.get(style.format_key, "")) for style in book.xf_list]

    def text(cell: Any) -> str:
        if cell.ctype in (xlrd.XL_CELL_DATE, xlrd.XL_CELL_NUMBER):
            return forms[int(cell.xf_index)].cell(cell.value, bool(book.datemode))
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code.get(cell.value, UNCALCULATED))
        # Only a formula holds an empty text, and that is what programs store for one that they do not calculate.
        return str(bool(cell.value)) if cell.ctype == xlrd.XL_CELL_BOOLEAN else str(cell.value) or UNCALCULATED

    sheets, blank = [], (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK)
    for page in book.sheets():
        rows = {r: {c: x for c, x in enumerate(page.row(r)) if x.ctype not in blank} for r in range(page.nrows)}
        sheet = Sheet(page.name, not page.visibility)
        sheet.lay_out({r: {c: text(cell) for c, cell in cells.items()} for r, cells in rows.items()})
        sheet.struck = {(r, c) for r, cells in rows.items() for c, cell in cells.items() if cell.xf_index in struck}
        sheet.merged = [(top, left, below - 1, beyond - 1) for top, below, left, beyond in page.merged_cells]
        sheet.hidden_rows = {r for r, about in page.rowinfo_map.items() if about.hidden}
        sheet.hidden_columns = {c for c, about in page.colinfo_map.items() if about.hidden}
        sheets.append(sheet)
    return sheets
