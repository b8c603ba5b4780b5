"""Excel's format before 2007, through xlrd, which keeps errors and formatting."""

import io

from fairfill.formats.cells.sheet import BROKEN, Sheet, strays_among
from fairfill.formats.cells.stored import as_cell


def read(data: bytes) -> list[Sheet]:
    import xlrd

    book = xlrd.open_workbook(file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO())
    struck = {k for k, style in enumerate(book.xf_list) if book.font_list[style.font_index].struck_out}
    sheets = []
    for page in book.sheets():
        cells = {(r, c): cell for r in range(page.nrows) for c, cell in enumerate(page.row(r)) if cell.value != ""}
        sheet = Sheet(page.name, not page.visibility, strays=strays_among(cells))
        for place in cells.keys() - set(sheet.strays):
            cell = cells[place]
            if cell.ctype == xlrd.XL_CELL_DATE:
                sheet.put(*place, str(xlrd.xldate_as_datetime(cell.value, book.datemode)))
            elif cell.ctype == xlrd.XL_CELL_NUMBER:
                sheet.put(*place, as_cell(cell.value))
            else:
                other = {xlrd.XL_CELL_ERROR: BROKEN, xlrd.XL_CELL_BOOLEAN: str(bool(cell.value))}
                sheet.put(*place, other.get(cell.ctype, cell.value))
        sheet.struck = {place for place, cell in cells.items() if cell.xf_index in struck}
        sheet.merged = [(top, left, below - 1, beyond - 1) for top, below, left, beyond in page.merged_cells]
        sheet.hidden_rows = {r for r, about in page.rowinfo_map.items() if about.hidden}
        sheet.hidden_columns = {c for c, about in page.colinfo_map.items() if about.hidden}
        sheets.append(sheet)
    return sheets
