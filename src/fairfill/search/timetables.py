"""The best that each agent could do if nobody else wanted anything, under her load and the clashes."""

from functools import lru_cache

import numpy as np

from fairfill.model import Pairs, Problem

_MOST_NODES = 200_000  # for all the agents together; about a fifth of a second


@lru_cache(2)
def ideal(problem: Problem) -> Pairs | None:
    """Everyone's best bundle at once, which may use more copies than exist. None if that takes long to find."""
    clashes = problem.clashes
    if not clashes or problem.divisible:
        return None
    masks = [int.from_bytes(np.packbits(row, bitorder="little").tobytes(), "little") for row in clashes.matrix]
    agents, items, budget = list[int](), list[int](), _MOST_NODES
    for i in range(problem.n):
        liked = np.flatnonzero(problem.open[i] & (problem.values[i] > 0))
        liked = liked[np.argsort(-problem.values[i, liked], kind="stable")]
        chosen, budget = _best_bundle(
            liked.tolist(), problem.values[i, liked].tolist(), masks, int(problem.room[i]), budget
        )
        if budget < 0:
            return None
        agents += [i] * len(chosen)
        items += chosen
    return problem.frozen.plus(np.array(agents, np.int64), np.array(items, np.int64))


def _best_bundle(
    items: list[int], values: list[int], masks: list[int], room: int, budget: int
) -> tuple[list[int], int]:
    """Branch and bound over items in falling order of value. Also returns what is left of the budget."""
    best, most = list[int](), 0
    stack: list[tuple[int, int, int, list[int]]] = [(0, 0, 0, [])]
    while stack and (budget := budget - 1) >= 0:
        place, worth, blocked, chosen = stack.pop()
        if worth > most:
            best, most = chosen, worth
        while place < len(items) and blocked >> items[place] & 1:
            place += 1
        if worth + sum(values[place : place + room - len(chosen)]) > most:
            stack.append((place + 1, worth, blocked, chosen))
            stack.append((place + 1, worth + values[place], blocked | masks[items[place]], [*chosen, items[place]]))
    return best, budget
