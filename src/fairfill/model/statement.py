"""The keys of the contract, as a problem in which every stated item has an index; and back."""

from __future__ import annotations

from typing import Any

from fairfill.base import InputError, exact, listing, quote, suggestion
from fairfill.model import tables
from fairfill.model.containers import as_list
from fairfill.model.legend import Legend
from fairfill.model.names import Name, Names
from fairfill.model.preferences import Approvals, Rankings
from fairfill.model.problem import Problem
from fairfill.model.rules import RULES
from fairfill.model.scores import Scores, SparseScores

FORMAT_VERSION = 4
_READERS = {"valuations": tables.valuations, "approvals": tables.approvals, "rankings": tables.rankings}


def document_keys() -> tuple[str, ...]:
    return (*_READERS, "items", "frozen", *RULES, "stated", "version")


def checked_keys(given: dict[str, Any]) -> dict[str, Any]:
    keys = document_keys()
    for key in given:
        if key not in keys and key != "$schema":
            advice = suggestion(key, keys) or f" The keys are {listing(keys, most=len(keys))}."
            raise InputError(f"Unknown key {quote(key)}.{advice}")
    given = {key: value for key, value in given.items() if value is not None}
    version = given.get("version", FORMAT_VERSION)
    if str(version).removesuffix(".0") not in map(str, range(1, FORMAT_VERSION + 1)):
        raise InputError(
            f"version is {quote(version)}, but this fairfill reads up to version {FORMAT_VERSION}. Upgrade it."
        )
    kinds = [key for key in _READERS if key in given]
    if len(kinds) != 1:
        raise InputError(f"Give exactly one of {listing(_READERS)}; found {listing(kinds) or 'none'}.")
    return given


def stated_of(keys: dict[str, Any]) -> Problem:
    """Each key is read, but not yet held against the others."""
    kind = next(key for key in _READERS if key in keys)
    listed = Names(as_list(keys["items"], "items", "a list of names"), "item") if "items" in keys else None
    agents, items, preferences, scale = _READERS[kind](keys[kind], listed)
    legend = Legend(agents, items, scale, kind)
    rules = tuple(rule(keys.get(key, {}), legend) for key, rule in RULES.items())
    return Problem(preferences, legend.pairs(keys.get("frozen", {}), "frozen"), rules, legend)


def written(stated: Problem, with_table: bool = True) -> dict[str, Any]:
    """A number that JSON cannot hold exactly is a string such as "1/3"."""
    legend = stated.legend
    rules = {"frozen": legend.bundles(stated.frozen, everyone=False)} | {r.key: r.write(legend) for r in stated.rules}
    table = {legend.kind: _table(stated)} if with_table else {}
    return {"items": list(legend.items.all)} | table | {key: entry for key, entry in rules.items() if entry}


def _table(stated: Problem) -> dict[Name, Any]:
    given, legend = stated.preferences, stated.legend
    if isinstance(given, Approvals | Rankings):
        return {agent: legend.items.pick(given.best_first(i)) for i, agent in enumerate(legend.agents.all)}
    if isinstance(given, SparseScores):
        cells = given.cells.tolist()
        values = iter(cells) if given.cells.dtype == float else map(exact.for_json, map(legend.amount, cells))
        return {agent: dict(zip(items, values, strict=False)) for agent, items in legend.bundles(given.listed).items()}
    rows = (given.cells if isinstance(given, Scores) else given.table).tolist()
    if not isinstance(given, Scores) and (legend.scale > 1 or given.table.dtype == object):
        spelled = {value: exact.for_json(legend.amount(value)) for value in set(given.table.ravel().tolist())}
        rows = [[spelled[value] for value in row] for row in rows]
    items = legend.items.all
    return {agent: dict(zip(items, row, strict=True)) for agent, row in zip(legend.agents.all, rows, strict=True)}
