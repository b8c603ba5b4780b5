"""For seats and reviews: flows that favour the poor, and then swaps to end the envy that is left."""

from fairfill.base import Clock
from fairfill.efficiency.dominance import Certificate
from fairfill.methods.answers import Answer, Found
from fairfill.methods.goal import Goal
from fairfill.methods.method import method
from fairfill.model import Kind, Pairs
from fairfill.model.problem import LARGEST_ROSTERED
from fairfill.model.rules import BASIC_RULES, Clashes
from fairfill.notions import Envy
from fairfill.search import flows
from fairfill.search.balance import balanced, load_levelling
from fairfill.search.roster import Roster

_ROUNDS, _EFFICIENT_ROUNDS = 2, 6
_STEPS = 3000


@method(
    "balanced flow",
    notions=None,
    rules=(*BASIC_RULES, Clashes),
    kinds=(Kind.APPROVALS, Kind.GOODS, Kind.RANKINGS),
    dense=False,
)
def by_balanced_flow(goal: Goal, clock: Clock) -> Answer:
    """A flow's prices prove it efficient; swaps lose that proof, so they come last. Cost: a few flows."""
    problem, last = goal.problem, None
    if not (problem.crowded if problem.tabular else problem.preferences.streams):
        return None
    for held, prices, _ in balanced(
        problem, _EFFICIENT_ROUNDS if goal.efficient and not problem.lean else _ROUNDS, clock
    ):
        if held is not None:
            last = held
            if goal.accepts(found := Found(held, Certificate(prices)), clock, 0):
                return found
    if (levelled := load_levelling(problem, clock)) is not None:
        last = levelled
    if last is None or (mended := without_envy(goal, last, clock)) is None:
        return None
    goal.lessons.attempt = mended
    return found if goal.accepts(found := Found(mended), clock, 0) else None


def without_envy(goal: Goal, held: Pairs, clock: Clock) -> Pairs | None:
    """`held` after swaps against the envy that the goal forbids, which may not all be gone."""
    problem, envy = goal.problem, [notion for notion in goal.notions if isinstance(notion, Envy)]
    if not envy or held.sizes.max() > LARGEST_ROSTERED or not problem.m:
        return None
    roster = Roster(problem, held, all(notion.up_to_one for notion in envy), all(notion.feasible for notion in envy))
    roster.mend(goal.worth(_STEPS) if all(notion.up_to_one for notion in envy) else goal.worth(_STEPS) // 100, clock)
    return flows.untangled(problem, roster.pairs())
