"""`write`: the format follows from the file's name."""

import os
from pathlib import Path

from fairfill.api.result import Result
from fairfill.base import InputError
from fairfill.files.sheets import RESULT_HEADER
from fairfill.files.writing.instances import DATA, instance_bytes
from fairfill.files.writing.rows import change_rows, payment_row, result_rows, review_rows
from fairfill.files.writing.saving import check_destination, save
from fairfill.files.writing.serial import Rows, as_csv, as_json, as_xlsx
from fairfill.model import Instance
from fairfill.present import page
from fairfill.present.cover import Cover
from fairfill.present.lots import by_item
from fairfill.present.record import Record, record
from fairfill.present.tasks import View, view_of

RESULTS = (*DATA, ".html")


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
) -> None:
    """Save a result or an instance as .json, .csv or .xlsx, or a result's report as .html.

    With `person`, the file shows nobody else's values or sums; without `values`, nobody's values. `title`, `date`
    and `currency` head a report. `layout` is "hotcrp" or "pairs", for a .csv that a conference system can take.
    The write is atomic.
    """
    path, cover = Path(path), Cover(title, date, currency, person, values)
    check_destination(path, RESULTS if isinstance(what, Result) else DATA)
    if not isinstance(what, Result) and not cover.full:
        raise InputError("An instance is everyone's values, so it has no personal version. Write a result.")
    suffix = path.suffix.lower()
    save(path, result_bytes(what, suffix, cover, layout) if isinstance(what, Result) else instance_bytes(what, suffix))


def result_bytes(result: Result, suffix: str, cover: Cover, layout: str | None = None) -> bytes:
    if layout == "changes":
        if result.changes is None or suffix not in (".csv", ".xlsx"):
            raise InputError(
                "The changes layout is a sheet of what `revise` changed. Write its result to .csv or .xlsx."
            )
        return as_csv(change_rows(result)) if suffix == ".csv" else as_xlsx({"Changes": change_rows(result)})
    if layout is not None:
        if suffix != ".csv":
            raise InputError(f"The {layout} layout is CSV. Write to a name that ends in .csv.")
        return as_csv(review_rows(result, layout), ids=True).removeprefix("\ufeff".encode())
    if suffix == ".html":
        return page.document(result, cover).encode(errors="replace")
    if not cover.full:
        return _extract_bytes(result, suffix, cover)
    if suffix == ".json":
        return as_json(result.to_dict())
    if suffix == ".csv":
        return as_csv(result_rows(result))
    summary: Rows = [[line] for line in str(result).splitlines()]
    holders: Rows = [[item, *names] for item, names in by_item(result).items()]
    sheets = {
        "Division": result_rows(result),
        "Summary": summary,
        "By item": holders,
        "Lists": _stacked(view_of(result)),
    }
    return as_xlsx({name: rows for name, rows in sheets.items() if rows})


def _stacked(view: View) -> Rows:
    """The task's own tables, one under another."""
    tables = [*view.overview, *view.lists]
    return [[*row] for table in tables for row in ([table.title], table.header, *table.rows, [])]


def _extract_bytes(result: Result, suffix: str, cover: Cover) -> bytes:
    if cover.values:
        page.check_size(len(result.instance.agents))
    made = record(result, cover)
    if suffix == ".json":
        return as_json(made.to_dict())
    rows = _record_rows(made)
    sentences = [made.headline, made.cover.reveals, *made.opening, *made.payments, *made.view.guaranteed]
    sentences += [sentence for person in made.people.values() for sentence in person.sentences]
    sheets: dict[str, Rows] = {"Division": rows, "Summary": [[s] for s in sentences], "Lists": _stacked(made.view)}
    return as_csv(rows) if suffix == ".csv" else as_xlsx({name: rows for name, rows in sheets.items() if rows})


def _record_rows(made: Record) -> Rows:
    rows: Rows = [list(RESULT_HEADER)]
    for lot in made.lots:
        rows += [[lot.person, str(h.item), h.value, "; ".join(filter(None, (h.share, h.note)))] for h in lot.holdings]
        if lot.paid:
            rows.append(payment_row(lot.person, lot.paid))
    return rows
