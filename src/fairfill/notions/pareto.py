"""Pareto optimality, against all allocations or against the completions."""

import functools

from fairfill.base.engines import Sum
from fairfill.model import Pairs
from fairfill.model.rules import Copies
from fairfill.notions.case import Case
from fairfill.notions.notion import Breach, Condition, Notion
from fairfill.space import Space
from fairfill.space.assignment import Assignment


def among_themselves(problem: Space, held: Pairs) -> Space:
    """The problem of dividing just the copies in `held`, by which a partial allocation is judged."""
    frozen = problem.frozen.where(problem.frozen.among(held))
    rules = [*(rule.without_minimums(problem.legend) for rule in problem.rules), Copies(held.counts, problem.legend)]
    if problem.divisible and held.parts is not None:
        rules.append(problem.divisible.changed(counts=held.parts.sum(axis=0)))
    return functools.reduce(Space.with_rule, rules, problem.freezing(frozen))


class Pareto(Notion):
    name, label, meaning = "po", "PO", "no reshuffle, even of assigned items, helps someone and hurts nobody"
    moves_frozen = True
    anonymous = True

    def breach(self, condition: Condition, case: Case, held: Pairs) -> Breach | None:
        """A partial allocation is judged as the paper does: among the items given out."""
        rivals = case.problem.unfrozen if self.moves_frozen else case.problem
        if not case.problem.is_full(held):
            rivals = among_themselves(rivals, held)
        better = case.searches.dominator(rivals, held, case.clock, case.grounds)
        return None if better is None else Breach(better=better)

    def encode(self, condition: Condition, case: Case, program: Assignment) -> None:
        """For rankings: each good has a turn, later than that of every good that its holder ranks higher.

        Other preferences have no short encoding, so the search learns from each trade that beats a candidate.
        """
        problem, rankings = case.problem, case.problem.rankings
        if not rankings or not problem.anything_goes or not program.first_time(self):
            return
        goods = list(range(problem.m)) if self.moves_frozen else problem.free.tolist()
        turn = {item: program.integer(0, len(goods) - 1) for item in goods}
        for i in range(problem.n):
            ranking = [item for item in rankings.order[i].tolist() if item in turn]
            while ranking and problem.frozen.owner[ranking[-1]] != i and not program.allowed[i, ranking[-1]]:
                ranking.pop()
            latest = Sum(constant=-1)
            for item in ranking:
                if problem.frozen.owner[item] == i:
                    program.require(turn[item] - latest - 1)
                    latest = turn[item]
                    continue
                if program.allowed[i, item]:
                    program.require(turn[item] - latest - 1, [int(program.takes[i, item])])
                following = program.integer(0, len(goods) - 1)
                program.require(following - latest)
                program.require(following - turn[item])
                latest = following


class ParetoOfTheRest(Pareto):
    name, label, meaning = "po-rest", "PO-rest", "no reshuffle of the remaining items helps someone and hurts nobody"
    moves_frozen = False


PO, PO_REST = PARETO = Pareto(), ParetoOfTheRest()
