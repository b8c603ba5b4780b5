"""What an item would fetch. Only `settle` sells."""

from __future__ import annotations

import copy
from typing import Any, Self

from fairfill.base import Array, InputError, Number, exact, quote
from fairfill.model.legend import Legend
from fairfill.model.names import by_name
from fairfill.model.rules.rule import Permissive


class SalePrices(Permissive):
    key, since = "sale_prices", 3

    def __init__(self, given: Any, legend: Legend) -> None:
        self.prices: dict[int, Number] = {}
        for item, value in sorted(by_name(given, legend.items, self.key, "{item: amount}").items()):
            place = f"The sale price of {quote(legend.items[item])}"
            self.prices[item] = exact.number(value, place)
            if self.prices[item] < 0 or isinstance(value, bool):
                raise InputError(f"{place} is {quote(value)}. Give 0 or more, or no price if it is not for sale.")

    def write(self, legend: Legend) -> Any:
        return {legend.items[item]: exact.for_json(price) for item, price in self.prices.items()}

    @property
    def in_force(self) -> bool:
        return False

    @property
    def is_stated(self) -> bool:
        return bool(self.prices)

    def widened(self, old: Legend, new: Legend) -> Self:
        return self

    def regrouped(self, unit: Array, legend: Legend) -> Self:
        """A set is sold whole, for the sum of the prices of its members."""
        assert legend.stated is not None
        merged = copy.copy(self)
        merged.prices = {}
        for item, price in self.prices.items():
            if unit[item] < 0:
                raise InputError(
                    f"{quote(legend.stated[item])} is divisible, so it is shared and not sold. Drop its price."
                )
            merged.prices[int(unit[item])] = merged.prices.get(int(unit[item]), 0) + price
        return merged
