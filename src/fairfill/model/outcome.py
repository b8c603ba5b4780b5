"""What the searches return, as plain data. `api.result` adds the printing."""

from __future__ import annotations

from dataclasses import asdict, dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import Any, Literal, NamedTuple, TypeVar

import numpy as np

from fairfill.base import Number, exact, listing
from fairfill.model.document import Division
from fairfill.model.instance import Instance, format_version, numbers_of, problem_of, said, stated_problem
from fairfill.model.names import Bundles, Name
from fairfill.model.pairs import Pairs
from fairfill.model.problem import Problem
from fairfill.model.rules import Clashes, Copies, Divisible, Limits, SalePrices, Together
from fairfill.model.shares import KnownShares, ShareBook

Status = Literal["found", "impossible", "unknown"]


def jsonable(value: Any) -> Any:
    """`value` with every number in a form that JSON holds exactly."""
    if isinstance(value, dict):
        return {key: jsonable(entry) for key, entry in value.items()}
    if isinstance(value, list | tuple):
        return [jsonable(entry) for entry in value]
    return exact.for_json(value) if isinstance(value, int | Fraction) and not isinstance(value, bool) else value


@dataclass(frozen=True, eq=False, repr=False)
class Outcome:
    instance: Instance
    status: Status
    method: str
    requirement: str = ""
    reason: str | None = None
    evidence: dict[str, Any] = field(default_factory=dict)  # the reason, or the proof of efficiency, as data
    guarantees: dict[str, str] = field(default_factory=dict)  # each is "holds", "impossible" or "undecided"
    objective: str | None = None
    optimal: bool | None = None  # None when nothing was optimised
    alpha: Fraction | None = None
    released: Bundles | None = None
    payments: dict[Name, Number] | None = None
    _held: Pairs | None = None
    _shares: ShareBook | None = None
    gap: float | None = None  # with an objective: a proved bound on the distance from the optimum
    bound: Number | None = None  # for a remedy cut short: the best alpha, count or sum that is not ruled out
    seed: str | None = None  # of the draw that decided any ties
    sold: list[Name] | None = None
    # From `revise`: what each "gains" and "loses", and if they change, her "parts" and "payment" before and after.
    changes: dict[Name, dict[str, Any]] | None = None
    previous: Division | None = None  # from which those are counted
    can_pay: dict[Name, Number] | None = None  # the limits on paying in that it was made under
    timed_out: bool = False  # whether time ended some step, so that more of it might give another answer
    _advice: Advice | None = None
    distance: Number | None = None  # `gap` in the user's own units, for a total or for the worst off

    @cached_property
    def allocation(self) -> Bundles | None:
        """Every agent's items, frozen ones included; None unless found."""
        return None if self._held is None else problem_of(self.instance).legend.bundles(self._held)

    @cached_property
    def parts(self) -> dict[Name, dict[Name, int]] | None:
        """How many parts of each divisible item each agent gets; None unless found."""
        return None if self._held is None else problem_of(self.instance).legend.parts(self._held)

    @cached_property
    def proceeds(self) -> dict[Name, Number | None] | None:
        """What each item that is sold fetches, less what is owed on it."""
        stated, earlier = stated_problem(self.instance), self.previous.sold if self.previous else {}
        prices = {item: exact.number(x, "sold") for item, x in earlier.items() if x is not None}
        prices |= {stated.legend.items[g]: price for g, price in stated.rule(SalePrices).prices.items()}
        for members in stated.rule(Together).sets if self.sold else ():  # a debt in a set is paid off from the price
            for g in (g for g in members.tolist() if stated.values[:, g].max() < 0):
                prices.setdefault(stated.legend.items[g], stated.legend.amount(stated.values[0, g]))
        return None if self.sold is None else {item: prices.get(item) for item in self.sold}

    @cached_property
    def division(self) -> Division | None:
        """Items, parts, payments and sales in one, as `check` and `revise` take them; None unless found."""
        if self.allocation is None:
            return None
        published = self.previous or numbers_of(self.instance).stated.agreed or Division()
        held = {
            (str(agent), str(item)) for agent, items in self.allocation.items() for item in items if published.reviews
        }
        return Division(
            allocation=self.allocation,
            parts={agent: row for agent, row in (self.parts or {}).items() if row},
            payments=jsonable(self.payments),
            sold=jsonable(self.proceeds or {}),
            released=self.released or {},
            can_pay=jsonable(self.can_pay),
            reviews=[review for review in published.reviews if (review.person, review.item) in held],
            done_by_leavers=self.done_by_leavers or {},
        )

    @cached_property
    def done_by_leavers(self) -> dict[str, list[str]] | None:
        """After a revision from a later period: the earlier occurrences of each person who has left."""
        if self._held is None:
            return None
        done: dict[str, list[str]] = {}
        for item, people in numbers_of(self.instance).done_by_leavers.items():
            for person in people:
                done.setdefault(person, []).append(item)
        return done or None

    @cached_property
    def schedule(self) -> dict[Name, dict[str, list[str]]] | None:
        """With periods: each agent's items in each period in which she has any, under their own names."""
        if self.allocation is None or not (occurrences := numbers_of(self.instance).occurrences):
            return None
        schedule: dict[Name, dict[str, list[str]]] = {agent: {} for agent in self.allocation}
        for agent, items in self.allocation.items():
            for item, period, _ in map(occurrences.__getitem__, items):
                schedule[agent].setdefault(period, []).append(item)
        return schedule

    @cached_property
    def values(self) -> dict[Name, Number] | None:
        """Each agent's value for her own bundle."""
        if self._held is None:
            return None
        problem = problem_of(self.instance)
        return dict(
            zip(self.instance.agents, map(problem.legend.amount, problem.preferences.own(self._held)), strict=True)
        )

    @cached_property
    def left_over(self) -> dict[Name, dict[str, Any]]:
        """For each item not fully handed out: how many `copies` are left, and `why`."""
        if self._held is None:
            return {}
        instance, held, problem = self.instance, self._held, problem_of(self.instance)
        takers = problem.n - problem.forbidden.counts

        cancelled = cancellable(problem)

        def why(item: int) -> str:
            if not takers[item]:
                away = said(instance).having("away")
                return "everyone is away then, or may not have it" if away else "it is forbidden to everyone"
            if held.counts[item] == takers[item]:
                return "everyone who may have it has a copy"
            if not held.counts[item] and item in cancelled:
                return "it is cancelled, as too few could take it"
            obstacles = ["is at capacity", *["has something that clashes"] * (Clashes in problem.in_force)]
            obstacles += ["would pass a limit"] * (Limits in problem.in_force)
            return f"everyone else who may have it {listing(obstacles, word='or')}"

        left = problem.rule(Copies).most - held.counts
        legend, sold = problem.legend, stated_problem(instance).legend.items.find_all(self.sold or [], "")
        left[sold if legend.unit is None else legend.unit[sold]] = 0
        whole = {g: {"copies": int(left[g]), "why": why(g)} for g in np.flatnonzero(left).tolist()}
        if legend.unit is None:
            return {legend.items[g]: entry for g, entry in whole.items()}
        whole |= {
            ~d: {"copies": 1, "why": "it is forbidden to everyone"}
            for d in np.flatnonzero(problem.rule(Divisible).handed < problem.rule(Divisible).counts).tolist()
        }
        return {item: whole[g] for item, g in zip(instance.items, legend.unit.tolist(), strict=True) if g in whole}

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        always = ("status", "allocation", "method", "reason", "requirement", "guarantees", "evidence", "values")
        optional = ["left_over", "objective", "optimal", "gap", "distance", "bound", "alpha", "released", "payments"]
        optional += ["sold", "proceeds", "can_pay", "changes", "schedule", "done_by_leavers", "seed"]
        optional += ["timed_out"] * self.timed_out
        if problem_of(self.instance).divisible:
            optional.append("parts")
        document = {"version": format_version(self.instance)} | {key: getattr(self, key) for key in always}
        document |= {key: getattr(self, key) for key in optional if getattr(self, key) is not None}
        return dict(jsonable(document | ({"guesses": self.instance.guesses} if self.instance.guesses else {})))


def cancellable(problem: Problem) -> set[int]:
    """The items that run only with enough people."""
    optional = (limit for limit in problem.side_limits if limit.each == "item" and limit.agents.all())
    return {item for limit in optional for item in np.flatnonzero(limit.or_none & (limit.least > 0)).tolist()}


SomeOutcome = TypeVar("SomeOutcome", bound=Outcome)


def with_division(outcome: SomeOutcome, held: Pairs | None, shares: ShareBook | None = None) -> SomeOutcome:
    return replace(outcome, _held=held, _shares=shares)


def division_of(outcome: Outcome) -> tuple[Pairs | None, ShareBook | None]:
    """The allocation in indices, and what the search learned of the shares."""
    return outcome._held, outcome._shares  # noqa: SLF001 - the one way in, kept off the public class


class Way(NamedTuple):
    """Another way to divide an estate, to stand beside the answer."""

    totals: dict[Name, Number]  # each by her own figures, with the payments
    payments: dict[Name, Number]
    sold: list[Name]
    terms: str = ""  # of the sale


class Advice(NamedTuple):
    """What brief further searches showed, so that advice is tried before it is given. Printing only reads it."""

    money_would_do: bool = False  # whether payments can end all envy in some completion
    buy_out: Way | None = None
    sale: Way | None = None
    bequests_matter: bool | None = None  # whether anybody's total depends on their coming on top; None if untried
    rest_is_hopeless: bool = False  # whether `po-rest` in place of `po` is impossible too
    reopening_is_hopeless: bool = False
    shares: KnownShares | None = None


def bequests_unsettled(outcome: Outcome) -> bool:
    """Whether promised items count towards shares only because nobody has said otherwise."""
    document = said(outcome.instance)
    return bool(outcome.instance.frozen) and not (outcome.released or document.bequests or document.having("on-top"))


def advice_of(outcome: Outcome) -> Advice:
    return outcome._advice or Advice()  # noqa: SLF001 - likewise


@dataclass(frozen=True)
class Finding:
    """`holds` is None if time ran out. docs/api.md lists the kinds of witness."""

    requirement: str
    holds: bool | None
    text: str
    witnesses: list[dict[str, Any]] = field(default_factory=list)


@dataclass(frozen=True)
class Findings:
    findings: tuple[Finding, ...]
    complete: bool  # False for a partial allocation

    @property
    def holds(self) -> bool | None:
        """None if time ran out before anything was seen to fail."""
        verdicts = {finding.holds for finding in self.findings}
        return False if False in verdicts else None if None in verdicts else True

    @property
    def witnesses(self) -> list[dict[str, Any]]:
        return [{"requirement": f.requirement} | witness for f in self.findings for witness in f.witnesses]

    def __bool__(self) -> bool:
        return self.holds is True

    def to_dict(self) -> dict[str, Any]:
        findings = [asdict(finding) for finding in self.findings]
        return dict(jsonable({"holds": self.holds, "complete": self.complete, "findings": findings}))
