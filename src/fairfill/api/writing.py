"""`write`: the format follows from the file's name."""

import os
import warnings
from collections.abc import Callable, Sequence
from pathlib import Path

from fairfill.api.certificates import kit_for
from fairfill.api.result import Result, advised
from fairfill.base import InputError
from fairfill.files.lists import RESULT_HEADER, SOLD
from fairfill.files.writing.instances import DATA, instance_bytes
from fairfill.files.writing.rows import payment_row, result_rows, review_rows
from fairfill.files.writing.saving import check_destination, save
from fairfill.files.writing.serial import Rows, as_csv, as_json, as_xlsx
from fairfill.model import Instance
from fairfill.present import page
from fairfill.present.cover import Cover
from fairfill.present.lots import by_item
from fairfill.present.mail_merge import person_rows
from fairfill.present.record import Record, record
from fairfill.present.tasks import View, view_of
from fairfill.present.tasks.changes import change_rows

RESULTS = (*DATA, ".html", ".ics")
SHEETS = ("changes", "people")  # the layouts that a workbook can have too


def write(
    what: Result | Instance,
    path: str | os.PathLike[str],
    person: object = None,
    *,
    layout: str | None = None,
    values: bool = True,
    title: str | None = None,
    date: str | None = None,
    currency: str | None = None,
    show: Sequence[str] = (),
) -> None:
    """Save a result or an instance as .json, .csv or .xlsx; or a result's report as .html, or its calendar as .ics.

    With `person`, the file shows nobody else's values or sums; without `values`, nobody's values. Such a copy has
    only the columns about people that `show` names. `title`, `date` and `currency` head a report. `layout` is
    "hotcrp" or "pairs" for a conference system, "changes" for who must be told, or "people" for a mail merge.
    The write is atomic.
    """
    write_for(what, Path(path), Cover(title, date, currency, person, values, tuple(show)), layout, warnings.warn)


def write_for(
    what: Result | Instance, path: Path, cover: Cover, layout: str | None, warn: Callable[[str], object]
) -> None:
    check_destination(path, RESULTS if isinstance(what, Result) else DATA)
    suffix = path.suffix.lower()
    if isinstance(what, Result):
        return save(path, result_bytes(what, suffix, cover, layout))
    if not cover.full:
        raise InputError("An instance is everyone's values, so it has no personal version. Write a result.")
    return save(path, instance_bytes(what, suffix, warn))


def result_bytes(result: Result, suffix: str, cover: Cover, layout: str | None = None) -> bytes:
    cover = cover.for_instance(result.instance)
    if layout is not None:
        return _laid_out(result, suffix, cover, layout)
    if suffix == ".ics":
        from fairfill.files.writing.calendar import as_calendar

        return as_calendar(result, None if cover.person is None else str(cover.person), cover.title)
    if suffix in (".html", ".xlsx") or not cover.full:
        result = advised(result, cover if suffix == ".html" or not cover.full else None)
    if suffix == ".html":
        return page.document(result, cover, kit_for(result) if cover.full else None).encode(errors="replace")
    if not cover.full:
        return _extract_bytes(result, suffix, cover)
    if suffix == ".json":
        return as_json(result.to_dict())
    if suffix == ".csv":
        return as_csv(result_rows(result))
    summary: Rows = [[line] for line in str(result).splitlines()]
    holders: Rows = [[item, *names] for item, names in by_item(result).items()]
    sheets = {"Division": result_rows(result), "Summary": summary, "By item": holders} | _lists(view_of(result))
    return as_xlsx({name: rows for name, rows in sheets.items() if rows})


def _laid_out(result: Result, suffix: str, cover: Cover, layout: str) -> bytes:
    if layout not in SHEETS:
        if suffix != ".csv":
            raise InputError(f"The {layout} layout is CSV. Write to a name that ends in .csv.")
        rows = review_rows(result, layout, None if cover.person is None else str(cover.person))
        return as_csv(rows, ids=True).removeprefix("\ufeff".encode())
    if suffix not in (".csv", ".xlsx") or (layout == "changes" and result.changes is None):
        what = "what `revise` changed" if layout == "changes" else "one row for each person"
        raise InputError(f"The {layout} layout is a sheet of {what}. Write its result to .csv or .xlsx.")
    rows = [[*row] for row in (change_rows if layout == "changes" else person_rows)(result, cover)]
    return as_csv(rows) if suffix == ".csv" else as_xlsx({layout.title(): rows})


def _lists(view: View) -> dict[str, Rows]:
    """The task's own tables, one under another. A rota's grid has a sheet to itself."""
    tables = [*view.overview, *view.accounts, *view.lists]
    grids: Rows = [[*row] for x in tables if x.title in ("The rota", "Who is where") for row in (x.header, *x.rows)]
    return {"Rota": grids, "Lists": [[*row] for x in tables for row in ([x.title], x.header, *x.rows, [])]}


def _extract_bytes(result: Result, suffix: str, cover: Cover) -> bytes:
    if cover.values:
        page.check_size(len(result.instance.agents))
    made = record(result, cover)
    if suffix == ".json":
        return as_json(made.to_dict())
    rows = _record_rows(made)
    sentences = [made.headline, made.cover.reveals, *made.opening, *made.payments, *made.view.guaranteed]
    sentences += [sentence for person in made.people.values() for sentence in person.sentences]
    sheets: dict[str, Rows] = {"Division": rows, "Summary": [[s] for s in sentences], **_lists(made.view)}
    return as_csv(rows) if suffix == ".csv" else as_xlsx({name: rows for name, rows in sheets.items() if rows})


def _record_rows(made: Record) -> Rows:
    rows: Rows = [list(RESULT_HEADER)]
    for lot in made.lots:
        rows += [
            [lot.person, str(h.item), h.value, "; ".join(filter(None, (h.parts, h.share, h.note)))]
            for h in lot.holdings
        ]
        if lot.paid:
            rows.append(payment_row(lot.person, lot.paid))
    return rows + [["", str(item), "" if price is None else price, SOLD] for item, price in made.sold.items()]
