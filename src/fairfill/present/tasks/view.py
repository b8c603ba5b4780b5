"""What one task's user would ask first, and then next, as data."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

NAMED = 20  # people or items in one sentence, so that the summary fits a page


class Chart(NamedTuple):
    title: str
    bars: list[tuple[str, int]]
    topic: str | None = None  # see `present.copies`


class Table(NamedTuple):
    title: str
    header: list[str]
    rows: list[list[str]]
    topic: str | None = None


@dataclass
class View:
    task: str  # "places", "reviews", "estate", "chores", "rent" or "other"
    headline: str
    lead: list[str]  # bad news before good
    charts: list[Chart] = field(default_factory=list)
    overview: list[Table] = field(default_factory=list)
    accounts: list[Table] = field(default_factory=list)  # what there is to divide, and what is owed on it
    lists: list[Table] = field(default_factory=list)  # one for each class; long, so they come after the summary
    notes: list[str] = field(default_factory=list)  # what else could be done, and what went by lot
    advice: list[str] = field(default_factory=list)  # the flags for that, which only a terminal shows
    guaranteed: list[str] = field(default_factory=list)
    pages: dict[str, tuple[Table, list[str]]] = field(default_factory=dict)  # for each heir
    troubled: bool = False  # whether the headline is bad news

    @property
    def by_item(self) -> bool:
        """Whether its reader thinks in classes or papers, and not in lots."""
        return self.task in ("places", "reviews")
