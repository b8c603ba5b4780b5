"""The page's table, as typed, to a document. Its cells are read as a sheet's are, and an error names its cell."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import numpy as np

from fairfill.base import Array, InputError, count, exact, listing, quote
from fairfill.files import flagged
from fairfill.files.draft import Draft
from fairfill.files.limits_table import limit_of
from fairfill.files.options import TASKS, Options
from fairfill.files.reading import query
from fairfill.files.reading_plan import Part
from fairfill.files.roles import statements
from fairfill.files.roles.facts import Facts, RawFact
from fairfill.files.roles.priorities import priority
from fairfill.files.tabular.cells import read_answers
from fairfill.model import Instance
from fairfill.model.compiling.limits import BadLimit
from fairfill.model.document import KINDS, MONEY, Answers, Misstated
from fairfill.model.instance import annotate, instance_of, notes_of
from fairfill.web.columns import AMOUNTS, DEFAULTS, PAIRS, SWITCHES, WORDS, Column
from fairfill.web.typed import Cell, CellError, Typed

_THOUSANDS_OR_DECIMALS = re.compile(r"\D*[1-9]\d{0,2}\.\d{3}\D*")
_EMPTY_NAMED = 8  # cells in one note


def to_instance(given: Any) -> Instance:
    draft = read(typed := Typed.of(given))
    try:
        instance = instance_of(draft.document)
    except BadLimit as error:
        raise CellError(str(error), Cell("limit", _filled_limits(typed)[error.index][0])) from None
    except Misstated as error:
        raise CellError(str(error), _cell_of(error, typed)) from None
    query(instance, draft)
    annotate(instance, (replace(note, advice="") for note in (*draft.notes, *notes_of(instance))))
    return instance


def read(typed: Typed) -> Draft:
    draft = Draft(Options())
    document = draft.document
    document.people, document.items = [*typed.names("person")], [*typed.names("item")]
    _read_scale(typed, draft)
    document.answers, barred = _read_answers(typed, draft, "values", document.scale)
    if any(item.second for item in typed.shape.items):
        document.second = _read_answers(typed, draft, "second", "numbers")[0]
    for column in typed.columns:
        _read_pairs(typed, draft, column) if column.field in PAIRS else _read_fact(typed, draft, column)
    document.pair("forbidden", ((document.people[i], document.items[g]) for i, g in np.argwhere(barred).tolist()))
    _read_settings(typed, draft)
    for k, row in _filled_limits(typed):
        with _blaming([Cell("limit", k)]):
            document.limits.append(limit_of(row, f"Limit {k + 1}", draft))
    _check_promises(typed, draft)
    _account_for_blanks(typed, draft)
    return draft


@contextmanager
def _blaming(cells: list[Cell]) -> Iterator[None]:
    """The last of `cells` when the fault is raised."""
    try:
        yield
    except CellError:
        raise
    except InputError as error:
        raise CellError(str(error).removeprefix("This cell: "), cells[-1]) from None


def _cell_of(error: Misstated, typed: Typed) -> Cell:
    about, heading, names = error.fact.about, error.fact.heading, typed.names(error.fact.about)
    alike = [column for column in typed.columns if (column.about, column.role) == (about, error.fact.role)]
    field = next((column for column in alike if column.heading == heading), alike[0]).field
    return typed.cell(about, field, names.index(error.name) if error.name in names else 0)


def _filled_limits(typed: Typed) -> list[tuple[int, dict[str, str]]]:
    rows = [{heading: str(text) for heading, text in row.items()} for row in typed.shape.limits or ()]
    return [(k, row) for k, row in enumerate(rows) if any(map(str.strip, row.values()))]


def _read_scale(typed: Typed, draft: Draft) -> None:
    document, shape = draft.document, typed.shape
    grades, scale = shape.grades or [], shape.scale
    if isinstance(grades, dict):  # an earlier version has scores in its cells, and words for them
        graded = {cell.strip() for item in shape.items for cell in item.values} <= {"", *grades}
        best_first = sorted(grades.items(), key=lambda grade: -exact.number(grade[0], "grades"))
        grades, scale = [(word, score) for score, word in best_first], "grades" if graded else None
    document.scale = shape.kind if shape.kind == "ranks" or shape.kind == "ticks" else scale or "numbers"
    document.chores = shape.kind == "chores" or bool(typed.given.get("unwanted"))
    if document.scale == "grades":
        document.grades = {word: exact.for_json(exact.number(score, "grades")) for word, score in grades}
        document.blank_score = exact.for_json(exact.number(typed.setting("blank_score") or 0, "grades"))


def _read_answers(typed: Typed, draft: Draft, field: str, scale: str) -> tuple[Answers, Array]:
    rows, people, blamed = typed.places["item"], typed.places["person"], [Cell("value", 0, 0)]
    cells = [getattr(typed.shape.items[g], field) for g in rows]
    lines = [[row[i] if i < len(row) else "" for row in cells] for i in people]

    def where(i: int, g: int) -> str:
        blamed.append(Cell("value", rows[g], people[i]))
        return "This cell" if len(blamed) == 2 else "another"

    try:
        found = read_answers(lines, where, draft, scale)
    except InputError as error:
        raise CellError(str(error).removeprefix("This cell: "), blamed[:2][-1]) from None
    for i, line in enumerate(lines):
        _refuse_if_ambiguous(line, lambda g, i=i: Cell("value", rows[g], people[i]), draft)  # type: ignore[misc]
    return found


def _refuse_if_ambiguous(texts: Sequence[str], cell: Callable[[int], Cell], draft: Draft) -> None:
    """A sheet's habits may show its decimal mark, but a typed cell has none."""
    for k, text in enumerate(texts if draft.proved_mark is None else ()):
        if "." in text and _THOUSANDS_OR_DECIMALS.fullmatch(text):
            advice = "Type it without the mark, or with two decimals."
            raise CellError(f"{quote(text.strip())} could be in the thousands. {advice}", cell(k))


def _read_pairs(typed: Typed, draft: Draft, column: Column) -> None:
    document = draft.document
    people = dict(zip(typed.places["person"], document.people, strict=True))
    listed = zip(
        document.items, (getattr(typed.shape.items[g], column.field) for g in typed.places["item"]), strict=True
    )
    document.pair(column.role, ((people[i], item) for item, who in listed for i in who if i in people), column.heading)


def _read_fact(typed: Typed, draft: Draft, column: Column) -> None:
    about, texts = column.about, typed.texts(column.about, column.field)
    if not any(map(str.strip, texts)):
        return
    facts = Facts(draft, draft.document.names("person"), draft.document.names("item"), ",")
    blamed = [typed.cell(about, column.field, 0)]

    def where(k: int) -> str:
        blamed.append(typed.cell(about, column.field, k))
        return "This cell"

    subjects = facts.items if about == "item" else facts.people
    raw = RawFact(Part(f"“{column.heading}”", column.heading, column.role), subjects, texts, where)
    with _blaming(blamed):
        (priority(False) if column.role == "priority" else statements.fact)(facts, raw)
        draft.refuse_if_faulty()
    if KINDS[column.role].holds in ("number", "amount"):
        _refuse_if_ambiguous(texts, lambda k: typed.cell(about, column.field, k), draft)


def _read_settings(typed: Typed, draft: Draft) -> None:
    """Each box is read as its flag is, one at a time, so that a fault is known by its box."""
    document, task = draft.document, {"courses": "places"}.get(typed.setting("task"), typed.setting("task"))
    draft.task = task if task in TASKS else None
    for name in (name for name in (*WORDS, *AMOUNTS, "periods") if typed.setting(name)):
        with _blaming([Cell(name)]):
            draft.options = Options.of({name: typed.setting(name)})
            flagged.state_flags(draft)
    for (side, field), name in DEFAULTS.items():
        if text := typed.shape.defaults.get(side, {}).get(field, "").strip():
            if not (text.isascii() and text.isdecimal() and len(text) < 19):
                raise CellError("Type a whole number, or leave it empty.", Cell(f"all-{side}-{field}"))
            setattr(document, name, int(text))
    for name in SWITCHES:
        setattr(document, name, bool(typed.given.get(name)))
    known = {*document.people, *document.items}
    document.without, document.agreed = [name for name in typed.shape.without if name in known], typed.shape.agreed
    if draft.task == "rent" and document.rent is None:
        raise CellError("Type the rent that they pay between them.", Cell("rent"))


def _check_promises(typed: Typed, draft: Draft) -> None:
    """The rules would refuse these too, but could not say which cell to change."""
    document = draft.document
    assigned, forbidden = document.lists("assigned"), document.lists("forbidden")
    copies, loads = document.numbers("copies"), document.numbers("load")
    for k, item in ((k, item) for k, item in enumerate(map(str, document.items)) if item in assigned):
        cell = typed.cell("item", "assigned", k)
        if both := [name for name in assigned[item] if name in forbidden.get(item, ())]:
            raise CellError(f"{item} is both promised to {both[0]} and not for them. Remove one.", cell)
        if len(assigned[item]) > copies.get(item, document.copies or document.min_copies or 1):
            raise CellError(f"{item} is promised to more people than it has copies. Remove a promise.", cell)
    for k, name in enumerate(map(str, document.people)):
        if name in loads and (promised := sum(name in who for who in assigned.values())) > loads[name]:
            text = f"{name} already has {count(promised, 'item')}. Raise the limit."
            if not document.having("set", "with", "tie", "divisible"):  # these count as one, or not at all
                raise CellError(text, typed.cell("person", "load", k))


def _account_for_blanks(typed: Typed, draft: Draft) -> None:
    document = draft.document
    said, names = document.answers.said, list(map(str, document.items))
    money = np.array([document.cells("divisible").get(item) == MONEY for item in names], bool)
    document.stand_in = typed.shape.stand_in
    if document.scale != "numbers":
        return
    if said[:, ~money].any():
        document.stand_in = None if document.stand_in == "one" else document.stand_in
    elif document.having("appraisal") or document.chores:
        document.stand_in = document.stand_in or ("appraisal" if document.having("appraisal") else "one")
    if document.stand_in:
        standing = "the same for every item"
        if document.stand_in == "appraisal":
            standing = listing(f"what stands under {quote(fact.heading)}" for fact in document.having("appraisal"))
        if not said.all():
            draft.note(f"An empty cell counts as {standing}.")
        return
    for g in np.flatnonzero(money).tolist():
        amounts = set(document.answers.cells[said[:, g], g].tolist())
        appraised = document.numbers("appraisal").get(names[g], 0) > 0 and amounts <= {0}
        if (min(amounts, default=0) <= 0 and not appraised) or (len(amounts) > 1 and not said[:, g].all()):
            cell = Cell("value", typed.places["item"][g], typed.places["person"][0])
            raise CellError("Type the one amount of this money, to the cent. It is the same for all.", cell)
    _name_the_blanks(draft, ~money & ~np.isin(names, document.marked("debt")))


def _name_the_blanks(draft: Draft, asked: Array) -> None:
    """`asked` is a mask of the items for which everybody is to give a value."""
    document = draft.document
    blank = ~document.answers.said & asked
    silent = np.asarray(blank[:, asked].all(axis=1) & asked.any())
    if silent.any() and not document.chores:
        people = listing(name for name, is_silent in zip(document.people, silent, strict=True) if is_silent)
        draft.note(f"No values are given for {people}, so everything counts as 0 to them.")
    barred = document.lists("forbidden")
    pairs = ((document.people[i], str(document.items[g])) for i, g in np.argwhere(blank & ~silent[:, None]).tolist())
    if document.chores or draft.task not in (None, "estate", "rent"):
        return
    if empty := [f"{item} for {person}" for person, item in pairs if person not in barred.get(item, ())]:
        draft.note(f"An empty cell counts as 0: {listing(empty, _EMPTY_NAMED)}.")
