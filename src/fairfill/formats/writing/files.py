"""`write`: the format follows from the file's name."""

import os
from pathlib import Path
from typing import Any

from fairfill.base import InputError
from fairfill.formats import limits_table
from fairfill.formats.draft import Draft, Options
from fairfill.formats.reading import understand
from fairfill.formats.source import Source
from fairfill.formats.writing.rows import change_rows, instance_rows, record_rows, result_rows, review_rows
from fairfill.formats.writing.saving import check_destination, save
from fairfill.formats.writing.serial import Rows, as_csv, as_json, as_xlsx
from fairfill.model import Instance
from fairfill.model.instance import format_version
from fairfill.report import page
from fairfill.report.cover import Cover
from fairfill.report.lots import by_item
from fairfill.report.record import record
from fairfill.report.tasks import View, view_of
from fairfill.result import Result

DATA = (".json", ".csv", ".xlsx")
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
    rows = record_rows(made)
    sentences = [made.headline, made.cover.reveals, *made.opening, *made.payments, *made.view.guaranteed]
    sentences += [sentence for person in made.people.values() for sentence in person.sentences]
    sheets: dict[str, Rows] = {"Division": rows, "Summary": [[s] for s in sentences], "Lists": _stacked(made.view)}
    return as_csv(rows) if suffix == ".csv" else as_xlsx({name: rows for name, rows in sheets.items() if rows})


def instance_bytes(instance: Instance, suffix: str) -> bytes:
    """A sheet is read back before it is returned, since a name such as "Total" would not survive."""
    if suffix == ".json":
        return as_json({"version": format_version(instance)} | instance.to_dict())
    rows, limits = instance_rows(instance), [limits_table.row_of(each) for each in instance.to_dict().get("limits", ())]
    if limits and suffix == ".csv":
        raise InputError("Limits need a sheet of their own, and a CSV file has only one. Write .xlsx or .json.")
    second: Rows = [[*row] for row in (limits_table.HEADER, *map(dict.values, limits))]
    more = {limits_table.SHEET: second} if limits else {}
    data = as_csv(rows) if suffix == ".csv" else as_xlsx({"Values": rows} | more)
    try:
        same = _as_text(
            understand(Source(f"sheet{suffix}", data), Draft(Options(), keeps_debts=True)).to_dict()
        ) == _as_text(instance.to_dict())
    except InputError:
        same = False
    if not same:
        raise InputError(
            "As a sheet this would not read back the same, as names or numbers would be misread. Write .json."
        )
    return data


def _as_text(value: Any) -> Any:
    if isinstance(value, dict):
        return {str(key): _as_text(entry) for key, entry in value.items()}
    return (
        [_as_text(entry) if isinstance(entry, dict) else str(entry) for entry in value]
        if isinstance(value, list)
        else value
    )
