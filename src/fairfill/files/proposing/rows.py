"""Proposes a role for each row that is not plainly what the layout says: totals, rules, headings and footnotes."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from fairfill.base import fold, tidy
from fairfill.files import words
from fairfill.files.cells.stored import blanks
from fairfill.files.proposing import lines
from fairfill.files.proposing.columns import Columns
from fairfill.files.proposing.evidence import SAMPLE, Line
from fairfill.files.reading_plan import Part, Reading
from fairfill.files.roles import ROLES

NO_VALUES = "found no values. The table needs a column of numbers, ranks or ticks for each person."
_EXAMINED = 300  # rows up to which each is weighed against those above; in a longer table only the odd ones are
_PEERS, _FEW = 30, 3
_CLASS_SIZE = 8  # people, at least
_FOOTNOTE = re.compile(r"(?i)[*#†]\D|(notes?|source|n\.?b\.?|prepared|generated|exported|updated|signed|page \d)\b")
_RULED = re.compile(r"[-=_*:~]{3,}|```\w*")


def proposed(columns: Columns, reading: Reading) -> dict[int, Part]:
    frame, draft = columns.frame, columns.draft
    labels, usual = frame.columns[reading.having("names")[0]], "item" if reading.layout == "items" else "person"
    across = reading.having("person", "item", "choice", "ranking")[:SAMPLE]
    shared = reading.having("values")

    def line_of(r: int) -> Line:
        own = any(frame.columns[c][r].strip() for c in across)
        cells = [frame.columns[c][r] for c in (across if own or not shared else shared)]
        return Line(f"row {frame.numbers[r] + 1}", tidy(labels[r]), cells, draft)

    parts, above = dict[int, Part](), list[Line]()
    people = [line_of(r) for r in range(min(_PEERS, len(labels)))] if reading.layout == "people" else []
    people = [line for line in people if line.has_entries and line.hint is None and not line.factual]
    for r in _odd_rows(columns, labels, across + shared):
        line = line_of(r)
        if role := columns.said_of(line.place, line.heading):
            part = Part(line.place, line.heading, role, "stated")
        elif furniture := _furniture(columns, reading, r, line, parts):
            part = furniture
        elif reading.layout != "items":
            peers = [peer for peer in people if peer.place != line.place]
            part = _person_row(columns, reading, line, peers, last=r == len(labels) - 1)
        else:
            long = len(labels) > _EXAMINED
            sums = long and line.hint is None and (not line.heading or "total" in fold(line.heading))
            earlier = [line_of(k) for k in range(r) if k not in parts] if sums else [] if long else above
            earlier = [other for other in earlier if len(other.cells) == len(line.cells)]
            part = lines.of_a_person(line, len(labels)) or lines.item_row(line, earlier)
            if part.role in ("time", "person-id"):
                part = replace(part, role="description")
        if part.role == usual:
            above.append(line)
        if part.role != usual or part.basis != "evident":
            parts[r] = part
    return parts


@cache
def _odd_label() -> re.Pattern[str]:
    """A cheap first test, on all the labels at once, for the few rows of a long table that might have a role."""
    kinds = ["total", "most", "fewest", "shares", *(role.name for role in ROLES.values() if role.about)]
    entries = [entry for kind in kinds if kind != "description" for entry in words.entries("headings", kind)]
    starts = sorted({word[:3] for entry in entries for word in re.findall(r"(?:^|[(|?])([^\W\d]{3,})", entry)})
    return re.compile(rf"\n[^\w\n]*(?:{'|'.join(starts)}|[-=_`])|total")


def _odd_rows(columns: Columns, labels: Sequence[str], valued: list[int]) -> Sequence[int]:
    if len(labels) <= _EXAMINED:
        return range(len(labels))
    joined = "\0".join(["", *labels]).replace("\n", " ").replace("\0", "\n").casefold()
    odd, position, r = {len(labels) - 1}, 0, -1
    for match in _odd_label().finditer(joined):
        r, position = r + joined.count("\n", position, match.end()), match.end()
        odd.add(r)
    odd.update([r for r, label in enumerate(labels) if not label] if "" in labels else ())
    if stated := columns.roles:
        numbers = columns.frame.numbers
        odd.update(r for r, label in enumerate(labels) if fold(label) in stated or f"row {numbers[r] + 1}" in stated)
    unvalued = np.full(len(labels), bool(valued))
    for c in valued:
        unvalued &= unvalued.any() and blanks(columns.frame.columns[c])
    return sorted(odd.union(np.flatnonzero(unvalued).tolist()))


def _furniture(columns: Columns, reading: Reading, r: int, line: Line, parts: dict[int, Part]) -> Part | None:
    """Ruled lines, a repeated header, section headings and footnotes."""
    frame, label, named = columns.frame, line.heading, reading.having("names")
    repeated = label == frame.header[named[0]] and all(
        tidy(x[r]) == h for x, h in zip(frame.columns, frame.header, strict=True)
    )
    if repeated or (
        (not label or _RULED.fullmatch(label))
        and not (line.has_entries or (line.filled and not label and reading.layout == "choices"))
    ):
        return line.evidently("unused")
    valued = any(columns.lines[c].filled for c in reading.having("person", "item", "values", "choice"))
    if not valued or any(cells[r].strip() for c, cells in enumerate(frame.columns) if c not in named):
        return None
    spaced = len(frame.numbers) > 2 and frame.numbers[-1] - frame.numbers[0] >= 2 * len(frame.numbers) - 2
    after_gap = r > 0 and frame.numbers[r] - frame.numbers[r - 1] > 1
    apart = not spaced and (after_gap or (r - 1 in parts and parts[r - 1].role in ("unused", "total")))
    shouted = label.isupper() and len(label) > 3 and not all(x.isupper() for x in columns.lines[named[0]].filled)
    heading = apart or shouted or label.endswith(":") or line.hint == "note" or _FOOTNOTE.match(label)
    usual = "item" if reading.layout == "items" else "person"
    return line.perhaps("unused", "it has no values, and looks like a heading or a note", usual) if heading else None


def _person_row(columns: Columns, reading: Reading, line: Line, peers: list[Line], last: bool) -> Part:
    """The column's heading says that these are people, so only a heading of its own makes a row anything else."""
    if fold(line.heading) in map(fold, columns.draft.options.people) or reading.having("time"):
        return line.evidently("person")
    if not line.heading or reading.layout == "choices":
        return line.evidently("total" if line.sums_up(peers) or line.hint == "total" else "person")
    if line.hint in ("number", "name", "item", "person") or (line.hint is None and not line.factual):
        return _unless_it_counts_places(line, peers) if last else line.evidently("person")
    return lines.beside_items(line, peers, False, columns.draft.task)


def _unless_it_counts_places(line: Line, peers: list[Line]) -> Part:
    """A last row of counts, under people who all have names where it has none."""
    if line.named or not line.counts or len(peers) < _FEW or not all(peer.named for peer in peers):
        return line.evidently("person")
    doubt = "it stands last, with counts, and is the only row without a name that we know"
    unlike = not any(peer.numeric for peer in peers) or line.heading.split()[-1].islower()
    return line.perhaps("copies", doubt, "person") if unlike else line.perhaps("person", doubt, "copies")


def tell_apart(columns: Columns, reading: Reading) -> None:
    """Among people of one name, a number or a class is what tells them apart."""
    names = list(zip(*(map(fold, columns.frame.columns[c]) for c in reading.having("names")), strict=True))
    for c in reading.having("description") if len(set(names)) < len(names) else ():
        part, cells = reading.columns[c], list(map(fold, columns.frame.columns[c]))
        # A few labels that everybody has, and each shares with others, are classes under any heading.
        classes = all(cells) and 1 < len(set(cells)) <= len(cells) // _CLASS_SIZE and not columns.lines[c].has_entries
        cohort = classes or any(words.is_a("cohort", word) for word in part.heading.split())
        if part.basis != "stated" and (columns.frame.hints[c] == "number" or cohort):
            reading.columns[c] = replace(part, role="person-id", basis="evident")
