"""The draw: a published function of the seed and the names, which decides every tie."""

from __future__ import annotations

import numpy as np

from fairfill.base import Array, InputError, quote
from fairfill.model.endowments import endowments
from fairfill.model.instance import Instance, problem_of, reordered, stated_problem
from fairfill.model.names import Names
from fairfill.model.pairs import Order, Pairs

SEED = "fairfill"


def drawn_order(seed: str, names: Names) -> Array:
    """By the SHA-256 of "seed:name" in UTF-8, lowest first."""
    from hashlib import sha256

    tickets = [sha256(f"{seed}:{name}".encode(errors="surrogatepass")).digest() for name in names.all]
    return np.array(sorted(range(len(tickets)), key=tickets.__getitem__), np.int64)


class Lottery:
    """Methods break ties by position, so they are given the instance in the order of the draw."""

    def __init__(self, instance: Instance, seed: object) -> None:
        if isinstance(seed, bool) or not isinstance(seed, str | int) or seed == "":
            raise InputError(f'The seed is {quote(seed)}. Give some text, such as "lottery of 3 May".')
        legend = stated_problem(instance).legend
        self.seed, self.instance = str(seed), instance
        unnamed = isinstance(legend.items.all, range)
        self.order = Order(
            drawn_order(self.seed, legend.agents), None if unnamed else drawn_order(self.seed, legend.items)
        )
        self.shuffled = reordered(instance, self.order)

    def restored(self, held: Pairs) -> Pairs:
        """An allocation of the shuffled instance, as one of the instance."""
        unit, new_unit = problem_of(self.instance).legend.unit, problem_of(self.shuffled).legend.unit
        if self.order.items is None and unit is None:
            return Pairs(held.n, held.m, self.order.agents[held.agents], held.items)
        items = stated = np.arange(len(self.instance.items)) if self.order.items is None else self.order.items
        parts = None
        if unit is not None and new_unit is not None:
            items = np.zeros(held.m, np.int64)
            items[new_unit[new_unit >= 0]] = unit[stated][new_unit >= 0]
            ours, theirs = endowments(problem_of(self.instance)), endowments(problem_of(self.shuffled))
            items[theirs.items] = ours.items[np.searchsorted(ours.agents, self.order.agents[theirs.agents])]
            if held.parts is not None:
                parts = np.zeros_like(held.parts)
                parts[np.ix_(self.order.agents, ~unit[stated][new_unit < 0])] = held.parts[:, ~new_unit[new_unit < 0]]
        return Pairs(held.n, held.m, self.order.agents[held.agents], items[held.items], parts)
