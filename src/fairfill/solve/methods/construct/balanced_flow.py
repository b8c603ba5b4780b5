"""For seats and reviews: flows that favour the poor, and then swaps to end the envy that is left."""

import numpy as np

from fairfill.base import Clock, thresholds
from fairfill.base.memory import remembered
from fairfill.model import Kind, Pairs
from fairfill.model.rules import BASIC_RULES
from fairfill.notions import Envy
from fairfill.notions.case import Certificate
from fairfill.solve import tuning
from fairfill.solve.methods.answers import Answer, Found
from fairfill.solve.methods.goal import Goal
from fairfill.solve.methods.method import method
from fairfill.solve.steps import flows
from fairfill.solve.steps.balance import balanced, levelled_flow, load_levelling
from fairfill.solve.steps.swap_search import SwapSearch
from fairfill.space import Space


@method(
    "balanced flow",
    notions=None,
    rules=BASIC_RULES,
    kinds=(Kind.APPROVALS, Kind.GOODS, Kind.RANKINGS),
    dense=False,
)
def by_balanced_flow(goal: Goal, clock: Clock) -> Answer:
    """A flow's prices prove it efficient; swaps lose that proof, so they come last. Cost: a few flows."""
    problem, last = goal.problem, None
    if not (problem.items_compete if problem.has_table else problem.preferences.streams):
        return None
    for held, prices, _ in balanced(
        problem,
        tuning.BalancedFlow.EFFICIENT_ROUNDS
        if goal.efficient and not problem.stays_rough
        else tuning.BalancedFlow.ROUNDS,
        clock,
    ):
        if held is not None:
            last = held
            if goal.accepts(found := Found(held, Certificate(prices)), clock, 0):
                return found
    if problem.n * problem.m > thresholds.UNPRICED_PAIRS and (
        goal.efficient or _free_of_envy(goal, goal.learned.attempt, clock)
    ):
        return None  # swaps mend only envy
    last = load_levelling(problem, clock) or last
    if last is None or (mended := without_envy(goal, last, clock)) is None:
        return None
    goal.learned.attempt = mended
    return found if goal.accepts(found := Found(mended), clock, 0) else None


def _free_of_envy(goal: Goal, held: Pairs | None, clock: Clock) -> bool:
    return held is not None and (search := _swap_search(goal, held)) is not None and not search.discontent(clock)


def _favouring_the_envious(goal: Goal, held: Pairs, clock: Clock) -> Pairs:
    """While very many are envious, a flow in which they count for more is quicker than a swap for each."""
    favour, fewest = np.ones(goal.problem.n), (goal.problem.n + 1, held)
    for _ in range(tuning.BalancedFlow.FAVOURING_ROUNDS):
        search = _swap_search(goal, held)
        envious = [] if search is None else list(search.discontent(clock))
        if len(envious) >= fewest[0]:
            break
        fewest = len(envious), held
        if len(envious) < tuning.BalancedFlow.VERY_MANY:
            break
        favour[envious] *= tuning.BalancedFlow.FAVOUR
        held = levelled_flow(goal.problem, favour, clock) or held
    return fewest[1]


def _swap_search(goal: Goal, held: Pairs) -> SwapSearch | None:
    envy = [notion for notion in goal.notions if isinstance(notion, Envy)]
    if not envy or held.sizes.max() > thresholds.SMALL_BUNDLE or not goal.problem.m:
        return None
    return SwapSearch(
        goal.problem, held, all(notion.up_to_one for notion in envy), all(notion.feasible for notion in envy)
    )


def without_envy(goal: Goal, held: Pairs, clock: Clock, steps: int = tuning.BalancedFlow.STEPS) -> Pairs | None:
    """`held` after swaps against the envy that the goal forbids, which may not all be gone."""
    known, key = _mended(goal.problem, held), (frozenset(x for x in goal.notions if isinstance(x, Envy)), steps)
    if key not in known:
        known[key] = _mend(goal, held, clock, steps)
    return known[key]


@remembered
def _mended(problem: Space, held: Pairs) -> dict[object, Pairs | None]:
    """Several methods start from the same completion."""
    return {}


def _mend(goal: Goal, held: Pairs, clock: Clock, steps: int) -> Pairs | None:
    if steps == tuning.BalancedFlow.STEPS and held is load_levelling(goal.problem, clock):
        held = _favouring_the_envious(goal, held, clock)
    for _ in range(tuning.BalancedFlow.TOP_UPS):
        if (search := _swap_search(goal, held)) is None:
            return None
        content = search.mend(goal.worth(steps) // (1 if search.up_to_one else tuning.BalancedFlow.SELDOM), clock)
        if (mended := flows.untangled(goal.problem, search.pairs())) is None:
            return None
        held = mended
        if not content or len(held) == len(search.pairs()):
            break
    return held
