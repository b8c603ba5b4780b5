"""Lists of (person, item): allocations, written results, and the files of --frozen and --forbidden."""

from typing import Any, NamedTuple

from fairfill.base import InputError, fold, quote, tidy
from fairfill.formats import documents, grid, headings, rules, source
from fairfill.formats.draft import Draft, Options
from fairfill.formats.grid import Grid, address
from fairfill.model import Bundles, Instance, problem_of
from fairfill.model.names import Names, read_pairs

REOPENED = "reopened from "


class Listed(NamedTuple):
    bundles: Bundles
    released: Bundles  # frozen items that a result of `release` moved


def read(given: object, instance: Instance, options: Options) -> Listed:
    """The list in `given`, a file or a mapping, under the instance's own names."""
    if isinstance(given, dict):
        return _from_json(given, instance)
    fetched = source.fetch(given)
    try:
        if fetched.is_workbook:
            from fairfill.formats import workbook

            return _from_grids(workbook.grids(fetched.data, None), instance)
        text = source.decode(fetched, Draft(Options(encoding=options.encoding)))
        if fetched.suffix == ".json" or documents.recognise(text):
            return _from_json(documents.parse(text), instance)
        return _from_grids([grid.delimited(text)], instance)
    except InputError as error:
        raise InputError(f"{fetched.name}: {error}") from None


def _from_json(document: Any, instance: Instance) -> Listed:
    released: Any = {}
    if isinstance(document, dict) and "allocation" in document and not isinstance(document["allocation"], list):
        document, released = document["allocation"], document.get("released") or {}
        if document is None:
            raise InputError("this result holds no allocation. Use one whose status is found.")
    if isinstance(document, list):
        pairs, document = document, {}
        for pair in pairs:
            if not isinstance(pair, list) or len(pair) != 2 or not isinstance(pair[0], str | int):
                raise InputError(f'{quote(pair)} is not a pair such as ["Ana", "Piano"].')
            document.setdefault(pair[0], []).append(pair[1])

    def named(bundles: object) -> Bundles:
        return problem_of(instance).legend.bundles(
            read_pairs(bundles, problem_of(instance).legend.agents, problem_of(instance).legend.items, "the list"),
            everyone=False,
        )

    return Listed(named(document), named(released))


def _from_grids(grids: list[Grid], instance: Instance) -> Listed:
    people, items = problem_of(instance).legend.agents, problem_of(instance).legend.items
    found = next(((g, header) for g in grids if (header := _header(g.rows, people, items))), None)
    if found is None:
        raise InputError("found no list. It needs the columns Person and Item, and a row for each pair.")
    (rows, _, _), (start, person, item, status) = found
    pairs: dict[tuple[int, int], None] = {}
    listed = Listed({}, {})
    for r in range(start, len(rows)):
        who, what, state = (rows[r][c] if c is not None and c < len(rows[r]) else "" for c in (person, item, status))
        if not who.strip() or not what.strip():
            continue
        holders = _find(who, people, f"cell {address(r, person)}")
        for g in _find(what, items, f"cell {address(r, item)}") if holders else ():
            pairs.update(dict.fromkeys((i, g) for i in holders))
            if state.startswith(REOPENED):
                for i in _find(state.removeprefix(REOPENED), people, f"row {r + 1}"):
                    listed.released.setdefault(people[i], []).append(items[g])
    for i, g in pairs:
        listed.bundles.setdefault(people[i], []).append(items[g])
    return listed


def _find(cell: str, names: Names, place: str) -> list[int]:
    found = [names.get(cell)] if names.get(cell) is not None else rules.mentioned(cell, names)
    return [names.find(tidy(cell), place) if index is None else index for index in found]


def _header(rows: list[list[str]], people: Names, items: Names) -> tuple[int, int, int, int | None] | None:
    """Where the pairs start, and the columns of person, item and status."""
    for r, row in enumerate(rows[:30]):
        filled = [c for c, cell in enumerate(row) if cell.strip()]
        for person, item in (filled, filled[::-1]) if len(filled) == 2 else ():
            if people.get(row[person]) is not None and items.get(row[item]) is not None:
                return r, person, item, None
        roles = {headings.role(cell): c for c, cell in reversed(list(enumerate(row[:200])))}
        who = next((roles[key] for key in ("person", "assigned", "forbidden", "people", "name") if key in roles), None)
        if who is not None and "item" in roles:
            return r + 1, who, roles["item"], next((c for c, cell in enumerate(row) if fold(cell) == "status"), None)
        for person, item in (filled, filled[::-1]) if len(filled) == 2 else ():
            if people.get(row[person]) is not None or items.get(row[item]) is not None:
                return r, person, item, None  # half right: let the error name the other half
    return None
