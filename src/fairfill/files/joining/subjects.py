"""A table with a row for each person, or for each item. All its columns are kept, as rules or as descriptions."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

from fairfill.base import InputError, fold, listing, quote, tidy
from fairfill.files import words
from fairfill.files.cells.numerals import numeral
from fairfill.files.draft import Draft
from fairfill.files.frame import Frame
from fairfill.files.joining.keys import Key, identify, name_columns
from fairfill.files.joining.table import FurtherTable
from fairfill.files.layouts.naming import joined
from fairfill.files.proposing import announce, lines
from fairfill.files.proposing.columns import Columns
from fairfill.files.proposing.evidence import Line
from fairfill.files.proposing.rules import reconsider
from fairfill.files.reading_plan import Part, Reading
from fairfill.files.roles import ROLES, state_all
from fairfill.files.roles.facts import Facts, RawFact
from fairfill.model.document import About
from fairfill.model.names import Names

_NAMED = 20


def roll_of(table: FurtherTable) -> list[str]:
    """The people that it lists, for a list of duties that names none."""
    if (frame := table.frame) is None:
        return _bare_roll(table)
    columns = name_columns(frame) or [c for c in frame.having("person", "people", "name") if c < 2][:1]
    cells = [tidy(cell) for cell in joined(frame, columns or [_likeliest_names(frame)]) if not _is_furniture(cell)]
    named = 2 * sum(map(words.names_a_person, cells[:_NAMED])) > len(cells[:_NAMED])
    listed = columns and frame.hints[columns[0]] != "name" and frame.hints[0] != "item"
    return cells if (listed or named) and len(set(map(fold, cells))) == len(cells) else []


def _likeliest_names(frame: Frame) -> int:
    """The first column that names a person in every row, and not by her address; or else just the first."""

    def names_people(cells: Sequence[str]) -> bool:
        return all(words.names_a_person(cell) and "@" not in cell for cell in cells[:_NAMED])

    roster = "item" not in frame.hints
    return next((c for c, cells in enumerate(frame.columns) if roster and names_people(cells)), 0)


def _is_furniture(label: str) -> bool:
    return not any(map(str.isalnum, label)) or words.hint(label) == "total"


def _bare_roll(table: FurtherTable) -> list[str]:
    """One column of names, with or without a heading."""
    rows = [[tidy(cell) for cell in row if tidy(cell)] for row in table.grid.rows]
    cells = [row[0] for row in rows if row] if all(len(row) <= 1 for row in rows) else []
    if 2 * sum(map(words.names_a_person, cells)) <= len(cells):
        return []
    return cells if words.names_a_person(cells[0]) else cells[1:]


def join_subjects(
    table: FurtherTable,
    frame: Frame,
    key: Key,
    draft: Draft,
    used: Sequence[int] = (),
    known: Mapping[str, str] = {},
    whole: bool = True,
) -> list[str]:
    """Returns what it gave. The `used` columns are dealt with, and `known` has roles that are stated by heading.

    A `whole` table is meant to list everybody, and may bring in more.
    """
    document, roles = draft.document, {c: known[text] for c, text in enumerate(frame.header) if text in known}
    columns, before = Columns(frame, draft, roles, by_place=False), len(document.names(key.about))
    reading = Reading("items" if key.about == "item" else "people", "evident", rows=_footers(frame, key, columns))
    rows = [r for r in range(len(frame.numbers)) if r not in reading.rows]
    welcome = whole and (key.about == "person" or draft.open_ended)
    names = identify(key, rows, frame, draft, welcome, listing_all=True)
    for name in (name for name, times in Counter(names).items() if times > 1):
        places = listing(frame.cell(r, key.columns[0]) for r, other in zip(rows, names, strict=True) if other == name)
        raise InputError(
            f"{quote(name)} is in {places}. Keep one row, or tell namesakes apart by a number in both tables."
        )
    own = {
        c: Line(line.place, line.heading, [frame.columns[c][r] for r in rows], draft)
        for c, line in columns.lines.items()
        if c not in used and (c not in key.columns or (key.by_id and not document.headed(line.heading, key.about)))
    }
    reading.columns = {c: columns.stated.get(c) or _role(line, key.about, draft) for c, line in own.items()}
    if key.about == "item":
        reconsider(reading.columns, own, {}, draft)
        _find_the_seats(reading, draft)
    facts, subjects = (
        Facts(draft, document.names("person"), document.names("item"), frame.grid.separator),
        Names(names, key.about),
    )
    for c, part in reading.columns.items():
        cells = [frame.columns[c][r] for r in rows]
        if part.role not in ("unused", "total") and not ROLES[part.role].about:
            raise InputError(f"{part} cannot be {ROLES[part.role].meaning} in a further table. Give it another --role.")
        if ROLES[part.role].about and not _repeats(part, names, cells, key.about, draft):
            facts.listed.append(RawFact(part, subjects, cells, lambda k, c=c: frame.cell(rows[k], c)))  # type: ignore[misc]
    state_all(facts)
    draft.refuse_if_faulty()
    announce(reading, draft, table.label)
    _say_who_differs(table, key.about, set(names), before, draft, whole)
    return [
        fact.part.heading + f" (as {fact.part.role})" * (fact.part.role not in ("description", fold(fact.part.heading)))
        for fact in facts.listed
        if any(map(str.strip, fact.cells))
    ]


def _find_the_seats(reading: Reading, draft: Draft) -> None:
    """Beside a form of choices, a table's only column of counts is likely to be the seats, under any heading."""
    counts = [c for c, part in reading.columns.items() if part.basis == "guessed" and part.rival == "copies"]
    known = reading.having("copies") or draft.document.having("copies") or draft.options.copies is not None
    if len(counts) == 1 and not known and draft.reading is not None and draft.reading.layout == "choices":
        part = reading.columns[counts[0]]
        reading.columns[counts[0]] = replace(part, role="copies", doubt="nothing else says how many", rival=part.role)


def _repeats(part: Part, names: list[str], cells: list[str], about: About, draft: Draft) -> bool:
    """A description that an earlier table has too fills in its blanks."""
    earlier = draft.document.headed(part.heading, about)
    if earlier is None or not earlier.role == part.role == "description":
        return False
    given = {name: tidy(cell) for name, cell in zip(names, cells, strict=True) if tidy(cell)}
    if agrees := all(fold(earlier.cells.get(name, text)) == fold(text) for name, text in given.items()):
        earlier.cells = {**given, **earlier.cells}
    return agrees


def _footers(frame: Frame, key: Key, columns: Columns) -> dict[int, Part]:
    parts, last = {}, len(frame.numbers) - 1
    for r, label in enumerate(map(tidy, key.cells)):
        part = Part(f"row {frame.numbers[r] + 1}", label, "unused")
        if label and key.name(label):
            continue
        if columns.said_of(label) == "unused" or (label and _is_furniture(label)):
            parts[r] = part
        elif not label and r < last and any(cells[r].strip() and not numeral(cells[r]) for cells in frame.columns):
            raise InputError(
                f"{frame.cell(r, key.columns[0])} is empty, but its row is not. Name the {key.about} there."
            )
        elif not label or (r == last and r > 1 and _adds_up(frame, r, columns.draft)):
            parts[r] = replace(part, role="total")
    return parts


def _adds_up(frame: Frame, r: int, draft: Draft) -> bool:
    filled = [Line("", "", cells, draft) for cells in frame.columns if numeral(cells[r])]
    sums = [line for line in filled if len(line.numbers) > 2 and line.numbers[-1] == line.numbers[:-1].sum()]
    return bool(sums) and sum(bool(cells[r].strip()) for cells in frame.columns) <= len(sums) + 1


def _role(line: Line, about: About, draft: Draft) -> Part:
    if about == "person":
        part = lines.of_a_person(line, len(draft.document.items)) or line.evidently(lines.rule_of(line, about) or "")
        role = part.role if ROLES.get(part.role) and ROLES[part.role].about else ""
        if role and role != "appraisal":
            return part
    elif line.hint == "quantity" and line.counts:
        return line.perhaps("copies", "the values are then for one of each", "description")
    elif line.hint == "duration" and line.numeric and draft.document.chores and draft.document.stand_in == "one":
        draft.document.stand_in = "appraisal"
        return line.evidently("appraisal")
    elif (
        line.hint == "item" and words.task(line.heading) == "places" and line.repeats and fold(line.heading) != "class"
    ):
        return line.evidently("course")
    elif rule := lines.rule_of(line, about):
        return line.evidently(rule)
    elif words.mentions("appraising", line.heading) and line.numeric and not line.years:
        return line.evidently("appraisal")
    if line.numeric and line.filled and line.hint is None and not line.factual:
        rival = "load" if about == "person" else "copies" if line.counts else "appraisal"
        return line.perhaps("description", "it holds numbers under a heading that we do not know", rival)
    return line.evidently("description")


def _say_who_differs(
    table: FurtherTable, about: About, listed: set[str], before: int, draft: Draft, whole: bool
) -> None:
    names = draft.document.names(about).all
    if added := names[before:]:
        text = (
            "gave no preferences. They are placed too, after those who did"
            if about == "person"
            else "was chosen by nobody"
        )
        draft.note(f"In {table.label}, {listing(added, _NAMED)} {text}.")
    if whole and (missing := [name for name in names if str(name) not in listed]):
        draft.warn(f"{table.label} says nothing of {listing(missing, _NAMED)}.")
