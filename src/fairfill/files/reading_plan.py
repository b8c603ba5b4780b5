"""A reading of a sheet, as plain data: its layout, and a role for every column and every odd row."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal

from fairfill.base import quote

Basis = Literal["stated", "evident", "guessed"]  # by a flag or an export's fixed header; by the cells; or neither
LAYOUTS = {
    "items": "an item",
    "people": "a person",
    "long": "one person's view of one item",
    "choices": "one person's choices",
}


@dataclass(frozen=True)
class Part:
    place: str  # "column C" or "row 7"
    heading: str  # for a person or an item, just the name
    role: str
    basis: Basis = "evident"
    doubt: str = ""  # for a guess: why it is one
    rival: str = ""  # and the likeliest other role

    def __str__(self) -> str:
        return f"{self.place} ({quote(self.heading)})" if self.heading else self.place


@dataclass
class Reading:
    layout: str
    basis: Basis
    columns: dict[int, Part] = field(default_factory=dict)  # every one that holds anything
    rows: dict[int, Part] = field(default_factory=dict)  # those that are not plainly what the layout says

    def having(self, *roles: str) -> list[int]:
        return [c for c, part in sorted(self.columns.items()) if part.role in roles]

    @property
    def parts(self) -> list[Part]:
        return [part for lines in (self.columns, self.rows) for _, part in sorted(lines.items())]
