"""Who is served first. It is an order, and not a larger share."""

from __future__ import annotations

from typing import Any

import numpy as np

from fairfill.base import Number, exact, quote
from fairfill.model.legend import Legend
from fairfill.model.names import for_each
from fairfill.model.rules.rule import Permissive


class Priorities(Permissive):
    key, since = "priorities", 3

    def __init__(self, given: Any, legend: Legend) -> None:
        self.stated: dict[int, Number] = {
            i: exact.number(value, f"The priority of {quote(legend.agents[i])}")
            for i, value in for_each(given, legend.agents, self.key, "{agent: number}").items()
        }
        self.tiers = np.zeros(len(legend.agents), np.int64)  # from 0 for those who are served first
        if self.stated:
            numbers = [self.stated.get(i, 0) for i in range(len(legend.agents))]
            place = {number: k for k, number in enumerate(sorted(set(numbers), reverse=True))}
            self.tiers = np.array([place[number] for number in numbers])

    def write(self, legend: Legend) -> Any:
        return {legend.agents[i]: exact.for_json(number) for i, number in sorted(self.stated.items()) if number}

    @property
    def in_force(self) -> bool:
        return bool(self.tiers.any())

    @property
    def is_stated(self) -> bool:
        return any(self.stated.values())
