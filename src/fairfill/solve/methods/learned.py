"""What methods learn about one goal and pass on to later ones."""

from functools import cached_property

from fairfill.base import Array
from fairfill.model import Pairs
from fairfill.space import Space


class Learned:
    """Hints only steer a search. Facts hold of every answer, so a refutation may rest on them."""

    def __init__(self, problem: Space) -> None:
        self._problem = problem
        # Hints
        self.attempt: Pairs | None = None  # a near miss
        self.prices: Array | None = None  # under which a near miss was efficient
        self.watched: set[tuple[int, int]] = set()  # (i, j): i's envy of j has been a problem
        # Facts
        self.forced = problem.frozen  # pairs that every answer has
        self.cuts: list[tuple[Pairs, Pairs | None]] = []  # as for `Assignment.forbid`
        self.beaten: list[Array] = []  # no answer's values are dominated by one of these
        self.narrowed = False

    @cached_property
    def open(self) -> Array:
        """The pairs that an answer may add."""
        return self._problem.open

    def rule_out(self, pairs: Array) -> None:
        """For single copies that must be given out: one with a single taker left is then forced."""
        if (pairs & self.open).any():
            self.open, self.narrowed = self.open & ~pairs, True
            certain = Pairs.from_matrix(self.open & (self.open.sum(axis=0) == 1))
            self.forced = self._problem.frozen.plus(certain.agents, certain.items)
