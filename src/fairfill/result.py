"""What the searches return."""

from __future__ import annotations

from dataclasses import asdict, dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Any, Literal

import numpy as np

from fairfill.base import exact
from fairfill.base.exact import Number
from fairfill.explain.witnesses import Finding
from fairfill.model.instance import FORMAT_VERSION, Instance
from fairfill.model.names import Bundles, Name
from fairfill.model.pairs import Pairs
from fairfill.shares.book import ShareBook, Shares

Status = Literal["found", "impossible", "unknown"]


def jsonable(value: Any) -> Any:
    """`value` with every number in a form that JSON holds exactly."""
    if isinstance(value, dict):
        return {key: jsonable(entry) for key, entry in value.items()}
    if isinstance(value, list | tuple):
        return [jsonable(entry) for entry in value]
    return exact.for_json(value) if isinstance(value, int | Fraction) and not isinstance(value, bool) else value


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """The answer to a search. `found` and `impossible` are proofs; `unknown` means that time ran out.

    Printing it gives a summary in plain words, and a notebook shows the report.
    """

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
    _shares: Shares | None = None

    @cached_property
    def allocation(self) -> Bundles | None:
        """Every agent's items, frozen ones included; None unless found."""
        return None if self._held is None else self.instance._bundles(self._held)

    @cached_property
    def values(self) -> dict[Name, Number] | None:
        """Each agent's value for her own bundle."""
        if self._held is None:
            return None
        own = self.instance._problem.preferences.own(self._held).tolist()
        return dict(zip(self.instance.agents, map(self.instance._amount, own), strict=True))

    @cached_property
    def left_over(self) -> dict[Name, dict[str, Any]]:
        """For each item not fully handed out: how many `copies` are left, and `why`."""
        if self._held is None:
            return {}
        instance, held, problem = self.instance, self._held, self.instance._problem
        takers = problem.n - problem.forbidden.counts

        def why(item: int) -> str:
            if not takers[item]:
                return "it is forbidden to everyone"
            if held.counts[item] == takers[item]:
                return "everyone who may have it has a copy"
            return "everyone else who may have it is at capacity"

        left = instance._copies - held.counts
        return {instance.items[g]: {"copies": int(left[g]), "why": why(g)} for g in np.flatnonzero(left).tolist()}

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        always = ("status", "allocation", "method", "reason", "requirement", "guarantees", "evidence", "values")
        optional = ("left_over", "objective", "optimal", "alpha", "released", "payments")
        document = {"version": FORMAT_VERSION} | {key: getattr(self, key) for key in always}
        document |= {key: getattr(self, key) for key in optional if getattr(self, key) is not None}
        return dict(jsonable(document))

    def __repr__(self) -> str:
        return f"<Result: {self.status}, by {self.method}>"

    def __str__(self) -> str:
        from fairfill.report.text import describe

        return describe(self)

    def _repr_html_(self) -> str:
        from fairfill.report.page import fragment

        return fragment(self)


@dataclass(frozen=True)
class Verdict:
    """The answer of `check`: a finding for each condition, and for any rule that the allocation breaks."""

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

    def __str__(self) -> str:
        from fairfill.report.text import describe_verdict

        return describe_verdict(self)


class Share:
    """One agent's maximin share lies in [`lower`, `upper`]; the two are equal when it is exact."""

    def __init__(self, instance: Instance, book: ShareBook, agent: int) -> None:
        self._instance, self._book, self._agent = instance, book, agent
        self.lower: Number = instance._amount(book.lower[agent])
        self.upper: Number = instance._amount(book.upper[agent])

    @cached_property
    def partition(self) -> Bundles:
        """A completion whose worst bundle is worth `lower` to this agent."""
        return self._instance._bundles(self._book.partition(self._agent))

    def __repr__(self) -> str:
        low, high = exact.spell(self.lower), exact.spell(self.upper)
        return f"<Share: {low}>" if low == high else f"<Share: {low} to {high}>"
