"""What every rule says about itself."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np

from fairfill.base import Array, InputError, exact, quote
from fairfill.model.choices import Choices
from fairfill.model.containers import is_series
from fairfill.model.legend import Legend
from fairfill.model.limit import Limit
from fairfill.model.names import Name, Names, for_each, is_in_order
from fairfill.model.pairs import Order, Pairs

UNLIMITED = 10**12


class Rule(ABC):
    """A rule whole: how it is written, checked and encoded. Methods that do not declare it are skipped."""

    key: ClassVar[str]
    since: ClassVar[int] = 1  # the format version that brought it
    limits: tuple[Limit, ...] = ()  # the bounded sums that it comes to; see `Bounded`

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

    @property
    def is_stated(self) -> bool:
        """Whether it says anything, even if nothing that binds a method."""
        return self.in_force

    @abstractmethod
    def violations(self, held: Pairs, legend: Legend) -> Iterator[str]:
        """A sentence for each way in which `held` breaks it, however it is completed."""

    def shortfalls(self, held: Pairs, legend: Legend) -> Iterator[str]:
        """Likewise for what further items could still mend."""
        return iter(())

    def without_minimums(self, legend: Legend) -> Self:
        """The rule with no `shortfalls`."""
        return self

    @abstractmethod
    def encode(self, program: Choices) -> None:
        """Constrain the program to allocations with no violation."""

    def allows(self, held: Array, legend: Legend) -> Array:
        """For a stack of allocations as matrices: which have no violation."""
        return np.array([not any(self.violations(Pairs.from_matrix(matrix), legend)) for matrix in held], bool)

    def regrouped(self, unit: Array, legend: Legend) -> Self:
        """The same rule once each set is one item; see `Legend.unit`. A rule that names items must override this."""
        return self

    def reordered(self, order: Order, old: Legend, new: Legend) -> Self:
        """The same rule with the agents and items in another order."""
        return type(self)(self.write(old) or {}, new)

    def widened(self, old: Legend, new: Legend) -> Self:
        """The same rule once items are added at the end, of which it says nothing."""
        return type(self)(self.write(old) or {}, new)

    def vet(self, frozen: Pairs, legend: Legend) -> None:
        """Raise `InputError` if the frozen items already break it."""
        for violation in self.violations(frozen, legend):
            raise InputError(f"The items already assigned break a rule: {violation} Change one of the two.")


class Permissive(Rule):
    """A rule that bars no allocation."""

    def violations(self, held: Pairs, legend: Legend) -> Iterator[str]:
        return iter(())

    def encode(self, program: Choices) -> None:
        """There is nothing to constrain."""


class Bounded(Rule):
    """A rule that is some limits, so that every method understands it. It need only read, write and word itself."""

    def too_much(self, limit: Limit, place: int, held: Pairs, legend: Legend) -> str:
        return describe_sum(limit, place, held, legend, f"the most is {figure(limit, limit.most[place])}")

    def too_little(self, limit: Limit, place: int, held: Pairs, legend: Legend) -> str:
        bound = f"the least is {figure(limit, limit.least[place])}{', or none' * bool(limit.or_none[place])}"
        return describe_sum(limit, place, held, legend, bound)

    def violations(self, held: Pairs, legend: Legend) -> Iterator[str]:
        for limit in self.limits:
            for place in np.flatnonzero(limit.sums(held) > limit.most).tolist():
                yield self.too_much(limit, place, held, legend)

    def shortfalls(self, held: Pairs, legend: Legend) -> Iterator[str]:
        for limit in (limit for limit in self.limits if limit.has_minimum):
            for place in np.flatnonzero(limit.short(limit.sums(held))).tolist():
                yield self.too_little(limit, place, held, legend)

    def allows(self, held: Array, legend: Legend) -> Array:
        return np.asarray(np.all([limit.allows(held) for limit in self.limits], axis=0))

    def encode(self, program: Choices) -> None:
        for limit in self.limits:
            program.keep_within(limit)


def figure(limit: Limit, scaled: int) -> str:
    return exact.for_people(exact.simplify(Fraction(int(scaled), limit.unit)))


def describe_sum(limit: Limit, place: int, held: Pairs, legend: Legend, bound: str) -> str:
    whose = f" for {legend.agent(place) if limit.each == 'agent' else legend.item(place)}" if limit.each else ""
    return f"{limit.name} comes to {figure(limit, limit.sums(held)[place])}{whose}, and {bound}."


class Counts(NamedTuple):
    numbers: Array
    stated: Array  # a mask of those that were given, and did not take the default


def read_counts(given: object, names: Names, key: str, default: int, most: int = UNLIMITED) -> Counts:
    """`{name: count}`, a count for each name in order, or one count for all."""

    def whole(value: object, place: str) -> int:
        amount = exact.number(value, place)
        if amount < 0 or amount.denominator != 1:
            raise InputError(f"{place} is {quote(value)}. Use a whole number, 0 or more.")
        return min(int(amount), most)

    everyone = np.ones(len(names), bool)
    if type(given) is np.ndarray and given.shape == (len(names),) and given.dtype.kind == "i" and (given >= 0).all():
        return Counts(np.minimum(given.astype(np.int64), most), everyone)
    if not (isinstance(given, Mapping) or is_series(given) or is_in_order(given)):
        return Counts(np.full(len(names), whole(given, key)), everyone)
    counts = Counts(np.full(len(names), default), ~everyone)
    for index, value in for_each(given, names, key, "{name: count}").items():
        counts.numbers[index], counts.stated[index] = whole(value, f"{key} of {quote(names[index])}"), True
    return counts


def write_counts(counts: Array, names: Names, default: int) -> dict[Name, int]:
    return {names[k]: int(counts[k]) for k in np.flatnonzero(counts != default).tolist()}


def regroup_counts(counts: Counts, unit: Array, legend: Legend, key: str, default: int) -> Array:
    """The members of a set share their count. A divisible item has none, so one number for all means the others."""
    assert legend.stated is not None
    numbers = counts.numbers
    if not (unit >= 0).any() or (numbers != numbers[0]).any():
        for item in np.flatnonzero((unit < 0) & (numbers != default)).tolist():
            raise InputError(
                f"{quote(legend.stated[item])} is divisible, so {key} has no meaning for it. Count it in parts alone."
            )
    merged, settled = np.full(len(legend.items), default), np.zeros(len(legend.items), bool)
    for item in np.flatnonzero(counts.stated & (unit >= 0)).tolist():
        if settled[unit[item]] and merged[unit[item]] != numbers[item]:
            raise InputError(
                f"{key} differs within the set {quote(legend.items[unit[item]])}. Give its items the same number."
            )
        merged[unit[item]], settled[unit[item]] = numbers[item], True
    return merged
