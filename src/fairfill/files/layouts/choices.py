"""A row for each person, and columns that name her first, second and third choice, or list what she wants."""

from __future__ import annotations

from fairfill.base import fold, listing, quote, size_limits, tidy
from fairfill.files import words
from fairfill.files.cells.grid import NoTable
from fairfill.files.cells.marks import BLANK, listed_in, place_in
from fairfill.files.draft import Draft
from fairfill.files.frame import Frame
from fairfill.files.layouts.naming import named_rows
from fairfill.files.layouts.spellings import spellings
from fairfill.files.layouts.wide import facts_in_columns
from fairfill.files.reading_plan import Reading
from fairfill.files.roles.facts import Facts
from fairfill.files.scales.block import Block
from fairfill.model.names import Names


def read_choices(frame: Frame, reading: Reading, draft: Draft) -> Facts:
    rows, people = named_rows(frame, reading, draft, "person")
    ignored = set(map(fold, draft.options.ignore))
    picks = [(i, place, text) for i, r in enumerate(rows) for place, text in _choices_in(frame, reading, r)]
    draft.met |= ignored & {fold(text) for _, _, text in picks}
    picks = [pick for pick in picks if fold(pick[2]) not in BLANK and fold(pick[2]) not in ignored]
    if indifferent := [text for text in dict.fromkeys(pick[2] for pick in picks) if words.is_a("indifferent", text)]:
        picks = [pick for pick in picks if pick[2] not in indifferent]
        draft.note(f"Taken as no choice: {listing(map(quote, indifferent))}.")
    if not picks:
        raise NoTable("nobody has made a choice. Fill in the columns of choices.")
    spelled = spellings([(i, text) for i, _, text in picks], draft)
    items = Names(dict.fromkeys(spelled[fold(text)] for _, _, text in picks), "item")
    size_limits.check_cells(len(people), len(items))
    lines, repeats, ranked = [[""] * len(items) for _ in rows], [], any(place > 1 for _, place, _ in picks)
    for i, place, text in picks:
        g = items.find(spelled[fold(text)], "")
        repeats += [f"{people[i]} ({text})"] * bool(lines[i][g])
        lines[i][g] = lines[i][g] or (f"choice {place}" if ranked else "yes")
    if repeats:
        draft.warn(f"a choice that is made twice counts at its better place: {listing(repeats)}.")
    if silent := [name for name, line in zip(people.all, lines, strict=True) if not any(line)]:
        draft.warn(f"{listing(silent, 20)} chose nothing.")
    draft.task = draft.task or ("places" if len(people) > len(items) or (draft.options.copies or 0) > 1 else None)
    draft.note(
        "Each row is one person's choices." + " Only items that somebody chose are known." * (not draft.elsewhere)
    )
    with draft.going_on():
        Block(draft, lines, lambda i, _: f"row {frame.numbers[rows[i]] + 1}", "").state(
            list(people.all), list(items.all)
        )
    return Facts(draft, people, items, frame.grid.separator, facts_in_columns(frame, reading, rows, people))


def _choices_in(frame: Frame, reading: Reading, r: int) -> list[tuple[int, str]]:
    """Each choice with its place. Under a numbered heading a cell is one item, and under any other a list."""
    columns, choices = reading.having("choice"), list[tuple[int, str]]()
    places = [place_in(frame.header[c]) for c in columns]
    for k, (c, numbered) in enumerate(zip(columns, places, strict=True), 1):
        cell = frame.columns[c][r]
        choices += [(numbered[1], tidy(cell))] if numbered and all(places) else [(k, text) for text in listed_in(cell)]
    for c in reading.having("ranking"):
        choices += enumerate(listed_in(frame.columns[c][r]), len(columns) + 1)
    return sorted(choices, key=lambda choice: choice[0])
