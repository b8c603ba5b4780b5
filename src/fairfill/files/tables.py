"""One table into the document: propose a reading, say what it is, and carry it out."""

from __future__ import annotations

from fairfill.files.draft import Draft
from fairfill.files.frame import Frame
from fairfill.files.layouts import carry_out
from fairfill.files.proposing import announce, propose


def read_table(
    frame: Frame, draft: Draft, layout: str | None = None, known: dict[int, str] | None = None, lift: bool = False
) -> None:
    """An export gives the `layout` and the `known` roles that its format fixes."""
    frame.introduce(draft)
    reading = propose(frame, draft, layout, known)
    carry_out(frame, reading, draft, lift)
    announce(reading, draft)
