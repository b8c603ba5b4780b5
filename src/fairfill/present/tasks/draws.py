"""Where the lot decided: two people could swap, and nothing but who is the lucky one would change."""

from __future__ import annotations

import numpy as np

from fairfill.base import quote, thresholds
from fairfill.model import Pairs, Problem, problem_of
from fairfill.model.instance import numbers_of
from fairfill.model.outcome import Outcome
from fairfill.model.tally import Tally

_SPELLED_OUT = 4  # draws; the rest are counted
_TRIED = 5000  # swaps that are checked against the limits


def draws(result: Outcome, held: Pairs) -> list[str]:
    problem = problem_of(result.instance)
    if result.seed is None or result.changes is not None or result.payments is not None or not problem.has_table:
        return []
    if problem.n * max(problem.n, len(held)) > thresholds.BLOCK_CELLS or numbers_of(result.instance).periods:
        return [f"Any ties went by lot, with the seed {quote(result.seed)}."]
    legend, contests = problem.legend, _contests(problem, held)
    sentences = [
        f"{legend.some_items(items)} went by lot to {legend.some_agents(sorted(won))}, "
        f"and not to {legend.some_agents(sorted(lost))}."
        for items, (won, lost) in list(contests.items())[:_SPELLED_OUT]
    ]
    more = f"So did {len(contests) - _SPELLED_OUT:,} more. " * (len(contests) > _SPELLED_OUT)
    return [*sentences, f"{more}The seed of the draw was {quote(result.seed)}."] if contests else []


def _contests(problem: Problem, held: Pairs) -> dict[tuple[int, ...], tuple[set[int], set[int]]]:
    """Under what was at stake: who won it, and who would have had it with another draw."""
    moving = held.without(problem.frozen).with_parts(None)
    worth = problem.preferences.views(moving).worth
    own, rest = worth.diagonal(), problem.preferences.own(held) - worth.diagonal()
    alike = np.all([each[:, None] == each for each in (problem.weights, problem.tiers, rest)], axis=0)
    tied = np.argwhere(alike & (worth > own[:, None]) & (worth == own) & (own[:, None] == worth.T))
    tally, contests = Tally(problem.limits, held), dict[tuple[int, ...], tuple[set[int], set[int]]]()
    for loser, winner in tied[:_TRIED].tolist():
        hers, his = set(moving.bundle(winner).tolist()), set(moving.bundle(loser).tolist())
        gained = [(loser, g) for g in hers - his] + [(winner, g) for g in his - hers]
        lost = [(winner, g) for g in hers - his] + [(loser, g) for g in his - hers]
        if all(problem.open[pair] for pair in gained) and tally.allows(gained, lost):
            prizes = [g for g in hers - his if problem.values[loser, g] > 0]
            won, missed = contests.setdefault(tuple(sorted(prizes or his - hers)), (set(), set()))
            won.add(winner if prizes else loser)
            missed.add(loser if prizes else winner)
    return contests
