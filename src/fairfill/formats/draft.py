"""The options for reading a file, and the document as it takes shape."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, fields
from typing import Any, NamedTuple

from fairfill.base import InputError, listing, quote, suggestion, tidy

_CHOICES = {"layout": ("items", "people", "long"), "decimal": (".", ","), "unlisted": ("zero", "forbidden")}
_LISTS = ("people", "ignore", "scores", "approve", "weights", "role")


@dataclass(frozen=True)
class Options:
    """Each is a flag of the command and a keyword of `read`; docs/formats.md describes them."""

    sheet: str | None = None
    encoding: str | None = None
    layout: str | None = None
    decimal: str | None = None
    assigned: str | None = None
    people: Sequence[str] = ()
    ignore: Sequence[str] = ()
    role: Sequence[str] = ()
    values: bool = False
    ranks: bool = False
    chores: bool = False
    scores: Sequence[str] = ()
    approve: Sequence[str] = ()
    unlisted: str | None = None
    frozen: Any = None
    forbidden: Any = None
    weights: Sequence[str] = ()
    copies: int | None = None
    load: int | None = None
    min_copies: int | None = None
    min_load: int | None = None
    cash: Any = None
    drop_item_conflicts: bool = False

    @classmethod
    def of(cls, given: dict[str, Any]) -> Options:
        known = [option.name for option in fields(cls)]
        options: dict[str, Any] = {}
        for name, value in given.items():
            if name not in known:
                raise InputError(f"Unknown option {quote(name)}.{suggestion(name, known)}")
            if value is None or (isinstance(value, str) and not value):
                continue
            if name in _CHOICES and value not in _CHOICES[name]:
                raise InputError(f"--{name} is {quote(value)}. Use {listing(map(quote, _CHOICES[name]), word='or')}.")
            if name in ("sheet", "encoding", "assigned"):
                value = str(value)
            options[name] = entries(name, value) if name in _LISTS else value
        return cls(**options)


def entries(name: str, value: Any) -> list[str]:
    if isinstance(value, dict):
        value = [f"{key}={entry}" for key, entry in value.items()]
    if not isinstance(value, str | list | tuple):
        raise InputError(f"--{name} takes a list separated by commas, not {quote(value)}.")
    return [entry for part in (value.split(",") if isinstance(value, str) else value) if (entry := tidy(str(part)))]


class Casting(NamedTuple):
    """What one row or column was taken to be."""

    place: str  # "column C" or "row 7"
    heading: str
    role: str

    def __str__(self) -> str:
        return f"{self.place} ({quote(self.heading)})" if self.heading else self.place


@dataclass
class Draft:
    options: Options
    document: dict[str, Any] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    roles: list[Casting] = field(default_factory=list)  # all but the long run of rows of items or people
    context: list[str] = field(default_factory=list)  # titles and questions, which may say which way is better
    topic: str | None = None  # "estate", "chores", "courses" or "reviews", if a heading says so
    currency: str | None = None  # the sign or code that the amounts carry
    money: dict[str, bool] = field(default_factory=dict)  # items said to be money, or said not to be
    about: dict[str, list[str]] = field(default_factory=dict)  # each item's description and appraisal
    slots: dict[str, list[str]] = field(default_factory=dict)  # the labels that made items clash
    unvalued: bool = False  # an inventory, with no values yet
    signed: bool = False  # whether costs have been made negative already

    def add(self, key: str, agent: Any, item: Any) -> None:
        self.document.setdefault(key, {}).setdefault(agent, []).append(item)

    @property
    def descriptions(self) -> dict[str, str]:
        return {item: "; ".join(lines) for item, lines in self.about.items()}

    def warn(self, text: str) -> None:
        self.notes.append(f"Warning: {text}")

    def note_roles(self) -> None:
        """A line for the rules, and one for all that is not used."""
        groups: dict[str, list[Casting]] = {}
        for casting in self.roles:
            groups.setdefault(casting.role, []).append(casting)
        idle = ("appraisal", "description", "total", "unused")
        said = {role: f"{listing(members, most=40)} as {role}" for role, members in groups.items()}
        if used := [text for role, text in said.items() if role not in (*idle, "person", "item")]:
            self.notes.append(f"Took {'; '.join(used)}.")
        if skipped := [said[role].removesuffix(" as unused") for role in idle if role in said]:
            self.notes.append(f"Not used: {'; '.join(skipped)}. --role changes that.")
