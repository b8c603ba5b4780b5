"""A table with a row for each label of an earlier column, such as supervisors. It speaks of all who have the label."""

from __future__ import annotations

from dataclasses import replace

from fairfill.base import InputError, fold, listing, quote, tidy
from fairfill.base.words import nearly_same
from fairfill.files import words
from fairfill.files.draft import Draft
from fairfill.files.frame import Frame
from fairfill.files.joining.keys import Key
from fairfill.files.joining.subjects import join_subjects
from fairfill.files.joining.table import FurtherTable
from fairfill.model.compiling.limits import labelled
from fairfill.model.document import Fact

Members = dict[str, list[str]]  # under each folded label


def join_groups(table: FurtherTable, frame: Frame, draft: Draft) -> str | None:
    """Returns what it gave, or None if its first column has the labels of no fact."""
    labels = [tidy(cell) for cell in frame.columns[0]]
    for fact in draft.document.having("description", "group", "course"):
        members = {fold(label): names for label, names in labelled(fact).items()}
        known = sum(fold(label) in members for label in labels)
        if known and (2 * known > len(labels) or fold(fact.heading) == fold(frame.header[0])) and frame.header[1:]:
            _check_labels(table, frame, fact, members, draft)
            gave = _spread(table, frame, fact, members, draft)
            return f"{listing(gave, len(gave))} for each {fact.heading}"
    return None


def _check_labels(table: FurtherTable, frame: Frame, fact: Fact, members: Members, draft: Draft) -> None:
    listed, strangers = set(map(fold, frame.columns[0])), []
    for r, label in enumerate(map(tidy, frame.columns[0])):
        if fold(label) not in members:
            for near in (other for other in labelled(fact) if fold(other) not in listed and nearly_same(label, other)):
                raise InputError(
                    f"{frame.cell(r, 0)}: unknown {fact.heading} {quote(label)}. Did you mean {quote(near)}?"
                )
            strangers.append(label or frame.cell(r, 0))
    if strangers:
        draft.warn(f"{table.label} names {listing(strangers)}, which no {fact.about} has under {quote(fact.heading)}.")


def _spread(table: FurtherTable, frame: Frame, fact: Fact, members: Members, draft: Draft) -> list[str]:
    """A most in such a table of items is for the group together."""
    rows = [(r, name) for r, label in enumerate(frame.columns[0]) for name in members.get(fold(label), ())]
    names, others = [name for _, name in rows], [[cells[r] for r, _ in rows] for cells in frame.columns[1:]]
    spread = replace(frame, numbers=[frame.numbers[r] for r, _ in rows], columns=[names, *others])
    caps = {
        heading: "per-person" if words.mentions("per-person", heading) else "quota"
        for heading, hint in zip(frame.header[1:], frame.hints[1:], strict=True)
        if fact.about == "item" and (words.mentions("cap", heading) or hint in ("copies", "load"))
    }
    if caps and fact.role == "course":
        draft.document.add("item", "group", fact.heading, dict(fact.cells))
    elif caps:
        fact.role = "group"
    key = Key(fact.about, [0], names, {fold(name): name for name in names})
    return join_subjects(table, spread, key, draft, known=caps)
