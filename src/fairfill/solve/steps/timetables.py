"""The best that each agent could do if nobody else wanted anything, under the limits on her own bundle."""

from __future__ import annotations

import numpy as np

from fairfill.base.memory import remembered
from fairfill.model import Pairs
from fairfill.model.tally import Tally
from fairfill.solve import tuning
from fairfill.space import Space


@remembered
def ideal(problem: Space) -> Pairs | None:
    """Everyone's best bundle at once, which may use more copies than exist. None if that takes long to find."""
    if not problem.side_limits or problem.divisible or not problem.goods:
        return None
    search = _BestBundle(Tally((limit for limit in problem.limits if limit.each == "agent"), problem.frozen))
    agents, items = list[int](), list[int]()
    for i in range(problem.n):
        liked = np.flatnonzero(problem.open[i] & (problem.values[i] > 0))
        liked = liked[np.argsort(-problem.values[i, liked], kind="stable")]
        chosen = search.run(i, liked.tolist(), problem.values[i, liked].tolist(), int(problem.room[i]))
        if search.nodes > tuning.Timetables.MOST_NODES:
            return None
        agents += [i] * len(chosen)
        items += chosen
    return problem.frozen.plus(np.array(agents, np.int64), np.array(items, np.int64))


class _BestBundle:
    def __init__(self, tally: Tally) -> None:
        self.tally, self.nodes = tally, 0

    def run(self, agent: int, items: list[int], values: list[int], room: int) -> list[int]:
        """Branch and bound over items in falling order of value."""
        best, most, chosen, worth, place = list[int](), 0, list[int](), 0, 0
        while self.nodes <= tuning.Timetables.MOST_NODES:
            self.nodes += 1
            if worth + sum(values[place : place + room - len(chosen)]) > most and place < len(items):
                if self.tally.take(agent, items[place]):
                    chosen.append(place)
                    worth += values[place]
                    best, most = (list(chosen), worth) if worth > most else (best, most)
            elif chosen:
                place = chosen.pop()
                self.tally.add(agent, items[place], -1)
                worth -= values[place]
            else:
                break
            place += 1
        return [items[place] for place in best]
