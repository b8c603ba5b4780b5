"""All the tables of one job: find the one with the preferences, read it, and join the others to it."""

from __future__ import annotations

from contextlib import suppress

from fairfill.base import InputError, fold, listing, quote
from fairfill.files import bulk, documents, limits_table, source
from fairfill.files.cells.encoding import decode
from fairfill.files.cells.grid import NoTable, delimited
from fairfill.files.draft import Draft, Unreadable, within
from fairfill.files.exports import cmt, preflib, recognised
from fairfill.files.joining import FurtherTable, join_all, tables_in
from fairfill.files.joining.pairs import gives_scores
from fairfill.files.joining.side_by_side import side_by_side
from fairfill.files.joining.single import is_a_result, read_alone, read_frame
from fairfill.files.joining.subjects import roll_of
from fairfill.files.layouts.wide import NoPeople
from fairfill.files.options import Options
from fairfill.files.tables import read_table
from fairfill.files.tabular import workbook
from fairfill.model.notes import Setting

_SPELLED = 20_000  # cells of a further table that may show how a name is spelled
_OWN_VALUES, _DATED, _SOME_VALUES, _A_LIST = 4, 3, 2, 1  # how much a sheet looks like preferences


def read_all(fetched: source.Source, draft: Draft) -> None:
    further = [table for given in draft.options.more for table in tables_in(source.fetch(given), draft, asked=True)]
    join_all(_read_main(fetched, further, draft) + further, draft)


def _read_main(fetched: source.Source, further: list[FurtherTable], draft: Draft) -> list[FurtherTable]:
    """Returns its other sheets, which are still to be joined."""
    others = []
    if fetched.is_workbook:
        others = _read_workbook(tables_in(fetched, draft, asked=False), further, draft)
    else:
        _note_spellings(further, draft)
        _read_text(decode(fetched.data, draft), fetched.suffix, draft)
    draft.refuse_if_faulty()
    return others


def likeliest_main(files: list[source.Source]) -> int:
    """Which of some files, given in no order, has the preferences. Each is read alone, with the others' names known."""
    tables: list[list[FurtherTable]] = [[] for _ in files]
    for k, fetched in enumerate(files):
        with suppress(InputError):
            tables[k] = tables_in(fetched, Draft(Options()), asked=True)

    def rank(k: int) -> tuple[int, int]:
        others, attempt = (
            [table for each in tables[:k] + tables[k + 1 :] for table in each],
            Draft(Options(), unread={}),
        )
        with suppress(InputError):
            _read_main(files[k], others, attempt)
            is_a_document = attempt.reading is None
            return _OWN_VALUES + 1 if is_a_document else _standing(attempt), attempt.document.answers.cells.size
        return 0, 0

    return max(range(len(files)), key=rank)


def _note_spellings(tables: list[FurtherTable], draft: Draft) -> None:
    draft.elsewhere = {fold(cell) for table in tables for row in table.grid.rows[:_SPELLED] for cell in row[:3]}
    draft.roll = max(map(roll_of, tables), key=len, default=[])


def _read_text(text: str, suffix: str, draft: Draft) -> None:
    if suffix == ".json" or documents.recognise(text):
        return documents.read(text, draft)
    if suffix in preflib.SUFFIXES or preflib.recognise(text):
        return preflib.read(text, suffix, draft)
    head = delimited(text[: text.find("\n", 2000) + 1 or None].replace('"', ""))
    quick = None if recognised(head) else bulk.frame(text, draft)
    return read_frame(quick, draft) if quick else read_alone(delimited(text), draft)


def _read_workbook(sheets: list[FurtherTable], further: list[FurtherTable], draft: Draft) -> list[FurtherTable]:
    """Returns the sheets that are still to be joined."""
    draft.honoured.add("sheet")
    if not draft.options.sheet and workbook.is_ours(sheets):
        return workbook.read(sheets, draft)
    if not draft.options.sheet and sheets and sheets[0].grid.title == "Division" and is_a_result(sheets[0].frame):
        read_alone(sheets[0].grid, draft)
    candidates = [sheet for sheet in sheets if len(sheets) == 1 or not limits_table.is_limits(sheet.grid)]
    candidates = candidates[:1] if draft.options.sheet else candidates
    labelled = [sheet for sheet in candidates if sheet.frame and sheet.frame.labelled]
    if len(labelled) > 1 and all(cmt.recognise(sheet.grid) for sheet in labelled):  # a sheet for each track
        cmt.read(cmt.joined([sheet.grid for sheet in labelled]), draft)
        used = labelled
    elif personal := side_by_side([sheet.frame for sheet in labelled if sheet.frame], draft):
        frame, taken = personal
        chosen = set(map(fold, draft.options.people or frame.header))
        people = {c: "person" if fold(frame.header[c]) in chosen else "unused" for c in range(1, len(taken) + 1)}
        read_table(frame, draft, "items", {0: "names"} | people)
        used = [sheet for sheet in labelled if any(sheet.frame is each for each in taken)]
    else:
        used = [_main_sheet(candidates, [*sheets, *further], draft)]
    for sheet in used:
        draft.notes += sheet.seen.notes
        draft.met |= sheet.seen.met
    if len(sheets) > 1:
        draft.note(f"The preferences are from {listing(sheet.label for sheet in used)}.")
    return [sheet for sheet in sheets if not any(sheet is each for each in used)]


def _main_sheet(sheets: list[FurtherTable], everything: list[FurtherTable], draft: Draft) -> FurtherTable:
    """Each is read alone. One that plainly has people's own preferences goes first, and two such are refused."""
    if not sheets:
        raise NoTable("the workbook has no sheet with anything in it.")
    attempts, faults = [Draft(draft.options, unread=draft.unread) for _ in sheets], dict[int, InputError]()
    for k, sheet in enumerate(sheets):
        _note_spellings([table for table in everything if table is not sheet], attempts[k])
        try:
            read_alone(sheet.grid._replace(rows=list(sheet.grid.rows)) if len(sheets) > 1 else sheet.grid, attempts[k])
            attempts[k].refuse_if_faulty()
        except InputError as error:
            faults[k] = error
    tables = [k for k in range(len(sheets)) if not isinstance(faults.get(k), NoTable)]
    tables = [k for k in tables if _is_labelled(sheets[k]) or _standing(attempts[k]) == _OWN_VALUES] or tables
    standing = {k: _standing(attempts[k]) for k in tables}
    best = [k for k in tables if standing[k] == max(standing.values())]
    best = [k for k in best if not gives_scores(sheets[k])] or best
    if len(best) > 1 and (standing[best[0]] == _OWN_VALUES or not _sizes_differ(best, attempts)):
        titles = listing(quote(sheets[k].grid.title) for k in best)
        raise Unreadable(f"sheets {titles} each hold a table. Pick one with --sheet.", "sheet")
    bare = [k for k, fault in faults.items() if isinstance(fault, NoPeople)]
    meant = max(best, key=lambda k: attempts[k].document.answers.cells.size) if best else (bare or [0])[0]
    vars(draft).update(vars(attempts[meant]) | {"honoured": attempts[meant].honoured | draft.honoured})
    if fault := faults.get(meant):
        raise within(f"{sheets[meant].label}, " * (len(sheets) > 1), fault)
    if len(best) > 1:
        others = listing((sheets[k].label for k in best if k != meant), word="or")
        order = ",".join(sheet.grid.title for sheet in [sheets[meant], *(x for x in sheets if x is not sheets[meant])])
        draft.guess(f"The preferences are taken from {sheets[meant].label}, and not {others}.", Setting("sheet", order))
    return sheets[meant]


def _is_labelled(sheet: FurtherTable) -> bool:
    return sheet.frame is not None and sheet.frame.labelled


def _standing(attempt: Draft) -> int:
    reading, document = attempt.reading, attempt.document
    if reading is None:
        return 0
    if document.stand_in or (reading.layout == "long" and not reading.having("values")):
        return _DATED if document.having("date") else _SOME_VALUES if document.stand_in == "appraisal" else _A_LIST
    if reading.layout == "people" and attempt.years and not (attempt.options.periods or document.having("date")):
        return _SOME_VALUES  # with dates away, and none to be away from, it is the roster of a list of duties
    sure = [part for part in reading.columns.values() if part.basis != "guessed"]
    if reading.layout == "long" or sum(part.role in ("person", "item", "choice", "ranking") for part in sure) > 1:
        return _OWN_VALUES
    return _SOME_VALUES if reading.having("person", "item", "choice", "ranking") else 0


def _sizes_differ(rivals: list[int], attempts: list[Draft]) -> bool:
    sizes = sorted(attempts[k].document.answers.cells.size for k in rivals)
    return sizes[-1] > sizes[-2]
