"""Lists of (person, item): allocations, written results, and the files of --frozen, --forbidden and --agreed."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass, field
from typing import Any

import msgspec

from fairfill.base import InputError, count, exact, fold, listing, quote, tidy
from fairfill.base.words import nearly_same
from fairfill.files import documents, source, words
from fairfill.files.cells import numerals
from fairfill.files.cells.encoding import decode
from fairfill.files.cells.grid import Grid, address, delimited
from fairfill.files.cells.marks import is_barred
from fairfill.files.cells.sheet import as_seen
from fairfill.files.cells.workbook import sheets_of
from fairfill.files.draft import Draft
from fairfill.files.exports import openreview
from fairfill.files.exports.hotcrp_actions import Marked, assignments
from fairfill.files.options import Options
from fairfill.files.roles.mentions import named_in
from fairfill.model import Bundles, Instance
from fairfill.model.containers import as_list
from fairfill.model.document import Division, Review
from fairfill.model.instance import said
from fairfill.model.names import Names, read_pairs
from fairfill.model.notes import Note

RESULT_HEADER = ["Person", "Item", "Value to them", "Status"]
# What a written result has under Status.
REOPENED, REVIEW, DONE_BY_LEAVER = "reopened from ", "held as ", "done before leaving"
IS_PAID, PAYS_IN, SOLD, CAN_PAY, EXACTLY = "cash", "pays in", "sold", "can pay at most", "; exactly "
_NO_ALLOCATION = "this result holds no allocation. Use one whose status is found."
_HOW_REACHED = {"requirement": str, "guarantees": dict, "objective": str, "evidence": dict, "seed": str}
_PARTS = re.compile(r"(\d+) of \d+ parts")


@dataclass
class Listed:
    division: Division = field(default_factory=Division)
    forbidden: Bundles = field(default_factory=dict)  # conflicts that a list of assignments also states
    notes: list[Note] = field(default_factory=list)
    is_result: bool = False  # whether fairfill wrote it
    stated: dict[str, Any] = field(default_factory=dict)  # what a JSON result says of how it was reached
    new_people: list[Any] = field(default_factory=list)  # whom it names, and the table does not
    new_items: list[Any] = field(default_factory=list)


class _Open(Names):
    """Names that take in any other that is looked for; if `careful`, unless it could be a slip for one of them."""

    def __init__(self, known: Names, careful: bool) -> None:
        super().__init__(known.all, known.noun, vetted=True)
        self.careful, self._known = careful, known

    def find(self, name: object, place: str) -> int:
        if self.get(name) is None and not (
            self.careful and any(nearly_same(str(name), str(x)) for x in self._known.all)
        ):
            self.all = Names([*self.all, name], self.noun).all
            self._index[name] = self._folded[fold(name)] = len(self.all) - 1
        return super().find(name, place)

    @property
    def new(self) -> list[Any]:
        return list(self.all[len(self._known) :])


def names_of(instance: Instance) -> tuple[Names, Names]:
    return Names(instance.agents, "person", vetted=True), Names(instance.items, "item", vetted=True)


def for_instance(given: object, instance: Instance, options: Options, earlier: bool = False) -> Listed:
    """Under the instance's own names. An `earlier` one may name people and items that are gone."""
    people, items = names_of(instance)
    people, items = (_Open(people, False), _Open(items, False)) if earlier else (people, items)
    return read(given, people, items, options, swapped=said(instance).fair_to is not None)


def previous(given: object, people: Names, items: Names, options: Options) -> Listed:
    return read(given, _Open(people, False), _Open(items, False), options)


def earlier_in(grids: list[Grid], people: Names, items: Names) -> Division:
    return from_grids(grids, _Open(people, False), _Open(items, False)).division


def read(
    given: object, people: Names, items: Names, options: Options, newcomers: bool = False, swapped: bool = False
) -> Listed:
    """The list in `given`, a file or a mapping."""
    if isinstance(given, dict):
        return from_json(given, people, items)
    fetched, draft = source.fetch(given), Draft(Options(encoding=options.encoding))
    try:
        if fetched.is_workbook:
            grids = [as_seen(sheet, draft) for sheet in sheets_of(fetched.data, None)]
            listed = from_grids(grids, people, items, newcomers, swapped)
        elif documents.recognise(text := decode(fetched.data, draft)) or fetched.suffix == ".json":
            listed = from_json(documents.parse(text), people, items)
        else:
            listed = from_grids([delimited(text)], people, items, newcomers, swapped)
    except InputError as error:
        raise InputError(f"{fetched.name}: {error}") from None
    listed.notes += draft.notes
    return listed


def from_json(document: Any, people: Names, items: Names) -> Listed:
    result: dict[str, Any] = {}
    if isinstance(document, dict) and "allocation" in document and not isinstance(document["allocation"], list):
        result, document = document, document["allocation"]
        if document is None:
            raise InputError(_NO_ALLOCATION)
    elif isinstance(document, dict) and "reveals" in document and isinstance(document.get("lots"), dict):
        result, document = _from_copy(document, items)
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
        return {people[i]: items.pick(pairs.bundle(i)) for i in range(pairs.n) if pairs.sizes[i]}

    sold, prices = result.get("sold") or [], result.get("proceeds") or {}
    as_written = ("parts", "payments", "can_pay", "reviews", "done_by_leavers")
    rest = {key: result[key] for key in as_written if result.get(key) is not None}
    rest["sold"] = {str(item): prices.get(str(item)) for item in as_list(sold, "sold", "a list of items")}
    try:
        division = msgspec.convert(rest, Division)
    except msgspec.ValidationError as error:
        raise InputError(f"this is no result that fairfill wrote: {error}.") from None
    division.allocation, division.released = named(document), named(result.get("released") or {})
    stated = {key: result[key] for key in _HOW_REACHED if isinstance(result.get(key), _HOW_REACHED[key])}
    return Listed(division, is_result="status" in result or "reveals" in result, stated=stated)


def _from_copy(copy: dict[str, Any], items: Names) -> tuple[dict[str, Any], Bundles]:
    """A copy for one person, or without values. It labels a divisible item with the share: "Savings (4,800)"."""
    if not (lots := copy["lots"]):
        raise InputError(_NO_ALLOCATION)
    if copy.get("whole") is False:
        raise InputError("this copy is for one person, and has only a part of the division. Use the full result.")

    def item(label: object) -> object:
        name = str(label).rpartition(" (")[0]
        return name if items.get(label) is None and items.get(name) is not None else label

    bundles = {person: lot.get("items") if isinstance(lot, dict) else lot for person, lot in lots.items()}
    paid = {person: lot["payment"] for person, lot in lots.items() if isinstance(lot, dict) and "payment" in lot}
    allocation = {person: list(map(item, as_list(x, "the list", "a list of items"))) for person, x in bundles.items()}
    return {key: copy.get(key) for key in ("reveals", "parts", "sold", "proceeds")} | {
        "payments": paid or None
    }, allocation


def from_grids(
    grids: list[Grid], people: Names, items: Names, newcomers: bool = False, swapped: bool = False
) -> Listed:
    for grid in grids:
        marked = assignments(grid, list(map(str, (people if swapped else items).all)))
        if marked is None:
            marked = openreview.constraints(grid, lambda name: people.get(name) is not None)
        header = None if marked is not None else _header(grid.rows, people, items, swapped)
        if marked is None and header is None:
            continue
        opened = [_Open(names, marked is None) if newcomers else names for names in (people, items)]
        if marked is not None:
            marked = [row._replace(reviewer=row.paper, paper=row.reviewer) for row in marked] if swapped else marked
            listed = _from_marked(marked, *opened)
        elif header is not None:
            listed = _from_rows(grid, header, *opened)
        if isinstance(opened[0], _Open) and isinstance(opened[1], _Open) and newcomers:
            listed.new_people, listed.new_items = opened[0].new, opened[1].new
            pairs = [(a, g) for x in (listed.division.allocation, listed.forbidden) for a in x for g in x[a]]
            if pairs and all(people.get(a) is None and items.get(g) is None for a, g in pairs):
                people.find(pairs[0][0], "the list")  # it is some other round's
        return listed
    raise InputError("found no list. It needs the columns Person and Item, and a row for each pair.")


def _from_marked(rows: list[Marked], people: Names, items: Names) -> Listed:
    listed, seen = Listed(), set()
    for r, who, what, key, kind in (row for row in rows if row.key):
        agent, item = people[people.find(tidy(who), f"row {r + 1}")], items[items.find(tidy(what), f"row {r + 1}")]
        if (key, agent, item) not in seen:
            seen.add((key, agent, item))
            (listed.division.allocation if key == "frozen" else listed.forbidden).setdefault(agent, []).append(item)
            listed.division.reviews += [Review(str(agent), str(item), *kind)] * bool(key == "frozen" and kind[0])
    tally, idle = Counter(key for key, _, _ in seen), dict.fromkeys(f"row {row.row + 1}" for row in rows if not row.key)
    rest = f"; neither is said by {listing(idle)}" if idle else ""
    text = f"The list assigns {count(tally['frozen'], 'pair')} and forbids {tally['forbidden']:,}{rest}."
    listed.notes.append(Note("detail", text))
    return listed


def _from_rows(grid: Grid, header: tuple[int, int, int, int | None], people: Names, items: Names) -> Listed:
    (start, person, item, status), rows = header, grid.rows
    pairs: dict[tuple[int, int], None] = {}
    listed = Listed(is_result=start > 0 and rows[start - 1][2:3] == RESULT_HEADER[2:3])
    division = listed.division

    def named(cell: str, names: Names, place: str) -> list[int]:
        return [names.find(tidy(cell), place)] if listed.is_result else named_in(cell, names, place)

    for r in range(start, len(rows)):
        who, what, state = (rows[r][c] if c is not None and c < len(rows[r]) else "" for c in (person, item, status))
        if not who.strip() or not what.strip():
            _read_money(grid, r, tidy(who or what), state, division) if listed.is_result else None
            continue
        if listed.is_result and state == DONE_BY_LEAVER:
            division.done_by_leavers.setdefault(tidy(who), []).append(tidy(what))
            continue
        holders, things = (
            named(who, people, f"cell {address(r, person)}"),
            named(what, items, f"cell {address(r, item)}"),
        )
        others = [x for c, x in enumerate(rows[r]) if c not in (person, item) and (is_barred(x) or x == "-1")]
        if others and not listed.is_result:
            for i in holders:
                listed.forbidden.setdefault(people[i], []).extend(items[g] for g in things)
            listed.notes[:] = [Note("detail", f"Rows of the list that say {quote(others[0])} are forbidden pairs.")]
            continue
        for g in things if holders else ():
            pairs.update(dict.fromkeys((i, g) for i in holders))
            if parts := _PARTS.match(state):
                division.parts.setdefault(people[holders[0]], {})[items[g]] = int(parts[1])
            if state.startswith(REVIEW):
                action, _, turn = state.removeprefix(REVIEW).partition(" in round ")
                division.reviews.append(Review(str(people[holders[0]]), str(items[g]), action, turn))
            elif REOPENED in state:
                for i in named_in(state.partition(REOPENED)[2], people, f"row {r + 1}"):
                    division.released.setdefault(people[i], []).append(items[g])
    for i, g in pairs:
        division.allocation.setdefault(people[i], []).append(items[g])
    return listed


def _read_money(grid: Grid, r: int, name: str, state: str, division: Division) -> None:
    """A row with a person alone is a payment or a limit on one, and a row with an item alone may be a sale."""
    kind, _, precise = state.partition(EXACTLY)
    if kind not in (IS_PAID, PAYS_IN, SOLD, CAN_PAY):
        return
    cell, place, amount = grid.rows[r][2], f"cell {address(r, 2)}", None
    if cell.strip():
        shown = numerals.read_all([cell], lambda _: place, Draft(Options(decimal=".")), grid.separator)[cell]
        hidden = exact.number(precise, place) if precise else shown
        amount = exact.for_json(
            hidden if exact.magnitude(hidden - shown) * 100 < 1 else shown
        )  # unless it was edited by hand
    if kind == SOLD:
        division.sold[name] = amount
    elif kind == CAN_PAY:
        division.can_pay = (division.can_pay or {}) | {name: amount or 0}
    else:
        division.payments = (division.payments or {}) | {name: amount or 0}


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
        what = next((roles[key] for key in ("item", "item-id", "clashes") if key in roles), None)
        if who is not None and what is not None:
            who, what = (what, who) if swapped and row[:4] != RESULT_HEADER else (who, what)
            return r + 1, who, what, next((c for c, cell in enumerate(row) if fold(cell) == "status"), None)
        for person, item in (filled, filled[::-1]) if len(filled) == 2 else ():
            if people.get(row[person]) is not None or items.get(row[item]) is not None:
                return r, person, item, None  # half right: let the error name the other half
    return None
