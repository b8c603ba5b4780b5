"""The rows and columns that say something about each item or each person, whatever layout they came from."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from fairfill.base import Number, fold
from fairfill.files.cells import numerals
from fairfill.files.cells.marks import BLANK
from fairfill.files.draft import Draft
from fairfill.files.reading_plan import Part
from fairfill.model.document import About
from fairfill.model.names import Names


class RawFact(NamedTuple):
    part: Part
    subjects: Names
    cells: Sequence[str]  # one for each subject
    where: Callable[[int], str]
    shared: bool = False  # whether these are everyone's values

    @property
    def about(self) -> About:
        return "item" if self.subjects.noun == "item" else "person"


@dataclass
class Facts:
    draft: Draft
    people: Names
    items: Names
    separator: str
    listed: list[RawFact] = field(default_factory=list)

    def numbers(self, fact: RawFact) -> dict[int, Number]:
        """Under the index of each subject who has one."""
        filled = {cell: k for k, cell in enumerate(fact.cells) if fold(cell) not in BLANK}
        values = numerals.read_all(filled, lambda cell: fact.where(filled[cell]), self.draft, self.separator)
        return {k: values[cell] for k, cell in enumerate(fact.cells) if cell in values}
