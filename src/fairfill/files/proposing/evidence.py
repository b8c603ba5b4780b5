"""What the cells of one row or column are like. Most cells must agree: one odd cell decides nothing."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np

from fairfill.base import Array, fold
from fairfill.base.words import STORED
from fairfill.files import words
from fairfill.files.cells import dates
from fairfill.files.cells.marks import BLANK, is_barred, is_broken, is_entry, is_no, is_yes
from fairfill.files.cells.numerals import numeral, rough_value
from fairfill.files.draft import Draft
from fairfill.files.reading_plan import Part
from fairfill.model.compiling.meetings import is_a_time, labels_in, meeting, weekdays

SAMPLE = 200  # cells that are looked at; a role shows long before that
_YEARS = range(1500, 2101)
_MANY = 8
_ALIKE = 4  # people's typical values for the same items rarely differ by a larger factor


class Line:
    """A row or a column, without the cell that heads it."""

    anything = True

    def __init__(self, place: str, heading: str, cells: Sequence[str], draft: Draft) -> None:
        self.place, self.heading, self._draft = place, heading, draft
        self.cells = [cell.strip() for cell in cells[:SAMPLE]]
        self.filled = [cell for cell in self.cells if cell.isdigit() or cell[:1] == STORED or fold(cell) not in BLANK]

    def only(self, places: Sequence[int]) -> Line:
        line = Line(self.place, self.heading, [self.cells[k] for k in places], self._draft)
        line.hint = self.hint
        return line

    def evidently(self, role: str) -> Part:
        return Part(self.place, self.heading, role)

    def perhaps(self, role: str, doubt: str, rival: str) -> Part:
        return Part(self.place, self.heading, role, "guessed", doubt, rival)

    @cached_property
    def hint(self) -> str | None:
        return words.hint(self.heading)

    @cached_property
    def factual(self) -> bool:
        return words.states_a_fact(self.heading)

    @cached_property
    def named(self) -> bool:
        return words.names_a_person(self.heading)

    @cached_property
    def has_entries(self) -> bool:
        """Whether at least half of what it holds could be preferences."""
        entries = sum(cell.isdigit() or is_entry(cell, self._draft) or is_broken(cell) for cell in self.filled)
        return 2 * entries >= len(self.filled) > 0

    @cached_property
    def amounts(self) -> Array:
        """Each cell's number, roughly, or NaN."""
        return np.array([rough_value(cell) for cell in self.cells])

    @cached_property
    def numbers(self) -> Array:
        return np.asarray(self.amounts[~np.isnan(self.amounts)])

    @cached_property
    def numeric(self) -> bool:
        return 2 * len(self.numbers) > len(self.filled) - sum(is_barred(x) for x in self.filled if not x.isdigit())

    @cached_property
    def unit(self) -> str:
        return next((found.unit for cell in self.filled[:5] if (found := numeral(cell)) and found.unit), "")

    @property
    def counts(self) -> bool:
        return (
            self.numeric
            and not self.unit
            and bool(((self.numbers >= 0) & (self.numbers == np.floor(self.numbers))).all())
        )

    @property
    def years(self) -> bool:
        dated = len(self.numbers) > 1 and all(x in _YEARS for x in self.numbers)
        return dated and not self.unit and bool((self.numbers % 50).any())

    @property
    def wordy(self) -> bool:
        return not self.has_entries

    @property
    def uniform(self) -> bool:
        return self.numeric and len(set(self.numbers.tolist())) == 1

    def _mostly(self, test: Callable[[str], object]) -> bool:
        return 2 * sum(bool(test(cell)) for cell in self.filled) > len(self.filled)

    @property
    def on_days(self) -> bool:
        return self._mostly(lambda cell: weekdays(fold(cell)))

    @property
    def at_hours(self) -> bool:
        return self._mostly(lambda cell: meeting(cell).start is not None or re.fullmatch(r"\W?(0\.\d+|1?\d)", cell))

    @property
    def timed(self) -> bool:
        return self._mostly(lambda cell: re.search(r"\d", cell) and is_a_time(labels_in(cell)[0]))

    @property
    def dated(self) -> bool:
        """Whether it has the dates of duties, and not of purchases or of submissions."""
        options = self._draft.options
        rota = self._draft.task in ("chores", "places") or options.chores or bool(self._draft.roll)
        rota = rota or any(x is not None for x in (options.periods, options.per_period, options.repeat, options.rest))
        return rota and self._mostly(lambda cell: dates.written(cell[:60]))

    @property
    def of_periods(self) -> bool:
        document = self._draft.document
        scheduled = self._draft.options.periods is not None or document.periods or document.having("date", "periods")
        return bool(scheduled) or self._mostly(dates.mentions_dates) or (self.hint == "periods" and self.wordy)

    @property
    def ticked(self) -> bool:
        return all(is_yes(fold(cell)) or is_no(fold(cell)) for cell in self.filled)

    @property
    def running(self) -> bool:
        return len(self.numbers) > 3 and bool((np.diff(self.numbers) == 1).all())

    @property
    def repeats(self) -> bool:
        return len(set(map(fold, self.filled))) < len(self.filled)

    @property
    def portions(self) -> bool:
        """Percentages or fractions that make a whole."""
        marked = all(re.search(r"%|^\d+/\d+$|^\W?0?[.,]\d", cell) for cell in self.filled)
        return bool(self.filled) and marked and any(math.isclose(self.numbers.sum(), x, rel_tol=0.02) for x in (1, 100))

    @cached_property
    def sizes(self) -> Array:
        """Of the numbers, without the largest of many, which may be a slip."""
        rising = np.sort(np.abs(self.numbers))
        return rising[:-1] if np.count_nonzero(rising) > _MANY else rising

    @cached_property
    def typical(self) -> float:
        return float(self.sizes.mean()) if len(self.sizes) else 0.0

    def resembles(self, peers: list[Line], factor: float = _ALIKE) -> bool:
        if not self.numeric:
            return self.has_entries and any(not peer.numeric for peer in peers)
        return any(peer.typical and 1 / factor <= self.typical / peer.typical <= factor for peer in peers)

    def keeps_budget(self, peers: list[Line]) -> bool | None:
        """Whether it has the same sum as all the peers; None unless they share one."""
        if len(peers) < 2 or not peers[0].numeric or all(peer.cells == peers[0].cells for peer in peers):
            return None
        budget = peers[0].numbers.sum()
        if not all(math.isclose(peer.numbers.sum(), budget) for peer in peers):
            return None
        return math.isclose(self.numbers.sum(), budget)

    def sums_up(self, parts: list[Line], mean: bool = False) -> bool:
        """Whether each cell is the sum, or the mean, of the cells beside it."""
        if len(parts) < 2 or not self.numeric:
            return False
        first = np.nansum([part.amounts[0] for part in parts]) / (len(parts) if mean else 1)
        if abs(self.amounts[0] - first) > 1 + abs(first) * 1e-6:  # which settles nearly every line at once
            return False
        expected = np.nansum([part.amounts for part in parts], axis=0) / (len(parts) if mean else 1)
        near = np.allclose(np.nan_to_num(self.amounts), expected, rtol=1e-9, atol=0.5 if mean else 0.005)
        return bool(expected.any()) and near

    def counts_up(self, parts: list[Line]) -> bool:
        """Whether each cell says how many of the cells beside it are above 0."""
        return len(parts) > 2 and np.array_equal(self.amounts, np.sum([p.amounts > 0 for p in parts], axis=0))
