"""The instance as users state it: validated once, then immutable."""

import copy
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from fairfill.base import CUT_SHORT, Clock, InputError, count, exact, listing, quote, suggestion
from fairfill.model import tables
from fairfill.model.containers import as_list
from fairfill.model.grouping import grouped
from fairfill.model.head_starts import with_head_starts
from fairfill.model.legend import Legend
from fairfill.model.names import Bundles, Name, Names
from fairfill.model.notes import Origin
from fairfill.model.pairs import Order
from fairfill.model.preferences import Approvals, Rankings
from fairfill.model.problem import Problem
from fairfill.model.rules import RULES, AgentMinimums, Copies, Forbidden, ItemMinimums, SalePrices
from fairfill.model.scores import Scores, SparseScores
from fairfill.model.shortfall import check_minimums

FORMAT_VERSION = 3
_READERS = {"valuations": tables.valuations, "approvals": tables.approvals, "rankings": tables.rankings}


def document_keys() -> tuple[str, ...]:
    return (*_READERS, "items", "frozen", *RULES, "version")


class Instance:
    """Who wants what, and what is already settled.

    Takes the keys of the JSON document (docs/formats.md): exactly one of `valuations`, `approvals` and `rankings`,
    and optionally `items`, `frozen` and the rules. Raises `InputError` for anything else, or for rules that
    contradict each other.
    """

    notes: tuple[str, ...] = ()  # from `read`: how the file was understood
    guesses: tuple[str, ...] = ()  # likewise: what had to be guessed, and how to say otherwise
    _origin = Origin()

    def __init__(self, /, **document: Any) -> None:
        document = _checked_keys(document)
        kind = next(key for key in _READERS if key in document)
        listed = Names(as_list(document["items"], "items", "a list of names"), "item") if "items" in document else None
        agents, items, preferences, scale = _READERS[kind](document[kind], listed)
        legend = Legend(agents, items, scale, kind)
        rules = tuple(rule(document.get(key, {}), legend) for key, rule in RULES.items())
        self._stated = Problem(preferences, legend.pairs(document.get("frozen", {}), "frozen"), rules, legend)
        self._problem = problem = with_head_starts(grouped(self._stated))
        for rule in problem.rules:
            rule.vet(problem.frozen, problem.legend)
        if problem is not self._stated:
            self._stated.rule(Forbidden).vet(self._stated.frozen, legend)
        for item in (g for g in problem.rule(SalePrices).prices if problem.rule(Copies).most[g] > 1):
            name = quote(problem.legend.items[item])
            raise InputError(f"{name} has several copies and one sale price. Give each copy a row and a price.")
        if not problem.in_force.isdisjoint((AgentMinimums, ItemMinimums)):
            check_minimums(problem)

    @property
    def kind(self) -> str:
        """ "valuations", "approvals" or "rankings"."""
        return self._problem.legend.kind

    @property
    def agents(self) -> Sequence[Name]:
        return self._problem.legend.agents.all

    @property
    def items(self) -> Sequence[Name]:
        return self._stated.legend.items.all

    @property
    def frozen(self) -> Bundles:
        problem, held = self._problem, self._problem.frozen
        if problem.divisible:
            held = held.with_parts(problem.divisible.promised == np.arange(problem.n)[:, None])
        return problem.legend.bundles(held, everyone=False)

    def to_dict(self) -> dict[str, Any]:
        """The JSON document. A number that JSON cannot hold exactly is a string such as "1/3"."""
        optional = {"frozen": self.frozen} | {r.key: r.write(self._stated.legend) for r in self._stated.rules}
        return {"items": list(self.items), self.kind: self._table()} | {key: v for key, v in optional.items() if v}

    def __repr__(self) -> str:
        sizes = f"{count(len(self.agents), 'agent')}, {count(len(self.items), 'item')}"
        return f"<Instance: {self.kind}, {sizes}, {len(self._stated.frozen):,} frozen>"

    def _table(self) -> dict[Name, Any]:
        given, legend = self._stated.preferences, self._stated.legend
        if isinstance(given, Approvals | Rankings):
            return {agent: legend.items.pick(given.wish_list(i)) for i, agent in enumerate(self.agents)}
        if isinstance(given, SparseScores):
            cells = given.cells.tolist()
            values = iter(cells) if given.cells.dtype == float else map(exact.for_json, map(legend.amount, cells))
            bundles = legend.bundles(given.listed).items()
            return {agent: dict(zip(items, values, strict=False)) for agent, items in bundles}
        if isinstance(given, Scores):
            return {
                a: dict(zip(self.items, row.tolist(), strict=True))
                for a, row in zip(self.agents, given.cells, strict=True)
            }
        rows = given.table.tolist()
        if legend.scale > 1 or given.table.dtype == object:
            spelled = {value: exact.for_json(legend.amount(value)) for value in set(given.table.ravel().tolist())}
            rows = [[spelled[value] for value in row] for row in rows]
        return {agent: dict(zip(self.items, row, strict=True)) for agent, row in zip(self.agents, rows, strict=True)}


def problem_of(instance: object, clock: Clock | None = None) -> Problem:
    """The indexed problem, which is all that the layers below the public functions see."""
    if not isinstance(instance, Instance):
        kind = type(instance).__name__
        raise InputError(f"Expected a fairfill.Instance, not a {kind}. Use fairfill.read(...) or Instance(**document).")
    problem = instance._problem  # noqa: SLF001 - the one way in, kept off the public class
    if clock is None or problem.is_flow:
        return problem
    problem = replace(problem, clock=clock)
    with suppress(*CUT_SHORT):
        problem.vet_minimums()
    return problem


def stated_problem(instance: Instance) -> Problem:
    """With an index for each of `instance.items`, for those who write the instance out."""
    return problem_of(instance).stated or problem_of(instance)


def reordered(instance: Instance, order: Order) -> Instance:
    """The same instance with its agents and items in another order."""
    stated, legend = stated_problem(instance), stated_problem(instance).legend
    items = legend.items if order.items is None else legend.items.drawn(order.items)
    new = replace(legend, agents=legend.agents.drawn(order.agents), items=items)
    rules = tuple(rule.reordered(order, legend, new) if rule.is_stated else rule for rule in stated.rules)
    stated = Problem(stated.preferences.reordered(order), order.of_sorted_pairs(stated.frozen), rules, new)
    other, wording = copy.copy(instance), problem_of(instance).legend
    vars(other).update(_stated=stated, _problem=with_head_starts(grouped(stated)))
    annotate(other, origin_of(instance), wording.topic, wording.currency)
    return other


def format_version(instance: Instance) -> int:
    """The oldest version that holds it, so that older releases open whatever they can."""
    return max((rule.since for rule in stated_problem(instance).rules if rule.is_stated), default=1)


def origin_of(instance: Instance) -> Origin:
    return instance._origin  # noqa: SLF001 - kept off the public class


def annotate(instance: Instance, origin: Origin, topic: str | None, currency: str | None = None) -> None:
    """For readers: how the file was understood, and what it is about, which only ever changes wording."""
    problem, vars(instance)["_origin"] = problem_of(instance), origin
    instance.notes, instance.guesses = tuple(map(str, origin.notes)), tuple(each.sentence for each in origin.guesses)
    vars(instance)["_problem"] = replace(problem, legend=replace(problem.legend, topic=topic, currency=currency))


def _checked_keys(document: dict[str, Any]) -> dict[str, Any]:
    keys = document_keys()
    for key in document:
        if key not in keys and key != "$schema":
            advice = suggestion(key, keys) or f" The keys are {listing(keys, most=len(keys))}."
            raise InputError(f"Unknown key {quote(key)}.{advice}")
    document = {key: value for key, value in document.items() if value is not None}
    version = document.get("version", FORMAT_VERSION)
    if str(version).removesuffix(".0") not in map(str, range(1, FORMAT_VERSION + 1)):
        raise InputError(
            f"version is {quote(version)}, but this fairfill reads up to version {FORMAT_VERSION}. Upgrade it."
        )
    given = [key for key in _READERS if key in document]
    if len(given) != 1:
        raise InputError(f"Give exactly one of {listing(_READERS)}; found {listing(given) or 'none'}.")
    return document
