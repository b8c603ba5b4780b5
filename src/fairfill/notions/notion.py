"""What every notion says about itself. Only its words and `breach` are required; the rest makes searches quicker."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from fairfill.base import Array, Number
from fairfill.model import Pairs, Problem, Views
from fairfill.notions.case import Case
from fairfill.notions.target import Target
from fairfill.space.assignment import Assignment

WITNESSES = 200  # the most that a breach spells out


@dataclass(frozen=True)
class Condition:
    """A notion as it is asked for. Remedies and explanations weaken it through the other fields."""

    notion: Notion
    alpha: Fraction = Fraction(1)  # the part of a claim that must be met
    slack: int = 0  # envy that is tolerated, in scaled units
    agents: tuple[int, ...] | None = None  # whose claims count; None for all

    def __str__(self) -> str:
        return self.notion.name if self.alpha == 1 else f"{Fraction(self.alpha)}-{self.notion.name}"

    @property
    def label(self) -> str:
        return str(self).replace(self.notion.name, self.notion.label)

    @property
    def meaning(self) -> str:
        text = self.notion.meaning
        return text if self.alpha == 1 else text.replace("at least", f"at least {self.alpha} of")

    @property
    def whole(self) -> bool:
        return self.alpha == 1 and not self.slack and self.agents is None

    def mask(self, n: int) -> Array:
        return np.ones(n, bool) if self.agents is None else np.isin(np.arange(n), self.agents)


@dataclass(frozen=True)
class Breach:
    """How a condition fails: the agents who fall short, or an allocation that dominates."""

    agents: Array = field(default_factory=lambda: np.zeros(0, np.int64))
    amounts: Sequence[Number] = ()  # what the first few lack
    others: Array | None = None  # for envy: whom each of `agents` envies
    better: Pairs | None = None


class Outlook(NamedTuple):
    """What is certain before any search."""

    forced: Pairs  # the pairs that every answer has
    views: Views  # of those
    spare: Array  # the copies still to be given out
    totals: Array  # each agent's value for both together


class Floor(NamedTuple):
    gains: Array  # the least that each agent must gain
    envied: Array | None = None  # whose bundle causes that


class Notion(ABC):
    name: str  # as it is asked for
    label: str  # as the literature writes it
    meaning: str  # "nobody envies anybody"
    claim: str  # what one agent is owed: "has no envy"
    part_of: str | None = None  # what `closest` gives a part of; None if `part_met` is not defined
    graded = False  # whether a part of it can be asked for, as in "3/4-mms"
    anonymous = False  # whether it treats alike any two agents with the same values and rules
    fine_views = False  # whether it looks at the least good and the mildest chore

    @abstractmethod
    def breach(self, condition: Condition, case: Case, held: Pairs) -> Breach | None:
        """The exact check. `held` may be partial, and only the claims in `condition.mask` count."""

    def vet(self, problem: Problem) -> None:  # noqa: B027
        """Raise `InputError` if it has no meaning for this problem."""

    def complaint(self, agent: str, other: str, by: str) -> str:
        """One witness of a breach. `by` is " by 12", or empty for rankings."""
        return f"{agent} falls short{by}"

    def purpose(self, condition: Condition, envied: str | None) -> str:
        """Why an agent needs what `floors` says."""
        return f"for {condition.label}"

    def describe_claim(self, condition: Condition) -> str:
        return self.claim

    def encode(self, condition: Condition, case: Case, program: Assignment) -> None:  # noqa: B027
        """Add constraints that every answer meets. It is asked again after each candidate that fails."""

    def aim(self, condition: Condition, target: Target) -> None:  # noqa: B027
        """Tell the heuristics what to look for."""

    def screen(self, condition: Condition, case: Case, views: Views) -> Array:
        """[completion, agent]: False where her claim surely fails."""
        return np.ones(views.own.shape, bool)

    def floors(self, condition: Condition, case: Case, outlook: Outlook) -> Iterator[Floor]:
        """Gains that every answer brings."""
        return iter(())

    def part_met(self, case: Case, held: Pairs, exactly: bool) -> Fraction:
        """For goods, the largest alpha that `held` meets; unless `exactly`, a lower one will do."""
        raise NotImplementedError


def least_part(have: Iterable[Number], owed: Iterable[Number]) -> Fraction:
    return min((Fraction(h) / o for h, o in zip(have, owed, strict=True) if h < o), default=Fraction(1))
