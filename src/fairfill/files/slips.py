"""Values that look like a slip of the hand. They are queried, and never changed."""

from __future__ import annotations

import statistics
from collections.abc import Iterator, Mapping
from fractions import Fraction

from fairfill.base import Number, exact, quote
from fairfill.files.estates import is_debt
from fairfill.model import Instance, Name
from fairfill.model.instance import numbers_of, stated_problem

_PEOPLE, _ITEMS = 30, 2000  # past these it is no family's table
_MARKS = 100  # below this, one number being ten times another is a matter of taste
_TENFOLD = (7, 15)
_AGREED = 2  # the others' values are within this factor of each other


def slips(instance: Instance) -> Iterator[str]:
    stated, appraisals = stated_problem(instance), numbers_of(instance).appraised
    if instance.kind != "valuations" or stated.n > _PEOPLE or stated.m > _ITEMS:
        return
    for item, column in zip(instance.items, stated.values.T.tolist(), strict=True):
        values = dict(zip(instance.agents, map(stated.legend.amount, column), strict=True))
        yield from slips_in(item, values, appraisals.get(item))


def slips_in(item: Name, values: Mapping[Name, Number], appraisal: Number | None) -> Iterator[str]:
    for person, value in values.items():
        others = [other for name, other in values.items() if name != person]
        sizes, said = [max(x, -x) for x in others], f"{person} values {quote(item)} at {exact.for_people(value)}"
        agreed = len(others) > 1 and 0 < max(sizes) <= _AGREED * min(sizes)
        opposed = others and all(other * value < 0 for other in others)
        size = max(value, -value)
        if opposed and ((agreed and size * _AGREED >= min(sizes) > _MARKS) or (is_debt(item) and value > 0)):
            yield f"{said}, the opposite sign to everyone else. Is a minus sign {'missing' if value > 0 else 'astray'}?"
            continue
        usual, whose = (
            (statistics.median(map(Fraction, sizes)), "the others' value") if agreed else (appraisal, "the appraisal")
        )
        alone = size > _AGREED * max(sizes, default=0)
        if usual and usual >= _MARKS and alone and _TENFOLD[0] <= size / usual <= _TENFOLD[1]:
            yield f"{said}, about ten times {whose}. Is there a 0 too many?"
