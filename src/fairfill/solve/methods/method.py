"""A method declares what it understands, and is skipped for anything else."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from fairfill.base import Clock
from fairfill.model import Kind
from fairfill.model.rules import Rule
from fairfill.notions import Notion
from fairfill.solve.methods.answers import Answer
from fairfill.solve.methods.goal import Goal

Run = Callable[[Goal, Clock], Answer]
NO_CHORES = (Kind.APPROVALS, Kind.RANKINGS, Kind.GOODS)


@dataclass(frozen=True)
class Method:
    """A `Found` is judged. A `Refuted`, and any fact added to the learned, is trusted, so it must be a proof."""

    name: str
    run: Run
    notions: Collection[Notion] | None  # None: any, since it goes by what each notion says of itself
    rules: Collection[type[Rule]] | None  # likewise
    kinds: Collection[Kind] = tuple(Kind)
    weakened: bool = True  # whether conditions may be weakened by a part, a slack or a group
    dense: bool = True  # whether it needs the whole table of values

    def understands(self, goal: Goal) -> bool:
        problem = goal.problem
        return (
            (self.notions is None or goal.notions.issubset(self.notions))
            and (self.rules is None or problem.in_force.issubset(self.rules))
            and (self.weakened or all(condition.whole for condition in goal.conditions))
            and (problem.has_table or not self.dense)
            and (len(self.kinds) == len(Kind) or problem.kind in self.kinds)
        )

    def again(self, **settings: Any) -> "Method":
        """A second turn, with other settings."""
        return replace(self, run=partial(self.run, **settings))


def method(name: str, **understands: Any) -> Callable[[Run], Method]:
    return lambda run: Method(name, run, **understands)
