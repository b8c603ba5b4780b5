"""What every rule says about itself."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from typing import Any, ClassVar

import numpy as np

from fairfill.base import Array, InputError, exact, quote
from fairfill.model.choices import Choices
from fairfill.model.legend import Legend
from fairfill.model.names import Name, Names, by_name
from fairfill.model.pairs import Pairs

UNLIMITED = 10**12


class Rule(ABC):
    """A rule whole: how it is written, checked and encoded. Methods that do not declare it are skipped."""

    key: ClassVar[str]

    @abstractmethod
    def __init__(self, given: Any, legend: Legend) -> None:
        """Read the document's entry, which is {} if there is none."""

    @abstractmethod
    def write(self, legend: Legend) -> Any:
        """The document's entry; empty if the rule says nothing."""

    @property
    @abstractmethod
    def in_force(self) -> bool:
        """False if a method may safely ignore it."""

    @abstractmethod
    def violations(self, held: Pairs, legend: Legend) -> Iterator[str]:
        """A sentence for each way in which `held` breaks it."""

    @abstractmethod
    def encode(self, program: Choices) -> None:
        """Constrain the program to allocations with no violation."""

    def vet(self, frozen: Pairs, legend: Legend) -> None:
        """Raise `InputError` if the frozen items already break it."""
        for violation in self.violations(frozen, legend):
            raise InputError(f"The items already assigned break a rule: {violation} Change one of the two.")


def read_counts(given: object, names: Names, key: str, default: int) -> Array:
    """`{name: count}`, or one count for all."""

    def whole(value: object, place: str) -> int:
        amount = exact.number(value, place)
        if amount < 0 or amount.denominator != 1:
            raise InputError(f"{place} is {quote(value)}. Use a whole number, 0 or more.")
        return min(int(amount), UNLIMITED)

    if not isinstance(given, Mapping):
        return np.full(len(names), whole(given, key))
    counts = np.full(len(names), default)
    for index, value in by_name(given, names, key, "{name: count}").items():
        counts[index] = whole(value, f"{key} of {quote(names[index])}")
    return counts


def write_counts(counts: Array, names: Names, default: int) -> dict[Name, int]:
    return {names[k]: int(counts[k]) for k in np.flatnonzero(counts != default).tolist()}
