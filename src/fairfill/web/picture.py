"""How a sheet was read, for the page to draw: its top rows under a role for each column, and the notes as data."""

from __future__ import annotations

from collections.abc import Iterable

from fairfill.files.draft import Draft
from fairfill.files.reading_plan import LAYOUTS, Part
from fairfill.model.notes import Note
from fairfill.web.controls import in_page_words
from fairfill.web.refusal import Json

_SHOWN_ROWS = 40  # of those with a role of their own


def pictured(draft: Draft, notes: Iterable[Note]) -> Json:
    reading = draft.reading
    columns = sorted(reading.columns.items()) if reading else []
    return {
        "layout": reading and reading.layout,
        "layouts": LAYOUTS,
        "direction": draft.direction,
        "columns": [_part(part) | {"cells": draft.top[c]} for c, part in columns if c in draft.top],
        "rows": [_part(part) for _, part in sorted(reading.rows.items())[:_SHOWN_ROWS]] if reading else [],
        "notes": [_note(note) for note in notes if not (draft.unvalued and note.of_values)],
    }


def _part(part: Part) -> Json:
    return {"place": part.place, "heading": part.heading, "role": part.role, "guessed": part.basis == "guessed"}


def _note(note: Note) -> Json:
    return {
        "kind": note.kind,
        "text": in_page_words(note.text),
        "taken": note.taken,
        "otherwise": note.otherwise,
        "instead": note.instead,
    }
