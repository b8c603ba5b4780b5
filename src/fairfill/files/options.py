"""The options for reading a file."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any, get_args

from fairfill.base import InputError, listing, quote, suggestion, tidy
from fairfill.files.reading_plan import LAYOUTS
from fairfill.model.document.document import Task
from fairfill.model.notes import Setting

TASKS: tuple[str, ...] = get_args(Task)
_CHOICES = {
    "layout": tuple(LAYOUTS),
    "decimal": (".", ","),
    "dates": ("day-first", "month-first"),
    "unlisted": ("zero", "forbidden"),
    "bequests": ("on-top", "counted"),
    "equal_by": ("appraisals", "values"),
    "fair_to": ("people", "items"),
    "task": TASKS,
}
LISTS = ("people", "ignore", "scores", "approve", "weights", "role", "without", "debts", "tie", "same")
FILES = ("frozen", "forbidden", "limits", "agreed")
COUNTS = ("copies", "load", "min_copies", "min_load", "per_period", "repeat", "rest")
# A comma and a space may be part of a name: "House, 14 Elm Street", or "Lee, Ann=2" up to its sign.
_ASSET, _SETTING = "(?:[^,]|, )+", "[^,=](?:[^,=]|, )*=[^,]*|[^,]+"
_ENTRY = {"debts": _ASSET, "tie": _ASSET, "same": _ASSET, "weights": _SETTING, "role": _SETTING}


@dataclass(frozen=True)
class Options:
    """Each is a flag of the command and a keyword of `read`; docs/formats.md describes them."""

    more: Sequence[Any] = ()  # further tables, from --with
    sheet: str | None = None
    encoding: str | None = None
    layout: str | None = None
    decimal: str | None = None
    dates: str | None = None
    assigned: str | None = None
    people: Sequence[str] = ()
    ignore: Sequence[str] = ()
    role: Sequence[str] = ()
    same: Sequence[str] = ()
    values: bool = False
    ranks: bool = False
    chores: bool = False
    scores: Sequence[str] = ()
    approve: Sequence[str] = ()
    unlisted: str | None = None
    mix: Any = None
    frozen: Any = None
    forbidden: Any = None
    agreed: Any = None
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
    equal_by: str | None = None
    debts: Sequence[str] = ()
    tie: Sequence[str] = ()
    selling_cost: Any = None
    rent: Any = None
    periods: Any = None
    per_period: int | None = None
    repeat: int | None = None
    rest: int | None = None
    since: str | None = None
    task: str | None = None
    title: str | None = None
    currency: str | None = None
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
            if name in ("sheet", "encoding", "assigned", "since", "title", "currency"):
                value = str(value)
            options[name] = entries(name, value) if name in LISTS else value
        return cls(**options)

    def stating(self, settings: Iterable[Setting]) -> Options:
        options = self
        for option, value in settings:
            stated: Any = (*getattr(options, option), *entries(option, value)) if option in LISTS else value or True
            stated = int(stated) if option in COUNTS else stated
            options = replace(options, **{option: stated})
        return options


def changes_nothing(options: Options) -> bool:
    """Whether bare numbers can go straight through."""
    return replace(options, encoding=None, decimal=None, values=False, yes=False) == Options()


def entries(name: str, value: Any) -> list[str]:
    if isinstance(value, dict):
        value = [f"{key}={entry}" for key, entry in value.items()]
    if not isinstance(value, str | list | tuple):
        raise InputError(f"--{name} takes a list separated by commas, not {quote(value)}.")
    parts = re.findall(_ENTRY.get(name, "[^,]+"), value) if isinstance(value, str) else value
    return [entry for part in parts if (entry := tidy(str(part)))]
