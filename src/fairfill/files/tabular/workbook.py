"""Our own workbook, which holds a whole document: the answers, a sheet for each side's facts, limits and settings."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import msgspec
import numpy as np

from fairfill.base import InputError, exact, fold, listing, quote, suggestion, tidy
from fairfill.files import limits_table, lists, words
from fairfill.files.cells.grid import address
from fairfill.files.draft import Draft, within
from fairfill.files.frame import Frame, columns_of
from fairfill.files.joining import FurtherTable
from fairfill.files.joining.keys import Key
from fairfill.files.joining.subjects import join_subjects
from fairfill.files.roles import ROLES
from fairfill.files.tabular.cells import Written, answer_cells, answer_table, fact_cells, read_answers
from fairfill.model import Pairs
from fairfill.model.document import About, Answers, Document
from fairfill.model.document.document import Case
from fairfill.model.names import Names
from fairfill.model.statement import FORMAT_VERSION

Rows = list[list[Written]]
VALUES, SECOND, AGREED, SETTINGS = "Values", "Second scores", "Agreed", "Settings"
_SIDES: dict[About, tuple[str, str]] = {"person": ("People", "Person"), "item": ("Items", "Item")}  # sheet and corner
_MARK, _LONG = "fairfill format", ["Person", "Item", "Value"]
_ELSEWHERE = ("people", "items", "grades", "facts", "limits", "agreed")
_AMOUNTS = ("blank_score", "mix", "cash", "rent", "selling_cost")
_ACROSS = 30  # people; with more, and fewer items, it is they who are in the rows


def sheets_of(document: Document) -> dict[str, Rows]:
    """All but the agreed division, which is written as a result is."""
    sheets = {VALUES: _answer_rows(document, document.answers)}
    for about, (title, corner) in _SIDES.items():
        names, facts = (
            document.names(about).all,
            [fact for fact in document.facts if fact.about == about and fact.cells],
        )
        if facts or document.answers.is_sparse:
            columns = [[corner, *map(str, names)], *([fact.heading, *fact_cells(fact, names)] for fact in facts)]
            sheets[title] = [list(row) for row in zip(*columns, strict=True)]
    if document.limits:
        rows = (limits_table.row_of(limit).values() for limit in document.limits)
        sheets[limits_table.SHEET] = [[*row] for row in (limits_table.HEADER, *rows)]
    if document.second is not None:
        sheets[SECOND] = _answer_rows(document, document.second)
    return sheets | {SETTINGS: _settings(document)}


def _answer_rows(document: Document, answers: Answers) -> Rows:
    people, items = list(map(str, document.people)), list(map(str, document.items))
    if answers.is_sparse and answers.listed is not None:
        cells = answer_cells(document, answers, answers.listed)
        return [[*_LONG], *([people[i], items[g], cell] for (i, g), cell in zip(answers.listed, cells, strict=True))]
    rows: Rows = [
        ["Person", *items],
        *([a, *row] for a, row in zip(people, answer_table(document, answers), strict=True)),
    ]
    if len(people) > max(_ACROSS, len(items)):
        return rows
    return [["Item", *people], *(list(row) for row in list(zip(*rows, strict=True))[1:])]


def _settings(document: Document) -> Rows:
    rows: Rows = [["Setting", "Value"], [_MARK, FORMAT_VERSION]]
    for name, usual in zip(Case.__struct_fields__, msgspec.structs.astuple(Case()), strict=True):
        if name not in _ELSEWHERE and (value := getattr(document, name)) != usual:
            cells = value if isinstance(value, list) else ["yes"] if value is True else [value]
            rows.append([name.replace("_", " "), *(exact.number(x, name) if name in _AMOUNTS else x for x in cells)])
    rows += [["grade", word, exact.number(score, word)] for word, score in document.grades.items()]
    return rows + [
        [f"column of {_SIDES[fact.about][0]}", fact.heading, fact.role] for fact in document.facts if fact.cells
    ]


def is_ours(sheets: list[FurtherTable]) -> bool:
    return any(sheet.name == SETTINGS and any(row[:1] == [_MARK] for row in sheet.grid.rows) for sheet in sheets)


def read(sheets: list[FurtherTable], draft: Draft) -> list[FurtherTable]:
    """Returns the sheets that somebody has added, and the limits."""
    ours = {
        sheet.name: sheet for sheet in sheets if sheet.name in (VALUES, SECOND, AGREED, SETTINGS, "People", "Items")
    }
    if VALUES not in ours:
        raise InputError(f"the sheet {quote(VALUES)} is missing or hidden. Bring it back under that name.")
    roles = _read_settings(ours[SETTINGS].grid.rows, draft)
    document = draft.document
    try:
        for sheet in (ours[title] for title in (VALUES, "People", "Items", SECOND, AGREED) if title in ours):
            draft.notes += sheet.seen.notes
            if sheet.name == VALUES:
                _read_values(sheet, ours, draft)
            elif sheet.name == SECOND:
                document.second = _read_answers(sheet, draft, "numbers")
            elif sheet.name == AGREED:
                document.agreed = lists.earlier_in([sheet.grid], document.names("person"), document.names("item"))
            else:
                _read_facts(sheet, "person" if sheet.name == "People" else "item", roles[sheet.name], draft)
    except InputError as error:
        raise within(f"{sheet.label}, ", error) from None
    people, items = document.names("person"), document.names("item")
    document.without = [
        name for name in document.without if people.get(name) is not None or items.get(name) is not None
    ]
    return [sheet for sheet in sheets if sheet.name not in ours]


def _read_settings(rows: list[list[str]], draft: Draft) -> dict[str, dict[str, str]]:
    """Returns the role of each heading, for each side's sheet."""
    given: dict[str, Any] = {"grades": {}}
    roles: dict[str, dict[str, str]] = {"People": {}, "Items": {}}
    fields = [name for name in Case.__struct_fields__ if name not in _ELSEWHERE]
    for r, (label, *cells) in (
        (r, row) for r, row in enumerate([tidy(x) for x in row] for row in rows) if r and any(row)
    ):
        name, cells, place = (
            fold(label).replace(" ", "_"),
            list(filter(None, cells)),
            f"sheet {quote(SETTINGS)}, row {r + 1}",
        )
        if label == _MARK and cells != [str(FORMAT_VERSION)]:
            raise InputError(
                f"it is of format {listing(cells)}, but this fairfill reads up to {FORMAT_VERSION}. Upgrade it."
            )
        if label.removeprefix("column of ") in roles and len(cells) == 2 and cells[1] in ROLES:
            roles[label.removeprefix("column of ")][cells[0]] = "highest-first" if cells[1] == "priority" else cells[1]
        elif name == "grade" and len(cells) == 2:
            given["grades"][cells[0]] = exact.for_json(exact.number(cells[1], place))
        elif name in fields and cells:
            usual = getattr(Case(), name)
            value: Any = (
                cells if isinstance(usual, list) else fold(cells[0]) in ("yes", "true") if usual is False else cells[0]
            )
            given[name] = exact.for_json(exact.number(value, place)) if name in _AMOUNTS else value
        elif label != _MARK and name not in fields:
            raise InputError(f"{place}: cannot use {quote(label)}.{suggestion(name, fields) or ' Remove the row.'}")
    try:
        case = msgspec.convert(given, Case, strict=False)
    except msgspec.ValidationError as error:
        raise InputError(f"sheet {quote(SETTINGS)}: {error}. Correct it, or remove the row.") from None
    draft.document = Document(**msgspec.structs.asdict(case))
    return roles


def _frame(sheet: FurtherTable) -> Frame:
    rows = sheet.grid.rows
    numbers = [r for r, row in enumerate(rows) if any(map(str.strip, row))]
    if not numbers:
        raise InputError("there is nothing in it. Bring back its header and rows.")
    header, width = [tidy(cell) for cell in rows[numbers[0]]], max(map(len, rows))
    header += [""] * (width - len(header))
    columns = columns_of([rows[r] for r in numbers[1:]], width)
    return Frame(sheet.grid, numbers[0], header, [words.hint(x) if x else None for x in header], numbers[1:], columns)


def _sides(frame: Frame) -> tuple[list[int], list[str], list[str]]:
    """The columns that hold anything, their headings, and the names of the rows."""
    used = [c for c in range(1, len(frame.columns)) if frame.header[c] or any(map(str.strip, frame.columns[c]))]
    return used, [frame.header[c] for c in used], [tidy(cell) for cell in frame.columns[0]]


def _read_values(sheet: FurtherTable, ours: dict[str, FurtherTable], draft: Draft) -> None:
    document, frame = draft.document, _frame(sheet)
    listed: dict[str, list[str]] = {
        about: _sides(_frame(ours[title]))[2] for about, (title, _) in _SIDES.items() if title in ours
    }
    if frame.header[:3] == _LONG and len(listed) == 2:
        people, items = (dict.fromkeys([*listed[x], *map(tidy, frame.columns[c])]) for c, x in enumerate(_SIDES))
    else:
        _, across, down = _sides(frame)
        people, items = map(dict.fromkeys, (down, across) if frame.header[0] == "Person" else (across, down))
        Names(across, "heading"), Names(down, "row")  # each must have a name of its own
    for about, names in ("person", people), ("item", items):
        known = set(listed.get(about, ()))
        for name in (name for name in names if name not in known and about == "person" and frame.header[0] == "Item"):
            if (
                (role := ROLES.get(words.hint(name) or ""))
                and role.about
                and not words.names_a_person(name)
                and name not in ("Max", "Min")
            ):
                draft.warn(
                    f"{quote(name)} in sheet {quote(VALUES)} is taken as a person. If it is {role.meaning}, move it "
                    'to the sheet "Items".'
                )
    document.people, document.items = [*people], [*items]
    document.answers = _read_answers(sheet, draft, document.scale)


def _read_answers(sheet: FurtherTable, draft: Draft, scale: str) -> Answers:
    document, frame = draft.document, _frame(sheet)
    people, items = document.names("person"), document.names("item")
    if frame.header[:3] == _LONG and not (people.get("Item") is not None and items.get("Value") is not None):
        who, what = (
            names.find_all([tidy(x) for x in frame.columns[c]], "a row") for c, names in enumerate((people, items))
        )
        line, barred = read_answers([frame.columns[2]], lambda _, r: frame.cell(r, 2), draft, scale)
        pairs = Pairs(len(people), len(items), who, what)
        if len(set(pairs)) < len(pairs):
            raise InputError("a pair of a person and an item has two rows. Keep one.")
        document.pair("forbidden", ((people[i], items[g]) for i, g in pairs.where(barred[0])))
        return Answers(line.cells[0, line.said[0]], line.scale, pairs.where(line.said[0]))
    (used, across, down), turned = _sides(frame), frame.header[0] == "Person"
    lines: Sequence[Sequence[str]] = [frame.columns[c] for c in used]
    table, barred = read_answers(lines, lambda k, r: f"cell {address(frame.numbers[r], used[k])}", draft, scale)
    if turned:
        table, barred = (
            Answers(table.cells.T, table.scale, None, None if table.blank is None else table.blank.T),
            barred.T,
        )
    who_listed, what_listed = (down, across) if turned else (across, down)
    document.pair("forbidden", ((who_listed[i], what_listed[g]) for i, g in np.argwhere(barred).tolist()))
    rows, columns = np.full(len(people), -1), np.full(len(items), -1)
    rows[people.find_all(who_listed, "a heading")], columns[items.find_all(what_listed, "a heading")] = (
        range(len(who_listed)),
        range(len(what_listed)),
    )
    return table.picked(rows, columns)


def _read_facts(sheet: FurtherTable, about: About, roles: dict[str, str], draft: Draft) -> None:
    frame, notes = _frame(sheet), len(draft.notes)
    frame.header[0] = ""  # so that a fact may be headed as the corner is
    key = Key(about, [0], frame.columns[0], {fold(name): str(name) for name in draft.document.names(about).all})
    join_subjects(sheet, frame, key, draft, known=roles)
    if set(filter(None, frame.header)) <= roles.keys():  # nothing was added, so there is nothing to announce
        draft.notes[notes:] = [
            note for note in draft.notes[notes:] if note.kind == "warning" or note.text.startswith("In sheet")
        ]
