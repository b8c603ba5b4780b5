"""Other programs' files. Each module recognises its own header, and reads what is under it."""

from types import ModuleType

from fairfill.files.cells.grid import Grid
from fairfill.files.exports import cmt, easychair, google_forms, hotcrp, microsoft_forms, openreview, qualtrics


def recognised(grid: Grid) -> ModuleType | None:
    exports = (qualtrics, microsoft_forms, google_forms, easychair, hotcrp, cmt, openreview)
    return next((export for export in exports if export.recognise(grid)), None)
