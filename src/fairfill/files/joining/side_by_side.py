"""A sheet of values for each person."""

from __future__ import annotations

import re
from collections import Counter

from fairfill.base import fold, listing, quote, tidy
from fairfill.files import words
from fairfill.files.cells.grid import Grid
from fairfill.files.cells.marks import is_entry
from fairfill.files.draft import Draft
from fairfill.files.frame import Frame
from fairfill.files.layouts.naming import distinct
from fairfill.files.roles import ROLES
from fairfill.model.notes import Note

_SAMPLE = 50  # cells of a column


def side_by_side(frames: list[Frame], draft: Draft) -> tuple[Frame, list[Frame]] | None:
    """Sheets that each value the same items in one column, as one table with a column for each sheet's person.

    Also returns the sheets that went into it.
    """
    personal = [frame for frame in frames if _values_column(frame, _label(frame), draft) is not None]
    if len(personal) < len(frames) or any(words.names_a_person(frame.grid.title) for frame in personal):
        headings = Counter(fold(frame.header[_values_column(frame, _label(frame), draft) or 0]) for frame in personal)
        usual = [
            frame
            for frame in personal
            if headings[fold(frame.header[_values_column(frame, _label(frame), draft) or 0])] > 1
        ]
        frames = [
            frame for frame in personal if words.names_a_person(frame.grid.title) or any(frame is x for x in usual)
        ]
    labels = list(map(_label, frames))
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
    columns.insert(0, [names[key] for key in keys])
    return Frame(Grid([header]), 0, header, hints, range(1, len(keys) + 1), columns, origin), frames


def _label(frame: Frame) -> int:
    return (frame.having("item") or frame.having("description", "name") or [0])[0]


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
