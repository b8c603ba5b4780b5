"""`recommend`: as many guarantees as can be had together, and then the best completion that has them."""

import time
from contextlib import suppress
from dataclasses import replace
from typing import Any

from fairfill.api import complete
from fairfill.base import Clock, OutOfTime, thresholds
from fairfill.methods import Decision, Found, Goal, Refuted, decide, portfolio
from fairfill.methods.construct.balanced_flow import without_envy
from fairfill.model import Instance, Pairs, Problem, problem_of
from fairfill.model.lot import SEED
from fairfill.notions import EF, EF1, EFM, FEF, FEF1, MMS, PO_REST, Condition, Envy, Notion
from fairfill.objectives.choice import default_welfare, welfare_named
from fairfill.objectives.even_loads import evened
from fairfill.objectives.optimum import NEAR_ENOUGH, Depth, Optimum, is_small
from fairfill.remedies.approximation import Nearest
from fairfill.result import Result, by_lot, failure, success
from fairfill.search.fill import fill
from fairfill.search.promising_arcs import progress
from fairfill.shares.known import Shares

TIME_LIMIT = 10
_PART_OF_THE_TIME = {MMS: 0.3, PO_REST: 0.35}  # of what is left; the first wish gets `_FIRST_PART`
_OPENING, _LEAN_OPENING = 0.5, 0.75  # of the time, for the first allocation; flows are most of a lean search
_SETTLING = 0.3  # of the time, to learn whether every copy can be handed out
_FIRST_PART, _LAST_PART = 0.45, 0.3
_ROSTER_PART = 0.8  # for the first wish of a large roster, beside which the rest are cheap
_MINOR_EFFORT = 0.1  # for a wish that is welcome but not worth a wait
_WITH_PARTS_EFFORT = 0.3  # with parts, efficiency that no prices prove is seldom proved at all
# If the key cannot be had, nor can these.
_STRONGER: dict[Notion, tuple[Notion, ...]] = {EFM: (EF,), EF1: (EF,), FEF1: (FEF, EF1, EF), FEF: (EF,)}


@by_lot
def recommend(instance: Instance, time_limit: float | None = TIME_LIMIT, *, seed: str = SEED) -> Result:
    """Always returns an allocation, unless time runs out before even one meets all the rules.

    Keeps each of ef1, mms, po-rest and ef, in that order, if it is possible together with those already kept, and
    then maximises Nash welfare (leximin with chores) to within `gap`. With divisible items efm goes first; with
    unequal loads or clashes, fef1 and fef take the places of ef1 and ef. If the first is out of reach it comes as
    close as the others allow, and `reason` says why. `guarantees` tells what holds, what is impossible together with
    those before it that hold, and what is undecided.
    """
    clock = Clock.start(time_limit)
    problem, settled = (
        problem_of(instance, clock).for_objectives(clock.part(0.5)).settled(clock.part(_SETTLING).limited(1))
    )
    result = Recommendation(instance, problem, clock).result()
    if settled or not result.left_over:
        return result
    return replace(result, optimal=False, evidence=result.evidence | {"fuller_not_ruled_out": True})


class Recommendation:
    def __init__(
        self, instance: Instance, problem: Problem, clock: Clock, start: tuple[Goal, Found] | None = None
    ) -> None:
        """A `start` gives conditions to keep, and a completion that meets them. Only envy is then wished for."""
        self.in_full = start is None
        self.instance, self.problem, self.whole_clock = instance, problem, clock
        self.clock = clock.within(max(clock.left * 0.95 - 0.2, clock.left / 2))  # solvers stop late
        self.goal, self.objective = Goal(problem, (), Shares(problem)), welfare_named(default_welfare(problem), problem)
        self.goal = self.goal if start is None else start[0]
        self.guarantees = {condition.notion: "holds" for condition in self.goal.conditions if condition.whole}
        self.fields: dict[str, Any] = {}
        self.settled = True
        self.nearness: Condition | None = None  # how close it comes to a first wish that is out of reach
        opening = self.clock.part(_LEAN_OPENING if problem.lean else _OPENING)
        first = Optimum(self.goal, self.objective, start and start[1], "any completion", opening, Depth.QUICK)
        self.best = first.best or Found(fill(problem, progress(problem).held or problem.frozen))
        self.method = first.method

    def result(self) -> Result:
        problem = self.problem
        limited = problem.goods and bool(
            problem.packing or problem.personal_limits or problem.loads.min() < problem.loads.max()
        )
        if problem.divisible:
            self._wish(EFM, _FIRST_PART)
        main = FEF1 if limited else EF1
        failed = self._wish(
            main, _ROSTER_PART if problem.rostered and problem.n > thresholds.BOARD_AGENTS else _FIRST_PART
        )
        if failed and not limited and problem.goods and len(problem.forbidden):
            limited = not self._wish(FEF1, _FIRST_PART)
        if failed and self.guarantees.get(FEF1) != "holds" and problem.tabular:
            self._come_close(main, *failed)
        for notion, part in _PART_OF_THE_TIME.items() if self.in_full else ():
            # A maximin share supposes that she could be handed any lot, and would undo an order of priority.
            if notion is not MMS or not (problem.tiered or problem.personal_limits):
                self._wish(notion, part)
        for minor in (FEF, EF1, EF) if limited else (EF,):
            self._wish(minor, _LAST_PART, minor=True)
        optimum = Optimum(self.goal, self.objective, self.best, self.method, self.clock, Depth.ENOUGH)
        self.best = evened(self.goal, optimum.best or self.best, self.objective.key, self.whole_clock)
        self._recheck(main)
        optimal = optimum.proved and self.settled and "undecided" not in self.guarantees.values()
        return success(
            self.instance,
            self.goal,
            self.best,
            optimum.method,
            requirement="+".join(notion.name for notion, outcome in self.guarantees.items() if outcome == "holds"),
            guarantees={notion.name: outcome for notion, outcome in self.guarantees.items()},
            objective=default_welfare(problem),
            optimal=optimal,
            gap=optimum.gap,
            **self.fields,
        )

    def _wish(self, notion: Notion, part: float, minor: bool = False) -> tuple[Goal, Decision, float] | None:
        """Keep the notion if it can be had. Otherwise return the attempt, and the time that it took."""
        if notion in self.guarantees:
            return None
        if weaker := [
            self.guarantees[key]
            for key, more in _STRONGER.items()
            if notion in more and self.guarantees.get(key) == "impossible"
        ]:
            self.guarantees[notion] = weaker[0]
            return None
        trial, started = self.goal.asking((*self.goal.conditions, Condition(notion))), time.monotonic()
        decision = self._decide(trial, self.clock.part(part), briefly := minor and not is_small(self.problem))
        if isinstance(decision.answer, Refuted) and self.nearness is not None:
            trial = trial.asking(tuple(each for each in trial.conditions if each != self.nearness))
            decision = self._decide(trial, self.clock.part(part), briefly)
        if isinstance(decision.answer, Found) and notion is PO_REST and self._costs_too_much(decision.answer):
            decision = Decision(None, decision.method)
        if isinstance(decision.answer, Found):
            self.goal, self.best, self.method, self.guarantees[notion] = (
                trial,
                decision.answer,
                decision.method,
                "holds",
            )
            if self.nearness is not None and self.nearness not in trial.conditions:
                self._approach(self.nearness.notion, self.best.held)
            return None
        self.guarantees[notion] = "impossible" if isinstance(decision.answer, Refuted) else "undecided"
        return trial, decision, time.monotonic() - started

    def _decide(self, trial: Goal, clock: Clock, briefly: bool) -> Decision:
        """The completion in hand, or one of the objective's own, often meets the next wish too."""
        proposals = sorted(
            self.objective.proposed or (), key=lambda proposal: self.objective.key(proposal.found.held), reverse=True
        )
        with suppress(OutOfTime):
            for found, method in (
                (self.best, self.method),
                *((p.found, p.method) for p in proposals[: 1 if briefly else None]),
            ):
                clock.check()
                if trial.accepts(found, clock, 0.05):
                    return Decision(found, method)
        trial.lessons.attempt = self.best.held
        problem, latest = self.problem, trial.conditions[-1].notion
        if self._crowded and problem.goods and isinstance(latest, Envy) and not briefly and not trial.efficient:
            with suppress(OutOfTime):
                mended = without_envy(trial, self.best.held, clock)
                if mended is not None and trial.accepts(found := Found(mended), clock, 0):
                    return Decision(found, self.method)
        if trial.efficient and self._crowded and not briefly:
            return decide(trial, clock, portfolio.PRICED)
        if (trial.efficient and not is_small(problem)) or latest is MMS:
            clock = (
                clock.rationed(_MINOR_EFFORT if latest is MMS else _WITH_PARTS_EFFORT)
                if problem.divisible or self._crowded
                else clock
            )
        if not briefly:
            return decide(trial, clock)
        modest = self.problem.n * len(self.problem.free) <= thresholds.MINOR_WISH_PAIRS
        return decide(trial, clock.rationed(_MINOR_EFFORT), portfolio.DIRECT if modest else portfolio.GLANCE)

    @property
    def _crowded(self) -> bool:
        """Whether items get in each other's way, and are too many for a search to prove much."""
        problem = self.problem
        if not problem.crowded or problem.divisible:
            return False
        return not problem.tabular or problem.open.sum() > thresholds.CROWDED_SEARCH_PAIRS

    def _costs_too_much(self, efficient: Found) -> bool:
        """A proof of efficiency is not worth a clearly worse division, which no later search would make up for."""
        if self._crowded and self.problem.tiered:
            return bool(self.objective.key(efficient.held) < self.objective.key(self.best.held))
        if not self._crowded or (now := self.objective.gap(self.best.held)) is None:
            return False
        return (then := self.objective.gap(efficient.held)) is None or then > max(now * 1.5, NEAR_ENOUGH)

    def _come_close(self, notion: Notion, trial: Goal, decision: Decision, spent: float) -> None:
        why = failure(self.instance, trial, decision, self.clock.part(0.15), spent)
        self.fields = {"reason": why.reason, "evidence": why.evidence}
        near_miss = None if self.goal.conditions else trial.lessons.attempt
        self._approach(notion, self.best.held if near_miss is None else near_miss)

    def _approach(self, notion: Notion, start: Pairs) -> None:
        """As close to the notion as the guarantees that are kept allow."""
        kept, roughly = self.goal.conditions, not is_small(self.problem)
        try:
            nearest = Nearest(self.problem, self.goal.shares, notion, self.clock.part(0.4), start, roughly, kept)
        except OutOfTime:
            self.nearness, self.settled = None, False
            self.fields.pop("alpha", None)
            self.fields["evidence"].pop("comes_closest", None)
            return
        self.nearness = nearest.condition(nearest.score)
        self.goal = self.goal.asking((*kept, self.nearness))
        if nearest.held is not self.best.held:
            self.best, self.method = Found(nearest.held), nearest.method
        self.settled &= nearest.proved
        if nearest.score == nearest.perfect:
            self.guarantees[notion], self.fields, self.nearness = "holds", {}, None
        else:
            self.fields["alpha"] = nearest.score if self.problem.goods else None
            self.fields["evidence"] |= {"comes_closest": nearest.proved and not kept}

    def _recheck(self, main: Notion) -> None:
        """The allocation in hand beats any claim that there is none."""
        for notion in [notion for notion, outcome in self.guarantees.items() if outcome != "holds"]:
            with suppress(OutOfTime):
                self.whole_clock.check()
                if self.goal.asking((Condition(notion),)).accepts(self.best, self.whole_clock, 0):
                    self.guarantees[notion], self.settled = "holds", False
                    self.fields = {} if notion is main else self.fields


def solve(
    instance: Instance, requirement: str | None, maximize: str | None, time_limit: float | None, seed: str = SEED
) -> Result:
    """What the `solve` command does: `recommend`, unless something is asked for. None takes the default limit."""
    limit = {} if time_limit is None else {"time_limit": time_limit}
    if requirement is None and maximize is None:
        return recommend(instance, **limit, seed=seed)
    return complete(instance, requirement, maximize, **limit, seed=seed)
