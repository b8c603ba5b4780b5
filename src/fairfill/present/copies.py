"""What a copy to hand out may show. A sentence or a table stays private unless its topic is listed here."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Self, TypeVar

from fairfill.present.cover import Cover

Shown = TypeVar("Shown")

_FOR_ONE = frozenset(
    {"outcome", "debts", "sales", "accounts", "own", "guarantees", "counts of items", "sets", "bequests"}
)
_FOR_ALL = _FOR_ONE - {"own"} | {"lists", "totals", "changes", "vacancies", "loads", "shares", "picks"}


class Said(str):
    """A sentence with its topic."""

    topic: str

    def __new__(cls, topic: str, text: str) -> Self:
        said = super().__new__(cls, text)
        said.topic = topic
        return said


def may_show(cover: Cover, topic: str | None) -> bool:
    return cover.full or topic in (_FOR_ALL if cover.person is None else _FOR_ONE)


def shown(cover: Cover, parts: Iterable[Shown]) -> list[Shown]:
    return [part for part in parts if may_show(cover, getattr(part, "topic", None))]
