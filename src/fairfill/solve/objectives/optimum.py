"""Improve an accepted completion until it is proved best, is near enough, or time runs out."""

from collections.abc import Iterator
from contextlib import suppress
from enum import Enum, auto
from typing import Any, Self

import numpy as np

from fairfill.base import Clock, GaveUp, Number, OutOfTime, exact, thresholds
from fairfill.model import Pairs
from fairfill.model.rules import Divisible
from fairfill.solve import tuning
from fairfill.solve.methods import Found, Goal
from fairfill.solve.methods.construct.balanced_flow import without_envy
from fairfill.solve.methods.exact import exhaustive
from fairfill.solve.methods.exact.integer_program import Search
from fairfill.solve.objectives.choice import default_welfare, welfare_named
from fairfill.solve.objectives.even_loads import unevenness
from fairfill.solve.objectives.mending import climbed, fits_a_board, reaching, suits_swaps
from fairfill.solve.objectives.objective import NothingBetter, Objective, Proposal
from fairfill.solve.objectives.welfare import Welfare
from fairfill.solve.steps import Listing, enumeration, flows, relaxed
from fairfill.space import Space
from fairfill.space.mixed_integer import in_whole_items

_MIXED = "mixed integer program"


class Depth(Enum):
    QUICK = auto()  # heuristics only
    ENOUGH = auto()  # until the gap is `NEAR_ENOUGH`, or exactly if the problem is small
    EXACT = auto()


def is_small(problem: Space) -> bool:
    return problem.n * (len(problem.free) + len(problem.rule(Divisible).counts)) <= thresholds.SMALL_PAIRS


class Optimum:
    """After `search`, `best` is the best accepted completion, and `proved` says that there is no better one (or, if
    `best` is None, none at all)."""

    def __init__(self, goal: Goal, objective: Objective, clock: Clock, depth: Depth = Depth.EXACT) -> None:
        self.goal, self.objective, self.clock, self.depth = goal, objective, clock, depth
        self.best: Found | None = None
        self.method, self.proved = "none", False
        self._key: Any = None

    def search(self, start: Found | None = None, method: str = "none") -> Self:
        """`start` is an accepted completion, and `method` what found it. Each step is dearer than the last."""
        self.method, self.objective.patient = method, self.depth is Depth.EXACT
        if start is not None:
            self._offer(start, method)
        with suppress(OutOfTime, GaveUp):
            self.proved = self._by_listing() or self._by_heuristics()
            if not self.proved and self.objective.rounds_badly:
                self._by_mixed_integers(tuning.Optimum.NEAR_ENOUGH)
            if not self.proved and self.depth is not Depth.QUICK and self.goal.problem.has_table:
                self.proved = self._by_shortcut() or self._by_narrowing() or self._by_raising() or self._by_programs()
        return self

    @property
    def gap(self) -> float | None:
        if self.proved or self.best is None:
            return 0 if self.proved else None
        return self.objective.gap(self.best.held)

    @property
    def distance(self) -> Number | None:
        """In the user's units."""
        scaled = None if self.proved or self.best is None else self.objective.distance(self.best.held)
        return None if scaled is None else self.goal.problem.legend.amount(scaled)

    @property
    def _must_be_exact(self) -> bool:
        problem = self.goal.problem
        return self.depth is Depth.EXACT or (self.depth is Depth.ENOUGH and is_small(problem) and not problem.divisible)

    def _may_stop_at(self, gap: float) -> bool:
        return not self._must_be_exact and (now := self.gap) is not None and now <= gap

    def _stage(self, name: str) -> None:
        self.clock.stage(name if (gap := self.gap) is None else f"{name}, within {gap:.2%} of the best")

    def _beats(self, key: Any) -> bool:
        return key is not None and (self._key is None or self._key < key)

    def _offer(self, found: Found, method: str) -> None:
        """The more even one wins a tie."""
        key, problem = self.objective.key(found.held), self.goal.problem
        tied = (
            self.best is not None
            and key == self._key
            and unevenness(problem, found.held) < unevenness(problem, self.best.held)
        )
        if tied or self._beats(key):
            self.best, self._key, self.method = found, key, method

    def _by_listing(self) -> bool:
        goal = self.goal
        self._stage("enumeration")
        everything = enumeration.everything(goal.problem)
        if everything is None or (
            goal.anchor is not None and (goal.anchor.packing or goal.anchor.quota != goal.problem.quota)
        ):
            return False
        candidates = exhaustive.plausible(goal, everything, self.clock)
        candidates = _evenest_first(goal.problem, candidates)
        if found := exhaustive.first_accepted(
            goal, candidates, self.objective.ranking(candidates, self.clock), self.clock
        ):
            self._offer(found, "enumeration")
        self.method = "enumeration"
        return True

    def _by_heuristics(self) -> bool:
        objective, starts = self.objective, list[Pairs]()
        for found, unbeatable, method in self._proposals():
            key = objective.key(found.held)
            if (self._beats(key) or self.best is None) and self.goal.accepts(found, self.clock, self._judging):
                self._offer(found, method)
            if unbeatable and self.best is not None and not self._beats(key):
                return True
            starts.insert(0, found.held)
        self._by_local_search(starts)
        return False

    def _by_local_search(self, starts: list[Pairs]) -> None:
        problem, key = self.goal.problem, self.objective.key
        modest = problem.n * problem.m <= thresholds.MODEST_PAIRS
        mended = not problem.goods and self.best is not None and self.best.held not in starts
        if self.method == "rounding" and not modest and not mended:  # dealing again has done more than moves would
            return
        if problem.n > thresholds.BOARD_AGENTS:  # a search from each would take long, and end in the same place
            usable = [held for held in starts if key(held) is not None]
            starts = sorted(usable, key=key)[-1:] if problem.has_small_bundles else []
        cheap = modest and not problem.side_limits
        for held in [*starts[: tuning.Optimum.POLISHED - 1], *([] if self.best is None else [self.best.held])]:
            if not self._may_stop_at(tuning.Optimum.NEGLIGIBLE if cheap else tuning.Optimum.NEAR_ENOUGH / 2):
                self._polish(held)

    @property
    def _judging(self) -> float:
        """The effort that a heuristic's candidate is worth."""
        return 0.5 if self.depth is Depth.EXACT or is_small(self.goal.problem) else 0.05

    def _proposals(self) -> Iterator[Proposal]:
        if self.objective.proposed is None:
            self._stage("first allocation")
            made = []
            with suppress(GaveUp):
                for proposal in self.objective.proposals(self.clock):
                    made.append(proposal)
                    yield proposal
            self.objective.proposed = made
        else:
            yield from self.objective.proposed

    def _polish(self, start: Pairs) -> None:
        goal, problem = self.goal, self.goal.problem
        self._stage("local search")
        held: Pairs | None = start if problem.divisible else None
        few, rejected = problem.n <= thresholds.BOARD_AGENTS, self._beats(self.objective.key(start))
        if fits_a_board(problem) and (few or (rejected and not suits_swaps(problem))):  # a crowd is only mended
            held = climbed(goal, self.objective, start, self.clock)
        elif suits_swaps(problem) and rejected:
            held = without_envy(goal, start, self.clock, tuning.Optimum.SWAPS)
        if held is not None:
            self._try(Found(held), "local search", self._judging)

    def _try(self, found: Found, method: str, effort: float) -> None:
        """The judges are asked only about an improvement."""
        if self._beats(self.objective.key(found.held)) and self.goal.accepts(found, self.clock, effort):
            self._offer(found, method)

    def _by_mixed_integers(self, gap: float) -> None:
        """The floor under every answer: the plain program, with the requirement left to the repairs that follow."""
        objective, problem, now = self.objective, self.objective.problem, self.gap
        settled = now is not None and now <= (tuning.Optimum.NEGLIGIBLE if self._must_be_exact else gap)
        if objective.programmed or not relaxed.can_run(problem) or (settled and not problem.tiered):
            return
        objective.programmed, known = True, [each.found.held for each in objective.proposed or ()]
        if not (aims := objective.aims()):
            return
        start = max([*known, *([self.best.held] if self.best else [])], key=objective.key, default=None)
        clock = self.clock.part(tuning.Optimum.PROGRAM_TIME)
        clock = clock if self.depth is Depth.EXACT else clock.limited(tuning.Optimum.PROGRAM_EFFORT)
        granted = clock.left
        leads = list(in_whole_items(problem.completing_limits, problem.frozen, problem.open, aims, start, clock))
        cut_short = clock.left < granted * tuning.Optimum.USED_UP
        for lead in reversed(leads):
            if (held := flows.untangled(problem, lead)) is not None and problem.obeys(held):
                held = objective.improved(held, self.clock)
                objective.proposed = [*(objective.proposed or ()), Proposal(Found(held), False, _MIXED)]
                self._try(Found(held), _MIXED, self._judging)
                self._polish(held)
        if cut_short and self.depth is Depth.QUICK and (self.gap or 0) > tuning.Optimum.FAR:
            objective.programmed = False  # the full search has more time for it

    def _by_shortcut(self) -> bool:
        if self.best is None or self._may_stop_at(tuning.Optimum.NEGLIGIBLE):
            return False
        judging = self.clock if self.depth is Depth.EXACT or is_small(self.goal.problem) else self.clock.limited(0.1)
        with suppress(GaveUp):
            for found, proved in self.objective.shortcut(self.goal, self.best, judging):
                self._offer(found, "branch and bound")
                if proved or self._may_stop_at(tuning.Optimum.NEAR_ENOUGH):
                    return proved
        return False

    def _by_narrowing(self) -> bool:
        """Never a proof of the optimum, but often of a small gap."""
        for _ in range(tuning.Optimum.NARROWINGS):
            before = self.best
            if before is None or self.depth is Depth.EXACT or self._may_stop_at(tuning.Optimum.NEAR_ENOUGH):
                break
            self._stage("branch and bound")
            for start in self.objective.narrow(before.held, tuning.Optimum.NEAR_ENOUGH, self.clock):
                self._polish(start)
            if self.best is before:
                break
        return False

    def _by_raising(self) -> bool:
        """Ask local search for floors a part of the way to the bound, and for more each time that it gets there."""
        goal, part = self.goal, tuning.Optimum.FIRST_RISE
        while fits_a_board(goal.problem) and not is_small(goal.problem) and (before := self.best) is not None:
            near = (gap := self.gap) is not None and gap <= tuning.Optimum.NEAR_ENOUGH
            if near or (floors := self.objective.raised_floors(before.held, part)) is None:
                break
            self._stage("local search")
            if (held := reaching(goal, floors, before.held, self.clock)) is not None:
                self._try(Found(held), "local search", self._judging)
            if self.best is before:
                break
            part = min(2 * part, tuning.Optimum.LARGEST_RISE)
        return False

    def _by_programs(self) -> bool:
        problem, gap = self.goal.problem, self.gap
        near = isinstance(self.objective, Welfare) and gap is not None and gap <= tuning.Optimum.NEAR_ENOUGH
        if near and problem.open.sum() > thresholds.EXACT_PAIRS:
            return False
        if self.depth is Depth.EXACT and not is_small(problem):
            self._by_mixed_integers(0)
        if self._must_be_exact:
            unasked = near and self.depth is Depth.ENOUGH
            return self._by_program(self.clock.rationed(tuning.Optimum.FINISHING_EFFORT) if unasked else self.clock)
        if not self._may_stop_at(tuning.Optimum.NEAR_ENOUGH):
            with suppress(GaveUp):
                self._narrow_by_program()
            self._by_mixed_integers(tuning.Optimum.FAR)
        return is_small(problem) and self._by_program(self.clock.rationed(tuning.Optimum.FINISHING_EFFORT))

    def _narrow_by_program(self) -> None:
        """Ask only for completions that are much better, so that finding none bounds the gap."""
        rounded = relaxed.applies(self.goal.problem)
        if self.goal.problem.open.sum() > (thresholds.CROWDED_SEARCH_PAIRS if rounded else tuning.Optimum.PROGRAMMED):
            return
        self.objective.tolerance, brief = tuning.Optimum.NEAR_ENOUGH, rounded and self._may_stop_at(tuning.Optimum.FAR)
        try:
            self._by_program(
                self.clock.rationed(tuning.Optimum.FINISHING_EFFORT if brief else tuning.Optimum.NARROWING_EFFORT)
            )
            if self.best is not None and not self._may_stop_at(tuning.Optimum.NEAR_ENOUGH):
                self.objective.nothing_much_better(self.best.held)
        finally:
            self.objective.tolerance = 0

    def _by_program(self, clock: Clock) -> bool:
        exhausted: list[Pairs] = []
        fruitless = 0
        for stage in self.objective.stages():
            patience, claim = tuning.Optimum.HASTE if self.objective.tolerance else 1.0, None
            while not (self.objective.tolerance and self._may_stop_at(tuning.Optimum.NEAR_ENOUGH)):
                self._stage("CP-SAT")
                self.goal.learned.attempt = held = None if self.best is None else self.best.held
                search = Search(self.goal, clock)
                try:
                    tight = stage(search.program, held)
                except NothingBetter:
                    break
                for family in exhausted:
                    search.program.forbid(family)
                search.program.said_infeasible = claim
                if (found := search.run(patience)) is None:
                    break
                before = self._key
                self._offer(found, "CP-SAT")
                self.objective.visited.append(found.held)
                exhausted += self._refine(found.held, clock)
                fruitless += self._key == before
                if fruitless > tuning.Optimum.FRUITLESS and self._may_stop_at(tuning.Optimum.NEAR_ENOUGH):
                    raise GaveUp
                claim = search.program.optimum_claim if tight else None
                patience *= 1.5
        return True

    def _refine(self, held: Pairs, clock: Clock) -> list[Pairs]:
        """Millions of parts give millions of near ties, so a whole family of them is settled at once if it can be."""
        if (refined := self.objective.refined(held)) is None:
            return []
        best, family = refined
        if self._beats(self.objective.key(best)) and self.goal.accepts(found := Found(best), clock):
            self._offer(found, "CP-SAT")
        return [] if self._beats(self.objective.key(best)) else [family]


def _evenest_first(problem: Space, candidates: Listing) -> Listing:
    """So that the even ones win the ties: in value first, and then in the number of items."""
    sizes = candidates.takers.sum(axis=1) + problem.frozen.sizes
    levels = np.asarray(candidates.utilities / max(exact.largest(candidates.utilities), 1), float)
    spread = (levels**2 / exact.rough(problem.weights).clip(1e-12)).sum(axis=1).round(12)
    return candidates.where(np.lexsort(((sizes**2).sum(axis=1), spread)))


def polished(goal: Goal, found: Found, clock: Clock) -> Found:
    """A remedy fixes one thing and leaves the rest open, so quick methods pick a good completion among its equals."""
    objective = welfare_named(default_welfare(goal.problem), goal.problem)
    return Optimum(goal, objective, clock, Depth.QUICK).search(found, "").best or found
