"""Proposes a row for each person, with columns that name her choices."""

from __future__ import annotations

from fairfill.base import InputError, listing, quote
from fairfill.files import words
from fairfill.files.cells.marks import listed_in, place_in
from fairfill.files.cells.numerals import numeral
from fairfill.files.proposing import lines, rows
from fairfill.files.proposing.columns import Columns
from fairfill.files.proposing.evidence import SAMPLE, Line
from fairfill.files.reading_plan import Part, Reading


def proposed(columns: Columns, insist: bool) -> Reading | None:
    stated = columns.having("choice") + columns.having("ranking")
    choices = _numbered(columns) or ({} if stated else _unnumbered(columns, insist))
    if not choices and not stated:
        if insist:
            raise InputError(
                'found no columns of choices. Head them "1st choice" and so on, or give them --role choice.'
            )
        return None
    rest = [c for c in columns.open() if c not in choices and columns.lines[c].filled]
    unheaded = [c for c in rest if columns.frame.hints[c] is None and not columns.lines[c].has_entries]
    naming = [c for c in columns.naming_people() if c not in choices]  # "First" may head a name, or a choice
    labels = columns.having("names") or naming or (unheaded + columns.hinted("number", "people"))[:1]
    labels = labels or [c for c in rest[:1] if c < min(choices or stated) and not columns.lines[c].repeats]
    if not labels:
        raise InputError('the choices are not named. Add a column headed "Name".')
    reading = Reading("choices", "evident")
    for c in rest:
        line = columns.lines[c]
        reading.columns[c] = lines.of_a_person(line, SAMPLE) or line.evidently("description")
    reading.columns |= choices | {c: columns.lines[c].evidently("names") for c in labels} | columns.stated
    rows.tell_apart(columns, reading)
    reading.rows = rows.proposed(columns, reading)
    return reading


def _numbered(columns: Columns) -> dict[int, Part]:
    """A run of headings from a first and a second on, that speak of choosing or stand over the same few names."""
    runs: dict[str, dict[int, int]] = {}
    for c in columns.open()[:SAMPLE]:
        if found := place_in(columns.frame.header[c]):
            choosing = not found[0] or words.mentions("choice", found[0])
            stem = "" if choosing and found[1] not in runs.get("", ()) else found[0]
            if choosing or (not columns.lines[c].has_entries and columns.lines[c].filled):
                runs.setdefault(stem, {})[found[1]] = c
    runs = {stem: run for stem, run in runs.items() if {1, 2} <= set(run)}
    runs = {
        stem: run for stem, run in runs.items() if not stem or _share_names([columns.lines[c] for c in run.values()])
    }
    if len(runs) > 1:
        groups = [listing(quote(columns.frame.header[c]) for c in run.values()) for run in runs.values()]
        raise InputError(
            f"each row holds {len(runs)} separate sets of choices: {'; '.join(groups)}. Divide one set at a time, "
            "and skip the others with --ignore."
        )
    stem, run = next(iter(runs.items()), ("", {}))
    if not stem:
        return {c: columns.lines[c].evidently("choice") for c in run.values()}
    return {
        c: columns.lines[c].perhaps("choice", "they are numbered, and name the same things", "description")
        for c in run.values()
    }


def _share_names(run: list[Line]) -> bool:
    return not set(run[0].filled).isdisjoint(cell for line in run[1:] for cell in line.filled)


def _unnumbered(columns: Columns, insist: bool) -> dict[int, Part]:
    people = columns.having("names") or columns.naming_people()
    if (
        not people
        or columns.asked
        or (
            columns.hinted("item", "item-id")
            and not columns.hinted("time")
            and columns.frame.hints[people[0]] != "person"
        )
    ):
        return {}
    candidates = {c: columns.lines[c] for c in columns.open() if c not in people and columns.lines[c].filled}
    candidates = {c: line for c, line in candidates.items() if line.hint in (None, "item") and not line.factual}
    return _lists(candidates, False) or _alike(candidates) or (_lists(candidates, True) if insist else {})


def _alike(candidates: dict[int, Line]) -> dict[int, Part]:
    """Columns side by side that name the same few things, and never one twice in a row, with no values beside."""
    if any(line.has_entries for line in candidates.values()):
        return {}
    for first in candidates:
        run = [candidates[first]]
        while (following := candidates.get(first + len(run))) and _share_names([following, *run]):
            run.append(following)
        named = ([cell for cell in row if cell.strip()] for row in zip(*(line.cells for line in run), strict=True))
        if len(run) > 1 and run[0].repeats and all(len(set(row)) == len(row) for row in named):
            doubt = "they name the same things, and an earlier column counts for more"
            return {first + k: line.perhaps("choice", doubt, "description") for k, line in enumerate(run)}
    return {}


def _lists(candidates: dict[int, Line], insist: bool) -> dict[int, Part]:
    """Cells that list several things, as a question with tick boxes or a ranking gives them, and no values beside."""
    lists = {c: [[x] if numeral(x) else listed_in(x) for x in line.filled] for c, line in candidates.items()}
    for c, orders in lists.items():
        if (
            len(orders[0]) > 2
            and all(sorted(order) == sorted(orders[0]) for order in orders)
            and ";" in candidates[c].filled[0]
        ):
            return {c: candidates[c].evidently("ranking")}
    several = [c for c, cells in lists.items() if insist or any(len(entries) > 1 for entries in cells)]
    wanting = [c for c in several if words.mentions("wanting", candidates[c].heading)]
    valued = sum(line.has_entries for c, line in candidates.items() if c not in several)
    if not several or valued > len(wanting[:1]):  # beside what is wanted, one number may say how many
        return {}
    if len(wanting) == 1:
        return {wanting[0]: candidates[wanting[0]].evidently("choice")}
    doubt = "it lists several things, and an earlier such column counts for more"
    return {c: candidates[c].perhaps("choice", doubt, "description") for c in wanting or several[:1]}
