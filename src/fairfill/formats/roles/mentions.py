"""The names that a cell mentions: in full, by first or last name, or by initials."""

import re
from functools import lru_cache

from fairfill.base import fold, tidy
from fairfill.formats.roles import headings
from fairfill.model.names import Names


def mentioned(cell: str, names: Names) -> list[tuple[str, int | None]]:
    """Each name in the cell, with its index. Several may stand with commas, semicolons or "and" between them."""
    if (index := names.get(tidy(cell))) is not None:
        return [(tidy(cell), index)]
    if fold(cell) in headings.NOBODY:
        return []
    if said := headings.GIVEN_TO.fullmatch(tidy(cell)[:500]):
        cell = said[1]
    for pattern in r"[;\n]", r"[,;\n]", r"[,;\n/&+]| and ":
        found = [(part, _find(part, names)) for part in map(tidy, re.split(pattern, cell)) if part]
        if all(index is not None for _, index in found):
            break
    return found


def _find(text: str, names: Names) -> int | None:
    index = names.get(text)
    if index is None and names.noun != "item":
        matches = _short_forms(names).get(fold(text).replace(".", " ").replace(" ", ""), ())
        return next(iter(matches)) if len(matches) == 1 else None
    return index


@lru_cache(4)
def _short_forms(names: Names) -> dict[str, set[int]]:
    forms: dict[str, set[int]] = {}
    for index, name in enumerate(names.all):
        words = re.findall(r"[^\W\d]+", fold(name).partition("@")[0])
        if len(words) > 1:
            first, last = words[0], words[-1]
            for form in (
                first,
                last,
                first + last,
                last + first,
                first + last[0],
                first[0] + last,
                first[0] + last[0],
                "".join(w[0] for w in words),
            ):
                forms.setdefault(form, set()).add(index)
    return forms
