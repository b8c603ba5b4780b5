"""The instance: a document and the problem that it compiles to. It is validated once, and then immutable."""

from __future__ import annotations

import copy
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from fairfill.base import InputError, count, quote
from fairfill.model.compiling import Numbers, compile_document
from fairfill.model.document import Document
from fairfill.model.document.plain import document_of_numbers
from fairfill.model.document.saved import to_json
from fairfill.model.endowments import with_endowments
from fairfill.model.grouping import grouped
from fairfill.model.names import Bundles, Name
from fairfill.model.notes import Note
from fairfill.model.pairs import Order
from fairfill.model.problem import Problem
from fairfill.model.restating import reconciled
from fairfill.model.rules import Appraisals, Copies, EqualBy, Forbidden, SalePrices
from fairfill.model.shortfall import check_minimums
from fairfill.model.statement import FORMAT_VERSION, checked_keys, stated_of, written

_NOTHING_SAID = Numbers(Document())


class Instance:
    """Who wants what, and what is already settled.

    Takes the keys of the JSON document (docs/formats.md): exactly one of `valuations`, `approvals` and `rankings`,
    and optionally `items`, `frozen` and the rules. Raises `InputError` for anything else, or for rules that
    contradict each other.
    """

    notes: tuple[str, ...] = ()  # how the file was understood
    guesses: tuple[str, ...] = ()  # what had to be guessed, and how to say otherwise
    _notes: tuple[Note, ...] = ()
    _numbers = _NOTHING_SAID

    def __init__(self, /, **document: Any) -> None:
        keys = checked_keys(document)
        self._adopt(*(reconciled(keys) if "stated" in keys else (_NOTHING_SAID, stated_of(keys))))

    def _adopt(self, numbers: Numbers, stated: Problem) -> None:
        said = numbers.stated
        task = "rent" if said.rent is not None else said.task
        legend = replace(stated.legend, task=task, currency=said.currency)
        self._numbers, self._stated = numbers, replace(stated, legend=legend)
        self._problem = problem = with_endowments(grouped(self._stated))
        annotate(self, numbers.notes)
        for rule in problem.rules:
            rule.vet(problem.frozen, problem.legend)
        if problem is not self._stated:
            self._stated.rule(Forbidden).vet(self._stated.frozen, stated.legend)
        for item in (g for g in problem.rule(SalePrices).prices if problem.rule(Copies).most[g] > 1):
            name = quote(problem.legend.items[item])
            raise InputError(f"{name} has several copies and one sale price. Give each copy a row and a price.")
        if problem.rule(EqualBy).appraisals and not problem.rule(Appraisals).is_stated and problem.m:
            raise InputError('equal_by is "appraisals", and there are none. Add them, or drop equal_by.')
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
        """The JSON document: the numbers that are solved on, and under `stated` what was said, if that is more."""
        keys, numbers = written(self._stated), self._numbers
        keys |= {"frozen": self.frozen} if "frozen" in keys else {}
        if numbers is _NOTHING_SAID:
            return keys
        answers, unchanged = numbers.stated.answers, numbers.kind == "valuations" and numbers.document is numbers.stated
        repeated = unchanged and numbers.table is answers and answers.blank is None
        stated = to_json(numbers.stated, with_answers=not repeated)
        bare = to_json(document_of_numbers(self._stated), with_answers=not repeated)
        return keys if stated == bare else keys | {"stated": stated}

    def __repr__(self) -> str:
        sizes = f"{count(len(self.agents), 'agent')}, {count(len(self.items), 'item')}"
        return f"<Instance: {self.kind}, {sizes}, {len(self._stated.frozen):,} frozen>"


def instance_of(document: Document) -> Instance:
    """The document must not be changed afterwards."""
    instance, numbers = object.__new__(Instance), compile_document(document)
    instance._adopt(numbers, stated_of(numbers.keys))
    return instance


def numbers_of(instance: Instance) -> Numbers:
    """The way back to what was said. For an instance of bare numbers its document is empty."""
    return _checked(instance)._numbers  # noqa: SLF001 - kept off the public class


def said(instance: Instance) -> Document:
    """For wording. It is empty for an instance of bare numbers, however large that is."""
    return numbers_of(instance).document


def document_of(instance: Instance) -> Document:
    """A copy to change or to write out."""
    numbers = numbers_of(instance)
    return document_of_numbers(stated_problem(instance)) if numbers is _NOTHING_SAID else numbers.stated.copy()


def _checked(instance: object) -> Instance:
    if not isinstance(instance, Instance):
        kind = type(instance).__name__
        raise InputError(f"Expected a fairfill.Instance, not a {kind}. Use fairfill.read(...) or Instance(**document).")
    return instance


def problem_of(instance: object) -> Problem:
    """The indexed problem, which is all that the layers below the public functions see."""
    return _checked(instance)._problem  # noqa: SLF001 - likewise


def stated_problem(instance: Instance) -> Problem:
    """With an index for each of `instance.items`, for those who write the instance out."""
    return _checked(instance)._stated  # noqa: SLF001 - likewise


def restated(instance: Instance, stated: Problem) -> Instance:
    """The same case with other numbers, for a search to work on."""
    other = copy.copy(instance)
    vars(other).pop("_answers", None)
    vars(other).update(_stated=stated, _problem=with_endowments(grouped(stated)))
    return other


def reordered(instance: Instance, order: Order) -> Instance:
    """The same instance with its agents and items in another order."""
    stated, legend = stated_problem(instance), stated_problem(instance).legend
    items = legend.items if order.items is None else legend.items.drawn(order.items)
    new = replace(legend, agents=legend.agents.drawn(order.agents), items=items)
    rules = tuple(rule.reordered(order, legend, new) if rule.is_stated else rule for rule in stated.rules)
    return restated(
        instance, Problem(stated.preferences.reordered(order), order.of_sorted_pairs(stated.frozen), rules, new)
    )


def format_version(instance: Instance, keys: Iterable[str] = ()) -> int:
    """The oldest version that holds it, so that older releases open whatever they can. `keys` are to be written."""
    oldest = max((rule.since for rule in stated_problem(instance).rules if rule.is_stated), default=1)
    return FORMAT_VERSION if "stated" in keys else oldest


def notes_of(instance: Instance) -> tuple[Note, ...]:
    return instance._notes  # noqa: SLF001 - kept off the public class


def annotate(instance: Instance, notes: Iterable[Note]) -> None:
    """For readers: how the file was understood."""
    vars(instance)["_notes"] = listed = tuple(dict.fromkeys(notes))
    instance.notes = tuple(map(str, listed))
    instance.guesses = tuple(note.sentence for note in listed if note.kind == "guess")
