"""Who or what each row is. Rows are never merged while a name, an address or an ID tells them apart."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Sequence

from fairfill.base import InputError, fold, listing, quote, tidy
from fairfill.files.cells import dates
from fairfill.files.draft import Draft
from fairfill.files.frame import Frame
from fairfill.files.reading_plan import Reading
from fairfill.model.names import Names
from fairfill.model.notes import Setting

_DATE = re.compile(r"(\d{1,4})[-/.](\d{1,2})[-/.](\d{1,4})[ T,]*(?:(\d{1,2}):(\d\d)(?::(\d\d))?)?\s*([ap]m)?")
_UNNAMED = "Duty"  # in a list of dates alone


def named_rows(frame: Frame, reading: Reading, draft: Draft, noun: str) -> tuple[Sequence[int], Names]:
    """The rows that are people, or items, and the name of each."""
    columns = reading.having("names")
    rows: Sequence[int] = range(len(frame.numbers))
    if odd := {r for r, part in reading.rows.items() if part.role != noun}:
        rows = [r for r in rows if r not in odd]
    labels = _tidied(joined(frame, columns)) if columns else [_UNNAMED] * len(frame.numbers)
    columns = columns or reading.having("date")
    names = [labels[r] for r in rows] if odd else labels
    if "" in names:
        places = listing(frame.cell(r, columns[0]) for r in rows if not labels[r])
        raise InputError(f"{places} is empty, but its row has values. Give it a name.")
    if noun == "item" and reading.having("date"):
        names = _dated(frame, reading.having("date")[0], rows, names, draft)
    marks = [frame.columns[c] for c in reading.having(f"{noun}-id", "section")]
    if noun == "person" and reading.having("time"):
        rows = _last_submissions(frame, reading, rows, labels, draft)
        names = [labels[r] for r in rows]
    if marks or reading.having("time"):
        marks += [[f"row {k + 1}" for k in frame.numbers]] if reading.having("time") else []
        names = told_apart(
            names,
            [[tidy(cells[r]) for cells in marks] for r in rows],
            Draft(draft.options) if reading.having("section") else draft,
        )
    kept = rows
    named = distinct(names, noun, lambda k: frame.cell(kept[k], columns[0]), draft)
    if noun == "person" and draft.options.people:
        chosen = sorted({named.find(name, "--people") for name in draft.options.people})
        note_left_out([name for k, name in enumerate(named.all) if k not in chosen], draft)
        return [rows[k] for k in chosen], Names([named[k] for k in chosen], noun)
    return rows, named


def _dated(frame: Frame, c: int, rows: Sequence[int], names: list[str], draft: Draft) -> list[str]:
    """Where duties come round under one name, each has its date too."""
    days = dates.read_dates([frame.columns[c][r] for r in rows], lambda k: frame.cell(rows[k], c), draft)
    repeated = len(set(map(fold, names))) < len(names)
    return [f"{name} ({days[k]})" if repeated and k in days else name for k, name in enumerate(names)]


def same_names(draft: Draft) -> dict[str, str]:
    """--same: the right spelling of each folded one."""
    for entry in (entry for entry in draft.options.same if "=" not in entry):
        raise InputError(f"--same has {quote(entry)}. Write it like Robtics=Robotics.")
    return {fold(wrong): tidy(right) for wrong, _, right in (entry.partition("=") for entry in draft.options.same)}


def note_left_out(people: Sequence[str], draft: Draft) -> None:
    if people:
        draft.note(f"Left out, as not among the people named: {listing(people, 40)}.")


def joined(frame: Frame, columns: list[int]) -> Sequence[str]:
    """A first and a last name make one name."""
    if len(columns) == 1:
        return frame.columns[columns[0]]
    ordered = sorted(columns, key=lambda c: (frame.hints[c] != "first-name", frame.hints[c] == "last-name"))
    return list(map(" ".join, zip(*(frame.columns[c] for c in ordered), strict=True)))


def _tidied(cells: Sequence[str]) -> list[str]:
    """`tidy` on each cell, skipped where one look at all of them shows nothing to do."""
    text = f"|{'|'.join(cells)}|"
    clean = text.isascii() and text.isprintable() and not any(gap in text for gap in ("  ", " |", "| "))
    return list(cells) if clean else [tidy(cell) for cell in cells]


def told_apart(names: list[str], marks: Sequence[Sequence[str]], draft: Draft) -> list[str]:
    """Namesakes, each with the first of her `marks` in which they all differ."""
    namesakes: dict[str, list[int]] = {}
    for k, name in enumerate(names):
        namesakes.setdefault(fold(name), []).append(k)
    apart = list(names)
    for group in (group for group in namesakes.values() if len(group) > 1):
        columns = list(zip(*(marks[k] for k in group), strict=True))
        whole = tuple(", ".join(filter(None, marks[k])) for k in group)
        telling = next((cells for cells in (*columns, whole) if len(set(map(fold, cells))) == len(group)), ())
        for k, mark in zip(group, telling, strict=False):
            apart[k] = f"{names[k]} ({mark})" if mark else names[k]
    if renamed := [name for name, old in zip(apart, names, strict=True) if name != old]:
        draft.warn(f"{listing(renamed, 20)} share a name, and are kept apart. If they are one, remove a row.")
    return apart


def distinct(labels: Sequence[str], noun: str, where: Callable[[int], str], draft: Draft) -> Names:
    """Two people with one name are refused. Two items are numbered, since an inventory may list two chairs."""
    text = "\0".join(labels)
    keys = text.lower().split("\0") if text.isascii() else [fold(label) for label in labels]
    if len(taken := set(keys)) == len(keys):
        return Names(labels, noun, vetted=True)
    names, first, renamed, numbers = list(labels), dict[str, int](), [], Counter[str]()
    for k, key in enumerate(keys):
        if first.setdefault(key, k) == k:
            continue
        if noun != "item":
            places = f"{where(first[key])} and {where(k)}"
            raise InputError(
                f"the {noun} {quote(labels[k])} is in both {places}. Remove one, or make the names differ."
            )
        while fold(names[k]) in taken:
            numbers[key] += 1
            names[k] = f"{labels[k]} ({numbers[key] + 1})"
        taken.add(fold(names[k]))
        renamed.append(f"{where(k)} is {quote(names[k])}")
    draft.warn(f"some items share a name, and count as separate items: {listing(renamed)}.")
    return Names(names, noun, vetted=True)


def _last_submissions(
    frame: Frame, reading: Reading, rows: Sequence[int], labels: list[str], draft: Draft
) -> list[int]:
    marks, stamps = [frame.columns[c] for c in reading.having("person-id")], reading.having("time")
    times = _moments(
        next((frame.columns[c] for c in reversed(stamps) if all(frame.columns[c])), frame.columns[stamps[0]]), rows
    )
    who = {r: (fold(labels[r]), *(fold(cells[r]) for cells in marks), r if r in reading.rows else -1) for r in rows}
    latest = {who[r]: r for r in sorted(rows, key=lambda r: (times.get(r, ()), r))}
    sure = []
    for r in (r for r in rows if latest[who[r]] != r):
        place, later = f"row {frame.numbers[r] + 1}", f"row {frame.numbers[latest[who[r]]] + 1}"
        if any(who[r][1:-1]) or "@" in labels[r]:
            sure.append(f"{place} ({labels[r]})")
        else:
            text = f"{quote(labels[r])} in {place} and {later} is taken as one person, whose last submission counts."
            draft.guess(text, Setting("role", f"{place}=unused"), "they are two", Setting("role", f"{place}=person"))
    if sure:
        draft.note(f"Only each person's last submission counts, which replaces {listing(sure, most=40)}.")
    return sorted(latest.values())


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
