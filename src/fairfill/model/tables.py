"""Valuations, approvals and rankings, from dicts, arrays, DataFrames or sparse matrices."""

import math
from collections.abc import Callable, Mapping
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from fairfill.base import Array, InputError, exact, listing, quote, size_limits, thresholds
from fairfill.model.containers import as_list, as_written, frame_cells, is_frame, is_series, labelled, unmasked
from fairfill.model.names import Names, by_name, read_pairs
from fairfill.model.pairs import Pairs
from fairfill.model.preferences import Approvals, Preferences, Rankings, Valuations
from fairfill.model.scores import Scores, SparseScores

_SPARSE = 4  # a table with fewer entries than one cell in so many is kept as a list
_WHOLE_DOUBLES = 2**53  # past this an integer does not survive as a double


class ValueTable(NamedTuple):
    agents: Names
    items: Names
    preferences: Preferences
    scale: int = 1  # a stored integer is this many times the user's number


class Scaled(NamedTuple):
    """Preferences that a reader has already named, and made exact unless they are doubles."""

    agents: list[Any]
    cells: Array
    scale: int
    listed: Pairs | None = None  # if sparse: the pair of each cell


def valuations(given: Any, items: Names | None) -> ValueTable:
    listed, scale, given = None, 1, _by_label(given, "valuations")
    cells: Any
    if isinstance(given, Scaled) and items is not None:
        agents, cells, scale, listed = _agents(given.agents), given.cells, given.scale, given.listed
        if cells.dtype != float and listed is None:
            return ValueTable(agents, items, Valuations(cells), scale)
        cells = cells if listed is None else cells[None]
    elif isinstance(given, Mapping) and all(isinstance(row, Mapping) for row in given.values()):
        agents = _agents(given)
        items = Names(dict.fromkeys(chain.from_iterable(given.values())), "item") if items is None else items
        listed, cells = _from_rows(given, agents, items)
    elif hasattr(given, "tocsr") and math.prod(given.shape) > thresholds.LARGE_CELLS:
        agents, items = _numbered(given.shape, items, "valuations")
        listed, entries = _entries(given)
        cells = entries[None]
    else:
        agents, items, cells = _matrix(given, items, "valuations")
    preferences, finer = _preferences(cells, listed, agents, items)
    return ValueTable(agents, items, preferences, scale * finer)


def _by_label(given: Any, key: str) -> Any:
    """Rows that carry their items' names, as mappings under their agents' names or numbers."""
    if is_series(given):
        given = labelled(given, key)
    rows = given.values() if isinstance(given, Mapping) else given if type(given) in (list, tuple) else ()
    named = [isinstance(row, Mapping) or is_series(row) for row in rows]
    if not any(named) or (isinstance(given, Mapping) and not any(map(is_series, rows))):
        return given
    if not all(named):
        raise InputError(f"{key}: some rows name their items, and row {named.index(False) + 1} does not. Use one form.")
    entries = given.items() if isinstance(given, Mapping) else enumerate(given)
    return {agent: labelled(row, f"{key} of {quote(agent)}") if is_series(row) else row for agent, row in entries}


def is_sparse(n: int, m: int, entries: int) -> bool:
    return n * m > max(thresholds.LARGE_CELLS, _SPARSE * entries)


def _from_rows(given: Mapping[Any, Mapping[Any, Any]], agents: Names, items: Names) -> tuple[Pairs | None, list[Any]]:
    """A row for each agent; or if that would be mostly zeros, the pairs and a single row of their values."""
    if not is_sparse(len(agents), len(items), sum(map(len, given.values()))):
        size_limits.check_cells(len(agents), len(items))
        return None, [_full_row(row, items, f"valuations of {quote(agent)}") for agent, row in given.items()]
    rows = [by_name(row, items, f"valuations of {quote(agent)}", "{item: number}") for agent, row in given.items()]
    whose = np.repeat(np.arange(len(agents)), list(map(len, rows)))
    listed = Pairs(len(agents), len(items), whose, np.fromiter(chain.from_iterable(rows), np.int64))
    return listed, [[value for row in rows for value in row.values()]]


def _entries(matrix: Any) -> tuple[Pairs, Array]:
    """Of a SciPy sparse matrix."""
    sparse = matrix.tocsr(copy=True)
    sparse.sum_duplicates()
    agents = np.repeat(np.arange(sparse.shape[0]), np.diff(sparse.indptr))
    return Pairs(sparse.shape[0], sparse.shape[1], agents, sparse.indices.astype(np.int64)), sparse.data


def _preferences(cells: Any, listed: Pairs | None, agents: Names, items: Names) -> tuple[Preferences, int]:
    """Also returns the scale. With `listed`, the cells are a single row."""

    def place(row: int, column: int) -> str:
        i, g = (row, column) if listed is None else (listed.agents[column], listed.items[column])
        return f"The value of {quote(items[g])} to {quote(agents[i])}"

    numbers, scale, places = _numbers(cells, place)
    if listed is not None:
        return SparseScores(listed, numbers.ravel(), places), scale
    if places is None:
        return Valuations(numbers.reshape(len(agents), len(items))), scale
    if numbers.size > thresholds.LARGE_CELLS:
        return Scores(numbers.copy(), places), scale
    integers = exact.from_floats(numbers, places)
    common = math.gcd(scale, *integers.flat)
    return Valuations(integers // common), scale // common


def entries(values: list[Any], listed: Pairs, agents: Names, items: Names) -> tuple[Array, int]:
    """The value of each listed pair, as integers with their scale, or as doubles."""

    def place(_: int, k: int) -> str:
        return f"The value of {quote(items[listed.items[k]])} to {quote(agents[listed.agents[k]])}"

    numbers, scale, places = _numbers([values], place)
    return (exact.integers(numbers.ravel()), scale) if places is None else (numbers.ravel(), 1)


def approvals(given: Any, items: Names | None) -> ValueTable:
    if isinstance(given, Scaled) and given.listed is not None and items is not None:
        return ValueTable(Names(given.agents, "agent"), items, Approvals(given.listed.where(given.cells != 0)))
    given = labelled(given, "approvals") if is_series(given) else given
    if isinstance(given, Mapping):
        agents, items, rows = _lists(given, items, "approvals")
        return ValueTable(agents, items, Approvals(read_pairs(rows, agents, items, "approvals", repeats=True)))
    if hasattr(given, "tocsr"):
        agents, items = _numbered(given.shape, items, "approvals")
        listed, marks = _entries(given)
    else:
        agents, items, cells = _matrix(given, items, "approvals")
        table = cells if isinstance(cells, np.ndarray) else _objects(cells)
        listed = Pairs.from_matrix(table != 0)
        marks = table[listed.agents, listed.items]
    if len(odd := np.flatnonzero((marks != 0) & (marks != 1))):
        k = odd[0]
        raise InputError(
            f"approvals of {quote(agents[listed.agents[k]])}: {quote(items[listed.items[k]])} is marked "
            f"{quote(marks[k])}. Use true or false, or give the table as valuations."
        )
    return ValueTable(agents, items, Approvals(listed if marks.all() else listed.where(marks != 0)))


def rankings(given: Any, items: Names | None) -> ValueTable:
    given = labelled(given, "rankings") if is_series(given) else given
    if np.ma.is_masked(given):
        raise InputError("rankings has masked cells, but a ranking lists every item. Fill them in, or give valuations.")
    if is_frame(given) and (items is not None or list(given.columns) != list(range(given.shape[1]))):
        raise InputError("rankings: the columns of a DataFrame could be items or places. Give {agent: [item, ...]}.")
    if isinstance(given, Mapping):
        agents, items, rows = _lists(given, items, "rankings")
        size_limits.check_cells(len(agents), len(items))
        orders = [items.find_all(row, f"rankings of {quote(agent)}") for agent, row in rows.items()]
        for i, row in enumerate(orders):
            if len(row) != len(items):
                raise _bad_ranking(agents[i], row, items)
        order = np.array(orders).reshape(len(agents), len(items))
    else:
        agents, items, cells = _matrix(given, items, "rankings")
        order = cells if isinstance(cells, np.ndarray) else _objects(cells)
        whole = order.dtype.kind in "iu" or all(isinstance(cell, int | np.integer) for cell in order.flat)
        if order.size and not (whole and order.min() >= 0 and order.max() < len(items)):
            raise InputError(f"rankings: each row must list the item indices 0 to {len(items) - 1}, best first.")
    ranked = Rankings(np.array(order, np.int32))
    if len(broken := np.flatnonzero(ranked.place.min(axis=1, initial=0) < 0)):
        raise _bad_ranking(agents[broken[0]], ranked.order[broken[0]], items)
    return ValueTable(agents, items, ranked)


def _bad_ranking(agent: object, row: Array, items: Names) -> InputError:
    mentions = np.bincount(row, minlength=len(items))
    wrong = mentions > 1 if (mentions > 1).any() else mentions == 0
    fault = "repeats" if (mentions > 1).any() else "leaves out"
    return InputError(
        f"The ranking of {quote(agent)} {fault} {listing(map(quote, items.pick(np.flatnonzero(wrong))))}. "
        "A ranking lists every item once, best first."
    )


def _agents(names: Any) -> Names:
    agents = Names(names, "agent")
    if not len(agents):
        raise InputError("There are no agents. Give the preferences of at least one.")
    return agents


def _lists(given: Mapping[Any, Any], items: Names | None, key: str) -> tuple[Names, Names, dict[Any, list[Any]]]:
    rows = {agent: as_list(row, f"{key} of {quote(agent)}", "a list of items") for agent, row in given.items()}
    if items is None:
        try:
            items = Names(dict.fromkeys(chain.from_iterable(rows.values())), "item")
        except TypeError:
            raise InputError(f"{key}: each list must hold plain item names, with no lists inside it.") from None
    return _agents(rows), items, rows


def _full_row(row: Mapping[Any, Any], items: Names, place: str) -> list[Any]:
    if tuple(row) == items.all:
        return list(row.values())
    full: list[Any] = [0] * len(items)
    for index, value in by_name(row, items, place, "{item: number}").items():
        full[index] = value
    return full


def _numbered(shape: tuple[int, ...], items: Names | None, key: str) -> tuple[Names, Names]:
    if len(shape) != 2:
        raise InputError(f"{key} must be a table with one row for each agent and one column for each item.")
    if items is not None and len(items) != shape[1]:
        raise InputError(f"{key} has {shape[1]} columns, but items lists {len(items)}. Make them agree.")
    return _agents(range(shape[0])), Names(range(shape[1]), "item") if items is None else items


def _matrix(given: Any, items: Names | None, key: str) -> tuple[Names, Names, Array | list[list[Any]]]:
    if isinstance(given, Scaled) and items is not None:
        return Names(given.agents, "agent"), items, given.cells
    if is_frame(given):
        columns, cells = Names(given.columns, "item"), frame_cells(given)
        if items is None:
            return _agents(given.index), columns, cells
        full = np.zeros((len(cells), len(items)), cells.dtype)
        full[:, items.find_all(columns.all, key)] = cells
        return _agents(given.index), items, full
    if hasattr(given, "toarray"):
        size_limits.check_cells(*given.shape)
        given = given.toarray()
    if isinstance(given, np.ndarray):
        return *_numbered(given.shape, items, key), unmasked(given)
    listed = given.values() if isinstance(given, Mapping) else as_list(given, key, "a mapping or a table")
    listed = [unmasked(row) if isinstance(row, np.ndarray) else row for row in listed]
    rows = [as_list(row, f"Row {i + 1} of {key}", "{item: number} or a list") for i, row in enumerate(listed)]
    agents, items = _numbered((len(rows), len(rows[0]) if rows else len(items or ())), items, key)
    for i, row in enumerate(rows):
        if len(row) != len(items):
            raise InputError(f"Row {i + 1} of {key} has {len(row)} entries, not {len(items)}. Give one for each item.")
    return _agents(given) if isinstance(given, Mapping) else agents, items, rows


def _objects(rows: list[list[Any]]) -> Array:
    return np.fromiter(chain.from_iterable(rows), object).reshape(len(rows), len(rows[0]))


def _numbers(cells: Array | list[list[Any]], place: Callable[[int, int], str]) -> tuple[Array, int, int | None]:
    """Integers, their common denominator and None; or for long decimals the doubles, and the places that they need."""
    table = cells if isinstance(cells, np.ndarray) else None
    if table is None:
        kinds = set(map(type, chain.from_iterable(cells)))
        try:
            table = np.array(cells, np.int64 if kinds <= {int} else float) if kinds <= {int, float} else None
            if table is not None and len(kinds) > 1 and np.abs(table).max() >= _WHOLE_DOUBLES:
                table = None
        except OverflowError:
            table = None
    if table is not None and table.dtype.kind in "biu":
        return table.copy() if table is cells else table, 1, None
    table = None if table is None else as_written(table)
    if table is not None and table.dtype == np.float64:
        if scaled := exact.scale_floats(table):
            return *scaled, None
        if (places := exact.places_of(table)) is not None:
            return table, 10**places, places
    numbers = [
        exact.number(cell, lambda i=i, g=g: place(i, g))  # type: ignore[misc]
        for i, row in enumerate(cells)
        for g, cell in enumerate(row)
    ]
    integers, scale = exact.common_scale(numbers)
    return np.array(integers, object), scale, None
