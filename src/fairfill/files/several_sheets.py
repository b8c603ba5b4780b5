"""Preferences and bequests that are spread over the sheets of a workbook."""

from __future__ import annotations

import re

from fairfill.base import fold, listing, quote, tidy
from fairfill.files import words
from fairfill.files.cells.grid import Grid
from fairfill.files.cells.marks import is_entry
from fairfill.files.cells.numerals import numeral
from fairfill.files.draft import Draft
from fairfill.files.frame import Frame
from fairfill.files.layouts.naming import distinct
from fairfill.files.reading_plan import Part
from fairfill.files.roles import ROLES, statements
from fairfill.files.roles.facts import Fact, Facts
from fairfill.model.names import Names
from fairfill.model.notes import Note

_SAMPLE = 50  # cells of a column


def side_by_side(frames: list[Frame], draft: Draft) -> Frame | None:
    """Sheets that each value the same items in one column, as one table with a column for each sheet's person."""
    labels = [(frame.having("item") or frame.having("description", "name") or [0])[0] for frame in frames]
    valued = [_values_column(frame, label, draft) for frame, label in zip(frames, labels, strict=True)]
    if len(frames) < 2 or None in valued:
        return None
    rows = [_item_rows(frame, label, draft) for frame, label in zip(frames, labels, strict=True)]
    names = {fold(name): name for own in reversed(rows) for name in own}
    keys = list(dict.fromkeys(fold(name) for own in rows for name in own))
    if any(2 * len(own) <= len(keys) for own in rows):  # rooms of one house, perhaps
        return None
    taken, idle = [(k, c or 0, tidy(frames[k].grid.title)) for k, c in enumerate(valued)], list[str]()
    for k, frame in enumerate(frames):
        for c in (c for c, cells in enumerate(frame.columns) if c not in (labels[k], valued[k]) and any(cells)):
            if frame.hints[c] in ROLES.keys() - {"appraisal", "description", "total"} or draft.options.role:
                taken.append((k, c, frame.header[c]))
            else:
                idle.append(f"sheet {quote(frame.grid.title)}, {frame.column(c)}")
                draft.met.add(fold(frame.header[c]))
    by_key = [{fold(name): r for name, r in own.items()} for own in rows]

    def origin(r: int, c: int) -> str:
        k, column, _ = taken[max(c - 1, 0)]
        return f"sheet {quote(frames[k].grid.title)}, {frames[k].cell(by_key[k].get(keys[r], 0), column)}"

    header = [frames[0].header[labels[0]], *(heading for _, _, heading in taken)]
    columns = [[frames[k].columns[c][by_key[k][key]] if key in by_key[k] else "" for key in keys] for k, c, _ in taken]
    draft.context.append(frames[0].header[valued[0] or 0])
    draft.note("Each sheet holds one person's values, and is named after them.")
    draft.notes += [Note("unused", f"Not used: {listing(idle, 40)}.")] * bool(idle)
    hints = [words.hint(heading) for heading in header]
    return Frame(
        Grid([header]), 0, header, hints, range(1, len(keys) + 1), [[names[key] for key in keys], *columns], origin
    )


def _item_rows(frame: Frame, label: int, draft: Draft) -> dict[str, int]:
    rows = [r for r, text in enumerate(frame.columns[label]) if text.strip()]
    names = distinct([tidy(frame.columns[label][r]) for r in rows], "item", lambda k: frame.cell(rows[k], label), draft)
    return dict(zip(names.all, rows, strict=True))


def _values_column(frame: Frame, label: int, draft: Draft) -> int | None:
    filled = [
        c for c, x in enumerate(frame.columns) if c != label and any(is_entry(y, draft) for y in x[:_SAMPLE] if y)
    ]
    title = fold(frame.grid.title)
    own = [
        c
        for c in filled
        if re.match(r"(?i)(my|your)\b|.* to (me|you)$", frame.header[c]) or fold(frame.header[c]) == title
    ]
    unknown = [
        c for c in filled if frame.hints[c] is None and c not in own and not words.states_a_fact(frame.header[c])
    ]
    candidates = own or [c for c in filled if frame.hints[c] in ("appraisal", "duration")]
    return candidates[0] if len(candidates) == 1 and not unknown else None


def pairs_sheet(frame: Frame) -> tuple[str | None, int, int] | None:
    """For a sheet that only pairs items with people: the rule, if it says which, and the two columns."""
    items = frame.having("item") or frame.having("description")
    who = frame.having("assigned", "forbidden") or frame.having("person", "people", "name")
    who = who or [c for c, heading in enumerate(frame.header) if words.mentions("bequest", heading)]
    numbers = any(
        hint is None and any(map(numeral, cells[:_SAMPLE]))
        for hint, cells in zip(frame.hints, frame.columns, strict=True)
    )
    if not items or not who or numbers:
        return None
    said = {frame.hints[who[0]], words.hint(frame.grid.title)}
    promised = "assigned" in said or any(words.mentions("bequest", x) for x in (frame.grid.title, frame.header[who[0]]))
    if not promised and "forbidden" not in said and frame.having("appraisal"):
        return None
    return "forbidden" if "forbidden" in said else "frozen" if promised else None, items[0], who[0]


def state_pairs_sheet(frame: Frame, key: str, item: int, who: int, draft: Draft) -> None:
    sheet, facts = f"sheet {quote(frame.grid.title)}", Facts(draft, *draft.names(), "")
    for r in (r for r, cell in enumerate(frame.columns[who]) if cell.strip()):
        name = facts.items[facts.items.find(tidy(frame.columns[item][r]), f"{sheet}, {frame.cell(r, item)}")]
        place = [f"{sheet}, {frame.cell(r, who)}"]
        fact = Fact(Part(sheet, "", key), Names([name], "item"), [frame.columns[who][r]], place.__getitem__)
        statements.pairs(key)(facts, fact)
    draft.note(f"Sheet {quote(frame.grid.title)} says what is {'already assigned' if key == 'frozen' else key}.")
