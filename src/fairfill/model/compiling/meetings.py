"""When something meets, from text such as "Mon 9:00-10:30" or "MWF 10-11", and whether two meetings overlap."""

from __future__ import annotations

import re
from typing import NamedTuple

from fairfill.base import fold

_DAY = 24 * 60
_WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_LETTERS = {
    "su": 6,
    "sa": 5,
    "th": 3,
    "tu": 1,
    "mo": 0,
    "we": 2,
    "fr": 4,
    "m": 0,
    "t": 1,
    "w": 2,
    "r": 3,
    "f": 4,
    "s": 5,
    "u": 6,
}
_CLOCK = r"(\d{1,2})(?:[:.h](\d\d)(?::00)?|h)?\s*([ap])?(?:(?<=[ap])\.?m\.?)?"
_HOURS = re.compile(rf"(?<![\d/:.-]){_CLOCK}(?:\s*(?:-|–|—|to)\s*{_CLOCK})?\s*$")
_ROOM = re.compile(r"[a-z] ?\d+(\.\d+)?")  # such as R3 or M1.04, which could be read as a weekday and an hour
_LATEST_AFTERNOON = 7  # a bare hour up to this one is after noon, since no class starts at 2 in the night


class Meeting(NamedTuple):
    days: frozenset[int | str]  # weekdays, or some other text such as a date; empty for every day
    start: int | None  # in minutes; None for all day
    end: int | None

    def overlaps(self, other: Meeting) -> bool:
        if self.start is None or self.end is None or other.start is None or other.end is None:
            return bool(self.days & other.days)
        for shift in -1, 0, 1:  # a night shift runs into the next day
            days = {(day + shift) % 7 if isinstance(day, int) else day if not shift else "" for day in self.days}
            same_day = days & other.days or not (self.days and other.days)
            if same_day and self.start < other.end + shift * _DAY and other.start + shift * _DAY < self.end:
                return True
        return False


def labels_in(cell: str) -> list[str]:
    return re.split(r"[;\n]|(?<=[\dm]),\s*(?=[^\W\d]+\.? \d)", cell)


def meeting(label: str) -> Meeting:
    """Text that is no time of day or weekday, such as "Period 2", meets only with the same text."""
    text = fold(label)
    if found := _HOURS.search(text):
        before = text[: found.start()].strip(" ,@").removesuffix(" at")
        days = weekdays(before)
        is_time = days or re.search(r"[:hap]", found[0]) or (not before and found[4])
        if is_time and (span := _span(found)):
            return Meeting(frozenset(days or filter(None, [before])), *span)
    return Meeting(frozenset(weekdays(text) if len(text) > 1 else ()) or frozenset([text]), None, None)


def is_a_time(label: str) -> bool:
    """Whether it could not be a duration or a label: it has a weekday, two times, or am or pm."""
    when = meeting(label)
    if when.start is None or when.end is None or _ROOM.fullmatch(fold(label)):
        return False
    return bool(when.days or re.search(r"[ap]\.?m|\d:\d\d\s*(-|–|to)", fold(label)))


def weekdays(text: str) -> set[int]:
    def named(word: str) -> int | None:
        return next((k for k, day in enumerate(_WEEKDAYS) if len(word) > 2 and f"{day}s".startswith(word)), None)

    ends = [named(word.strip(" .")) for word in re.split("-|–| to ", text)]
    if len(ends) == 2 and ends[0] is not None and ends[1] is not None:
        return {day % 7 for day in range(ends[0], ends[1] + 1 + 7 * (ends[1] < ends[0]))}
    days: set[int] = set()
    for word in re.split(r"[\s,/&+.]+", text.replace(" and ", " ").strip(" .")):
        letters = re.findall("|".join(_LETTERS), word)
        if (day := named(word)) is not None:
            days.add(day)
        elif word and "".join(letters) == word and len(set(letters)) == len(letters):
            days.update(map(_LETTERS.__getitem__, letters))
        else:
            return set()
    return days


def _span(found: re.Match[str]) -> tuple[int, int] | None:
    def minutes(hour: str, minute: str | None, half: str | None) -> int:
        afternoon = half == "p" or (half is None and hour[0] != "0" and int(hour) <= _LATEST_AFTERNOON)
        return (int(hour) % 12 + 12 * afternoon if half or afternoon else int(hour)) * 60 + int(minute or 0)

    if any(int(found[k] or 0) > most for k, most in ((1, 24), (2, 59), (4, 24), (5, 59))):
        return None
    start = minutes(*found.group(1, 2, 3))
    if not found[4]:
        return start, start + 1
    end = minutes(*found.group(4, 5, 6))
    if found[6] and not found[3] and int(found[1]) <= 12:  # "8-9pm": the start is the last such hour before the end
        start = end - (end - start - 1) % (_DAY // 2) - 1
    elif int(found[1]) > 12 and not found[6]:
        end = int(found[4]) * 60 + int(found[5] or 0)
    elif start >= end and not found[3] and int(found[1]) <= _LATEST_AFTERNOON < int(found[4]):
        start -= _DAY // 2
    return start, end + _DAY * (end <= start)
