"""The document of an instance in another shape: with people or items taken out or put in, or the sides swapped."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import Any

import numpy as np

from fairfill.base import Array, InputError, listing, size_limits
from fairfill.model import Bundles, Instance, Name, Pairs, Problem
from fairfill.model.instance import stated_problem
from fairfill.model.names import Names
from fairfill.model.rules import AgentMinimums, Copies, ItemMinimums, Limits, Together
from fairfill.model.rules.rule import read_counts
from fairfill.model.scores import Scores, SparseScores
from fairfill.model.tables import Scaled

_BY_PERSON = (
    "valuations",
    "approvals",
    "rankings",
    "frozen",
    "forbidden",
    "weights",
    "agent_capacities",
    "agent_minimums",
    "priorities",
    "already_had",
)
_SWAPS = {"agent_capacities": "item_capacities", "agent_minimums": "item_minimums"}


def without(instance: Instance, people: Collection[Name], items: Collection[Name]) -> dict[str, Any]:
    """What was assigned to those people is free again."""

    def kept(entry: Any) -> Any:
        if isinstance(entry, dict):
            return {item: kept(value) for item, value in entry.items() if item not in items}
        return [kept(x) for x in entry if isinstance(x, list) or x not in items] if isinstance(entry, list) else entry

    document = instance.to_dict()
    bounds = document.pop("limits", [])
    for key, entry in document.items():
        by_person = key in _BY_PERSON
        document[key] = {a: kept(row) for a, row in entry.items() if a not in people} if by_person else kept(entry)
    for limit in bounds:
        if "items" in limit:
            limit["items"] = kept(limit["items"])
        if "agents" in limit:
            as_one = limit.get("or_none") and limit.get("least") == len(limit["agents"])  # friends
            limit["agents"] = [agent for agent in limit["agents"] if agent not in people]
            limit |= {"least": len(limit["agents"])} if as_one else {}
    promised = {item for bundle in document.get("frozen", {}).values() for item in bundle}
    freed = {item for agent in people for item in instance.frozen.get(agent, ())} - promised
    return document | {"limits": bounds, "on_top": [item for item in document.get("on_top", ()) if item not in freed]}


def or_cancel(document: dict[str, Any], items: Names) -> dict[str, Any]:
    """The minimums of items, as limits that allow nobody too."""
    fewest = read_counts(document.get("item_minimums") or {}, items, "item_minimums", 0).numbers
    if not fewest.any():
        raise InputError('--or-cancel is for items with a minimum. Add a column "Min copies", or --min-copies.')
    optional = [
        {"name": f"Runs with {least}", "each": "item", "items": items.pick(np.flatnonzero(fewest == least))}
        | {"least": least, "or_none": True}
        for least in sorted(set(fewest.tolist()) - {0})
    ]
    return document | {"item_minimums": {}, "limits": [*document.get("limits", ()), *optional]}


def unwanted(instance: Instance) -> Array:
    """[agent, item]: forbidden already, or worth 0 and not assigned. A set is judged whole."""
    stated = stated_problem(instance)
    size_limits.check_cells(stated.n, stated.m)
    if instance.kind == "rankings":
        raise InputError("--only-wanted forbids what is worth 0, and a full ranking has no such item. Drop the flag.")
    wanted = np.asarray(stated.values != 0, bool) | stated.frozen.matrix
    for members in stated.rule(Together).sets:
        wanted[:, members] = wanted[:, members].any(axis=1, keepdims=True)
    return np.asarray(~wanted | stated.forbidden.matrix)


def sides_swapped(instance: Instance) -> dict[str, Any]:
    """Each item now values each person as she valued it."""
    stated, agents, items = stated_problem(instance), list(instance.agents), list(instance.items)
    rules = {rule.key: written for rule in stated.rules if (written := rule.write(stated.legend))}
    bounds = rules.pop("limits", [])
    one_sided = [key for key in rules if key not in ("forbidden", *_SWAPS, *_SWAPS.values())]
    one_sided += ["limits with sizes"] * stated.rule(Limits).sized + ["rankings"] * (instance.kind == "rankings")
    if one_sided:
        raise InputError(f"--fair-to items swaps the two sides, and {listing(one_sided)} cannot be swapped. Drop one.")
    turned = {"agent": "item", "item": "agent"}
    document = {
        "items": agents,
        instance.kind: _transposed(stated, items),
        "frozen": _by_item(stated.frozen, stated),
        "forbidden": _by_item(stated.forbidden, stated),
        "agent_capacities": stated.rule(Copies).most,
        "item_capacities": stated.loads,
        "agent_minimums": stated.rule(ItemMinimums).least,
        "item_minimums": stated.rule(AgentMinimums).least,
    }
    sides = [{"each": turned.get(x.get("each")), "agents": x.get("items"), "items": x.get("agents")} for x in bounds]
    return document | {"limits": [limit | side for limit, side in zip(bounds, sides, strict=True)]}


def _transposed(stated: Problem, names: list[Name]) -> Scaled:
    given, scale = stated.preferences, stated.legend.scale
    if isinstance(given, SparseScores):
        return Scaled(names, given.cells, 1 if given.cells.dtype == float else scale, given.listed.transposed)
    if isinstance(given, Scores):
        return Scaled(names, np.ascontiguousarray(given.cells.T), 1)
    return Scaled(names, np.ascontiguousarray(stated.values.T), scale)


def _by_item(pairs: Pairs, stated: Problem) -> Bundles:
    legend, holders = stated.legend, pairs.transposed
    return {legend.items[g]: legend.agents.pick(holders.bundle(g)) for g in np.flatnonzero(pairs.counts).tolist()}


def with_more(instance: Instance, people: Sequence[Name], items: Sequence[Name]) -> dict[str, Any]:
    """The new people want nothing, and nobody wants the new items."""
    if instance.kind == "rankings":
        raise InputError("the list names people or items that the rankings do not. Add them to the table first.")
    document = instance.to_dict()
    document["items"] += items
    document[instance.kind] |= {name: {} if instance.kind == "valuations" else [] for name in people}
    return document
