"""The answers that users get: outcomes that can print themselves."""

from dataclasses import fields

from fairfill.model.outcome import Adviser, Findings, Outcome
from fairfill.present import text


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

    @property
    def _adviser(self) -> Adviser:
        from fairfill.solve import advice

        return advice


class Verdict(Findings):
    """The answer of `check`: a finding for each condition, and for any rule that the allocation breaks."""

    def __str__(self) -> str:
        return text.describe_verdict(self)


def result_of(outcome: Outcome) -> Result:
    return Result(**{field.name: getattr(outcome, field.name) for field in fields(outcome)})
