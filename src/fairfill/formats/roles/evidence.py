"""What the cells of one row or column are like."""

import math
import re
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from fairfill.base import Array, fold
from fairfill.base.words import STORED
from fairfill.formats.cells.marks import BLANK, is_entry
from fairfill.formats.cells.numerals import rough_value
from fairfill.formats.draft import Casting, Draft
from fairfill.formats.roles import headings

SAMPLE = 200  # cells that are looked at; a role shows long before that
_YEARS = range(1500, 2101)
_ALIKE = 4  # people's typical values for the same items rarely differ by a larger factor


class Line:
    """A row or a column, without the cell that heads it."""

    def __init__(self, place: str, heading: str, cells: Sequence[str], draft: Draft) -> None:
        self.place, self.heading, self.hint = place, heading, headings.hint(heading) if heading else None
        self.cells, self._draft = [cell.strip() for cell in cells[:SAMPLE]], draft
        self.filled = [cell for cell in self.cells if cell.isdigit() or cell[:1] == STORED or fold(cell) not in BLANK]

    def __str__(self) -> str:
        return str(Casting(self.place, self.heading, ""))

    @cached_property
    def has_entries(self) -> bool:
        return any(is_entry(cell, self._draft) for cell in self.filled)

    @cached_property
    def amounts(self) -> Array:
        """Each cell's number, roughly, or NaN."""
        return np.array([rough_value(cell) for cell in self.cells])

    @cached_property
    def numbers(self) -> Array:
        return np.asarray(self.amounts[~np.isnan(self.amounts)])

    @property
    def numeric(self) -> bool:
        return 2 * len(self.numbers) > len(self.filled)

    @property
    def counts(self) -> bool:
        return self.numeric and bool(((self.numbers >= 0) & (self.numbers % 1 == 0)).all())

    @property
    def years(self) -> bool:
        return len(self.numbers) > 2 and all(x in _YEARS for x in self.numbers) and bool((self.numbers % 50).any())

    @property
    def running(self) -> bool:
        return len(self.numbers) > 3 and bool((np.diff(self.numbers) == 1).all())

    @property
    def portions(self) -> bool:
        """Percentages or fractions that make a whole."""
        marked = all(re.search(r"%|^\d+/\d+$|^\W?0?[.,]\d", cell) for cell in self.filled)
        return bool(self.filled) and marked and any(math.isclose(self.numbers.sum(), x, rel_tol=0.02) for x in (1, 100))

    @cached_property
    def typical(self) -> float:
        return float(np.abs(self.numbers).mean()) if len(self.numbers) else 0.0

    def resembles(self, peers: list["Line"]) -> bool:
        return any(peer.typical and 1 / _ALIKE <= self.typical / peer.typical <= _ALIKE for peer in peers)

    def keeps_budget(self, peers: list["Line"]) -> bool | None:
        """Whether it has the same sum as all the peers; None unless they share one."""
        if (
            len({round(float(peer.numbers.sum()), 6) for peer in peers}) != 1
            or len({tuple(p.cells) for p in peers}) < 2
        ):
            return None
        return math.isclose(self.numbers.sum(), peers[0].numbers.sum())

    def sums_up(self, parts: list["Line"], mean: bool = False) -> bool:
        """Whether each cell is the sum, or the mean, of the cells beside it."""
        if len(parts) < 2 or not self.numeric:
            return False
        first = np.nansum([part.amounts[0] for part in parts]) / (len(parts) if mean else 1)
        if abs(self.amounts[0] - first) > 1 + abs(first) * 1e-6:  # which settles nearly every line at once
            return False
        expected = np.nansum([part.amounts for part in parts], axis=0) / (len(parts) if mean else 1)
        return bool(expected.any()) and np.allclose(
            np.nan_to_num(self.amounts), expected, rtol=1e-9, atol=0.005 if not mean else 0.5
        )
