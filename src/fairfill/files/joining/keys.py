"""Which column of a further table names the people, or the items, and who each of its rows is."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from fairfill.base import InputError, fold, listing, quote, suggestion, tidy
from fairfill.base.words import nearly_same
from fairfill.files import words
from fairfill.files.cells.numerals import numeral
from fairfill.files.draft import Draft
from fairfill.files.frame import Frame
from fairfill.files.layouts.naming import joined, same_names
from fairfill.files.roles.mentions import mentioned
from fairfill.model.document import About
from fairfill.model.document.kinds import spelled

_SAMPLE = 300  # rows in which a key shows
_COMPARED = 200_000  # pairs of names that are compared for a slip
_HINTS = {
    "person": ("person", "people", "name", "first-name", "last-name", "person-id", "contact", "assigned", "forbidden"),
    "item": ("item", "item-id", "description", "name", "section"),
}
_IDS = ("number", "person-id", "item-id", "contact")


class Key(NamedTuple):
    about: About
    columns: list[int]
    cells: Sequence[str]
    known: dict[str, str]  # the document's name for each `_form` of a key
    by_id: bool = False  # whether the document has these in a fact, and not as its names

    def name(self, text: str) -> str | None:
        return self.known.get(fold(text)) or self.known.get(_form(text))


def _form(text: str) -> str:
    """Equal for "Lee, Ann" and "Ann LEE"."""
    return "\0" + " ".join(sorted(re.findall(r"[^\s,]+", fold(text))))


def _index(pairs: Iterable[tuple[str, str]]) -> dict[str, str]:
    """A form that two share tells nothing."""
    index, shared = dict[str, str](), set[str]()
    for text, name in pairs:
        for form in fold(text), _form(text):
            shared |= {form} if index.setdefault(form, name) != name else set()
    return {form: name for form, name in index.items() if form not in shared}


def name_columns(frame: Frame) -> list[int]:
    first, last = frame.having("first-name"), frame.having("last-name", "name", "person")
    if first and last:
        return [first[0], last[0]]
    return (frame.having("name")[:1] + frame.having("last-name")[:1]) if frame.having("last-name") else []


def find_key(frame: Frame, about: About, draft: Draft, taken: Sequence[int] = ()) -> Key | None:
    """The column that shares most with the document's names, or with one of its facts that tells them apart."""
    document, same = draft.document, same_names(draft)
    names = document.names(about)
    by_name = _index((str(name), str(name)) for name in names.all)
    by_name |= {wrong: by_name[fold(right)] for wrong, right in same.items() if fold(right) in by_name}
    by_name |= {
        fold(right): by_name[wrong] for wrong, right in same.items() if wrong in by_name and fold(right) not in by_name
    }
    ids = [
        fact
        for fact in document.having("description", about=about)
        if len({*map(str, fact.cells.values())}) == len(fact.cells)
    ]
    candidates: list[Key] = []
    for columns in [
        *filter(None, [name_columns(frame)] * (about == "person")),
        *([c] for c in range(len(frame.columns))),
    ]:
        if columns[0] in taken or frame.hints[columns[0]] == "away":
            continue
        cells, heading, hint = joined(frame, columns), frame.header[columns[0]], frame.hints[columns[0]]
        counts = all(numeral(cell) for cell in cells[:_SAMPLE] if cell.strip())
        if not counts or columns[0] == 0 or hint in (*_IDS, *_HINTS[about]):
            candidates.append(Key(about, columns, cells, by_name))
        for fact in (
            f for f in ids if fold(f.heading) == fold(heading) or (hint in _IDS and words.hint(f.heading) in _IDS)
        ):
            candidates.append(
                Key(about, columns, cells, _index((spelled(x), name) for name, x in fact.cells.items()), True)
            )

    def overlap(key: Key) -> float:
        texts = {cell for cell in key.cells[:_SAMPLE] if not words.names_nobody(cell)}
        found = sum(
            bool(key.name(text) or (not key.by_id and any(k is not None for _, k in mentioned(text, names))))
            for text in texts
        )
        enough = 2 * found >= min(len(texts), len(names)) or frame.hints[key.columns[0]] in _HINTS[about]
        if not found and frame.hints[key.columns[0]] in _HINTS[about] and any(_slip(x, names.all) for x in texts):
            return 0.5
        return found * enough + 0.25 * sum(map(bool, map(key.name, texts))) / max(len(texts), 1) * enough

    best = max(candidates, key=lambda key: (overlap(key), not key.by_id), default=None)
    return best if best and overlap(best) else None


def _slip(text: str, names: Sequence[object]) -> str | None:
    return next((str(name) for name in names[:_COMPARED] if nearly_same(text, str(name))), None)


def identify(key: Key, rows: Sequence[int], frame: Frame, draft: Draft, welcome: bool, listing_all: bool) -> list[str]:
    """The name of each row. One that matches nothing joins the document if it is `welcome`, and no slip for another.

    A table that is `listing_all` names each once, so a slip can only be for somebody whom it seems to leave out.
    """
    document, same = draft.document, same_names(draft)
    names = document.names(key.about)
    found: dict[int, str | None] = {r: key.name(key.cells[r]) for r in rows}
    listed = set(found.values())
    for r in (r for r in rows if found[r] is None and not key.by_id):
        short = [k for _, k in mentioned(key.cells[r], names)]
        if len(short) == 1 and short[0] is not None and not (listing_all and str(names[short[0]]) in listed):
            found[r] = str(names[short[0]])
    strangers, listed = [r for r in rows if found[r] is None], set(found.values())
    others = [name for name in names.all if not listing_all or str(name) not in listed]
    labels = (
        joined(frame, name_columns(frame) or frame.having(*_HINTS[key.about][:3])[:1] or key.columns)
        if key.by_id
        else key.cells
    )
    new: dict[str, str] = {}
    for r in strangers:
        text, place = tidy(labels[r]), frame.cell(r, key.columns[0])
        near = None if fold(text) in same else _slip(text, others[: _COMPARED // len(strangers)])
        if key.by_id and names.get(text) is not None:  # a namesake, whom the number tells apart
            text, near = f"{text} ({tidy(key.cells[r])})", None
        if near or not (welcome or (key.about == "item" and listing_all and words.is_money(text))):
            mend = f' Correct it, or add --same "{text}={near}".' if near else ""
            mend += f' If it is another, add --same "{text}={text}".' * bool(near and welcome)
            advice = f" Did you mean {quote(near)}?" if near else suggestion(text, names.all)
            known = f" The first table has {listing(map(quote, names.all[:50]))}."
            draft.faults.append(InputError(f"{place}: unknown {key.about} {quote(text)}.{advice or known}{mend}"))
        found[r] = new.setdefault(fold(text), text)
    draft.refuse_if_faulty()
    added = {"person": [], "item": [], key.about: list(new.values())}
    document.resize([*document.people, *added["person"]], [*document.items, *added["item"]])
    return [found[r] or "" for r in rows]
