"""One value for each item that all agree on, such as a valuer's, and whether the lots are evened by it."""

from __future__ import annotations

from typing import Any, Self

from fairfill.base import Array, InputError, Number, exact, quote
from fairfill.model.legend import Legend
from fairfill.model.names import for_each
from fairfill.model.rules.rule import Permissive


class Appraisals(Permissive):
    """They stay under the stated items' indices. `model.market` makes a valuation of them."""

    key, since = "appraisals", 4

    def __init__(self, given: Any, legend: Legend) -> None:
        self.amounts: dict[int, Number] = {}
        for item, value in sorted(for_each(given, legend.items, self.key, "{item: amount}").items()):
            place = f"The appraisal of {quote(legend.items[item])}"
            self.amounts[item] = exact.number(value, place)
            if self.amounts[item] < 0 or isinstance(value, bool):
                raise InputError(f"{place} is {quote(value)}. Give 0 or more, and net a debt off its asset.")

    def write(self, legend: Legend) -> Any:
        return {legend.items[item]: exact.for_json(amount) for item, amount in self.amounts.items()}

    @property
    def in_force(self) -> bool:
        return False

    @property
    def is_stated(self) -> bool:
        return bool(self.amounts)

    def regrouped(self, unit: Array, legend: Legend) -> Self:
        return self

    def widened(self, old: Legend, new: Legend) -> Self:
        return self


class EqualBy(Permissive):
    key, since = "equal_by", 4

    def __init__(self, given: Any, legend: Legend) -> None:
        if not (isinstance(given, str | dict) and given in ({}, "appraisals", "values")):
            raise InputError(f'equal_by is {quote(given)}. Use "appraisals", or leave it out.')
        self.appraisals = given == "appraisals"

    def write(self, legend: Legend) -> Any:
        return "appraisals" if self.appraisals else None

    @property
    def in_force(self) -> bool:
        return False

    @property
    def is_stated(self) -> bool:
        return bool(self.appraisals)
