"""Numbers that are already parsed, presented as the cells of a sheet."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from fairfill.base import Array
from fairfill.base.words import STORED


def as_cell(number: float, currency: str = "") -> str:
    if math.isnan(number):
        return ""
    if currency:
        return f"{STORED}{number:.15g} {currency}"
    # Spreadsheets keep and show 15 digits; beyond them lies the noise of their arithmetic.
    return str(int(number)) if abs(number) < 1e15 and number == int(number) else f"{STORED}{number:.15g}"


class Numbers(Sequence[str]):
    """A column, with NaN for a blank, whose text is made only for the few cells that are looked at."""

    def __init__(self, array: Array) -> None:
        self.array = array

    def __len__(self) -> int:
        return len(self.array)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return [as_cell(number) for number in self.array[index].tolist()]
        return as_cell(self.array[index].item())

    def __contains__(self, cell: object) -> bool:
        return bool(self.count(cell))

    def count(self, cell: object) -> int:
        return int(np.isnan(self.array).sum()) if cell == "" else super().count(cell)


def blanks(cells: Sequence[str]) -> Array:
    """A mask of the cells that hold nothing."""
    if isinstance(cells, Numbers):
        return np.asarray(np.isnan(cells.array))
    return np.array([not cell.strip() for cell in cells], bool)


def picked(cells: Sequence[str], rows: Array) -> Sequence[str]:
    return Numbers(cells.array[rows]) if isinstance(cells, Numbers) else [cells[r] for r in rows.tolist()]
