"""Cells that state rules: who already has an item, who may not, shares, copies and loads."""

import itertools
import re
from collections import Counter
from collections.abc import Callable, Sequence

from fairfill.base import InputError, exact, fold, listing, quote, tidy
from fairfill.formats.cells import numerals
from fairfill.formats.cells.marks import BLANK, NO, YES
from fairfill.formats.cells.numerals import numeral
from fairfill.formats.draft import Draft
from fairfill.formats.roles import headings
from fairfill.formats.roles.mentions import mentioned
from fairfill.formats.roles.overrides import PER_ITEM, PER_PERSON
from fairfill.model.names import Names

Where = Callable[[int], str]


def distinct(labels: Sequence[str], noun: str, where: Where, draft: Draft) -> Names:
    """Two people with one name are refused. Two items are numbered, since an inventory may list two chairs."""
    joined = "\0".join(labels)
    keys = joined.lower().split("\0") if joined.isascii() else [fold(label) for label in labels]
    if len(taken := set(keys)) == len(keys):
        return Names(labels, noun, vetted=True)
    names, first, renamed, numbers = list(labels), dict[str, int](), [], Counter[str]()
    for k, key in enumerate(keys):
        if first.setdefault(key, k) == k:
            continue
        if noun != "item":
            raise InputError(
                f"the {noun} {quote(labels[k])} is in both {where(first[key])} and {where(k)}. Remove "
                "one, or make the names differ."
            )
        while fold(names[k]) in taken:
            numbers[key] += 1
            names[k] = f"{labels[k]} ({numbers[key] + 1})"
        taken.add(fold(names[k]))
        renamed.append(f"{where(k)} is {quote(names[k])}")
    draft.warn(f"some items share a name, and count as separate items: {listing(renamed)}.")
    return Names(names, noun, vetted=True)


def state_rule(
    draft: Draft, role: str, cells: Sequence[str], subjects: Names, others: Names, where: Where, separator: str
) -> None:
    """Cell k is about the k-th of `subjects`."""
    keys = PER_ITEM if subjects.noun == "item" else PER_PERSON
    if role not in keys:
        raise InputError(f"{where(0)} is about one {subjects.noun}, so its line cannot be {role}. Check --role.")
    if role in ("assigned", "forbidden"):
        state_pairs(draft, keys[role], cells, subjects, others, where)
    elif role in ("set", "slot", "clashes"):
        _state_links(draft, role, cells, subjects, where)
    elif role == "divisible":
        said = {
            subjects[k]: fold(cell) in YES or fold(cell) in ("money", "cash")
            for k, cell in enumerate(cells)
            if cell.strip() and not numeral(cell)
        }
        if odd := [
            k for k, cell in enumerate(cells) if said.get(subjects[k]) is False and fold(cell) not in NO | BLANK
        ]:
            raise InputError(
                f'{where(odd[0])}: {quote(cells[odd[0]])} is no number of parts. Type one, or "yes" for money.'
            )
        draft.money.update(said)
        state_numbers(
            draft,
            "divisible",
            ["" if subjects[k] in said else cell for k, cell in enumerate(cells)],
            subjects,
            where,
            separator,
        )
    else:
        state_numbers(draft, keys[role], cells, subjects, where, separator)


def state_pairs(draft: Draft, key: str, cells: Sequence[str], subjects: Names, others: Names, where: Where) -> None:
    """Cell k lists the people of item k, or the items of person k."""
    short = {}
    for k, cell in enumerate(cells):
        for text, index in dict.fromkeys(mentioned(cell, others)) if cell else ():
            other = others[others.find(text, f"{where(k)}, for {quote(subjects[k])}") if index is None else index]
            agent, item = (other, subjects[k]) if subjects.noun == "item" else (subjects[k], other)
            if item not in draft.document.get(key, {}).get(agent, ()):
                draft.add(key, agent, item)
            if fold(text) != fold(other):
                short[text] = other
    if short:
        draft.notes.append(f"Took {listing((f'{quote(text)} as {name}' for text, name in short.items()), most=20)}.")


def _state_links(draft: Draft, role: str, cells: Sequence[str], items: Names, where: Where) -> None:
    groups: dict[str, list[str]] = {}
    for k, cell in enumerate(cells):
        if role == "clashes":
            found = [
                items[items.find(text, where(k)) if index is None else index] for text, index in mentioned(cell, items)
            ]
            groups |= {f"{k} {other}": [items[k], other] for other in found if other != items[k]}
        elif fold(cell) not in headings.NOBODY:
            if role == "set" and fold(cell) in YES:
                raise InputError(
                    f"{where(k)}: {quote(cell)} does not say which set. Give the items of each set one label."
                )
            for label in re.split("[;\n]", cell) if role == "slot" else [cell]:
                groups.setdefault(fold(label), []).append(items[k])
                if role == "slot" and fold(label):
                    draft.slots.setdefault(items[k], []).append(tidy(label))
    for members in (list(dict.fromkeys(members)) for label, members in groups.items() if label and len(members) > 1):
        if role == "set":
            draft.document.setdefault("together", []).append(members)
        else:
            for item, other in itertools.combinations(members, 2):
                draft.add("item_conflicts", item, other)


def state_numbers(draft: Draft, key: str, cells: Sequence[str], subjects: Names, where: Where, separator: str) -> None:
    filled = {cell: k for k, cell in enumerate(cells) if fold(cell) not in BLANK}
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
