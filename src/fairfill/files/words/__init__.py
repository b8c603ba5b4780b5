"""What words suggest, in each language that has a file here. A suggestion is only evidence: the cells must agree."""

from __future__ import annotations

import re
import unicodedata
from bisect import bisect_left
from functools import cache, cached_property, lru_cache
from pathlib import Path

from fairfill.base import fold, tidy

_FOLDER = Path(__file__).parent
_LONGEST = 200  # characters of a heading that are looked at
_UNIT = re.compile(r"(?i)\s*[(\[]\s*(?:in )?(?:[$€£¥%]|usd|eur|gbp|chf|points|pts|minutes|mins?|hours|hrs)\s*[)\]]$")
# "Student" beside "ID" is a kind of its own.
_COMPOUNDS = {
    ("person", "name"): "person",
    ("person", "first-name"): "first-name",
    ("person", "last-name"): "last-name",
    ("person", "number"): "person-id",
    ("person", "contact"): "contact",
    ("item", "name"): "item",
    ("item", "description"): "item",
    ("item", "number"): "item-id",
}


class Phrases:
    """One list, from all the languages. Patterns are compiled on first use, since most lists are never asked."""

    def __init__(self) -> None:
        self.languages: list[list[str]] = []

    @property
    def entries(self) -> list[str]:
        return [entry for language in self.languages for entry in language]

    @cached_property
    def literal(self) -> frozenset[str]:
        return frozenset(entry for entry in self.entries if not set(entry) & set("([?*+\\^"))

    @cached_property
    def _patterns(self) -> list[tuple[str, str]]:
        return [(_sure_letters(entry), entry) for entry in self.entries if entry not in self.literal]

    def __contains__(self, key: str) -> bool:
        return key in self.literal or any(
            sure in key and _compiled(entry).fullmatch(key) for sure, entry in self._patterns
        )

    def within(self, text: str, at_start: bool = False) -> bool:
        """Whether one of them stands as whole words in the text."""
        likely = [entry for entry in self.literal if entry in text]
        likely += [entry for sure, entry in self._patterns if sure in text]
        before = "^" if at_start else "(?<![a-z])"
        return any(_compiled(f"{before}(?:{entry})(?![a-z])").search(text) for entry in likely)


_compiled = cache(re.compile)


def _sure_letters(pattern: str) -> str:
    """Letters that every match has. Compiling all the patterns would take longer than solving a small estate."""
    outer, groups = re.sub(r"\\.|\[[^\]]*\]|\{[^}]*\}", "~", re.sub(r"\{0", "?{", pattern)), 1
    while groups:
        outer, groups = re.subn(r"\([^()]*\)", "~", outer)
    return "" if "|" in outer else max(re.findall(r"[\w ]*(?![?*])", outer), key=len)


@cache
def _lists() -> dict[str, dict[str, Phrases]]:
    import tomllib

    lists: dict[str, dict[str, Phrases]] = {"parts": {}, "headings": {}, "words": {}, "cells": {}}
    for path in sorted(_FOLDER.glob("*.toml"), key=lambda path: (path.stem != "en", path.stem)):
        for section, kinds in tomllib.loads(path.read_text("utf-8")).items():
            for kind, text in kinds.items():
                text = re.sub(r"<(\w+)>", lambda name: "|".join(lists["parts"][name[1]].entries), text)
                lists[section].setdefault(kind, Phrases()).languages.append([*map(tidy, text.split(","))])
    return lists


def bare(text: str) -> str:
    """In lower case, without accents."""
    text = fold(text[:_LONGEST])
    if text.isascii():
        return text
    return unicodedata.normalize("NFC", re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", text)))


@lru_cache(4096)
def plain(text: str) -> str:
    """As the lists are written."""
    text = re.sub(r"(?<=\b[dl])'", " ", bare(text)).replace("'", "")
    return " ".join(re.sub(r"[^\w#°]|_", " ", text).split())


def _core(heading: str) -> str:
    spaced = re.sub(r"(?<=[a-z])(?=ID\b|Name\b|#)", " ", heading[:_LONGEST])
    unbracketed = re.sub(r"\(.*?\)|\[.*?\]", "", spaced.replace("(s)", "s"))
    return plain(re.split(r"\s*[\\/]\s*", unbracketed)[0])  # "Item \ Person" heads the column below it


def _kind(key: str) -> str | None:
    kinds = _lists()["headings"]
    known = next((kind for kind, phrases in kinds.items() if key in phrases.literal), None)
    return known or next((kind for kind, phrases in kinds.items() if key in phrases), None)


@lru_cache(4096)
def hint(heading: str) -> str | None:
    """The kind under [headings] that the whole heading is of."""
    if not (key := _core(heading)):
        return None
    if kind := _kind(key):
        return kind
    for singular in {key.removesuffix("s"), key.removesuffix("es")} - {key}:
        if (kind := _kind(singular)) in ("item", "person"):
            return "item" if kind == "item" else "people"
    tokens = [word for word in key.split() if word not in _lists()["cells"]["filler"].literal]
    if len(tokens) < len(key.split()) and (kind := _kind(" ".join(tokens))) in ("contact", "name", "person"):
        return kind
    for cut in range(1, len(tokens) if len(tokens) <= 4 else 0):
        first, second = (_kind(" ".join(half)) or "" for half in (tokens[:cut], tokens[cut:]))
        if kind := _COMPOUNDS.get((first, second)) or _COMPOUNDS.get((second, first)):
            return kind
    return None


def mentions(kind: str, text: str) -> bool:
    """Whether a word of that kind under [words] stands anywhere in the text."""
    return _lists()["words"][kind].within(plain(text))


def has_heading(kind: str, text: str) -> bool:
    """Whether a heading of that kind stands within the text."""
    return _lists()["headings"][kind].within(plain(text))


def is_a(kind: str, text: str) -> bool:
    """Whether the whole text is of that kind under [cells]."""
    return plain(text) in _lists()["cells"][kind]


def entries(section: str, kind: str) -> list[str]:
    return _lists()[section][kind].entries if kind in _lists()[section] else []


def in_each_language(kind: str) -> list[list[str]]:
    return _lists()["cells"][kind].languages


def names_nobody(cell: str) -> bool:
    return cell.strip() in ("", "-", "–", "—", "--", "?") or is_a("nobody", cell)


def states_a_fact(heading: str) -> bool:
    return mentions("fact", _core(heading)) or bool(re.search(r"[(\[](kg|g|lbs?|cm|m|years?)[)\]]|^#", fold(heading)))


def is_money(item: str) -> bool:
    return is_a("money", _core(item).rstrip("0123456789 "))


def task(heading: str) -> str | None:
    first = " ".join(_core(heading).split()[:2])
    lists = _lists()["words"]
    return next(
        (name for name in ("chores", "places", "reviews", "estate") if lists[name].within(first, at_start=True)), None
    )


@cache
def _given_names() -> list[str]:
    return (_FOLDER / "given_names.txt").read_text("utf-8").split()


def is_given_name(word: str) -> bool:
    names, key = _given_names(), bare(word)
    return names[min(bisect_left(names, key), len(names) - 1)] == key


def names_a_person(text: str) -> bool:
    """By a given name, an initial, an address or a word such as "Wife"."""
    text = re.sub(r"\s*\(.*\)$", "", text[:_LONGEST])
    if "@" in text or re.fullmatch(r"~\S+\d|[A-Z]|([A-Z]\. ?)+\w[\w' -]+", text):
        return True
    family, comma, given = text.partition(", ")
    first, *rest = re.split(r"[\s-]+", (given if comma else family).strip())
    if len(rest) > 3 or "?" in text or (rest and rest[-1].islower() and not first.islower()):  # "Rose bowl"
        return False
    return is_given_name(first) or plain(first) in _lists()["words"]["relative"]


def shared_start(texts: list[list[str]]) -> int:
    """How many pieces they all begin with."""
    columns = list(zip(*texts, strict=False))
    return next((k for k, pieces in enumerate(columns) if len(set(pieces)) > 1), len(columns))


def without_unit(heading: str) -> str:
    return _UNIT.sub("", tidy(heading))


def valuer(heading: str) -> str | None:
    """The name in a heading such as "Ana's value", "Value (Ana)" or "Valeur pour Ana"."""
    text = without_unit(heading)[:_LONGEST]
    if hint(re.sub(r"[()]", " ", text)) or len(spaced := text.split()) < 2:
        return None
    if len(spaced) > 2 and is_a("value-of", " ".join(spaced[:2])):
        return " ".join(spaced[2:])
    if (marked := re.fullmatch(r"(\w+)\s*(?:\((.+)\)|[-:–]\s*(.+))", text)) and hint(marked[1]) == "appraisal":
        return marked[2] or marked[3]
    owned = re.fullmatch(r"(.+?)(?:['’]s?)?[\s\-:–(]+(\w+)\)?", text)
    return owned[1] if owned and hint(owned[2]) == "appraisal" and not hint(owned[1]) else None
