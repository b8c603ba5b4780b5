"""Cells that state rules: who already has an item, who may not, shares, copies and loads."""

import re
from collections.abc import Callable, Sequence

from fairfill.base import InputError, exact, fold, quote, tidy
from fairfill.formats import headings, numerals
from fairfill.formats.draft import Draft
from fairfill.model.names import Names

Where = Callable[[int], str]


def distinct(labels: Sequence[str], noun: str, where: Where) -> Names:
    """Names that differ by more than case, spacing or Unicode form."""
    joined = "\0".join(labels)
    keys = joined.lower().split("\0") if joined.isascii() else [fold(label) for label in labels]
    if len(set(keys)) < len(keys):
        first: dict[str, int] = {}
        for k, key in enumerate(keys):
            if first.setdefault(key, k) != k:
                raise InputError(
                    f"the {noun} {quote(labels[k])} is in both {where(first[key])} and {where(k)}. "
                    "Remove one, or make the names differ."
                )
    return Names(labels, noun, vetted=True)


def mentioned(cell: str, names: Names) -> list[int | None]:
    """The names in a cell: none, one, or several with commas, semicolons or "and" between them."""
    if (index := names.get(tidy(cell))) is not None:
        return [index]
    return [names.get(part) for part in _parts(cell, names)]


def _parts(cell: str, names: Names) -> list[str]:
    if fold(cell) in headings.NOBODY:
        return []
    for pattern in r"[;\n]", r"[,;\n]", r"[,;\n/&+]| and ":
        parts = [part for part in map(tidy, re.split(pattern, cell)) if part]
        if all(names.get(part) is not None for part in parts):
            break
    return parts


def state_pairs(draft: Draft, key: str, cells: Sequence[str], subjects: Names, others: Names, where: Where) -> None:
    """Cell k lists the people of item k, or the items of person k."""
    for k, cell in enumerate(cells):
        if not cell:
            continue
        found = mentioned(cell, others)
        if None in found:
            for part in _parts(cell, others):
                others.find(part, f"{where(k)}, for {quote(subjects[k])}")
        for index in dict.fromkeys(found):
            assert index is not None
            pair = others[index], subjects[k]
            draft.add(key, *(pair if subjects.noun == "item" else pair[::-1]))


def state_numbers(draft: Draft, key: str, cells: Sequence[str], subjects: Names, where: Where, separator: str) -> None:
    filled = {cell: k for k, cell in enumerate(cells) if fold(cell) not in headings.BLANK}
    values = numerals.read_all(filled, lambda cell: where(filled[cell]), draft, separator)
    for k, cell in enumerate(cells):
        if key == "weights" and values and cell not in values:
            raise InputError(f"{where(k)}: {quote(subjects[k])} has no share. Give everyone a share, or nobody.")
        if cell not in values:
            continue
        value = values[cell]
        if value <= 0 if key == "weights" else value < 0 or value.denominator != 1:
            wanted = "a share above 0" if key == "weights" else "a whole number"
            raise InputError(f"{where(k)}: {quote(subjects[k])} needs {wanted}, not {exact.spell(value)}.")
        draft.document.setdefault(key, {})[subjects[k]] = value
