"""A table with one row for each (person, item): survey exports, bids, and plain lists."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fairfill.base import Array, InputError, fold, listing, quote, suggestion, tidy
from fairfill.files import words
from fairfill.files.cells.marks import is_no, is_yes
from fairfill.files.cells.stored import picked
from fairfill.files.draft import Draft
from fairfill.files.frame import Frame
from fairfill.files.layouts.naming import joined, note_left_out, told_apart
from fairfill.files.reading_plan import Part, Reading
from fairfill.files.roles import IDLE, ROLES
from fairfill.files.roles.facts import Facts, RawFact
from fairfill.files.scales.entries import Entries
from fairfill.model import Pairs
from fairfill.model.document import Answers
from fairfill.model.names import Names

_IDS = {"person-id": "person", "item-id": "item"}
_DESCRIBED = 50_000  # rows up to which the columns that change no answer are kept


def read_long(frame: Frame, reading: Reading, draft: Draft, lift: bool) -> Facts:
    del frame.grid.rows[frame.top + 1 :]  # the columns hold it all, and a million rows are a third of the memory
    rows = np.delete(np.arange(len(frame.numbers)), list(reading.rows))
    if not len(rows):
        raise InputError("no row names both a person and an item. Fill in both columns.")
    (people, who), (items, what) = (_indexed(frame, reading, rows, noun, draft) for noun in ("person", "item"))
    people = _with_the_silent(frame, reading, people)
    if draft.options.people:
        people, index = _chosen(people, draft)
        rows, what, who = (array[index[who] >= 0] for array in (rows, what, index[who]))
    facts, listed = Facts(draft, people, items, frame.grid.separator), Pairs(len(people), len(items), who, what)
    shown = (reading.having("values") or reading.having("item"))[0]
    draft.task = draft.task or next(
        filter(None, (words.task(frame.header[c]) for c in reading.having("item", "person"))), None
    )
    draft.context += [frame.header[c] for c in reading.having("item", "values")]
    with draft.going_on():
        cells = frame.columns[shown] if reading.having("values") else ["yes"] * len(frame.numbers)
        once = _once(frame, rows, listed, cells, facts)

        def place(k: int) -> str:
            return f"{frame.cell(rows[once[k]], shown)} ({people[who[once[k]]]}, {items[what[once[k]]]})"

        kept = cells if len(once) == len(cells) else picked(cells, rows[once])
        Entries(draft, listed.where(once), kept, place, facts.separator).state(list(people.all), list(items.all), lift)
    for c, part in sorted(reading.columns.items()):
        with draft.going_on():
            if part.role in ("assigned", "forbidden") and not draft.faults:
                _state_marks(frame, c, part.role, rows, listed, facts)
            elif part.role == "score":
                draft.document.second = second_scores(frame, c, rows, listed, draft)
            elif part.role in _IDS and len(rows) <= _DESCRIBED:
                described = replace(part, role="description")
                facts.listed += _fact(frame, c, described, [_IDS[part.role]], rows, listed, facts)
            elif ROLES[part.role].about and (part.role not in IDLE or len(rows) <= _DESCRIBED):
                facts.listed += _fact(frame, c, part, ROLES[part.role].about, rows, listed, facts)
    return facts


def _indexed(frame: Frame, reading: Reading, rows: Array, noun: str, draft: Draft) -> tuple[Names, Array]:
    """The names, each under its first spelling, and the index of the name in each row."""
    c, marks = reading.having(noun)[0], [frame.columns[c] for c in reading.having(f"{noun}-id")]
    labels, codes = joined(frame, reading.having(noun)), dict[object, int]()
    columns: list[Sequence[str]] = [labels, *marks]
    if len(rows) < len(labels):
        columns = [[cells[r] for r in rows.tolist()] for cells in columns]
    spellings = zip(*columns, strict=True) if marks else columns[0]
    coded = np.fromiter((codes.setdefault(each, len(codes)) for each in spellings), np.int64, len(rows))
    firsts, index, identities = np.unique(coded, return_index=True)[1].tolist(), [], dict[tuple[str, ...], int]()
    known: dict[str, tuple[str, ...]] = {}  # an address given once serves the rows that leave it out
    names, tags = list[str](), list[list[str]]()
    for k in firsts:
        name, *tag = (tidy(cells[k]) for cells in columns)
        if not (key := fold(name)):
            raise InputError(f"{frame.cell(rows[k], c)} is empty. Name the {noun} there, or remove the row.")
        if twin := next((x for x in (key.rstrip(".,;:"), f"{key}.") if x != key and x in known), None):
            raise InputError(f"{frame.column(c)} has both {quote(twin)} and {quote(name)}. Spell them one way.")
        identity = (key, *map(fold, tag)) if any(tag) or key not in known else known[key]
        known.setdefault(key, identity)
        if identities.setdefault(identity, len(names)) == len(names):
            names.append(name)
            tags.append(tag)
        index.append(identities[identity])
    return Names(told_apart(names, tags, draft), noun), np.array(index)[coded]


def _with_the_silent(frame: Frame, reading: Reading, people: Names) -> Names:
    """A row with a name and nothing else is somebody who chose nothing."""
    names = joined(frame, reading.having("person"))
    silent = {fold(names[r]): tidy(names[r]) for r, part in reading.rows.items() if part.role == "person"}
    return Names([*people.all, *(name for name in silent.values() if people.get(name) is None)], "person")


def second_scores(frame: Frame, c: int, rows: Array, listed: Pairs, draft: Draft) -> Answers:
    scores = Draft(replace(draft.options, ranks=False, chores=False, values=True, scores=(), approve=(), unlisted=None))
    people, items = list(map(str, range(listed.n))), list(map(str, range(listed.m)))
    cells = picked(frame.columns[c], rows)
    Entries(scores, listed, cells, lambda k: frame.cell(rows[k], c), frame.grid.separator).state(people, items)
    if scores.document.scale != "numbers":
        raise InputError(f"{frame.column(c)} is to give second scores, but holds words. Give numbers.")
    return scores.document.answers


def _chosen(listed: Names, draft: Draft) -> tuple[Names, Array]:
    """Those whom --people names, and the new index of each listed person, or -1. Someone with no row joins them."""
    for name in draft.options.people:
        if listed.get(name) is None and suggestion(name, listed.all):
            listed.find(name, "--people")
    kept = sorted({k for name in draft.options.people if (k := listed.get(name)) is not None})
    if silent := [name for name in draft.options.people if listed.get(name) is None]:
        draft.warn(f"no row is from {listing(silent)}, so everything counts as 0 to them.")
    index = np.full(len(listed), -1)
    index[kept] = np.arange(len(kept))
    note_left_out(listed.pick(np.flatnonzero(index < 0)), draft)
    return Names([*(listed[k] for k in kept), *silent], "person"), index


def _once(frame: Frame, rows: Array, listed: Pairs, cells: Sequence[str], facts: Facts) -> Array:
    """The first row of each pair. Others may only repeat it."""
    order = np.argsort(listed.keys, kind="stable")
    repeats = np.flatnonzero(np.diff(listed.keys[order]) == 0)
    for first, again in zip(order[repeats].tolist(), order[repeats + 1].tolist(), strict=True):
        if fold(cells[rows[first]]) != fold(cells[rows[again]]):
            person, item = facts.people[listed.agents[first]], facts.items[listed.items[first]]
            raise InputError(
                f"rows {frame.numbers[rows[first]] + 1} and {frame.numbers[rows[again]] + 1} both give "
                f"{quote(person)} a value for {quote(item)}. Keep one."
            )
    return np.sort(np.delete(order, repeats + 1))


def _state_marks(frame: Frame, c: int, role: str, rows: Array, listed: Pairs, facts: Facts) -> None:
    """A tick means the row's own person; otherwise the cell names somebody."""
    pairs: dict[tuple[int, int], None] = {}
    for r, (i, g) in zip(rows.tolist(), listed, strict=True):
        if not (cell := frame.columns[c][r]):
            continue
        if is_yes(mark := fold(cell)) or mark in ("1", role, "frozen", fold(frame.header[c])):
            pairs[i, g] = None
        elif not (is_no(mark) or mark == "0" or words.names_nobody(mark)):
            pairs[facts.people.find(tidy(cell), frame.cell(r, c)), g] = None
    facts.draft.document.pair(role, ((facts.people[i], facts.items[g]) for i, g in pairs))


def _fact(
    frame: Frame, c: int, part: Part, about: Sequence[str], rows: Array, listed: Pairs, facts: Facts
) -> list[RawFact]:
    """A fact about a person or an item may be repeated on each of its rows. A remark that varies is no fact."""
    trouble = ""
    for noun in about:
        subjects, indices = (facts.items, listed.items) if noun == "item" else (facts.people, listed.agents)
        cells, origin = [""] * len(subjects), dict[int, int]()
        for r, k in zip(rows.tolist(), indices.tolist(), strict=True):
            if (cell := frame.columns[c][r].strip()) and cells[k] not in ("", cell):
                trouble = f"{frame.cell(origin[k], c)} and {frame.cell(r, c)} disagree about {quote(subjects[k])}."
                break
            if cell:
                cells[k], origin[k] = cell, r
        else:
            return [RawFact(part, subjects, cells, lambda k, origin=origin: frame.cell(origin.get(k, 0), c))]  # type: ignore[misc]
    if part.role not in (*IDLE, "appraisal"):
        raise InputError(f"{trouble} Keep one.")
    return []
