"""What people wrote, as they wrote it: a rank, a bid or a gross amount, and not the number that it came to."""

from __future__ import annotations

import numpy as np

from fairfill.base import Array, Number, exact
from fairfill.model import Instance, Pairs, problem_of
from fairfill.model.document import Document
from fairfill.model.document.plain import answers_of
from fairfill.model.instance import numbers_of, said, stated_problem

_LONG = 12  # characters of a score, past which it is shortened


def stated_pairs(instance: Instance, held: Pairs) -> Pairs:
    """With each set as its members, and without what people already had."""
    if (unit := problem_of(instance).legend.unit) is None:
        return held
    return Pairs.from_matrix(np.hstack([held.matrix, np.zeros((held.n, 1), bool)])[:, np.maximum(unit, -1)])


def _in_document(instance: Instance, pairs: Pairs) -> tuple[Document, Array, Array]:
    """An item that the document does not list, such as cash, has the index -1."""
    document, occurrences = said(instance), numbers_of(instance).occurrences
    if not document.people:
        return _bare(instance), pairs.agents, pairs.items
    if document.fair_to:
        return document, pairs.items, pairs.agents
    if not occurrences:
        return document, pairs.agents, np.where(pairs.items < len(document.items), pairs.items, -1)
    place = {str(item): g for g, item in enumerate(document.items)}
    rows = [occurrence.row for occurrence in occurrences.values()]
    return document, pairs.agents, np.array([place.get(row, -1) for row in rows], np.int64)[pairs.items]


def _bare(instance: Instance) -> Document:
    if "_answers" not in vars(instance):
        vars(instance)["_answers"] = answers_of(stated_problem(instance))
    document: Document = vars(instance)["_answers"]
    return document


def answers(instance: Instance, pairs: Pairs) -> tuple[Document, list[Number | None]]:
    """For pairs of stated items. None is a blank."""
    document, agents, items = _in_document(instance, pairs)
    numbers = document.answers.at(agents, np.maximum(items, 0)) if document.items else [None] * len(pairs)
    return document, [None if g < 0 else number for g, number in zip(items.tolist(), numbers, strict=True)]


def in_words(instance: Instance, pairs: Pairs) -> list[str]:
    document, numbers = answers(instance, pairs)
    grades = ["", *document.grades]

    def spelled(number: Number | None) -> str:
        if number is None or (not number and document.scale != "numbers"):
            return "0" if number == 0 and document.scale == "scores" else ""
        if document.scale in ("grades", "ticks"):
            return "yes" if document.scale == "ticks" else grades[int(number)]
        text = (
            exact.in_cents(number) if document.currency and exact.magnitude(number) >= 1 else exact.for_people(number)
        )
        return text if len(text) <= _LONG or exact.magnitude(number) >= 1 else f"{float(number):.3g}"

    words = {number: spelled(number) for number in set(numbers)}
    return [words[number] for number in numbers]


def silent(instance: Instance) -> list[str]:
    """Those who gave no preferences, where others did."""
    document = said(instance)
    mask = document.answers.silent
    return [] if document.stand_in or mask.all() else [str(document.people[i]) for i in np.flatnonzero(mask).tolist()]


def stands_in(instance: Instance) -> bool:
    """Whether the values are the appraisals, and nobody's own."""
    document = said(instance)
    return document.stand_in is not None and bool(document.answers.silent.all())
