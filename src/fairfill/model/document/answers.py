"""What each person wrote for each item, in arrays, so that a million cells need no Python object each."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from fairfill.base import Array, Number, exact, size_limits
from fairfill.model import tables
from fairfill.model.names import Name, Names
from fairfill.model.pairs import Pairs
from fairfill.model.scores import SparseScores


@dataclass(frozen=True, eq=False)
class Answers:
    """A table with a row for each person, or a cell for each of the `listed` pairs. A blank holds 0."""

    cells: Array  # integers, or doubles that stand for their shortest decimals
    scale: int = 1  # a stored integer is this many times the user's number
    listed: Pairs | None = None
    blank: Array | None = None  # of a table: where nothing was said, if anywhere

    @classmethod
    def none(cls, n: int, m: int) -> Answers:
        return cls(np.zeros(0, np.int64), 1, Pairs.none(n, m))

    @classmethod
    def of(cls, rows: Mapping[Name, Mapping[Name, Any]], people: Names, items: Names) -> Answers:
        """From `{person: {item: number}}`, in which a missing entry is a blank."""
        agents = np.repeat(people.find_all(list(rows), "answers"), list(map(len, rows.values())))
        goods = items.find_all([item for row in rows.values() for item in row], "answers")
        listed = Pairs(len(people), len(items), agents, goods)
        values = [value for row in rows.values() for value in row.values()]
        return cls(*tables.entries(values, listed, people, items), listed) if values else cls.none(listed.n, listed.m)

    @property
    def shape(self) -> tuple[int, int]:
        return (self.cells.shape[0], self.cells.shape[1]) if self.listed is None else (self.listed.n, self.listed.m)

    @property
    def is_sparse(self) -> bool:
        return self.listed is not None and tables.is_sparse(*self.shape, len(self.listed))

    def dense(self) -> Answers:
        if (listed := self.listed) is None:
            return self
        size_limits.check_cells(listed.n, listed.m)
        cells = np.zeros(self.shape, self.cells.dtype)
        cells[listed.agents, listed.items] = self.cells
        return Answers(cells, self.scale, None, None if len(listed) == cells.size else ~listed.matrix)

    def exactly(self) -> Answers:
        """With integers in place of doubles, for arithmetic."""
        if self.cells.dtype != float:
            return self
        integers, scale = exact.common_scale([exact.number(cell, "") for cell in self.cells.ravel().tolist()])
        return Answers(exact.integers(integers).reshape(self.cells.shape), scale, self.listed, self.blank)

    @property
    def said(self) -> Array:
        """[person, item]: whether anything was."""
        if self.listed is not None:
            return self.listed.matrix
        return np.ones(self.shape, bool) if self.blank is None else ~self.blank

    @property
    def silent(self) -> Array:
        """A mask of the people who said nothing at all."""
        if self.listed is not None:
            return np.asarray(self.listed.sizes == 0)
        return np.zeros(self.shape[0], bool) if self.blank is None else np.asarray(self.blank.all(axis=1))

    def at(self, agents: Array, items: Array) -> list[Number | None]:
        """Each pair's number, or None for a blank."""
        if self.listed is None:
            cells = self.cells[agents, items]
            said = np.ones(len(agents), bool) if self.blank is None else ~self.blank[agents, items]
        elif not len(self.listed):
            return [None] * len(agents)
        else:
            order = np.argsort(keys := self.listed.keys)
            places = order.take(np.searchsorted(keys, agents * self.listed.m + items, sorter=order), mode="clip")
            cells, said = self.cells[places], keys[places] == agents * self.listed.m + items
        numbers = {cell: self._number(cell) for cell in set(cells.tolist())}
        return [numbers[cell] if given else None for cell, given in zip(cells.tolist(), said.tolist(), strict=True)]

    def _number(self, cell: int | float) -> Number:
        return exact.number(cell, "") if isinstance(cell, float) else exact.simplify(Fraction(cell, self.scale))

    def rows(self, people: Sequence[Name], items: Sequence[Name]) -> dict[str, dict[str, Any]]:
        """As `of` takes them, with numbers as JSON holds them. Those who said nothing are left out."""
        pairs = Pairs.from_matrix(self.said) if self.listed is None else self.listed
        order = np.argsort(pairs.keys, kind="stable")
        cells = (self.cells[pairs.agents, pairs.items] if self.listed is None else self.cells)[order].tolist()
        if self.cells.dtype != float and (self.scale > 1 or self.cells.dtype == object):
            written = {cell: exact.for_json(self._number(cell)) for cell in set(cells)}
            cells = [written[cell] for cell in cells]
        names, values = list(map(str, items)), iter(cells)
        return {
            str(people[i]): {names[g]: value for g, value in zip(pairs.bundle(i).tolist(), values, strict=False)}
            for i in np.flatnonzero(pairs.sizes).tolist()
        }

    def picked(self, people: Array, items: Array) -> Answers:
        """These rows and columns, by their old indices. A new one has the index -1, and is blank."""
        n, m = self.shape
        if np.array_equal(people, np.arange(n)) and np.array_equal(items, np.arange(m)):
            return self
        if self.listed is None:
            new = (people < 0)[:, None] | (items < 0)
            cells = np.where(new, 0, np.pad(self.cells, (0, 1))[np.ix_(people, items)])
            blank = new | np.pad(~self.said, (0, 1))[np.ix_(people, items)]
            return Answers(cells, self.scale, None, blank if blank.any() else None)
        rows, columns = np.full(n + 1, -1), np.full(m + 1, -1)
        rows[people], columns[items] = np.arange(len(people)), np.arange(len(items))
        agents, goods = rows[self.listed.agents], columns[self.listed.items]
        kept = (agents >= 0) & (goods >= 0)
        return Answers(self.cells[kept], self.scale, Pairs(len(people), len(items), agents[kept], goods[kept]))

    @classmethod
    def of_sparse(cls, scores: SparseScores, scale: int) -> Answers:
        return cls(scores.cells, 1 if scores.cells.dtype == float else scale, scores.listed)
