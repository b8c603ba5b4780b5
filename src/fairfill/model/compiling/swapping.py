"""Fairness to the items: each values each person as she valued it."""

from __future__ import annotations

import numpy as np

from fairfill.base import InputError, listing
from fairfill.model.compiling.numbers import Numbers
from fairfill.model.document import Answers

_SWAPPED = {
    "agent_capacities": "item_capacities",
    "item_capacities": "agent_capacities",
    "agent_minimums": "item_minimums",
    "item_minimums": "agent_minimums",
}
_SIDES = {"agent": "item", "item": "agent"}


def swap_sides(numbers: Numbers) -> None:
    if numbers.document.fair_to != "items":
        return
    if not numbers.items:
        raise InputError("--fair-to items needs items, and there are none. Keep at least one.")
    rules = {key: rule for key, rule in numbers.rules.items() if rule not in ({}, [])}
    limits = rules.pop("limits", [])
    one_sided = [key for key in rules if key not in ("frozen", "forbidden", *_SWAPPED)]
    one_sided += ["limits with sizes"] * any(isinstance(limit.get("items"), dict) for limit in limits)
    one_sided += ["rankings"] * (numbers.kind == "rankings") + ["periods"] * bool(numbers.periods)
    if one_sided:
        raise InputError(f"--fair-to items swaps the two sides, and {listing(one_sided)} cannot be swapped. Drop one.")
    numbers.rules = {}
    for key, usual in ("agent_capacities", len(numbers.items)), ("item_capacities", 1):
        names = numbers.agents if key == "agent_capacities" else numbers.items
        stated = rules.get(key, {})
        rules[key] = dict.fromkeys(map(str, names), usual) | stated if isinstance(stated, dict) else stated
    numbers.rules |= {_SWAPPED[key]: rule for key, rule in rules.items() if key in _SWAPPED}
    for key in "frozen", "forbidden":
        for person, items in rules.get(key, {}).items():
            for item in items:
                numbers.add_pair(key, item, person)
    for limit in limits:
        sides = {"each": _SIDES.get(limit.get("each")), "agents": limit.get("items"), "items": limit.get("agents")}
        numbers.add_limit(**limit | sides)
    table = numbers.table
    cells = np.ascontiguousarray(table.cells.T)
    numbers.table = Answers(cells, table.scale, None if table.listed is None else table.listed.transposed)
    numbers.agents, numbers.items = numbers.items, numbers.agents
    numbers.note("The sides are swapped, so that it is the items that are treated fairly.")
