"""Unequal entitlements. They bar no allocation, but they change what is fair."""

import math
from typing import Any

import numpy as np

from fairfill.base import InputError, Number, exact, quote
from fairfill.model.legend import Legend
from fairfill.model.names import for_each
from fairfill.model.rules.rule import Permissive


class Weights(Permissive):
    key = "weights"

    def __init__(self, given: Any, legend: Legend) -> None:
        self.stated: list[Number] = [1] * len(legend.agents)
        for i, value in for_each(given, legend.agents, self.key, "{agent: number}").items():
            place = f"The weight of {quote(legend.agents[i])}"
            self.stated[i] = exact.number(value, place)
            if self.stated[i] <= 0:
                raise InputError(f"{place} is {quote(value)}. Make it more than 0, or leave this agent out.")
        whole, _ = exact.common_scale(self.stated)
        self.lowest_terms = exact.integers(np.array(whole, object) // math.gcd(*whole), len(whole))

    def write(self, legend: Legend) -> Any:
        return {legend.agents[i]: exact.for_json(weight) for i, weight in enumerate(self.stated) if weight != 1}

    @property
    def in_force(self) -> bool:
        return bool((self.lowest_terms != 1).any())
