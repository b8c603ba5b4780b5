"""How the cells of each role go into the document: as exact numbers, full names and ISO dates."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import replace

from fairfill.base import InputError, exact, fold, listing, quote, tidy
from fairfill.files import words
from fairfill.files.cells import dates
from fairfill.files.cells.marks import BLANK, is_no, is_yes
from fairfill.files.cells.numerals import numeral
from fairfill.files.draft import Draft
from fairfill.files.roles.facts import Facts, RawFact
from fairfill.files.roles.mentions import GIVEN_TO, mentioned, named_in, selectors
from fairfill.model.compiling.meetings import labels_in
from fairfill.model.document import KINDS, MONEY, NO, YES, Cell, Fact

_DESCRIBED = 50_000  # people or items up to which their descriptions are kept
_ON_FORMS = 5000  # items up to which forms were ever made


def fact(facts: Facts, raw: RawFact) -> Fact | None:
    role, heading = raw.part.role, raw.part.heading
    if role == "description" and len(raw.subjects) > _DESCRIBED:
        return None
    if role in ("description", "group"):
        _remember_wording(facts.draft, raw)
    if not (cells := _READERS[KINDS[role].holds](facts, raw)):
        return None
    named = {str(raw.subjects[k]): cell for k, cell in cells.items()}
    return facts.draft.document.add(raw.about, role, heading or raw.part.place.capitalize(), named)


def _numbers(facts: Facts, raw: RawFact) -> dict[int, Cell]:
    holds, amounts = KINDS[raw.part.role].holds, facts.numbers(raw)
    for k, amount in amounts.items() if holds != "number" else ():
        if amount < 0 or (holds != "amount" and amount.denominator != 1):
            wanted = "0 or more" if holds == "amount" else "a whole number"
            raise InputError(f"{raw.where(k)}: {quote(raw.subjects[k])} needs {wanted}, not {exact.spell(amount)}.")
    return {k: exact.for_json(amount) for k, amount in amounts.items()}


def _parts(facts: Facts, raw: RawFact) -> dict[int, Cell]:
    """A number of parts, or "yes" for money."""
    worded = {k: fold(cell) for k, cell in enumerate(raw.cells) if fold(cell) not in BLANK and not numeral(cell)}
    for k, word in worded.items():
        if not (is_yes(word) or is_no(word) or words.is_money(word)):
            raise InputError(f'{raw.where(k)}: {quote(word)} is no number of parts. Type one, or "yes" for money.')
    counts = _numbers(facts, raw._replace(cells=["" if k in worded else x for k, x in enumerate(raw.cells)]))
    return counts | {k: NO if is_no(word) else MONEY for k, word in worded.items()}


def _flags(facts: Facts, raw: RawFact) -> dict[int, Cell]:
    cells, bequests = dict[int, Cell](), raw.part.role == "on-top"
    for k, word in ((k, fold(cell)) for k, cell in enumerate(raw.cells) if fold(cell) not in BLANK):
        yes = is_yes(word) or (bequests and words.is_a("separate", word))
        if not (yes or is_no(word) or (bequests and words.is_a("shared", word))):
            raise InputError(f'{raw.where(k)}: {quote(word)} is neither yes nor no. Type "yes" or "no".')
        cells[k] = YES if yes else NO
    return cells


def _labels(facts: Facts, raw: RawFact) -> dict[int, Cell]:
    role, cells = raw.part.role, dict[int, Cell]()
    for k, cell in enumerate(raw.cells):
        pieces = labels_in(cell) if role == "slot" else re.split("[;\n]", cell) if role == "group" else [cell]
        if labels := [tidy(piece) for piece in pieces if not words.names_nobody(piece)]:
            cells[k] = _clock_time(cell) if role in ("start", "end") else "; ".join(labels)
        if role == "set" and labels and is_yes(fold(cell)):
            raise InputError(
                f"{raw.where(k)}: {quote(cell)} does not say which set. Give the items of each set one label."
            )
    return cells


def _clock_time(cell: str) -> str:
    """A workbook keeps a time of day as a part of one day."""
    if ":" in cell or numeral(cell) is None or not tidy(cell).startswith("0."):
        return tidy(cell)
    return "{:02}:{:02}".format(*divmod(round(float(tidy(cell)) * 24 * 60), 60))


def _texts(facts: Facts, raw: RawFact) -> dict[int, Cell]:
    return {k: text for k, cell in enumerate(raw.cells) if cell and (text := tidy(cell))}


def _dates(facts: Facts, raw: RawFact) -> dict[int, Cell]:
    return {**dates.read_dates(raw.cells, raw.where, facts.draft)}


def _names(facts: Facts, raw: RawFact) -> dict[int, Cell]:
    names, cells = facts.items if raw.about == "item" else facts.people, dict[int, Cell]()
    for k, cell in ((k, cell) for k, cell in enumerate(raw.cells) if cell.strip()):
        with facts.draft.going_on():
            others = dict.fromkeys(str(names[j]) for j in named_in(cell, names, raw.where(k)))
            if listed := [name for name in others if name != str(raw.subjects[k])]:
                cells[k] = listed
    return cells


def _entries(facts: Facts, raw: RawFact) -> dict[int, Cell]:
    filled = {k: cell for k, cell in enumerate(raw.cells) if fold(cell) not in BLANK}
    if raw.part.role == "open-to":
        chosen = {k: selectors(cell, facts.people, raw.where(k)) for k, cell in filled.items()}
        return {k: entries for k, entries in chosen.items() if entries is not None}
    if raw.part.role == "kept":
        return {k: [text for entry in cell.split(";") if (text := tidy(entry))] for k, cell in filled.items()}
    everything = ("all", "every", "always") if raw.part.role == "periods" else ("no", "never")
    return {**dates.read_spans({k: x for k, x in filled.items() if fold(x) not in everything}, raw.where, facts.draft)}


_READERS: dict[str, Callable[[Facts, RawFact], dict[int, Cell]]] = {
    "number": _numbers,
    "amount": _numbers,
    "count": _numbers,
    "parts": _parts,
    "flag": _flags,
    "label": _labels,
    "text": _texts,
    "date": _dates,
    "items": _names,
    "peers": _names,
    "entries": _entries,
}


def pairs(facts: Facts, raw: RawFact) -> None:
    """Each cell lists the people of an item, or the items of a person."""
    draft, of_items, short, found = facts.draft, raw.about == "item", dict[str, str](), list[tuple[str, str]]()
    others = facts.people if of_items else facts.items
    for k, cell in enumerate(raw.cells):
        with draft.going_on():
            for text, index in dict.fromkeys(mentioned(cell, others)) if cell else ():
                place = f"{raw.where(k)}, for {quote(raw.subjects[k])}"
                other = others[others.find(text, place) if index is None else index]
                found.append((other, raw.subjects[k]) if of_items else (raw.subjects[k], other))
                short |= {text: other} if fold(text) != fold(other) else {}
    draft.document.pair(raw.part.role, found, raw.part.heading if of_items else "")
    if short:
        draft.note(f"Took {listing((f'{quote(text)} as {name}' for text, name in short.items()), most=20)}.")


def promises(facts: Facts, raw: RawFact) -> None:
    """Among other remarks, those that give the item to one of the people."""

    def gives(cell: str) -> bool:
        return bool(GIVEN_TO.fullmatch(tidy(cell))) and all(i is not None for _, i in mentioned(cell, facts.people))

    part = replace(raw.part, role="assigned", heading="")
    pairs(facts, raw._replace(part=part, cells=[cell if gives(cell) else "" for cell in raw.cells]))


def appraisal(facts: Facts, raw: RawFact) -> None:
    """One line is the appraisal. Any other, or one that is not all numbers, is only shown."""
    draft = facts.draft
    numeric = all(fold(cell) in BLANK or numeral(cell) for cell in dict.fromkeys(raw.cells))
    first = not draft.document.having("appraisal") and (raw.shared or not any(x.shared for x in facts.listed))
    if raw.about == "item" and numeric and first:
        try:
            quiet = Draft(draft.options, proved_mark=draft.proved_mark)
            fact(replace(facts, draft=replace(quiet, document=draft.document)), raw)
            _remember_wording(draft, raw)
            return
        except InputError as error:
            draft.warn(f"{raw.part} is only shown, and not used as an appraisal: {error}")
    _remember_wording(draft, raw)
    cells = {str(raw.subjects[k]): cell for k, cell in _texts(facts, raw).items()}
    if cells and len(raw.subjects) <= _DESCRIBED:
        draft.document.add(raw.about, "description", raw.part.heading or raw.part.place.capitalize(), cells)


def _remember_wording(draft: Draft, raw: RawFact) -> None:
    """Forms of releases 0.2.0 and 0.3.0 carry a digest of the cells as they were typed."""
    heading = "" if words.hint(raw.part.heading) == "description" else raw.part.heading
    for item, cell in zip(raw.subjects.all, raw.cells, strict=True) if raw.about == "item" else ():
        if len(raw.subjects) <= _ON_FORMS and cell.strip() and (raw.part.role == "appraisal" or not numeral(cell)):
            draft.about.setdefault(str(item), []).append(f"{heading}: {tidy(cell)}".removeprefix(": "))


def rent(facts: Facts, raw: RawFact) -> None:
    if len(amounts := set(facts.numbers(raw).values())) != 1 or min(amounts) < 0:
        raise InputError(f"{raw.part} must give the one rent that they pay between them. Type the same amount in each.")
    facts.draft.document.rent = exact.for_json(amounts.pop())


def owed(facts: Facts, raw: RawFact) -> None:
    """Whatever its sign."""
    shared = [other.part for other in facts.listed if other.shared]
    if shared and re.match(r"(?i)net|equity", shared[0].heading):
        facts.draft.note(f"What is owed is taken to be in {shared[0]} already.")
        fact(facts, raw._replace(part=replace(raw.part, role="description")))
    elif amounts := {
        str(raw.subjects[g]): exact.for_json(exact.magnitude(x)) for g, x in facts.numbers(raw).items() if x
    }:
        facts.draft.document.add("item", "owed", raw.part.heading, {**amounts})
