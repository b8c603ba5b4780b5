"""The names that a cell mentions: in full, by first or last name, or by initials."""

import re
from functools import lru_cache

from fairfill.base import fold, tidy
from fairfill.files import words
from fairfill.files.cells.marks import BLANK
from fairfill.model.names import Names

# A cell such as "Promised to Ann".
GIVEN_TO = re.compile(
    r"(?i)(?:already )?(?:(?:given|gifted|promised|bequeathed|left|willed|assigned|allocated|goes|going|gone) to"
    r"|(?:reserved|earmarked|compulsory) for|taken by):? (.+?)(?: (?:in|under|per) (?:the )?will)?\.?"
)


def selectors(cell: str, names: Names, place: str) -> list[str] | None:
    """Full names, and entries such as `Level=Senior`, which stay as they are. None stands for all."""
    if names.get(tidy(cell)) is not None:
        return [str(names[names.find(tidy(cell), place)])]
    if fold(cell) in (*BLANK, "all", "everyone", "everybody", "anyone"):
        return None
    chosen: list[str] = []
    for entry in filter(None, map(tidy, re.split("[;\n]", cell))):
        if "=" in entry and names.get(entry) is None:
            chosen.append(entry)
        elif re.fullmatch(r"[\d ]+", entry) and names.get(entry) is None:
            chosen += [_numbered(number, names, place) for number in entry.split()]
        else:
            chosen += [str(names[index]) for index in named_in(entry, names, place)]
    return list(dict.fromkeys(chosen))


def _numbered(number: str, names: Names, place: str) -> str:
    """PrefLib's supervisors list "Project 7" as 7."""
    ending = [name for name in names.all if str(name).rpartition(" ")[2] == number]
    return str(ending[0] if len(ending) == 1 else names[names.find(number, place)])


def named_in(cell: str, names: Names, place: str) -> list[int]:
    """The index of each name in the cell. An unknown one is refused."""
    return [names.find(text, place) if index is None else index for text, index in mentioned(cell, names)]


def mentioned(cell: str, names: Names) -> list[tuple[str, int | None]]:
    """Each name in the cell, with its index. Several may stand with commas, semicolons or "and" between them."""
    if (index := names.get(tidy(cell))) is not None:
        return [(tidy(cell), index)]
    if words.names_nobody(cell):
        return []
    if said := GIVEN_TO.fullmatch(tidy(cell)[:500]):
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
        pieces = re.findall(r"[^\W\d]+", fold(name).partition("@")[0])
        if len(pieces) > 1:
            first, last = pieces[0], pieces[-1]
            for form in (
                first,
                last,
                first + last,
                last + first,
                first + last[0],
                first[0] + last,
                first[0] + last[0],
                "".join(w[0] for w in pieces),
            ):
                forms.setdefault(form, set()).add(index)
    return forms
