"""What a report says about itself: its title, its date, its currency and who it is for."""

import datetime
from dataclasses import dataclass, field, replace
from typing import Self

from fairfill.base import Number
from fairfill.base.exact import with_currency
from fairfill.model import Instance, problem_of
from fairfill.model.compiling.limits import fact_headed
from fairfill.model.instance import said


@dataclass(frozen=True)
class Cover:
    title: str | None = None
    date: str | None = None  # as it is to be printed; today if not given
    currency: str | None = None
    person: object = None  # the one reader, if it is personal
    values: bool = True  # whether it may show values: everyone's, or the one reader's
    shown: tuple[str, ...] = ()  # the headings about people that a copy may show
    _today: datetime.date = field(default_factory=datetime.date.today)

    def for_instance(self, instance: Instance) -> Self:
        """With the document's title and currency, unless others are given, and the reader as the instance names her."""
        legend = problem_of(instance).legend
        person = None if self.person is None else legend.agent(legend.agents.find(self.person, "The report's person"))
        for heading in self.shown:
            fact_headed(said(instance), heading, "person", "--show")
        title, currency = self.title or said(instance).title, self.currency or legend.currency
        return replace(self, title=title, currency=currency, person=person)

    @property
    def dated(self) -> str:
        return self.date or f"{self._today.day} {self._today:%B %Y}"

    @property
    def full(self) -> bool:
        return self.values and self.person is None

    @property
    def reveals(self) -> str:
        if self.full:
            return "It shows everyone's values."
        if self.person is None:
            return "It shows nobody's values, though the sums of money in it follow from them."
        return (
            f"It shows {f'the values of {self.person} alone' if self.values else 'no values'}, and nobody else's sums."
        )

    def payment(self, amount: Number) -> str:
        if amount < 0:
            return f"pays {self.money(-amount)}"
        return f"receives {self.money(amount)}" if amount else ""

    def money(self, amount: Number) -> str:
        return with_currency(amount, self.currency)
