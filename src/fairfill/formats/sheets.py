"""Choose the sheet that holds the preferences, and the layout to read it by."""

from fairfill.base import InputError, fold, listing, quote
from fairfill.formats import bulk, long
from fairfill.formats.draft import Draft
from fairfill.formats.frame import Frame, locate
from fairfill.formats.grid import Grid, NoTable, delimited
from fairfill.formats.wide import Wide

RESULT_HEADER = ["Person", "Item", "Value to them", "Status"]


def is_result(frame: Frame) -> bool:
    return [fold(cell) for cell in frame.header[:4]] == [fold(cell) for cell in RESULT_HEADER]


def read_text(text: str, draft: Draft) -> None:
    _read_frame(bulk.frame(text, draft) or locate(delimited(text), draft), draft)


def read_workbook(grids: list[Grid], draft: Draft) -> None:
    """Sheets with a recognised header go before others. Two that could both be meant are refused."""
    tables: list[tuple[bool, Grid, Draft | InputError]] = []
    missing = NoTable("the workbook has no sheet with anything in it.")
    for grid in grids[::-1]:
        attempt, labelled = Draft(draft.options), False
        try:
            frame = locate(grid, attempt)
            labelled = frame.labelled
            _read_frame(frame, attempt)
            tables.insert(0, (labelled, grid, attempt))
        except NoTable as error:
            missing = error
        except InputError as error:
            tables.insert(0, (labelled, grid, error))
    if not tables:
        raise missing
    tables = [table for table in tables if table[0]] or tables
    if len(tables) > 1:
        raise InputError(
            f"sheets {listing(quote(grid.title) for _, grid, _ in tables)} each hold a table. Pick one with --sheet."
        )
    _, grid, outcome = tables[0]
    if isinstance(outcome, InputError):
        raise InputError(f"sheet {quote(grid.title)}, {outcome}") if len(grids) > 1 else outcome
    if len(grids) > 1:
        draft.notes.append(
            f"Read sheet {quote(grid.title)}; skipped {listing(quote(g.title) for g in grids if g is not grid)}."
        )
    draft.document |= outcome.document
    draft.notes += outcome.notes


def _read_frame(frame: Frame, draft: Draft) -> None:
    if is_result(frame):
        raise NoTable("this is a result, not a table of preferences. Pass it to `check`, or to `solve` as --frozen.")
    if columns := long.columns(frame, draft):
        long.read(frame, draft, *columns)
    else:
        Wide(frame, draft).read()
