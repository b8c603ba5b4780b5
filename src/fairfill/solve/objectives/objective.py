"""What the optimiser needs to know about an objective."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple

from fairfill.base import Array, Clock, Number
from fairfill.model import Pairs
from fairfill.solve.methods import Found, Goal
from fairfill.solve.steps import Board, Listing, Moves
from fairfill.space import Space
from fairfill.space.assignment import Assignment
from fairfill.space.relaxation import Aim

# Constrains a program so that it keeps every completion that beats the given one in this stage, and
# sets its objective. Returns whether the program's optimum is then exactly the stage's.
Stage = Callable[[Assignment, Pairs | None], bool]


class NothingBetter(Exception):
    """A stage sees without a search that the given completion cannot be beaten in it."""


class Proposal(NamedTuple):
    found: Found
    unbeatable: bool  # no completion at all is better
    method: str


class Objective(ABC):
    batch = 1024  # moves priced in one step of local search
    thrift = 0.0  # what a unit of `gain` counts for there, beside a typical item's worth of envy

    def __init__(self, problem: Space) -> None:
        self.problem = problem
        self.visited: list[Pairs] = []  # accepted completions that the exact search has met
        self.tolerance = 0.0  # if set, the exact search asks only for a completion that is better by this part
        self.programmed = False  # whether the mixed integer program has had its turn
        self.patient = True  # whether a shortcut may take seconds
        self.proposed: list[Proposal] | None = None  # kept, since several goals may be tried with one objective

    @property
    def rounds_badly(self) -> bool:
        """Whether to try the mixed integer program early. Sums that may be 0 have a loose relaxation."""
        return self.problem.may_cancel

    def gap(self, held: Pairs) -> float | None:
        """A proved bound on how far `held` is from the best, as a part of it."""
        return None

    def nothing_much_better(self, held: Pairs) -> None:  # noqa: B027
        """Take note that no accepted completion beats this one by more than the tolerance."""

    def refined(self, held: Pairs) -> tuple[Pairs, Pairs] | None:
        """With divisible items: the best of a family of completions round `held`, and a cut for that family."""
        return None

    @abstractmethod
    def key(self, held: Pairs) -> Any:
        """Exact, and larger is better. None marks a completion that is of no use."""

    @abstractmethod
    def ranking(self, candidates: Listing, clock: Clock) -> Iterable[int]:
        """The usable candidates, best first."""

    @abstractmethod
    def gain(self, board: Board, moves: Moves) -> Array:
        """Roughly how much each move helps."""

    @abstractmethod
    def stages(self) -> Iterator[Stage]:
        """The steps of the exact search, each optimised before the next."""

    def proposals(self, clock: Clock) -> Iterator[Proposal]:
        """Good completions that ignore the requirement."""
        return iter(())

    def improved(self, held: Pairs, clock: Clock) -> Pairs:
        """A completion at least as good, by a quick search that ignores the requirement."""
        return held

    def aims(self) -> list[Aim]:
        """The same objective in floats, for the mixed integer program; each is maximised before the next."""
        return []

    def floors(self, held: Pairs) -> Array | None:
        """Own values that keep what counts most in `held`, where a few agents decide that."""
        return None

    def raised_floors(self, held: Pairs, part: float) -> Array | None:
        """Own values that would close that part of the gap."""
        return None

    def distance(self, held: Pairs) -> Number | None:
        """`gap`, in stored integers."""
        return None

    def narrow(self, held: Pairs, part: float, clock: Clock) -> Iterator[Pairs]:
        """Try to show that `held` is within that part of the best. Failing that, yield places to look for better."""
        return iter(())

    def shortcut(self, goal: Goal, best: Found, clock: Clock) -> Iterator[tuple[Found, bool]]:
        """Better accepted completions from a special method, each with whether it is proved best."""
        return iter(())
