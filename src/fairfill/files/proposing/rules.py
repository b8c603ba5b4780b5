"""A second look at the lines about items, for rules that take two of them, and for any that look like a rule."""

from __future__ import annotations

import re
from dataclasses import replace

from fairfill.base import fold
from fairfill.files import words
from fairfill.files.draft import Draft
from fairfill.files.proposing.evidence import Line
from fairfill.files.reading_plan import Part
from fairfill.files.roles.bounds import measure_in

_SPARE = ("description", "appraisal")


def reconsider(of_items: dict[int, Part], lines: dict[int, Line], of_people: dict[int, Part], draft: Draft) -> None:
    """Changes the parts in place. `lines` has the cells of those `of_items`."""
    spare = {
        k: line
        for k, line in lines.items()
        if line.filled
        and of_items[k].basis != "stated"
        and (of_items[k].role in _SPARE or of_items[k].basis == "guessed")
    }
    _periods(of_items, lines, draft)
    _times(of_items, {k: line for k, line in spare.items() if of_items[k].role not in ("periods", "date")}, draft.task)
    _budgets(of_people, draft)
    _caps(of_items, spare, lines, grouped=bool(draft.document.having("group")))
    for k, part in of_people.items():
        if part.role in ("load", "min-load") and part.basis != "stated" and (measure := measure_in(part.heading)):
            for line in (line for j, line in spare.items() if line.numeric and measure_in(line.heading) == measure):
                of_people[k] = replace(
                    part, role="max-credits" if part.role == "load" else "min-credits", basis="evident"
                )
                of_items.update({j: line.evidently("credits") for j in spare if spare[j] is line})


def _periods(parts: dict[int, Part], lines: dict[int, Line], draft: Draft) -> None:
    """Under "Day" or "When", the names of the periods say when an item occurs, and dates when it is."""
    periods = {fold(period) for period in re.split("[,;]", str(draft.options.periods or ""))}
    for k, line in lines.items():
        entries = {fold(entry) for cell in line.filled for entry in re.split("[,;]", cell)}
        named = {fold(end) for entry in entries - periods for end in re.split(r"-|\.\.", entry)} | (entries & periods)
        if parts[k].basis == "stated" or not (line.hint in ("day", "slot") or parts[k].role == "description"):
            continue
        if named and named <= periods and not line.numeric:
            parts[k] = line.evidently("periods")
        elif line.dated and not any(part.role == "date" for part in parts.values()):
            sure = line.hint in ("day", "slot")
            parts[k] = line.evidently("date") if sure else line.perhaps("date", "it holds dates", "description")


def has_rent(parts: dict[int, Part], draft: Draft) -> bool:
    return draft.options.rent is not None or any(part.role == "rent" for part in parts.values())


def _budgets(parts: dict[int, Part], draft: Draft) -> None:
    """Beside a rent, a budget is what somebody can pay, and not the points that she has to spend."""
    if has_rent(parts, draft):
        for k, part in parts.items():
            if part.basis != "stated" and (words.mentions("budget", part.heading) or part.role == "load"):
                parts[k] = replace(part, role="budget", basis="evident")


def _times(parts: dict[int, Part], spare: dict[int, Line], task: str | None) -> None:
    for k, line in spare.items():
        about_time = "time" in words.plain(line.heading).split()
        if line.timed and about_time:
            parts[k] = line.evidently("slot")
        elif line.timed and line.hint != "time":
            parts[k] = line.perhaps("slot", "it holds times, and nobody can be in two places at once", "description")
        elif about_time and line.at_hours and ":" in line.filled[0] and task == "places":
            parts[k] = line.perhaps("slot", "its cells look like times of day", "description")
    timed = any(part.role in ("slot", "start") for part in parts.values())
    for k, part in parts.items():
        if part.basis == "evident" and not timed and part.role == "day":
            parts[k] = replace(
                part, role="description", basis="guessed", doubt="it gives days but no hours", rival="day"
            )
        elif part.basis == "evident" and part.role == "end" and not any(p.role == "start" for p in parts.values()):
            parts[k] = replace(part, role="description")


def _caps(parts: dict[int, Part], spare: dict[int, Line], lines: dict[int, Line], grouped: bool) -> None:
    """A count that is the same for all items with one label, under a heading that speaks of a most."""
    labels = {k: line for k, line in lines.items() if not line.has_entries and (k in spare or parts[k].role == "group")}
    for k, cap in spare.items():
        if not (cap.counts and words.mentions("cap", cap.heading)):
            continue
        heading = f" {words.plain(cap.heading)} "
        named = [j for j, line in labels.items() if f" {words.plain(line.heading)} " in heading]
        fitting = [j for j, line in labels.items() if line.repeats and _determines(line, cap)]
        role = "per-person" if words.mentions("per-person", cap.heading) else "quota"
        for j in (named or fitting)[:1]:
            parts[j] = parts[j] if parts[j].basis == "stated" else labels[j].evidently("group")
            doubt = f'it is the same for all items with one "{labels[j].heading}"'
            parts[k] = cap.evidently(role) if named else cap.perhaps(role, doubt, "description")
    for k in (k for k, part in parts.items() if part.role in ("quota", "per-person") and part.basis == "stated"):
        if not grouped and not any(part.role == "group" for part in parts.values()):
            fitting = [j for j, line in labels.items() if line.repeats and _determines(line, lines[k])]
            parts.update({j: labels[j].evidently("group") for j in fitting[:1]})


def _determines(labels: Line, cap: Line) -> bool:
    pairs = {(fold(label), cell) for label, cell in zip(labels.cells, cap.cells, strict=False) if label and cell}
    return len(pairs) == len({label for label, _ in pairs})
