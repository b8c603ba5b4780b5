"""Items that are no part of what is divided. `grouping` takes them out, so no method need know."""

from __future__ import annotations

from typing import Any, Self

import numpy as np

from fairfill.base import Array
from fairfill.model.containers import as_list
from fairfill.model.legend import Legend
from fairfill.model.rules.rule import Permissive


class _SetApart(Permissive):
    since = 3

    def __init__(self, given: Any, legend: Legend) -> None:
        listed = as_list([] if isinstance(given, dict) and not given else given, self.key, "a list of items")
        self.items = np.unique(legend.items.find_all(listed, self.key)) if listed else np.zeros(0, np.int64)

    def write(self, legend: Legend) -> Any:
        return legend.items.pick(self.items)

    @property
    def in_force(self) -> bool:
        return False

    @property
    def is_stated(self) -> bool:
        return bool(len(self.items))

    def regrouped(self, unit: Array, legend: Legend) -> Self:
        return type(self)([], legend)


class OnTop(_SetApart):
    """Bequests that come on top of their holder's share."""

    key = "on_top"


class PaidFirst(_SetApart):
    """Debts that come off the money before it is divided."""

    key = "paid_first"
