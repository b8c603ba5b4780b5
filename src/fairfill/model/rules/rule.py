"""What every rule says about itself."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from typing import Any, ClassVar, Self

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
    since: ClassVar[int] = 1  # the format version that brought it
    when_full: ClassVar[bool] = False  # whether only a full allocation can be said to break it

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

    def allows(self, held: Array, legend: Legend) -> Array:
        """For a stack of allocations as matrices: which have no violation."""
        return np.array([not any(self.violations(Pairs.from_matrix(matrix), legend)) for matrix in held], bool)

    def regrouped(self, unit: Array, legend: Legend) -> Self:
        """The same rule once each set is one item; see `Legend.unit`. A rule that names items must override this."""
        return self

    def vet(self, frozen: Pairs, legend: Legend) -> None:
        """Raise `InputError` if the frozen items already break it."""
        for violation in () if self.when_full else self.violations(frozen, legend):
            raise InputError(f"The items already assigned break a rule: {violation} Change one of the two.")


def read_counts(given: object, names: Names, key: str, default: int, most: int = UNLIMITED) -> Array:
    """`{name: count}`, or one count for all."""

    def whole(value: object, place: str) -> int:
        amount = exact.number(value, place)
        if amount < 0 or amount.denominator != 1:
            raise InputError(f"{place} is {quote(value)}. Use a whole number, 0 or more.")
        return min(int(amount), most)

    if (
        isinstance(given, np.ndarray)
        and given.shape == (len(names),)
        and given.dtype.kind == "i"
        and (given >= 0).all()
    ):
        return given.astype(np.int64)
    if not isinstance(given, Mapping):
        return np.full(len(names), whole(given, key))
    counts = np.full(len(names), default)
    for index, value in by_name(given, names, key, "{name: count}").items():
        counts[index] = whole(value, f"{key} of {quote(names[index])}")
    return counts


def write_counts(counts: Array, names: Names, default: int) -> dict[Name, int]:
    return {names[k]: int(counts[k]) for k in np.flatnonzero(counts != default).tolist()}


def regroup_counts(counts: Array, unit: Array, legend: Legend, key: str, default: int) -> Array:
    """The members of a set share their count, and a divisible item has none."""
    assert legend.stated is not None
    merged = np.full(len(legend.items), default)
    for item in np.flatnonzero((counts != default) & (unit >= 0)).tolist():
        if merged[unit[item]] not in (default, counts[item]):
            raise InputError(
                f"{key} differs within the set {quote(legend.items[unit[item]])}. Give its items the same number."
            )
        merged[unit[item]] = counts[item]
    return merged
