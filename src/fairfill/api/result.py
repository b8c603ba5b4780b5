"""The answers that users get: outcomes that can print themselves."""

from dataclasses import fields, replace

from fairfill.model.outcome import Findings, Outcome
from fairfill.present import text
from fairfill.present.cover import Cover


class Result(Outcome):
    """The answer to a search. `found` and `impossible` are proofs; `unknown` means that time ran out.

    Printing it gives a summary in plain words, and a notebook shows the report.
    """

    def __repr__(self) -> str:
        return f"<Result: {self.status}, by {self.method}>"

    def __str__(self) -> str:
        return text.describe(self)

    def _repr_html_(self) -> str:
        from fairfill.present import page

        return page.fragment(self)


class Verdict(Findings):
    """The answer of `check`: a finding for each condition, and for any rule that the allocation breaks."""

    def __str__(self) -> str:
        return text.describe_verdict(self)


def result_of(outcome: Outcome) -> Result:
    return Result(**{field.name: getattr(outcome, field.name) for field in fields(outcome)})


def advised(result: Result, cover: Cover | None = None) -> Result:
    """With the remedies tried; and for a report with that `cover`, the maximin shares that it may show."""
    from fairfill.solve.advice import advice_on, shares_for

    advice = result._advice or advice_on(result)  # noqa: SLF001 - kept off the public class
    if cover is not None and cover.values:
        advice = advice._replace(shares=shares_for(result, cover.person))
    return replace(result, _advice=advice)
