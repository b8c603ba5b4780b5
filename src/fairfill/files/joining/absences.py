"""A table of leave, with a row for each absence, as one with a row for each person."""

from __future__ import annotations

from dataclasses import replace

from fairfill.base import fold, listing, quote, tidy
from fairfill.files.cells import dates
from fairfill.files.draft import Draft
from fairfill.files.frame import Frame
from fairfill.files.joining.keys import Key
from fairfill.files.joining.table import FurtherTable
from fairfill.files.proposing.columns import stated_roles
from fairfill.model.document import KINDS
from fairfill.model.document.dates import RANGE
from fairfill.model.notes import Setting


def by_person(table: FurtherTable, frame: Frame, key: Key, draft: Draft) -> tuple[Frame, Key] | None:
    """None unless there is a schedule, and the table has a day, or a first and a last day, in each row."""
    scheduled = draft.options.periods is not None or draft.document.having("date")
    if key.about != "person" or not scheduled or not (dated := _dated_columns(table, frame, key, draft)):
        return None
    rows: dict[str, list[int]] = {}
    for r, cell in enumerate(key.cells):
        rows.setdefault(key.name(cell) or fold(cell), []).append(r)
    firsts = [each[0] for each in rows.values()]
    spans = [RANGE.join(filter(None, (tidy(frame.columns[c][r]) for c in dated))) for r in range(len(key.cells))]
    others = [c for c in range(len(frame.columns)) if c not in (*key.columns, *dated)]
    columns = [spans, *(frame.columns[c] for c in others)]
    gathered = [
        ["; ".join(dict.fromkeys(filter(None, (x[r] for r in each)))) for each in rows.values()] for x in columns
    ]
    names = [key.cells[r] for r in firsts]
    merged = replace(
        frame,
        header=[frame.header[key.columns[0]], KINDS["away"].heading, *(frame.header[c] for c in others)],
        hints=[frame.hints[key.columns[0]], "away", *(frame.hints[c] for c in others)],
        numbers=[frame.numbers[r] for r in firsts],
        columns=[names, *gathered],
        origin=lambda r, c: f"a row of {quote(names[r])}" if c else frame.cell(firsts[r], key.columns[0]),
    )
    return merged, key._replace(columns=[0], cells=names)


def _dated_columns(table: FurtherTable, frame: Frame, key: Key, draft: Draft) -> list[int]:
    stated, repeats = stated_roles(draft.options), len(set(map(fold, key.cells))) < len(key.cells)
    if away := frame.having("away"):
        return away if repeats and len(away) == 1 else []
    dated = [
        c
        for c, cells in enumerate(frame.columns)
        if any(cells) and all(dates.written(tidy(cell)) for cell in cells if cell.strip())
        if stated.get(fold(frame.header[c]), "away") == "away"
    ]
    headings = [frame.header[c] for c in dated]
    confirmed = stated.keys() & set(map(fold, headings))
    a_range = len(dated) == 2 and (repeats or [frame.hints[c] for c in dated] == ["start", "end"])
    if not (a_range or (len(dated) == 1 and repeats) or (confirmed and len(dated) <= 2)):
        return []
    draft.met |= confirmed
    if not confirmed:
        taken, other = (Setting("role", f"{headings[0]}={role}") for role in ("away", "description"))
        text = f"In {table.label}, the dates under {listing(map(quote, headings))} are taken as days away."
        draft.guess(text, taken, "they are not", other)
    return dated
