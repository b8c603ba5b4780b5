"""Choose the sheet that holds the preferences, and the layout to read it by."""

from contextlib import suppress

from fairfill.base import InputError, fold, listing, quote
from fairfill.files import bulk, limits_table
from fairfill.files.cells.grid import Grid, NoTable, delimited
from fairfill.files.cells.sheet import as_seen
from fairfill.files.cells.workbook import sheets_of
from fairfill.files.draft import Draft, Unreadable, within
from fairfill.files.exports import cmt, recognised
from fairfill.files.frame import Frame, locate
from fairfill.files.several_sheets import pairs_sheet, side_by_side, state_pairs_sheet
from fairfill.files.tables import read_table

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


def read_workbook(data: bytes, draft: Draft) -> None:
    drafts, grids = [], []
    for sheet in sheets_of(data, draft.options.sheet):
        drafts.append(Draft(draft.options))
        grids.append(as_seen(sheet, drafts[-1]))
    bounds = [k for k, grid in enumerate(grids) if len(grids) > 1 and fold(grid.title) == fold(limits_table.SHEET)]
    limit_grids, grids = [grids[k] for k in bounds], [grid for k, grid in enumerate(grids) if k not in bounds]
    drafts = [each for k, each in enumerate(drafts) if k not in bounds]
    frames = {}
    for k, grid in enumerate(grids):
        with suppress(NoTable):
            frames[k] = locate(grid, draft)
    if not draft.options.sheet and frames and _is_a_result(frames[min(frames)]) and grids[0].title == "Division":
        _read_frame(frames[min(frames)], draft)
    lists = {k: found for k, frame in frames.items() if len(frames) > 1 and (found := pairs_sheet(frame))}
    lists = (
        lists
        if len(lists) < len(frames)
        else {k: found for k, found in lists.items() if not frames[k].having("appraisal")}
    )
    tables = [k for k in frames if k not in lists and frames[k].labelled]
    if len(tables) > 1 and all(cmt.recognise(grids[k]) for k in tables):  # a sheet for each track
        cmt.read(cmt.joined([grids[k] for k in tables]), draft)
    elif joined := side_by_side([frames[k] for k in tables], draft):
        chosen = set(map(fold, draft.options.people or joined.header))
        people = {c: "person" if fold(joined.header[c]) in chosen else "unused" for c in range(1, len(tables) + 1)}
        read_table(joined, draft, "items", {0: "names"} | people)
    else:
        tables = [_only_table({k: grid for k, grid in enumerate(grids) if k not in lists}, tables, drafts, draft)]
    draft.refuse_if_faulty()
    draft.honoured.add("sheet")
    for k, (key, item, who) in lists.items():
        if key is None:
            raise InputError(
                f"sheet {quote(grids[k].title)} pairs people with items. If they are promised, head the column "
                '"Assigned to". If not, pick the sheet of values with --sheet.'
            )
        state_pairs_sheet(frames[k], key, item, who, draft)
    for grid in limit_grids:
        limits_table.state_rows(limits_table.rows_in(grid, f"sheet {quote(grid.title)}"), *draft.names(), draft)
    for k in (*tables, *lists):
        draft.notes += drafts[k].notes
        draft.met |= drafts[k].met
    if skipped := [quote(grid.title) for k, grid in enumerate(grids) if k not in tables and k not in lists]:
        draft.note(f"Read {listing(f'sheet {quote(grids[k].title)}' for k in tables)}; skipped {listing(skipped)}.")


def _only_table(grids: dict[int, Grid], labelled: list[int], drafts: list[Draft], draft: Draft) -> int:
    """Sheets with a recognised header go before others. Two that could both be meant are refused."""
    attempts, faults = {k: Draft(draft.options) for k in grids}, dict[int, InputError]()
    for k, grid in grids.items():
        try:
            _read_grid(grid, attempts[k])
            attempts[k].refuse_if_faulty()
        except InputError as error:
            faults[k] = error
    tables = [k for k in grids if not isinstance(faults.get(k), NoTable)]
    meant = [k for k in tables if k in labelled] or tables or list(grids)[:1]
    if not meant:
        raise NoTable("the workbook has no sheet with anything in it.")
    if len(meant) > 1:
        titles = listing(quote(grids[k].title) for k in meant)
        raise Unreadable(f"sheets {titles} each hold a table. Pick one with --sheet.", "sheet")
    vars(draft).update(vars(attempts[meant[0]]))
    if fault := faults.get(meant[0]):
        raise within(f"sheet {quote(grids[meant[0]].title)}, " * (len(drafts) > 1), fault)
    return meant[0]


def _read_grid(grid: Grid, draft: Draft) -> None:
    """A known export is recognised by its whole header before any guessing starts."""
    if export := recognised(grid):
        export.read(grid, draft)
    else:
        _read_frame(locate(grid, draft), draft)


def _is_a_result(frame: Frame) -> bool:
    return [fold(cell) for cell in frame.header[:4]] == [fold(cell) for cell in RESULT_HEADER]


def _read_frame(frame: Frame, draft: Draft) -> None:
    if _is_a_result(frame):
        raise NoTable("this is a result, not a table of preferences. Pass it to `check`, or to `solve` as --frozen.")
    read_table(frame, draft)
