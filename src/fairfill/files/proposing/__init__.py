"""Proposes a reading of a sheet. It only proposes: each part says whether it is stated, evident or guessed."""

from __future__ import annotations

from dataclasses import replace

from fairfill.base import listing, quote
from fairfill.files.draft import Draft
from fairfill.files.frame import Frame
from fairfill.files.proposing import by_choice, by_pair, wide
from fairfill.files.proposing.columns import Columns
from fairfill.files.reading_plan import LAYOUTS, Part, Reading
from fairfill.files.roles import IDLE, ROLES
from fairfill.model.notes import Note, Setting

_NAMED = 60  # parts in one note
_SELF_EVIDENT = ("person", "item", "names", "values", "choice", "ranking", "time", "person-id", "item-id")


def propose(frame: Frame, draft: Draft, layout: str | None = None, known: dict[int, str] | None = None) -> Reading:
    """`layout` and the `known` roles of columns come from an export's fixed header. The user's options go first."""
    columns, layout = Columns(frame, draft, known or {}), draft.options.layout or layout
    reading = None
    if layout in (None, "long"):
        reading = by_pair.proposed(columns, insist=layout == "long")
    if reading is None and layout in (None, "choices", "survey"):
        reading = by_choice.proposed(columns, insist=layout == "choices")
    reading = reading or wide.proposed(columns, "people" if layout == "survey" else layout)
    draft.honoured |= {"layout", "role", "ignore", "assigned"}
    draft.reading = reading = replace(reading, basis="stated") if layout else reading
    return reading


def announce(reading: Reading, draft: Draft, further: str = "") -> None:
    """A note for each guess, one for the rules, and one for all that is not used. `further` names a joined table."""
    if reading.basis == "guessed":
        other = {"items": "people", "people": "items"}.get(reading.layout, "items")
        text = f"Each row is taken to be {LAYOUTS[reading.layout]}."
        draft.guess(text, Setting("layout", reading.layout), f"each is {LAYOUTS[other]}", Setting("layout", other))
    doubts: dict[tuple[str, str, str], list[Part]] = {}
    settled: dict[str, list[Part]] = {}
    for part in reading.parts:
        if part.basis == "guessed":
            doubts.setdefault((part.role, part.doubt, part.rival), []).append(part)
        elif part.role not in _SELF_EVIDENT and (part.role != "assigned" or part.heading != "Assigned to"):
            settled.setdefault(part.role, []).append(part)
    draft.notes += [_guess(parts, reading, further) for parts in doubts.values()]
    said = {role: f"{listing(parts, _NAMED)} as {role}" for role, parts in settled.items()}
    if rules := [text for role, text in said.items() if role not in IDLE and not further]:
        draft.note(f"Took {'; '.join(rules)}.")
    if "description" in settled and not further:
        text = f"Kept as description: {listing(settled['description'], _NAMED)}."
        draft.notes.append(Note("unused", text, "--role changes that."))
    if idle := [said[role].removesuffix(" as unused") for role in ("total", "unused") if role in said]:
        text = f"Not used{f' in {further}' * bool(further)}: {'; '.join(idle)}."
        draft.notes.append(Note("unused", text, "--role changes that."))


def _guess(parts: list[Part], reading: Reading, further: str) -> Note:
    headings, first = [part.heading.casefold() for part in reading.parts], parts[0]

    def stating(role: str) -> tuple[Setting, ...]:
        plain = (further or (p.heading.isalpha() and headings.count(p.heading.casefold()) == 1) for p in parts)
        return tuple(
            Setting("role", f"{p.heading if ok else p.place}={role}") for p, ok in zip(parts, plain, strict=True)
        )

    names = listing((f"{quote(part.heading)} ({part.place})" if part.heading else part.place for part in parts), _NAMED)
    names = f"In {further}, {names}" if further else names[:1].upper() + names[1:]
    text = f"{names} {'are each' if parts[1:] else 'is'} taken as {ROLES[first.role].meaning}: {first.doubt}."
    otherwise = f"{'each' if parts[1:] else 'it'} is {ROLES[first.rival].meaning}"
    return Note("guess", text, taken=stating(first.role), otherwise=otherwise, instead=stating(first.rival))
