"""A heuristic for rankings: search for the order in which agents should first pick."""

import random

import numpy as np

from fairfill.base import Clock, thresholds
from fairfill.model import Kind
from fairfill.notions import EF1, MAXIMIN, PARETO, PO, PROP1
from fairfill.solve import tuning
from fairfill.solve.methods.answers import Answer
from fairfill.solve.methods.goal import Goal
from fairfill.solve.methods.method import method
from fairfill.solve.methods.polynomial import picked_on
from fairfill.solve.paper.lexicographic import what_suffices


@method(
    "picking order search",
    notions=(EF1, PROP1, *MAXIMIN, *PARETO),
    rules=(),
    kinds=[Kind.RANKINGS],
    weakened=False,
    dense=False,
)
def by_picking_order(goal: Goal, clock: Clock) -> Answer:
    """Only an agent's best good matters for EF1, and nearly only it for MMS. Agents pick one good each in
    queue order, and whoever ends up with a complaint moves up the queue for the next try. Cost: O(nm) a try."""
    problem, rankings, rng = goal.problem, goal.problem.rankings, random.Random(tuning.PickingOrder.TRIES)
    assert rankings
    floors = goal.share_floors(clock, safe=True)
    lacking = [] if floors is None else (floors - problem.base).tolist()
    enough = {i: set(what_suffices(problem, rankings, i, k).singles.tolist()) for i, k in enumerate(lacking) if k > 0}
    queue = list(range(problem.n)) if EF1 in goal.notions else list(enough)
    orders = (
        rankings.order.tolist()
        if rankings.order.size < thresholds.LISTED_CELLS
        else [row.data for row in rankings.order]
    )
    for _ in range(tuning.PickingOrder.TRIES):
        clock.check()
        owner = _first_picks(orders, problem.frozen.owner.tolist(), queue, enough, PO in goal.notions)
        if owner is None:
            return None
        unhappy = [i for i in queue if not _content(orders[i], owner, i, enough.get(i), EF1 in goal.notions)]
        if not unhappy and (found := picked_on(goal, np.array(owner), clock)):
            if goal.accepts(found, clock):
                return found
            goal.learned.attempt = found.held
        for agent in unhappy or rng.sample(queue, min(2, len(queue))):
            place = queue.index(agent)
            queue.insert(rng.randint(0, max(place - 1, 0)), queue.pop(place))
    return None


def _content(orders: list[int], owner: list[int], agent: int, enough: set[int] | None, ef1: bool) -> bool:
    if enough is not None and not any(owner[item] == agent for item in enough):
        return False
    seen = set()
    for item in orders if ef1 else ():
        if owner[item] == agent:
            break
        if owner[item] in seen:
            return False
        if owner[item] >= 0:
            seen.add(owner[item])
    return True


def _first_picks(
    orders: list[list[int]], owner: list[int], queue: list[int], enough: dict[int, set[int]], efficient: bool
) -> list[int] | None:
    """Each queued agent takes her best good. If `efficient`, she must wait until the frozen goods that she
    prefers have been picked by their owners, who may have to take free goods first."""
    gone, reached = bytearray(len(owner)), [0] * len(orders)

    def top(agent: int) -> int | None:
        row = orders[agent]
        while reached[agent] < len(row):
            item = row[reached[agent]]
            if not gone[item]:
                if owner[item] < 0 or (efficient and owner[item] != agent):
                    return item
                if owner[item] == agent:
                    gone[item] = True
                    if agent in waiting and agent not in enough:
                        del waiting[agent]
            reached[agent] += 1
        return None

    waiting = dict.fromkeys(queue)
    while waiting:
        head = agent = next(iter(waiting))
        item = top(head)
        if item is None or head not in waiting:
            waiting.pop(head, None)
            continue
        for _ in orders:
            if item is None or owner[item] < 0:
                break
            blocking, agent = item, owner[item]
            item = top(agent)
            item = None if gone[blocking] else item
        else:
            return None
        if item is not None:
            if agent not in waiting:  # better that someone who still has nothing takes it
                agent = next((i for i in list(waiting) if top(i) == item and i in waiting), agent)
            owner[item], gone[item] = agent, True
            waiting.pop(agent, None)
    return owner
