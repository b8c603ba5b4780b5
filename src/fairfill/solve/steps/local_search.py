"""Local search: repair an unfair completion, or improve a fair one."""

import math
from collections.abc import Callable

import numpy as np

from fairfill.base import Array, Clock
from fairfill.notions.target import TOLERANCE
from fairfill.solve import tuning
from fairfill.solve.steps.moves import Board, Moves

Gain = Callable[[Board, Moves], Array]


def repair(
    board: Board,
    steps: int,
    clock: Clock,
    prices: Array | None = None,
    gain: Gain | None = None,
    seed: int = 0,
    few: int | None = None,
) -> bool:
    """Play moves that ease one complaint at a time, and say whether none is left.

    Complaints that outlast a local minimum count for more from then on (the breakout method).
    With `prices`, only moves that keep the sum of priced values are played. A move's `gain` is set
    against its damage. It gives up when complaints stop falling, unless they are `few`: by default, one an agent.
    Cost: O(n**2) a step.
    """
    rng = None
    stress, floor_stress = board.even_stress(), np.ones(board.n + 1)
    rested = np.zeros(board.nothing + 1, np.int64)
    batch = min(192, max(48, 4000 // board.n))
    fewest, eased = math.inf, 0
    for step in range(steps):
        clock.check()
        envy, floors = board.complaints
        envious, short = envy > TOLERANCE, floors - board.own > TOLERANCE
        complaints = np.flatnonzero(np.column_stack([envious, short]))
        if not len(complaints) or not board.nothing:
            return not len(complaints)
        fewest, eased = (len(complaints), step) if len(complaints) < fewest else (fewest, eased)
        if step - eased > tuning.LocalSearch.PATIENCE and fewest > (board.n if few is None else few):
            break
        rng = rng or np.random.default_rng(seed)
        agent, other = divmod(int(complaints[rng.integers(len(complaints))]), board.n + 2)
        moves = board.sample(rng, 384 if gain is None else 1536, agent)
        if other < board.n:
            moves = Moves(*map(np.concatenate, zip(moves, board.sample(rng, 192, other), strict=True)))
        side = (moves.taker == agent) * 1 - (moves.giver == agent) - (moves.taker == other) + (moves.giver == other)
        useful = (
            (side * board.change(moves, agent) > 0) & (rested[moves.given] <= step) & (rested[moves.returned] <= step)
        )
        moves = moves.where(useful)
        if prices is not None:
            moves = moves.where(welfare_gain(board, moves, prices) >= -TOLERANCE)
        if len(moves.giver) > batch:
            appeal = welfare_gain(board, moves, np.ones(board.n)) if gain is None else gain(board, moves) * 5
            size = np.abs(board.change(moves, agent))
            moves = moves.where(np.argpartition(-appeal / size - rng.random(len(size)) / 2, batch)[:batch])
        damage = board.damage(moves, envy, floors, stress, floor_stress)
        if gain is not None:
            damage -= gain(board, moves)
        if len(damage) and damage[k := int(damage.argmin())] < TOLERANCE:
            board.play(moves, k)
            rested[[moves.given[k], moves.returned[k]]] = step + 2 + rng.integers(3)
            rested[-1] = 0
        else:
            stress += envious * 0.5
            floor_stress += short * 0.5
    return False


def welfare_gain(board: Board, moves: Moves, prices: Array) -> Array:
    priced = np.append(prices, 0)
    taken, given = board.change(moves, moves.taker), board.change(moves, moves.giver)
    return np.asarray(priced[moves.taker] * taken - priced[moves.giver] * given)


def tolls_saved(board: Board, moves: Moves, tolls: Array) -> Array:
    """`tolls` has a last row and column of zeros, for the board's dummies."""
    out, back = board.item[moves.given], board.item[moves.returned]
    return np.asarray(
        tolls[moves.giver, out] - tolls[moves.taker, out] + tolls[moves.taker, back] - tolls[moves.giver, back]
    )


def climb(board: Board, gain: Gain, steps: int, clock: Clock, batch: int = 1024) -> None:
    """Play the most gainful of a batch of random moves that raises no complaint, while there is one.

    Stops quietly at the deadline, since the board is then still an improvement.
    """
    if not board.nothing:
        return
    rng, idle = np.random.default_rng(0), 0
    stress, floor_stress = board.even_stress(), np.ones(board.n + 1)
    patience = min(2 + board.nothing**2 // batch, 40)
    for _ in range(steps):
        if idle > patience or not clock.left:
            return
        moves = board.sample(rng, batch)
        gains = gain(board, moves)
        ranked = np.argsort(-gains, kind="stable")[:64]
        moves = moves.where(ranked[gains[ranked] > TOLERANCE])
        idle += 1
        if len(moves.giver):
            harmless = np.flatnonzero(board.damage(moves, *board.complaints, stress, floor_stress) < TOLERANCE)
            if len(harmless):
                board.play(moves, int(harmless[0]))
                idle = 0
