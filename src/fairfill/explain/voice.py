"""Names, amounts and trades in words, for one instance."""

from __future__ import annotations

from typing import Any

import numpy as np

from fairfill.base import exact
from fairfill.base.exact import Array, Number
from fairfill.base.words import count, listing
from fairfill.model.instance import Instance
from fairfill.model.pairs import Pairs


class Voice:
    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.ordinal = instance.kind == "rankings"

    def agent(self, index: int) -> str:
        name = self.instance.agents[index]
        return name if isinstance(name, str) else f"Agent {name}"

    def item(self, index: int) -> str:
        name = self.instance.items[index]
        return name if isinstance(name, str) else f"item {name}"

    def agents(self, indices: Array | list[int] | tuple[int, ...]) -> str:
        return listing(self.agent(int(i)) for i in indices)

    def items(self, indices: Array) -> str:
        return listing(self.item(int(g)) for g in indices)

    def figure(self, scaled: Number) -> str:
        return exact.for_people(self.instance._amount(scaled))

    def more(self, scaled: Number) -> str:
        if self.instance.kind == "approvals" and scaled.denominator == 1:
            return count(int(scaled), "more approved item")
        return "a better bundle" if self.ordinal else f"{self.figure(scaled)} more"

    def trade(self, held: Pairs, better: Pairs) -> tuple[str, list[dict[str, Any]]]:
        """Who gives and gets what in going from `held` to `better`, as a sentence and as data."""
        instance, value = self.instance, self.instance._problem.preferences.value
        lost, gained = held.without(better), better.without(held)
        clauses, rows = [], []
        for i in np.flatnonzero(lost.sizes + gained.sizes).tolist():
            gives, gets = lost.bundle(i), gained.bundle(i)
            gain = value(i, gets) - value(i, gives)
            acts = [f"{verb} {self.items(part)}" for verb, part in (("gives up", gives), ("gets", gets)) if len(part)]
            effect = "no loss" if not gain else "better off" if self.ordinal else f"gaining {self.figure(gain)}"
            clauses.append(f"{self.agent(i)} {' and '.join(acts)} ({effect})")
            rows.append(
                {
                    "agent": instance.agents[i],
                    "gives": instance._items.pick(gives),
                    "gets": instance._items.pick(gets),
                    "gain": instance._amount(gain),
                }
            )
        return "; ".join(clauses[:8]) + ("; and so on" if len(clauses) > 8 else ""), rows
