"""How hard `recommend` tries for a guarantee that nobody asked for by name."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

from fairfill.base import CUT_SHORT, Clock, OutOfTime, thresholds
from fairfill.model import Pairs
from fairfill.notions import EF, MMS, PO_REST, Envy
from fairfill.solve import tuning
from fairfill.solve.methods import portfolio
from fairfill.solve.methods.answers import Found
from fairfill.solve.methods.construct.balanced_flow import without_envy
from fairfill.solve.methods.goal import Goal
from fairfill.solve.methods.portfolio import Decision, decide
from fairfill.solve.objectives.chosen_first import ChosenFirst
from fairfill.solve.objectives.mending import fits_a_board, mended, suits_swaps
from fairfill.solve.objectives.objective import Objective
from fairfill.solve.objectives.optimum import is_small
from fairfill.space import Space


class SoftGoals:
    def __init__(self, problem: Space, objective: Objective) -> None:
        self.problem, self.objective = problem, objective
        self.declined: list[Goal] = []  # those that could be met, but only by a clearly worse division

    @property
    def too_tangled(self) -> bool:
        """Whether items get in each other's way, and are too many for a search to prove much."""
        problem = self.problem
        if not problem.items_compete or problem.divisible:
            return False
        return not problem.has_table or bool(problem.open.sum() > thresholds.CROWDED_SEARCH_PAIRS)

    def decide(self, trial: Goal, in_hand: Decision, clock: Clock, minor: bool) -> Decision:
        """The soft goal is the last condition of the `trial`."""
        assert isinstance(in_hand.answer, Found)
        best, notion, briefly = in_hand.answer.held, trial.conditions[-1].notion, minor and not is_small(self.problem)
        with suppress(OutOfTime):
            for found, method in self._at_hand(trial, in_hand, briefly, clock):
                clock.check()
                if trial.accepts(found, clock, tuning.SoftGoals.LOOK) and not self._too_dear(trial, best, found):
                    return Decision(found, method)
        trial.learned.attempt = best
        decision = self._briefly(trial, clock) if briefly else self._search(trial, notion is MMS, clock)
        if isinstance(decision.answer, Found) and self._too_dear(trial, best, decision.answer):
            self.declined.append(trial)
            return Decision(None, decision.method)
        return decision

    def _at_hand(self, trial: Goal, in_hand: Decision, briefly: bool, clock: Clock) -> Iterator[tuple[Found, str]]:
        """The completion in hand, or one near it, or one of the objective's own, often meets the next soft goal too."""
        best = in_hand.answer
        assert isinstance(best, Found)
        yield best, in_hand.method
        notion = trial.conditions[-1].notion
        if notion is PO_REST and self._is_uphill:
            traded = self.traded_up(trial, best, clock.limited(tuning.SoftGoals.LOOK))
            yield from [(traded, in_hand.method)] if traded else []
        proposals = sorted(self.objective.proposed or (), key=lambda x: self.objective.key(x.found.held), reverse=True)
        if self.too_tangled and isinstance(notion, Envy) and not briefly and not trial.efficient:
            tries = self._mended(trial, best.held, clock)
            yield from ((Found(held), in_hand.method) for held in tries if held is not None)
        yield from ((proposal.found, proposal.method) for proposal in proposals[: 1 if briefly else None])

    def _mended(self, trial: Goal, held: Pairs, clock: Clock) -> Iterator[Pairs | None]:
        """Swaps are the quicker and know what each could hold, but moves on a board lose less of the objective."""
        problem, objective = self.problem, self.objective
        swapped = without_envy(trial, held, clock) if suits_swaps(problem) else None
        if not fits_a_board(problem):
            trial.learned.attempt = held
            answer = decide(trial, clock, portfolio.MENDING).answer if swapped is None else Found(swapped)
            yield answer.held if isinstance(answer, Found) else None
            return
        if swapped is not None and not self._costs_much(held, swapped):
            yield swapped
        moved = mended(trial, objective, held, tuning.SoftGoals.REPAIRS, clock)
        yield from sorted((each for each in (moved, swapped) if each is not None), key=objective.key, reverse=True)

    def _costs_much(self, best: Pairs, other: Pairs, bearable: float = tuning.Optimum.NEAR_ENOUGH) -> bool:
        now, then = self.objective.gap(best), self.objective.gap(other)
        return now is not None and (then is None or then > max(now * tuning.SoftGoals.DEARER, bearable))

    @property
    def _is_uphill(self) -> bool:
        """With many chores, a search seldom wins back what a soft goal has cost the worst off."""
        return not self.too_tangled and not self.problem.goods and not is_small(self.problem)

    def traded_up(self, trial: Goal, best: Found, clock: Clock) -> Found | None:
        """After trades that hurt nobody, if they end in a completion that the `trial` accepts."""
        with suppress(*CUT_SHORT):
            for _ in range(tuning.SoftGoals.TRADES):
                if (breach := trial.objection(best, clock)) is None:
                    return best
                if breach.better is None:
                    break
                best = Found(breach.better)
        return None

    def _briefly(self, trial: Goal, clock: Clock) -> Decision:
        modest = self.problem.n * len(self.problem.free) <= thresholds.MINOR_GOAL_PAIRS and not self.too_tangled
        return decide(trial, clock.rationed(tuning.SoftGoals.MINOR), portfolio.DIRECT if modest else portfolio.GLANCE)

    def _search(self, trial: Goal, for_shares: bool, clock: Clock) -> Decision:
        problem = self.problem
        if self.too_tangled and len(trial.conditions) > 1:
            return decide(
                trial, clock.rationed(tuning.SoftGoals.MINOR), portfolio.PRICED if trial.efficient else portfolio.GLANCE
            )
        if self.too_tangled and not problem.goods and problem.n > thresholds.BOARD_AGENTS:
            return decide(trial, clock, portfolio.QUICK)
        if self.too_tangled:
            return decide(trial, clock.rationed(tuning.SoftGoals.UNPROMISING))
        if problem.divisible and (for_shares or (trial.efficient and not is_small(problem))):
            return decide(trial, clock.rationed(tuning.SoftGoals.MINOR if for_shares else tuning.SoftGoals.UNPROMISING))
        return decide(trial, clock)

    def _too_dear(self, trial: Goal, best: Pairs, other: Found) -> bool:
        """A later soft goal is not worth a clearly worse division where no search would make up for it."""
        notion = trial.conditions[-1].notion
        if isinstance(self.objective, ChosenFirst) and len(trial.conditions) > 1:
            return self.objective.count(other.held) < self.objective.count(best)
        risky = self.too_tangled or (self._is_uphill and notion is not MMS)
        if not risky or other.held is best or (len(trial.conditions) == 1 and isinstance(notion, Envy)):
            return False
        if self.problem.tiered or (self.objective.gap(best) is None and not self.problem.has_table):
            return bool(self.objective.key(other.held) < self.objective.key(best))
        bearable = tuning.SoftGoals.PRICE_OF_NO_ENVY if self._is_uphill and notion is EF else tuning.Optimum.NEAR_ENOUGH
        return self._costs_much(best, other.held, bearable)
