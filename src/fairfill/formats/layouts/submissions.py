"""In a survey, each person's last submission counts."""

import re
from collections import Counter
from collections.abc import Sequence

from fairfill.base import fold, listing, tidy
from fairfill.formats.draft import Draft
from fairfill.formats.roles.frame import Frame

_DATE = re.compile(r"(\d{1,4})[-/.](\d{1,2})[-/.](\d{1,4})[ T,]*(?:(\d{1,2}):(\d\d)(?::(\d\d))?)?\s*([ap]m)?")


def last_submissions(
    frame: Frame, rows: Sequence[int], labels: Sequence[str], draft: Draft
) -> tuple[list[int], list[str]]:
    """The rows that count, and the name for each. One name under two addresses is two people."""
    addresses = next((frame.columns[c] for c in frame.having("contact") if any(frame.columns[c])), [""] * len(labels))
    times = _moments(
        frame.columns[frame.having("time")[-1]]
        if all(frame.columns[frame.having("time")[-1]])
        else frame.columns[frame.having("time")[0]],
        rows,
    )
    who = {r: fold(addresses[r]) if "@" in addresses[r] else fold(labels[r]) for r in rows}
    latest = {who[r]: r for r in sorted(rows, key=lambda r: (times.get(r, ()), r))}
    kept = sorted(latest.values())
    if earlier := [f"row {frame.numbers[r] + 1} ({labels[r]})" for r in rows if latest[who[r]] != r]:
        draft.notes.append(f"Only each person's last submission counts, which replaces {listing(earlier, most=40)}.")
    uses = Counter(fold(labels[r]) for r in kept)
    names = [labels[r] if uses[fold(labels[r])] == 1 else f"{labels[r]} ({tidy(addresses[r])})" for r in kept]
    if twins := [name for name, r in zip(names, kept, strict=True) if name != labels[r]]:
        draft.warn(f"{listing(twins)} count as different people. If they are one, remove the earlier row.")
    return kept, names


def _moments(cells: Sequence[str], rows: Sequence[int]) -> dict[int, tuple[int, ...]]:
    """Times that sort, or none if the dates could be read two ways, and then the order of the rows decides."""
    found = {r: _DATE.match(fold(cells[r])) for r in rows}
    parts = {r: ([int(x or 0) for x in match.groups()[:6]], match[7]) for r, match in found.items() if match}
    readings = []
    for order in (0, 1, 2), (2, 0, 1), (2, 1, 0):
        moments = {}
        for r, (numbers, half) in parts.items():
            year, month, day = (numbers[k] for k in order)
            if month <= 12 and day <= 31 and (year > 31 or order[0]):
                hour = numbers[3] % 12 + 12 * (half == "pm") if half else numbers[3]
                moments[r] = (year, month, day, hour, *numbers[4:])
        if len(moments) == len(rows):
            readings.append(moments)
    agreed = len({tuple(sorted(moments, key=moments.__getitem__)) for moments in readings}) == 1
    return readings[0] if agreed else {}
