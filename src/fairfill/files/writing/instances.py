"""An instance as a file. JSON and the workbook hold the whole document, and a CSV file what one sheet can."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from fairfill.base import InputError, listing
from fairfill.files import words
from fairfill.files.draft import Draft
from fairfill.files.options import Options
from fairfill.files.reading import understand
from fairfill.files.source import Source
from fairfill.files.tabular import workbook
from fairfill.files.tabular.cells import answer_table, fact_cells
from fairfill.files.writing.rows import division_rows
from fairfill.files.writing.serial import Rows, as_csv, as_json, as_xlsx
from fairfill.model import Instance
from fairfill.model.document import KINDS, NO, Document
from fairfill.model.document.plain import DEFAULTS, document_of_numbers
from fairfill.model.document.saved import to_json
from fairfill.model.instance import document_of, format_version, stated_problem
from fairfill.model.restating import as_text
from fairfill.model.statement import written

DATA = (".json", ".csv", ".xlsx")
_MISREAD = "As a sheet this would not read back the same, as names or numbers would be misread. Write .json."
_CORNERS = {"chores": "Chore", "places": "Course", "reviews": "Paper"}
_DEFAULTS = {field: field.replace("_", "-") for field in DEFAULTS.values()}  # the role of each


def instance_bytes(instance: Instance, suffix: str, warn: Callable[[str], object] = lambda _: None) -> bytes:
    """A sheet is read back before it is returned, since some names would not survive."""
    if suffix == ".json":
        keys = instance.to_dict()
        return as_json({"version": format_version(instance, keys)} | keys)
    document = document_of(instance)
    if suffix == ".csv":
        return _one_sheet(instance, document, warn)
    sheets = workbook.sheets_of(document)
    if document.agreed is not None:
        sheets[workbook.AGREED] = division_rows(document.agreed)
    again = _read_back(data := as_xlsx(sheets), suffix)
    if again is None or _said(document_of(again)) != _said(document):
        raise InputError(_MISREAD)
    return data


def _said(document: Document) -> Any:
    return as_text(to_json(document))


def _read_back(data: bytes, suffix: str) -> Instance | None:
    try:
        return understand(Source(f"sheet{suffix}", data), Draft(Options()))
    except InputError:
        return None


def _one_sheet(instance: Instance, document: Document, warn: Callable[[str], object]) -> bytes:
    """As it was said, if that gives the same numbers, and otherwise the numbers themselves."""
    stated = stated_problem(instance)
    numbers = {key: entry for key, entry in as_text(written(stated)).items() if key not in ("appraisals", "equal_by")}
    for sheet in document, document_of_numbers(stated):
        again = _read_back(data := as_csv(_standard_sheet(sheet)), ".csv")
        found = {} if again is None else as_text(written(stated_problem(again)))
        if again is not None and numbers == {key: found[key] for key in found if key not in ("appraisals", "equal_by")}:
            before, after = _said(document), _said(document_of(again))
            lost = [key.replace("_", " ") for key in before if before[key] != after.get(key) and key not in _DEFAULTS]
            lost = [key for key in lost if key != "facts" or sheet is not document]
            if lost:
                warn(
                    f"A CSV file keeps the numbers, but not these as they were stated: {listing(lost)}. Write .xlsx "
                    "or .json to keep all."
                )
            return data
    if "limits" in numbers:
        raise InputError("Limits need a sheet of their own, and a CSV file has only one. Write .xlsx or .json.")
    raise InputError(_MISREAD)


def _standard_sheet(document: Document) -> Rows:
    document = document.copy()
    for field, role in _DEFAULTS.items():
        if (usual := getattr(document, field)) is not None:
            fact = document.fact(role)
            fact.cells = dict.fromkeys(map(str, document.names(fact.about).all), usual) | fact.cells
    if whole := [item for item in map(str, document.items) if words.is_money(item)]:
        document.fact("divisible").cells = dict.fromkeys(whole, NO) | document.cells("divisible")
    if not document.having("assigned"):
        document.add("item", "assigned")
    scale = " (ranks)" if document.scale == "ranks" else " (costs)" * document.chores
    columns: Rows = [[_CORNERS.get(document.task or "", "Item") + scale, *map(str, document.items)]]
    answers = answer_table(document, document.answers)
    for name, cells in zip(document.people, answers, strict=True):
        columns.append([str(name), *(cell or NO if document.scale == "ticks" else cell for cell in cells)])
    described = ("description", "credits", "group")
    headings = {
        id(fact): fact.heading if fact.role in described else KINDS[fact.role].heading for fact in document.facts
    }
    columns += [[headings[id(f)], *fact_cells(f, document.items)] for f in document.facts if f.about == "item"]
    rows = [list(row) for row in zip(*columns, strict=True)]
    rows += [
        [headings[id(f)], *fact_cells(f, document.people)]
        for f in document.having(*set(KINDS) - {"description"}, about="person")
    ]
    rows += [["Rent", *[document.rent] * len(document.people)]] if document.rent is not None else []
    return [[document.title], [], *rows] if document.title else rows
