"""What a method returns."""

from dataclasses import dataclass, field

from fairfill.base import Array
from fairfill.model import Pairs
from fairfill.notions import Condition
from fairfill.notions.case import Certificate


@dataclass(frozen=True)
class Need:
    """The holder must gain `amount` in the viewer's eyes: of value if she is the viewer, else of chores."""

    holder: int
    viewer: int
    amount: int
    condition: Condition
    envied: int | None = None  # whose frozen items cause it, if one agent's do


@dataclass(frozen=True)
class Conflict:
    """Needs that cannot all be met, shown by counting items, by adding up values, or (neither) by search."""

    needs: list[Need]
    items: Array | None = None  # the k-th need takes at least `counts[k]` of these, and there are too few
    counts: list[int] = field(default_factory=list)
    rates: list[int] = field(default_factory=list)  # at these rates the needs add up to more than `supply`
    supply: int = 0
    forced: Pairs | None = None  # given if efficiency ruled pairs out: what it then pins down

    @property
    def shown(self) -> bool:
        return self.items is not None or bool(self.rates)


@dataclass(frozen=True)
class Found:
    held: Pairs
    grounds: Certificate = field(default_factory=Certificate)


@dataclass(frozen=True)
class Refuted:
    """A proof that no completion will do. With neither field, the proof was a search."""

    conflict: Conflict | None = None
    trade: tuple[Pairs, Pairs] | None = None  # frozen items, and a better division of them


Answer = Found | Refuted | None
