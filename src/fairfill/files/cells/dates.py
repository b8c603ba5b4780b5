"""Dates as people write them. Whether the day or the month comes first is decided once, from all the cells."""

from __future__ import annotations

import datetime
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache
from typing import NamedTuple

from fairfill.base import InputError, quote, tidy
from fairfill.files import words
from fairfill.files.cells.marks import BLANK
from fairfill.files.draft import Draft, Unreadable
from fairfill.model.document.dates import RANGE

_WEEKDAY = r"(?:[^\W\d]{2,10}\.?,? )??"
_YEAR_FIRST = re.compile(rf"{_WEEKDAY}(\d{{4}})[-/.](\d\d?)[-/.](\d\d?)(?:[ t]00:00(?::00)?)?")
_FIGURES = re.compile(rf"{_WEEKDAY}(\d\d?)([-/.])(\d\d?)(?:\2(\d{{4}}|\d\d)|(?<=\d)\.(?!\d))?")
_DAY_FIRST = re.compile(
    rf"{_WEEKDAY}(\d\d?)(?:st|nd|rd|th|er|\.)?[ -](?:of |de )?([^\W\d]{{3,}})\.?(?:,?[ -](?:de )?(\d{{4}}))?"
)
_MONTH_FIRST = re.compile(rf"{_WEEKDAY}([^\W\d]{{3,}})\.? (\d\d?)(?:st|nd|rd|th)?(?:,? (\d{{4}}))?")
_UNTIL = re.compile(
    r"\s*(?:\.\.+|–|—)\s*|\s+(?:-|to|until|through|bis|au|tot)\s+"
    r"|(?<=^\d)-(?=\d\d? [^\W\d])|(?<=^\d\d)-(?=\d\d? [^\W\d])"
)
_MONTHS = 12


class Written(NamedTuple):
    first: int  # the day, unless it is `open`
    second: int
    year: int | None
    open: bool = False  # whether the month could be the first


@cache
def _months() -> dict[str, int]:
    """By their full names and their first three or four letters, where those tell."""
    full = {name: k for names in words.in_each_language("months") for k, name in enumerate(names, 1)}
    starts = {
        name[:size]: {k for other, k in full.items() if other.startswith(name[:size])}
        for name in full
        for size in (3, 4)
    }
    return {start: months.pop() for start, months in starts.items() if len(months) == 1} | full


def written(text: str) -> Written | None:
    text = words.bare(text)
    if found := _YEAR_FIRST.fullmatch(text):
        return Written(int(found[3]), int(found[2]), int(found[1]))
    if (found := _FIGURES.fullmatch(text)) and (found[4] or found[2] == "/" or text.endswith(".")):
        year = None if not found[4] else int(found[4]) + 2000 * (len(found[4]) == 2)
        return Written(int(found[1]), int(found[3]), year, found[2] != "." and found[1] != found[3])
    for pattern, day, month in (_DAY_FIRST, 1, 2), (_MONTH_FIRST, 2, 1):
        if (found := pattern.fullmatch(text)) and found[month] in _months():
            return Written(int(found[day]), _months()[found[month]], int(found[3]) if found[3] else None)
    return None


def _calendar(texts: Mapping[str, str], draft: Draft) -> dict[str, str]:
    """The ISO date of each text that is one. `texts` has the place of each."""
    found = {text: date for text in texts if (date := written(text))}
    either = {text: date for text, date in found.items() if date.open}
    proofs = {"day-first" for date in either.values() if date.first > _MONTHS}
    proofs |= {"month-first" for date in either.values() if date.second > _MONTHS}
    order = draft.date_order = draft.options.dates or (min(proofs) if len(proofs) == 1 else draft.date_order)
    if either and order is None:
        text = next(iter(either))
        raise Unreadable(
            f"{texts[text]}: in {quote(text)} the day or the month could come first. "
            "Say which, with --dates day-first or --dates month-first.",
            "dates",
        )
    draft.honoured.add("dates")
    draft.years |= {date.year for date in found.values() if date.year}
    dates = {}
    for text, (first, second, year, is_open) in found.items():
        if year is None and len(draft.years) != 1:
            raise InputError(f"{texts[text]}: {quote(text)} has no year. Add it.")
        day, month = (second, first) if is_open and order == "month-first" else (first, second)
        try:
            dates[text] = datetime.date(year or min(draft.years), month, day).isoformat()
        except ValueError:
            raise InputError(f"{texts[text]}: {quote(text)} is no date. Write it like 2027-03-14.") from None
    return dates


def read_dates(cells: Sequence[str], where: Callable[[int], str], draft: Draft) -> dict[int, str]:
    texts = {k: tidy(cell) for k, cell in enumerate(cells) if tidy(cell) not in BLANK}
    dates = _calendar({text: where(k) for k, text in reversed(texts.items())}, draft)
    for k in (k for k, text in texts.items() if text not in dates):
        raise InputError(f"{where(k)}: {quote(texts[k])} is no date. Write it like 2027-03-14.")
    return {k: dates[text] for k, text in texts.items()}


def _spans_in(cell: str) -> list[list[str]]:
    """Each entry as one text, or as the two ends of a range. In "1-7 March" the first end borrows from the last."""
    entries = [tidy(entry) for entry in re.split(r"[;\n]|,(?! ?\d{4}\b(?![-/.]\d))", cell)]
    spans = [_UNTIL.split(entry, maxsplit=1) for entry in entries if entry]
    for span in (span for span in spans if len(span) == 2 and (last := written(span[1])) and not written(span[0])):
        span[0] = (
            re.sub(r"\d\d?", span[0], span[1], count=1) if span[0].isdigit() and last and not last.open else span[0]
        )
    return spans


def mentions_dates(cell: str) -> bool:
    return any(written(end) for span in _spans_in(cell[:200]) for end in span)


def read_spans(cells: Mapping[int, str], where: Callable[[int], str], draft: Draft) -> dict[int, list[str]]:
    """Lists of periods, dates and ranges. What is no date is left as it is, for the periods to make sense of."""
    spans = {k: _spans_in(cell) for k, cell in cells.items()}
    dates = _calendar({end: where(k) for k, each in spans.items() for span in each for end in span}, draft)
    return {k: [RANGE.join(dates.get(end, end) for end in span) for span in each] for k, each in spans.items() if each}


def days_between(first: str, last: str) -> Iterable[str]:
    start, end = map(datetime.date.fromisoformat, (first, last))
    return ((start + datetime.timedelta(days)).isoformat() for days in range((end - start).days + 1))
