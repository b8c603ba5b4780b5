"""The names of agents or items, and the way back from a name to its index."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np

from fairfill.base import Array, InputError, fold, listing, quote, suggestion
from fairfill.model.containers import as_list, frame_cells, is_frame, is_matrix, is_series, labelled, unmasked
from fairfill.model.pairs import Pairs, distinct

Name: TypeAlias = Any  # text or an integer
Bundles: TypeAlias = dict[Name, list[Name]]


class Names:
    def __init__(self, names: Iterable[Name], noun: str, vetted: bool = False) -> None:
        """`vetted` names are known to be plain, distinct and not empty."""
        self.noun = noun
        self.places: Array | None = None  # where each stood in the input, if they have been drawn into another order
        self.all: Sequence[Name] = names if isinstance(names, range) else tuple(names)
        if vetted or isinstance(self.all, range):
            return
        if not set(map(type, self.all)) <= {str, int}:
            self.all = tuple(map(self._plain, self.all))
        if "" in self._index:
            raise InputError(f"The name of {noun} number {self._index[''] + 1} is empty. Give it one.")
        if len(self._index) < len(self.all):
            twice = next(name for k, name in enumerate(self.all) if self._index[name] != k)
            raise InputError(f"The {noun} {quote(twice)} is listed twice. Give each {noun} a name of its own.")

    def _plain(self, name: object) -> Name:
        if isinstance(name, bool) or not isinstance(name, str | int | np.integer):
            raise InputError(f"{quote(name)} cannot name the {self.noun}. Use text or a whole number.")
        return str(name) if isinstance(name, str) else int(name)

    def __len__(self) -> int:
        return len(self.all)

    def __getitem__(self, index: int) -> Name:
        return self.all[index]

    @cached_property
    def _index(self) -> dict[Name, int]:
        return {name: k for k, name in enumerate(self.all)}

    @cached_property
    def _folded(self) -> dict[str, int | None]:
        folded: dict[str, int | None] = {}
        for k, name in enumerate(self.all):
            key = fold(name)
            folded[key] = None if key in folded else k
        return folded

    def get(self, name: object) -> int | None:
        """The exact name, or else the only one that differs just in case, spacing or Unicode form."""
        if isinstance(name, bool) or not isinstance(name, str | int | np.integer):
            return None
        index = self._index.get(name)
        return self._folded.get(fold(name)) if index is None else index

    def find(self, name: object, place: str) -> int:
        index = self.get(name)
        if index is None:
            advice = suggestion(name, self.all) or f" Use one of: {listing(map(quote, self.all[:50]), word='or')}."
            raise InputError(f"{place}: unknown {self.noun} {quote(name)}.{advice if self.all else ''}")
        return index

    def find_all(self, names: object, place: str) -> Array:
        listed = as_list(names, place, f"a list of {self.noun}s")
        kinds = set(map(type, listed))
        if isinstance(self.all, range) and kinds == {int} and 0 <= min(listed) <= max(listed) < len(self):
            return np.array(listed, np.int64)
        if kinds <= {str, int} and None not in (indices := list(map(self._index.get, listed))):
            return np.array(indices, np.int64)
        return np.array([self.find(name, place) for name in listed], np.int64)

    def as_given(self, indices: Iterable[int]) -> list[int]:
        """In the order of the input, which is how they are named to the user."""
        listed = list(map(int, indices))
        return listed if self.places is None else sorted(listed, key=self.places.tolist().__getitem__)

    def drawn(self, order: Array) -> "Names":
        other = Names(self.pick(order), self.noun, vetted=True)
        other.places = order
        return other

    def pick(self, indices: Array) -> list[Name]:
        listed: list[int] = indices.tolist()
        return listed if isinstance(self.all, range) else [self.all[k] for k in listed]


def by_name(mapping: object, names: Names, place: str, shape: str) -> dict[int, Any]:
    """A mapping's values under the indices of its keys."""
    mapping = labelled(mapping, place) if is_series(mapping) else mapping
    if not isinstance(mapping, Mapping):
        raise InputError(f"{place} must look like {shape}, not {quote(mapping)}.")
    found: dict[int, Any] = {}
    for name, value in mapping.items():
        index = names.find(name, place)
        if index in found:
            raise InputError(f"{place}: {quote(names[index])} appears twice. Merge the two entries.")
        found[index] = value
    return found


def is_in_order(given: object) -> bool:
    return isinstance(given, list | tuple) or (isinstance(given, np.ndarray) and given.ndim > 0)


def for_each(given: object, names: Names, place: str, shape: str) -> dict[int, Any]:
    """As `by_name`, or else one entry for each name, in order. A masked entry is not given."""
    if not is_in_order(given):
        return by_name(given, names, place, shape)
    entries = as_list(given, place, shape)
    if len(entries) != len(names):
        raise InputError(f"{place} has {len(entries)} entries, not {len(names)}. Give one for each {names.noun}.")
    return {k: entry for k, entry in enumerate(entries) if entry is not None}


def _marked_pairs(matrix: Any, agents: Names, items: Names, place: str) -> Pairs:
    rows, columns = np.arange(len(agents)), np.arange(len(items))
    if is_frame(matrix):
        rows = agents.find_all(Names(matrix.index, agents.noun).all, place)
        columns = items.find_all(Names(matrix.columns, items.noun).all, place)
        matrix = frame_cells(matrix)
    elif matrix.shape != (len(rows), len(columns)):
        raise InputError(
            f"{place} is {matrix.shape[0]} by {matrix.shape[1]}, not {len(rows)} by {len(columns)}. "
            f"Give a row for each {agents.noun} and a column for each item."
        )
    sparse = hasattr(matrix, "tocsr")
    cells = matrix.tocsr().data if sparse else unmasked(matrix)
    if cells.dtype != bool and not (cells.dtype.kind in "iuf" and ((cells == 0) | (cells == 1)).all()):
        raise InputError(f"{place} is a matrix with more in it than true and false. Mark each pair with true, or 1.")
    down, across = matrix.nonzero() if sparse else cells.nonzero()
    return Pairs.from_keys(len(agents), len(items), distinct(rows[down] * len(items) + columns[across]))


def read_pairs(bundles: object, agents: Names, items: Names, place: str, repeats: bool = False) -> Pairs:
    """`{agent: [item]}`, or a matrix of marks, as pairs. A repeated pair is an error unless `repeats` forgives it."""
    if is_matrix(bundles):
        return _marked_pairs(bundles, agents, items, place)
    rows = by_name(bundles, agents, place, "{agent: [item, ...]}")
    m = max(len(items), 1)
    runs = [i * m + items.find_all(row, f"{place} of {quote(agents[i])}") for i, row in rows.items()]
    keys = np.sort(np.concatenate([np.zeros(0, np.int64), *runs]))
    again = np.flatnonzero(keys[1:] == keys[:-1])
    if len(again) and not repeats:
        agent, item = divmod(int(keys[again[0]]), m)
        raise InputError(f"{place} of {quote(agents[agent])}: {quote(items[item])} is listed twice. Keep one.")
    return Pairs.from_keys(len(agents), len(items), np.delete(keys, again))
