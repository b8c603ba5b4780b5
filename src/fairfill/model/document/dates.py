"""Dates in a document are ISO dates, and ranges are written `first..last`."""

from __future__ import annotations

import datetime
import re

RANGE = ".."
_ISO = re.compile(r"\d{4}-\d\d-\d\d")


def as_date(text: str) -> datetime.date | None:
    try:
        return datetime.date.fromisoformat(text) if _ISO.fullmatch(text) else None
    except ValueError:
        return None


def in_words(period: str, year: bool = False) -> str:
    """ "14 March" for a date, and any other period as it is."""
    day = as_date(period)
    return period if day is None else f"{day.day} {day:%B}" + f" {day.year}" * year
