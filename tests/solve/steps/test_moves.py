"""Local search under side limits, and what it keeps of the objective."""

import numpy as np
from brute import Brute
from hypothesis import given
from strategies import TIMETABLE, documents, randoms

from fairfill import Instance
from fairfill.base import Clock
from fairfill.model import Pairs
from fairfill.model.allocations import read_allocation
from fairfill.model.limit import within
from fairfill.notions import parse_requirement
from fairfill.notions.target import Target
from fairfill.solve.methods import Found, Goal
from fairfill.solve.objectives.choice import welfare_named
from fairfill.solve.objectives.mending import mended
from fairfill.solve.objectives.optimum import Depth, Optimum
from fairfill.solve.shares.known import Shares
from fairfill.solve.steps import Board, floor
from fairfill.space import space_of


@given(documents(more=("limits", "limits", "loads", *TIMETABLE)), randoms)
def test_a_move_is_offered_exactly_when_it_keeps_the_side_limits(document, rng):
    brute, problem = Brute(document), space_of(Instance(**document))
    if problem.divisible or not problem.side_limits or not problem.open.any():
        return
    start = read_allocation(problem, brute.write(rng.choice(brute.completions)), "allocation")
    board = Board(Target(problem), problem.open, start)
    for turn in range(3 if board.nothing else 0):
        offered = board.sample(np.random.default_rng(turn), 20)
        side_sums, board.side_sums = board.side_sums, None
        unchecked, board.side_sums = board.sample(np.random.default_rng(turn), 20), side_sums
        legal = [move for move in zip(*unchecked, strict=True) if within(problem.side_limits, after(board, *move))]
        assert list(zip(*offered, strict=True)) == legal
        if legal:
            board.play(offered, 0)


def after(board, giver, taker, given, returned):
    held, out, back = board.held.copy(), board.item[given], board.item[returned]
    held[giver, out], held[taker, back] = False, False
    held[taker, out], held[giver, back] = True, True
    return Pairs.from_matrix(held[:-1, :-1])


def test_ending_envy_in_a_crowd_with_mixed_signs_costs_the_worst_off_nothing():
    rng = np.random.default_rng(0)
    values = np.rint(rng.lognormal(0, 0.6, 20) * rng.lognormal(0, 0.5, (120, 20)) * 100).astype(int)
    crowd = Instance(valuations=values * np.where(np.arange(20) < 5, -1, 1), agent_capacities=3, item_capacities=18)
    problem = space_of(crowd)
    goal, leximin = Goal(problem, parse_requirement("ef1"), Shares(problem)), welfare_named("leximin", problem)
    start = floor.lifted(problem, Clock()).held
    assert not goal.accepts(Found(start), Clock())
    fair = mended(goal, leximin, start, 1000, Clock())
    assert goal.accepts(Found(fair), Clock())
    assert leximin.measure(fair) >= leximin.measure(start)


def test_ticks_with_unequal_shares_and_too_few_places_are_proved_best_without_a_search():
    ticks = np.random.default_rng(0).random((17, 8)) < 0.3
    club = Instance(approvals=ticks, weights=np.arange(17) % 3 + 1, agent_capacities=1, item_capacities=1)
    goal = Goal(problem := space_of(club), (), Shares(problem))
    assert Optimum(goal, welfare_named("nash", problem), Clock(), Depth.QUICK).search().proved
