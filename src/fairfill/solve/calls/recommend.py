"""`recommend`: as many guarantees as can be had together, and then the best completion that has them."""

from __future__ import annotations

import time
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

from fairfill.base import Clock, OutOfTime, thresholds
from fairfill.model import Instance, Pairs
from fairfill.model.amounts import leaves_money_aside
from fairfill.model.instance import said
from fairfill.model.outcome import Outcome
from fairfill.model.pins import NamedPins
from fairfill.model.rules import EqualBy
from fairfill.notions import APPRAISED_EF1, EF, EF1, EFM, FEF, FEF1, MMS, PO_REST, Condition, Notion
from fairfill.solve import tuning
from fairfill.solve.calls.nearest import Nearest
from fairfill.solve.calls.outcomes import failure, success
from fairfill.solve.calls.soft_goals import SoftGoals
from fairfill.solve.methods.answers import Found, Refuted
from fairfill.solve.methods.goal import Goal
from fairfill.solve.methods.portfolio import Decision, decide
from fairfill.solve.objectives.choice import default_welfare, objective_named
from fairfill.solve.objectives.even_loads import evened, evened_by_appraisal, responders_first
from fairfill.solve.objectives.optimum import Depth, Optimum, is_small
from fairfill.solve.objectives.rotation import rotated
from fairfill.solve.shares.known import Shares
from fairfill.solve.steps import flows, relaxed
from fairfill.solve.steps.balance import load_levelling
from fairfill.solve.steps.column_generation import progress
from fairfill.solve.steps.fill import fill
from fairfill.space import Space, space_of

# If the key cannot be had, nor can these.
_STRONGER: dict[Notion, tuple[Notion, ...]] = {EFM: (EF,), EF1: (EF,), FEF1: (FEF, EF1, EF), FEF: (EF,)}


def recommend(instance: Instance, time_limit: float | None, pins: NamedPins | None = None) -> Outcome:
    """Soft goals are secured in turn, and then the objective is pursued within them."""
    clock = Clock.start(time_limit)
    problem = space_of(instance, clock, pins).for_objectives(clock.part(0.5))
    problem, settled = problem.settled(clock.part(tuning.Recommend.SETTLING).limited(1))
    start = None
    if problem.pins is not None:
        decision = decide(goal := Goal(problem, (), Shares(problem)), clock)
        if not isinstance(decision.answer, Found):
            return failure(instance, goal, decision, clock, 0)
        start = decision.answer
    if settled:
        return Recommendation(instance, problem, clock).run(None, start)
    # Allocations to which nothing can be added include the full ones, so then every verdict still stands.
    result = Recommendation(instance, problem, clock, only_envy=not problem.packing).run(None, start)
    if not problem.packing:
        unproved = {name: "undecided" for name, outcome in result.guarantees.items() if outcome == "impossible"}
        result = replace(
            result,
            guarantees=result.guarantees | unproved,
            gap=None,
            distance=None,
            reason=None,
            evidence={},
            alpha=None,
        )
    doubt = {"fuller_not_ruled_out": True} if result.left_over else {}
    return replace(result, optimal=result.optimal and not doubt, evidence=result.evidence | doubt)


def _has_last_resorts(instance: Instance, problem: Space) -> bool:
    """With one place each, Nash welfare already gives as many as can be a place that they chose."""
    if said(instance).scale != "ranks" or not (problem.goods and problem.equal) or problem.tiered:
        return False
    return relaxed.applies(problem) and not flows.one_each(problem) and bool((problem.values[problem.open] == 0).any())


class Miss(NamedTuple):
    """A soft goal that was not granted."""

    trial: Goal
    decision: Decision
    seconds: float


class Recommendation:
    def __init__(self, instance: Instance, problem: Space, clock: Clock, only_envy: bool = False) -> None:
        self.instance, self.problem, self.only_envy = instance, problem, only_envy
        self.whole_clock = clock
        self.clock = clock.within(max(clock.left * 0.95 - 0.2, clock.left / 2))  # solvers stop late
        self.goal = Goal(problem, (), Shares(problem))
        self.aim = "choices" if _has_last_resorts(instance, problem) else default_welfare(problem)
        self.objective = objective_named(self.aim, problem)
        self.soft_goals = SoftGoals(problem, self.objective)
        self.best, self.method = Found(problem.frozen), "any completion"
        self.guarantees: dict[Notion, str] = {}
        self.fields: dict[str, Any] = {}
        self.nearness: Condition | None = None  # how close it comes to a first soft goal that is out of reach
        self.all_proved = True
        self._optimum: Optimum | None = None

    def run(self, required: Goal | None = None, start: Found | None = None) -> Outcome:
        """The `required` conditions are kept whatever else is pursued, and `start` meets them."""
        self.goal = required or self.goal
        self.guarantees = {condition.notion: "holds" for condition in self.goal.conditions if condition.whole}
        self._open(start)
        first, limited = self._pursue_little_envy()
        # A maximin share supposes that she could be handed any lot, and would undo an order of priority.
        if not (self.only_envy or self.problem.tiered or self.problem.personal_limits):
            self._pursue(MMS, tuning.Recommend.SHARES_GOAL)
        if not self.only_envy:
            self._pursue_efficiency()
        for notion in (FEF, EF1, EF) if limited else (EF,):
            self._pursue(notion, tuning.Recommend.MINOR_GOAL, minor=True)
        optimum = self._optimise(self.clock)
        self.best = evened(self.goal, self.best, self.objective.key, self.whole_clock)
        self.best = evened_by_appraisal(self.goal, self.best, self.whole_clock)
        self.best = responders_first(self.goal, self.best, self.whole_clock)
        self.best = rotated(self.instance, self.goal, self.best, self.whole_clock)
        self._recheck(first)
        return self._result(optimum)

    def _open(self, start: Found | None) -> None:
        problem = self.problem
        clock = self.clock.part(tuning.Recommend.LEAN_OPENING if problem.stays_rough else tuning.Recommend.OPENING)
        with suppress(OutOfTime):
            # This flow is near the best. The dearer ones that prove so can wait until envy has been dealt with.
            if start is None and problem.stays_rough and (levelled := load_levelling(problem, clock)) is not None:
                self.best, self.method = Found(levelled), "balanced flow"
                return
        first = Optimum(self.goal, self.objective, clock, Depth.QUICK).search(start, self.method)
        self.best = first.best or Found(fill(problem, progress(problem).held or problem.frozen))
        self.method = first.method

    def _optimise(self, clock: Clock) -> Optimum:
        """Within the soft goals granted so far, and only once for those."""
        if self._optimum is None or self._optimum.goal is not self.goal:
            self._optimum = Optimum(self.goal, self.objective, clock, Depth.ENOUGH).search(self.best, self.method)
            self.best, self.method = self._optimum.best or self.best, self._optimum.method
        return self._optimum

    def _pursue_little_envy(self) -> tuple[Notion, bool]:
        """Returns the notion that comes first, and whether envy is of what one could hold."""
        problem = self.problem
        unequal = problem.personal_limits or problem.loads.min() < problem.loads.max()
        limited = problem.goods and bool(problem.packing or unequal)
        if problem.rule(EqualBy).appraisals:
            self._pursue(APPRAISED_EF1, tuning.Recommend.FIRST_GOAL)
        if problem.divisible and not leaves_money_aside(problem):
            self._pursue(EFM, tuning.Recommend.FIRST_GOAL)
        first, large = FEF1 if limited else EF1, problem.has_small_bundles and problem.n > thresholds.BOARD_AGENTS
        miss = self._pursue(first, tuning.Recommend.CROWD_GOAL if large else tuning.Recommend.FIRST_GOAL)
        if miss and not limited and problem.goods and len(problem.forbidden):
            limited = not self._pursue(FEF1, tuning.Recommend.FIRST_GOAL)
        if miss and self.guarantees.get(FEF1) != "holds" and problem.has_table:
            self._come_close(first, miss)
        return first, limited

    def _pursue_efficiency(self) -> None:
        """Prices soon find an efficient completion, but with chores often one that is far from the best. The best is
        efficient too, unless fairness forbids it; so then it is sought first, and traded up until that is proved."""
        miss = self._pursue(PO_REST, tuning.Recommend.EFFICIENCY_GOAL)
        if miss and miss.trial in self.soft_goals.declined and not self.soft_goals.too_tangled:
            self._optimise(self.clock.part(tuning.Recommend.EFFICIENCY_GOAL))
            clock = self.clock.part(tuning.Recommend.EFFICIENCY_GOAL)
            if traded := self.soft_goals.traded_up(miss.trial, self.best, clock.rationed(tuning.SoftGoals.PROOF)):
                self.goal, self.best, self.guarantees[PO_REST] = miss.trial, traded, "holds"

    def _pursue(self, notion: Notion, part: float, minor: bool = False) -> Miss | None:
        """Keep the notion if it can be had."""
        if notion in self.guarantees:
            return None
        if any(notion in more and self.guarantees.get(key) == "impossible" for key, more in _STRONGER.items()):
            self.guarantees[notion] = "impossible"
            return None
        trial, started = self.goal.asking((*self.goal.conditions, Condition(notion))), time.monotonic()
        in_hand = Decision(self.best, self.method)
        decision = self.soft_goals.decide(trial, in_hand, self.clock.part(part), minor)
        if isinstance(decision.answer, Refuted) and self.nearness is not None:
            trial = trial.asking(tuple(each for each in trial.conditions if each != self.nearness))
            decision = self.soft_goals.decide(trial, in_hand, self.clock.part(part), minor)
        if not isinstance(decision.answer, Found):
            self.guarantees[notion] = "impossible" if isinstance(decision.answer, Refuted) else "undecided"
            return Miss(trial, decision, time.monotonic() - started)
        self.goal, self.best, self.method = trial, decision.answer, decision.method
        self.guarantees[notion] = "holds"
        if self.nearness is not None and self.nearness not in trial.conditions:
            self._approach(self.nearness.notion, self.best.held)
        return None

    def _come_close(self, notion: Notion, miss: Miss) -> None:
        why = failure(
            self.instance, miss.trial, miss.decision, self.clock.part(tuning.Recommend.EXPLAINING), miss.seconds
        )
        self.fields = {"reason": why.reason, "evidence": why.evidence}
        near_miss = None if self.goal.conditions or self.problem.pins else miss.trial.learned.attempt
        self._approach(notion, self.best.held if near_miss is None else near_miss)

    def _approach(self, notion: Notion, start: Pairs) -> None:
        """As close to the notion as the guarantees that are kept allow."""
        kept, clock = self.goal.conditions, self.clock.part(tuning.Recommend.APPROACHING)
        nearest = Nearest(self.problem, self.goal.shares, notion, clock, kept)
        try:
            nearest.search(start, roughly=not is_small(self.problem), briefly=self.soft_goals.too_tangled)
        except OutOfTime:
            self.nearness, self.all_proved = None, False
            self.fields.pop("alpha", None)
            self.fields["evidence"].pop("comes_closest", None)
            return
        self.nearness = nearest.condition(nearest.score)
        self.goal = self.goal.asking((*kept, self.nearness))
        if nearest.held is not self.best.held:
            self.best, self.method = Found(nearest.held), nearest.method
        self.all_proved &= nearest.proved
        if nearest.score == nearest.perfect:
            self.guarantees[notion], self.fields, self.nearness = "holds", {}, None
        else:
            self.fields["alpha"] = nearest.score if self.problem.goods else None
            self.fields["evidence"] |= {"comes_closest": nearest.proved and not kept}

    def _recheck(self, first: Notion) -> None:
        """The allocation in hand beats any claim that there is none."""
        for notion in [notion for notion, outcome in self.guarantees.items() if outcome != "holds"]:
            with suppress(OutOfTime):
                self.whole_clock.check()
                if self.goal.asking((Condition(notion),)).accepts(self.best, self.whole_clock, 0):
                    self.guarantees[notion], self.all_proved = "holds", False
                    self.fields = {} if notion is first else self.fields

    def _result(self, optimum: Optimum) -> Outcome:
        guarantees = {notion.name: outcome for notion, outcome in self.guarantees.items()}
        return success(
            self.instance,
            self.goal,
            self.best,
            optimum.method,
            requirement="+".join(name for name, outcome in guarantees.items() if outcome == "holds"),
            guarantees=guarantees,
            objective=self.aim,
            optimal=optimum.proved and self.all_proved and "undecided" not in guarantees.values(),
            gap=optimum.gap,
            distance=optimum.distance,
            **self.fields,
        )
