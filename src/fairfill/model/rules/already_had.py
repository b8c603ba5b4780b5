"""Earlier gifts, or chores already done. `grouping` gives each a hidden frozen item, which all value alike."""

from __future__ import annotations

from typing import Any

from fairfill.base import Number, exact, quote
from fairfill.model.legend import Legend
from fairfill.model.names import for_each
from fairfill.model.rules.rule import Permissive


class AlreadyHad(Permissive):
    key, since = "already_had", 3

    def __init__(self, given: Any, legend: Legend) -> None:
        entries = sorted(for_each(given, legend.agents, self.key, "{agent: amount}").items())
        amounts = {i: exact.number(value, f"What {quote(legend.agents[i])} already had") for i, value in entries}
        self.amounts: dict[int, Number] = {i: amount for i, amount in amounts.items() if amount}

    def write(self, legend: Legend) -> Any:
        return {legend.agents[i]: exact.for_json(amount) for i, amount in self.amounts.items()}

    @property
    def in_force(self) -> bool:
        return False

    @property
    def is_stated(self) -> bool:
        return bool(self.amounts)
