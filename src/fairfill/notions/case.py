"""What a notion is applied to, with the searches that some verdicts take. No judge imports a search."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from fairfill.base import Array, Clock
from fairfill.model import Pairs
from fairfill.model.shares import KnownShares, ShareBook
from fairfill.space import Space


@dataclass
class Certificate:
    """Grounds for Pareto optimality. A method may supply them; they are always checked."""

    prices: Array | None = None
    sequence: Array | None = None
    item_prices: dict[int, int] | None = None  # only ever set by the judge


class Searches(NamedTuple):
    shares: ShareBook
    completion: Callable[[Space, Pairs], Pairs]  # any one that holds these pairs
    dominator: Callable[[Space, Pairs, Clock, Certificate], Pairs | None]


@dataclass(frozen=True)
class Case:
    """Envy can be judged with no searches."""

    problem: Space
    clock: Clock
    handed: Searches | None = None
    grounds: Certificate = field(default_factory=Certificate)

    @property
    def searches(self) -> Searches:
        assert self.handed is not None
        return self.handed

    def shares(self, classic: bool) -> KnownShares:
        return self.searches.shares.bounds(classic, self.clock)
