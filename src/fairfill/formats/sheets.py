"""Choose the sheet that holds the preferences, and the layout to read it by."""

from contextlib import suppress

from fairfill.base import InputError, fold, listing, quote
from fairfill.formats.cells.grid import Grid, NoTable, delimited
from fairfill.formats.cells.sheet import as_seen
from fairfill.formats.cells.workbook import sheets_of
from fairfill.formats.draft import Draft
from fairfill.formats.exports import cmt, recognised
from fairfill.formats.layouts import bulk
from fairfill.formats.layouts.any_table import read_table
from fairfill.formats.layouts.several_sheets import pairs_sheet, sheet_for_each_person, state_pairs_sheet
from fairfill.formats.roles.frame import Frame, locate

RESULT_HEADER = ["Person", "Item", "Value to them", "Status"]


def read_text(text: str, draft: Draft) -> None:
    quick = (
        None
        if recognised(delimited(text[: text.find("\n", 2000) + 1 or None].replace('"', "")))
        else bulk.frame(text, draft)
    )
    if quick:
        _read_frame(quick, draft)
    else:
        _read_grid(delimited(text), draft)
    draft.note_roles()


def read_workbook(data: bytes, draft: Draft) -> None:
    drafts, grids = [], []
    for sheet in sheets_of(data, draft.options.sheet):
        drafts.append(Draft(draft.options))
        grids.append(as_seen(sheet, drafts[-1]))
    frames = {}
    for k, grid in enumerate(grids):
        with suppress(NoTable):
            frames[k] = locate(grid, draft)
    lists = {k: found for k, frame in frames.items() if len(frames) > 1 and (found := pairs_sheet(frame))}
    lists = (
        lists
        if len(lists) < len(frames)
        else {k: found for k, found in lists.items() if not frames[k].having("appraisal")}
    )
    tables = [k for k in frames if k not in lists and frames[k].labelled]
    if len(tables) > 1 and all(cmt.recognise(grids[k]) for k in tables):  # a sheet for each track
        cmt.read(cmt.joined([grids[k] for k in tables]), draft)
    elif not sheet_for_each_person([frames[k] for k in tables], draft):
        tables = [_only_table({k: grid for k, grid in enumerate(grids) if k not in lists}, tables, drafts, draft)]
    for k, (key, item, who) in lists.items():
        if key is None:
            raise InputError(
                f"sheet {quote(grids[k].title)} pairs people with items. If they are promised, head the column "
                '"Assigned to". If not, pick the sheet of values with --sheet.'
            )
        state_pairs_sheet(frames[k], key, item, who, draft)
    for k in (*tables, *lists):
        draft.notes += drafts[k].notes
    if skipped := [quote(grid.title) for k, grid in enumerate(grids) if k not in tables and k not in lists]:
        draft.notes.append(
            f"Read {listing(f'sheet {quote(grids[k].title)}' for k in tables)}; skipped {listing(skipped)}."
        )
    draft.note_roles()


def _only_table(grids: dict[int, Grid], labelled: list[int], drafts: list[Draft], draft: Draft) -> int:
    """Sheets with a recognised header go before others. Two that could both be meant are refused."""
    outcomes: dict[int, Draft | InputError] = {}
    missing = NoTable("the workbook has no sheet with anything in it.")
    for k, grid in reversed(grids.items()):
        try:
            _read_grid(grid, attempt := Draft(draft.options))
            outcomes[k] = attempt
        except NoTable as error:
            missing = error
        except InputError as error:
            outcomes[k] = error
    meant = sorted([k for k in outcomes if k in labelled] or outcomes)
    if not meant:
        raise missing
    if len(meant) > 1:
        raise InputError(
            f"sheets {listing(quote(grids[k].title) for k in meant)} each hold a table. Pick one with --sheet."
        )
    if isinstance(outcome := outcomes[meant[0]], InputError):
        raise InputError(f"sheet {quote(grids[meant[0]].title)}, {outcome}") if len(drafts) > 1 else outcome
    vars(draft).update(vars(outcome))
    return meant[0]


def _read_grid(grid: Grid, draft: Draft) -> None:
    """A known export is recognised by its whole header before any guessing starts."""
    if export := recognised(grid):
        export.read(grid, draft)
    else:
        _read_frame(locate(grid, draft), draft)


def _read_frame(frame: Frame, draft: Draft) -> None:
    if [fold(cell) for cell in frame.header[:4]] == [fold(cell) for cell in RESULT_HEADER]:
        raise NoTable("this is a result, not a table of preferences. Pass it to `check`, or to `solve` as --frozen.")
    read_table(frame, draft)
