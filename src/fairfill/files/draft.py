"""The options for reading a file, and the document as it takes shape."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, fields, replace
from typing import Any

from fairfill.base import InputError, Number, listing, quote, suggestion, tidy
from fairfill.files.reading_plan import LAYOUTS, Reading
from fairfill.model.names import Names
from fairfill.model.notes import Note, Setting
from fairfill.model.tables import Scaled

TASKS = {"estate": "estate", "chores": "chores", "places": "courses", "reviews": "reviews", "rent": "rent"}  # to topics
_CHOICES = {
    "layout": tuple(LAYOUTS),
    "decimal": (".", ","),
    "unlisted": ("zero", "forbidden"),
    "bequests": ("on-top", "counted"),
    "fair_to": ("people", "items"),
    "task": tuple(TASKS),
}
_LISTS = ("people", "ignore", "scores", "approve", "weights", "role", "without", "debts", "tie")
# A comma and a space may be part of a name: "House, 14 Elm Street", or "Lee, Ann=2" up to its sign.
_ASSET, _SETTING = "(?:[^,]|, )+", "[^,=](?:[^,=]|, )*=[^,]*|[^,]+"
_ENTRY = {"debts": _ASSET, "tie": _ASSET, "weights": _SETTING, "role": _SETTING}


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
    limits: Any = None
    or_cancel: bool = False
    only_wanted: bool = False
    without: Sequence[str] = ()
    fair_to: str | None = None
    bequests: str | None = None
    debts: Sequence[str] = ()
    tie: Sequence[str] = ()
    selling_cost: Any = None
    rent: Any = None
    task: str | None = None
    yes: bool = False

    @classmethod
    def of(cls, given: dict[str, Any]) -> Options:
        known = [option.name for option in fields(cls)]
        options: dict[str, Any] = {}
        for name, value in given.items():
            if name not in known:
                raise InputError(f"Unknown option {quote(name)}.{suggestion(name, known)}")
            if value is None or (isinstance(value, str | tuple) and not value):
                continue
            if name in _CHOICES and value not in _CHOICES[name]:
                raise InputError(
                    f"{Setting(name)} is {quote(value)}. Use {listing(map(quote, _CHOICES[name]), word='or')}."
                )
            if name in ("sheet", "encoding", "assigned"):
                value = str(value)
            options[name] = entries(name, value) if name in _LISTS else value
        return cls(**options)

    def stating(self, settings: Iterable[Setting]) -> Options:
        options = self
        for option, value in settings:
            stated: Any = (*getattr(options, option), *entries(option, value)) if option in _LISTS else value or True
            stated = int(stated) if option == "copies" else stated
            options = replace(options, **{option: stated})
        return options


def entries(name: str, value: Any) -> list[str]:
    if isinstance(value, dict):
        value = [f"{key}={entry}" for key, entry in value.items()]
    if not isinstance(value, str | list | tuple):
        raise InputError(f"--{name} takes a list separated by commas, not {quote(value)}.")
    parts = re.findall(_ENTRY.get(name, "[^,]+"), value) if isinstance(value, str) else value
    return [entry for part in parts if (entry := tidy(str(part)))]


class Unreadable(InputError):
    """A refusal that an option would end. `option` names it, so that a page can ask for just that."""

    def __init__(self, message: str, option: str = "") -> None:
        super().__init__(message)
        self.option = option


def within(place: str, fault: InputError) -> Unreadable:
    return Unreadable(f"{place}{fault}", fault.option if isinstance(fault, Unreadable) else "")


@dataclass
class Draft:
    options: Options
    document: dict[str, Any] = field(default_factory=dict)
    notes: list[Note] = field(default_factory=list)
    faults: list[InputError] = field(default_factory=list)  # gathered, so that one refusal names them all
    honoured: set[str] = field(default_factory=set)  # the options that have taken effect
    met: set[str] = field(default_factory=set)  # what --role, --ignore and --people name, once it has been found
    reading: Reading | None = None
    top: dict[int, list[str]] = field(default_factory=dict)  # the first cells of each column, its heading included
    direction: str | None = None  # "values", "ranks" or "chores", if the cells are numbers
    context: list[str] = field(default_factory=list)  # titles and questions, which may say which way is better
    topic: str | None = None  # "estate", "chores", "courses" or "reviews", if a heading says so
    currency: str | None = None  # the sign or code that the amounts carry
    money: dict[str, bool] = field(default_factory=dict)  # items said to be money, or said not to be
    about: dict[str, list[str]] = field(default_factory=dict)  # each item's description and appraisal
    slots: dict[str, list[str]] = field(default_factory=dict)  # the labels that made items clash
    labels: dict[tuple[str, str], dict[Any, str]] = field(default_factory=dict)  # under ("item" or "person", heading)
    details: dict[str, Any] = field(default_factory=dict)  # fields of `Origin`
    owed: dict[Any, Number] = field(default_factory=dict)  # on each item, from a column of debts
    unread: dict[tuple[str, str], str] | None = None  # if given, it takes the cells that are no numbers
    keeps_debts: bool = False  # whether debts stay the rows that they are, for forms and for sheets that we write
    unvalued: bool = False  # an inventory, with no values yet
    lacks_copies: bool = False  # whether seats or reviews are plainly meant, and nothing says how many
    signed: bool = False  # whether costs have been made negative already

    def add(self, key: str, agent: Any, item: Any) -> None:
        self.document.setdefault(key, {}).setdefault(agent, []).append(item)

    def names(self) -> tuple[Names, Names]:
        """The people and the items of a sheet that has been read."""
        table = self.document.get("valuations") or self.document.get("approvals") or self.document["rankings"]
        return Names(table.agents if isinstance(table, Scaled) else table, "person"), Names(
            self.document["items"], "item"
        )

    def limit(self, **entry: Any) -> None:
        self.document.setdefault("limits", []).append(entry)

    @property
    def descriptions(self) -> dict[str, str]:
        return {item: "; ".join(lines) for item, lines in self.about.items()}

    def note(self, text: str, advice: str = "", of_values: bool = False) -> None:
        self.notes.append(Note("detail", text, advice, of_values))

    def warn(self, text: str, advice: str = "", of_values: bool = False) -> None:
        self.notes.append(Note("warning", text, advice, of_values))

    def guess(
        self, text: str, taken: Setting, otherwise: str = "", instead: Setting | None = None, of_values: bool = False
    ) -> None:
        self.notes.append(Note("guess", text, "", of_values, (taken,), otherwise, (instead,) if instead else ()))

    @contextmanager
    def going_on(self) -> Iterator[None]:
        """A fault in this step is kept for `refuse_if_faulty`."""
        try:
            yield
        except InputError as fault:
            self.faults.append(fault)

    def refuse_if_faulty(self) -> None:
        faults, self.faults = self.faults, []
        if len(faults) == 1:
            raise faults[0]
        if faults:
            option = next((fault.option for fault in faults if isinstance(fault, Unreadable)), "")
            raise Unreadable(" Also: ".join(dict.fromkeys(map(str, faults))), option)
