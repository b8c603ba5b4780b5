"""Lists of (person, item): allocations, written results, and the files of --frozen and --forbidden."""

import re
from collections import Counter
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from fairfill.base import InputError, count, fold, listing, quote, tidy
from fairfill.files import documents, source, words
from fairfill.files.cells.encoding import decode
from fairfill.files.cells.grid import Grid, address, delimited
from fairfill.files.cells.marks import is_barred
from fairfill.files.cells.sheet import as_seen
from fairfill.files.cells.workbook import sheets_of
from fairfill.files.draft import Draft, Options
from fairfill.files.exports import hotcrp, openreview
from fairfill.files.exports.hotcrp import Marked
from fairfill.files.roles.mentions import named_in
from fairfill.files.sheets import RESULT_HEADER
from fairfill.model import Bundles, Instance, Name
from fairfill.model.containers import as_list
from fairfill.model.instance import origin_of
from fairfill.model.names import Names, read_pairs
from fairfill.model.notes import Note

REOPENED = "reopened from "
IS_PAID, PAYS_IN = "cash", "pays in"  # the status of a row that holds a payment
_NO_ALLOCATION = "this result holds no allocation. Use one whose status is found."
_PARTS = re.compile(r"(\d+) of \d+ parts")


@dataclass
class Listed:
    bundles: Bundles = field(default_factory=dict)
    released: Bundles = field(default_factory=dict)  # frozen items that a result of `release` moved
    forbidden: Bundles = field(default_factory=dict)  # conflicts that a list of assignments also states
    parts: dict[Name, dict[Name, int]] = field(default_factory=dict)
    has_payments: bool = False  # as a result of `settle` does; they are no part of the list
    notes: list[Note] = field(default_factory=list)
    kinds: dict[tuple[Name, Name], tuple[str, str]] = field(default_factory=dict)  # of HotCRP's reviews
    new_people: list[Name] = field(default_factory=list)  # whom a conference's list names, and its bids do not
    new_items: list[Name] = field(default_factory=list)


def read(given: object, instance: Instance, options: Options, newcomers: bool = False) -> Listed:
    """The list in `given`, a file or a mapping, under the instance's own names. A conference's may add `newcomers`."""
    return _read(given, Names(instance.agents, "person"), Names(instance.items, "item"), instance, options, newcomers)


def _read(given: object, people: Names, items: Names, instance: Instance, options: Options, newcomers: bool) -> Listed:
    swapped = origin_of(instance).swapped
    if isinstance(given, dict):
        return _from_json(given, people, items)
    fetched, draft = source.fetch(given), Draft(Options(encoding=options.encoding))
    try:
        if fetched.is_workbook:
            listed = _from_grids(
                [as_seen(sheet, draft) for sheet in sheets_of(fetched.data, None)], people, items, newcomers, swapped
            )
        elif documents.recognise(text := decode(fetched.data, draft)) or fetched.suffix == ".json":
            listed = _from_json(documents.parse(text), people, items)
        else:
            listed = _from_grids([delimited(text)], people, items, newcomers, swapped)
    except InputError as error:
        raise InputError(f"{fetched.name}: {error}") from None
    listed.notes += draft.notes
    return listed


def previous(given: object, instance: Instance, options: Options) -> Listed:
    """An earlier allocation, which may name people and items that are gone."""
    return _read(given, _Open(instance.agents, "person"), _Open(instance.items, "item"), instance, options, False)


class _Open(Names):
    """Names that take in any other that is looked for."""

    def find(self, name: object, place: str) -> int:
        if self.get(name) is None:
            self.all = Names([*self.all, name], self.noun).all
            for cached in "_index", "_folded":
                vars(self).pop(cached, None)
        return super().find(name, place)


def _from_json(document: Any, people: Names, items: Names) -> Listed:
    released: Any = {}
    parts: Any = {}
    has_payments = False
    if isinstance(document, dict) and "allocation" in document and not isinstance(document["allocation"], list):
        has_payments = isinstance(paid := document.get("payments"), dict) and any(paid.values())
        document, released, parts = document["allocation"], document.get("released") or {}, document.get("parts") or {}
        if document is None:
            raise InputError(_NO_ALLOCATION)
    elif isinstance(document, dict) and "reveals" in document and isinstance(document.get("lots"), dict):
        document, has_payments = _from_lots(document["lots"], items), bool(document.get("payments"))
    if isinstance(document, list):
        pairs, document = document, {}
        for pair in pairs:
            if not isinstance(pair, list) or len(pair) != 2 or not isinstance(pair[0], str | int):
                raise InputError(f'{quote(pair)} is not a pair such as ["Ana", "Piano"].')
            document.setdefault(pair[0], []).append(pair[1])

    def named(bundles: object) -> Bundles:
        for person, bundle in bundles.items() if isinstance(bundles, dict) and isinstance(items, _Open) else ():
            people.find(person, "the list")
            items.find_all(bundle, "the list")
        pairs = read_pairs(bundles, people, items, "the list")
        return {people[i]: items.pick(pairs.bundle(i)) for i in np.flatnonzero(pairs.sizes).tolist()}

    if not isinstance(parts, dict) or not all(isinstance(row, dict) for row in parts.values()):
        raise InputError('"parts" must be {person: {item: count}}.')
    return Listed(named(document), named(released), parts=parts, has_payments=has_payments)


def _from_lots(lots: dict[str, Any], items: Names) -> Bundles:
    """A copy for one person, or without values. It labels a divisible item with the share: "Savings (4,800)"."""
    if not lots:
        raise InputError(_NO_ALLOCATION)

    def item(label: object) -> object:
        name = str(label).rpartition(" (")[0]
        return name if items.get(label) is None and items.get(name) is not None else label

    bundles = {person: lot.get("items") if isinstance(lot, dict) else lot for person, lot in lots.items()}
    return {person: list(map(item, as_list(x, "the list", "a list of items"))) for person, x in bundles.items()}


def _from_grids(grids: list[Grid], people: Names, items: Names, newcomers: bool, swapped: bool) -> Listed:
    for grid in grids:
        marked = hotcrp.assignments(grid)
        marked = openreview.constraints(grid, lambda name: people.get(name) is not None) if marked is None else marked
        if marked is not None:
            marked = [row._replace(reviewer=row.paper, paper=row.reviewer) for row in marked] if swapped else marked
            return _from_marked(marked, people, items, newcomers)
        if header := _header(grid.rows, people, items, swapped):
            return _from_rows(grid.rows, header, people, items)
    raise InputError("found no list. It needs the columns Person and Item, and a row for each pair.")


def _from_marked(rows: list[Marked], people: Names, items: Names, newcomers: bool) -> Listed:
    listed, seen, said = Listed(), set(), [row for row in rows if row.key]
    if newcomers and any(people.get(row.reviewer) is not None or items.get(row.paper) is not None for row in said):
        listed.new_people = list(dict.fromkeys(tidy(row.reviewer) for row in said if people.get(row.reviewer) is None))
        listed.new_items = list(dict.fromkeys(tidy(row.paper) for row in said if items.get(row.paper) is None))
        people, items = (
            Names([*people.all, *listed.new_people], "person"),
            Names([*items.all, *listed.new_items], "item"),
        )
    for r, who, what, key, kind in said:
        agent, item = people[people.find(tidy(who), f"row {r + 1}")], items[items.find(tidy(what), f"row {r + 1}")]
        if (key, agent, item) not in seen:
            seen.add((key, agent, item))
            (listed.bundles if key == "frozen" else listed.forbidden).setdefault(agent, []).append(item)
            listed.kinds |= {(agent, item): kind} if key == "frozen" and kind[0] else {}
    tally, idle = Counter(key for key, _, _ in seen), [f"row {row.row + 1}" for row in rows if not row.key]
    rest = f"; neither is said by {listing(idle)}" if idle else ""
    text = f"The list assigns {count(tally['frozen'], 'pair')} and forbids {tally['forbidden']:,}{rest}."
    listed.notes.append(Note("detail", text))
    return listed


def _from_rows(rows: list[list[str]], header: tuple[int, int, int, int | None], people: Names, items: Names) -> Listed:
    start, person, item, status = header
    pairs: dict[tuple[int, int], None] = {}
    listed = Listed()
    for r in range(start, len(rows)):
        who, what, state = (rows[r][c] if c is not None and c < len(rows[r]) else "" for c in (person, item, status))
        if not who.strip() or not what.strip():
            listed.has_payments |= state in (IS_PAID, PAYS_IN)
            continue
        others = [
            cell for c, cell in enumerate(rows[r]) if c not in (person, item) and (is_barred(cell) or cell == "-1")
        ]
        if others and rows[start - 1][2:3] != RESULT_HEADER[2:3]:
            listed.forbidden.setdefault(people[people.find(tidy(who), f"row {r + 1}")], []).append(
                items[items.find(tidy(what), f"row {r + 1}")]
            )
            listed.notes[:] = [Note("detail", f"Rows of the list that say {quote(others[0])} are forbidden pairs.")]
            continue
        holders = named_in(who, people, f"cell {address(r, person)}")
        for g in named_in(what, items, f"cell {address(r, item)}") if holders else ():
            pairs.update(dict.fromkeys((i, g) for i in holders))
            if parts := _PARTS.match(state):
                listed.parts.setdefault(people[holders[0]], {})[items[g]] = int(parts[1])
            if REOPENED in state:
                for i in named_in(state.partition(REOPENED)[2], people, f"row {r + 1}"):
                    listed.released.setdefault(people[i], []).append(items[g])
    for i, g in pairs:
        listed.bundles.setdefault(people[i], []).append(items[g])
    return listed


def _header(
    rows: list[list[str]], people: Names, items: Names, swapped: bool
) -> tuple[int, int, int, int | None] | None:
    """Where the pairs start, and the columns of person, item and status. Only our own results have `swapped` sides."""
    for r, row in enumerate(rows[:30]):
        filled = [c for c, cell in enumerate(row) if cell.strip()]
        for person, item in (filled, filled[::-1]) if len(filled) == 2 else ():
            if people.get(row[person]) is not None and items.get(row[item]) is not None:
                return r, person, item, None
        roles = {words.hint(cell): c for c, cell in reversed(list(enumerate(row[:200])))}
        who = next(
            (roles[key] for key in ("person", "assigned", "forbidden", "people", "name", "contact") if key in roles),
            None,
        )
        if who is not None and (what := roles.get("item", roles.get("item-id"))) is not None:
            who, what = (what, who) if swapped and row[:4] != RESULT_HEADER else (who, what)
            return r + 1, who, what, next((c for c, cell in enumerate(row) if fold(cell) == "status"), None)
        for person, item in (filled, filled[::-1]) if len(filled) == 2 else ():
            if people.get(row[person]) is not None or items.get(row[item]) is not None:
                return r, person, item, None  # half right: let the error name the other half
    return None
