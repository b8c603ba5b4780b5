"""Why somebody did not get an item, in a sentence or two that are fit to send."""

from __future__ import annotations

import numpy as np

from fairfill.base import count, listing
from fairfill.model import Pairs, Problem, problem_of
from fairfill.model.amounts import holdings as held_names
from fairfill.model.instance import said
from fairfill.model.outcome import Outcome, division_of
from fairfill.present import summary
from fairfill.present.tasks import task_of
from fairfill.present.tasks.places import choice_in_words, is_ticked, ranks_of

_NAMED = 3  # people who would lose
_MEASURES = {
    "nash": "a worse balance for everybody together",
    "leximin": "worse for whoever is worst off",
    "total": "less in all",
    "choices": "worse for everybody together, with chosen places counted first",
}


class Wording:
    """If it is `discreet`, it names nobody but the person who asked, and no limit."""

    def __init__(self, answer: Outcome, agent: int, column: int, discreet: bool) -> None:
        self.answer, self.agent, self.column, self.discreet = answer, agent, column, discreet
        self.problem = problem = problem_of(answer.instance)
        self.held = division_of(answer)[0] or problem.frozen
        self.who, whole = problem.legend.agent(agent), column < problem.m
        self.item = problem.legend.item(column) if whole else str(problem.legend.divisible[column - problem.m])
        self.seats = task_of(answer) == "places"

    def reason(self, cause: str, requirement: str, objective: str, alternative: Outcome | None) -> str:
        if cause == "rule":
            return self._rule()
        if cause == "fairness":
            return f"If {self.who} had {self.item}, no division would remain in which {summary.in_words(requirement)}."
        other = None if alternative is None else division_of(alternative)[0]
        if other is None:
            return f"Time ran out before a way was found, or ruled out, to give {self.item} to {self.who}."
        losses, taken, given = self._losses(other), self._taken(), f"gives it to {self.who}"
        if cause in ("lot", "none") and self.answer.objective == "changes":
            afresh = f"Starting afresh, a division that is no worse {given}{', though ' * bool(losses)}{losses}."
            return f"{taken} {afresh} But the earlier plan was changed as little as it could be."
        if cause == "lot":
            decided = "the lot decided" if self.answer.seed else "either would do"
            other_way = f"An equally good division {given}{', and then ' * bool(losses)}{losses}."
            return f"{taken} {other_way} It was a tie, and {decided}."
        if cause == "none":
            return f"{taken} That need not be: a better division {given}{', though ' * bool(losses)}{losses}."
        if cause == "cost":
            way = f"To seat {self.who} there" if self.seats else f"To give it to {self.who}"
            measure = _MEASURES[objective] + ", taking people in their order of priority" * self.problem.tiered
            return f"{taken} {way}, {losses or 'others must change places'}. That is {measure}."
        return f"{taken} In the best division found that {given}, {losses or 'nobody loses'}. There may be a better."

    def _taken(self) -> str:
        problem, g = self.problem, self.column
        if g >= problem.m or self.held.counts[g] < problem.copies[g]:
            return f"{self.who} does not get {self.item}."
        if self.seats:
            return f"{self.item} is full."
        holders = self.held.agents[self.held.items == g]
        others = "somebody else" if len(holders) == 1 else "others"
        return f"{self.item} goes to {others if self.discreet else problem.legend.some_agents(holders)}."

    def _rule(self) -> str:
        problem, i, g = self.problem, self.agent, self.column
        if g < problem.m and problem.forbidden.holds(np.array([i]), np.array([g]))[0]:
            return f"{self.item} is not open to {self.who}."
        if g < problem.m and problem.frozen.counts[g] >= problem.copies[g]:
            holders = problem.frozen.agents[problem.frozen.items == g]
            whom = "somebody else" if self.discreet else problem.legend.some_agents(holders)
            return (
                f"{self.item} was already assigned to {whom}." if len(holders) else f"There is no {self.item} to give."
            )
        if g < problem.m and not self.discreet and (broken := _broken(problem, i, g)):
            return f"With what is already assigned, it would break a rule: {broken}"
        return f"If {self.who} had {self.item}, the rules could not all be met, or less could be handed out."

    def _losses(self, other: Pairs) -> str:
        own = self.problem.preferences.own
        change = (own(other) - own(self.held)).tolist()
        losers = sorted((i for i in range(self.problem.n) if change[i] < 0), key=change.__getitem__)
        hers, losers = [self._loss(self.agent, other)] * (self.agent in losers), [i for i in losers if i != self.agent]
        if self.discreet:
            many = "somebody else" if len(losers) == 1 else count(len(losers), "other")
            return listing([f"{many} would be worse off"] * bool(losers) + hers)
        more = [f"{count(len(losers) - _NAMED, 'other')} would lose too"] * (len(losers) > _NAMED)
        return "; ".join([self._loss(i, other) for i in losers[:_NAMED]] + hers + more)

    def _loss(self, i: int, other: Pairs) -> str:
        problem, instance, name = self.problem, self.answer.instance, self.problem.legend.agent(i)
        lost, gained = (
            pairs.where(pairs.agents == i) for pairs in (self.held.without(other), other.without(self.held))
        )
        if (
            (self.seats or said(instance).scale == "ranks")
            and len(lost) == 1 >= len(gained)
            and not is_ticked(instance)
        ):
            before, *after = (
                f"{problem.legend.item(int(pair.items[0]))} "
                f"({choice_in_words(int(ranks_of(instance, pair)[0]), False)})"
                for pair in (lost, gained)
                if len(pair)
            )
            return f"{name} would go from {before} to {after[0] if after else 'nothing'}"
        sides = ("give up", self.held.without(other)), ("get" if problem.goods else "take on", other.without(self.held))
        acts = [f"{verb} {listing(names)}" for verb, side in sides if (names := held_names(problem, side, i))]
        worse = problem.preferences.own(self.held)[i] - problem.preferences.own(other)[i]
        by = (
            ""
            if problem.legend.ordinal or said(instance).scale != "numbers"
            else f", and be {problem.legend.figure(worse)} worse off"
        )
        return f"{name} would {' and '.join(acts) or 'get less'}{by}"


def _broken(problem: Problem, agent: int, item: int) -> str | None:
    pinned = problem.frozen.plus(np.array([agent]), np.array([item]))
    return next((text for rule in problem.rules for text in rule.violations(pinned, problem.legend)), None)
