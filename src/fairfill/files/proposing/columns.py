"""A sheet's columns as evidence, and the user's say in them."""

from __future__ import annotations

import itertools
import re
from collections import Counter

from fairfill.base import InputError, fold, listing, quote, tidy
from fairfill.files import words
from fairfill.files.cells import dates
from fairfill.files.cells.grid import letters
from fairfill.files.draft import Draft
from fairfill.files.frame import Frame
from fairfill.files.options import Options
from fairfill.files.proposing.evidence import SAMPLE, Line
from fairfill.files.reading_plan import Part
from fairfill.files.roles import ROLES

_LARGE, _SAMPLED_CELLS, _SHALLOWEST = 100_000, 4000, 12  # in a large, wide table fewer rows are looked at
_STEM_WORDS = 3  # that headings must share for the rest of each to be an item's name


def stated_roles(options: Options) -> dict[str, str]:
    """--role, with --ignore and --assigned as short forms of it."""
    roles = {fold(name): "unused" for name in options.ignore}
    entries = [*options.role, *([f"{options.assigned}=assigned"] if options.assigned else [])]
    for target, _, role in (entry.rpartition("=") for entry in entries):
        if not target or fold(role) not in ROLES:
            raise InputError(
                f'--role has {quote(f"{target}={role}".lstrip("="))}. Write it like Max=person or "row 7=unused", '
                f"with one of {listing(ROLES, most=len(ROLES), word='or')}."
            )
        roles[fold(target)] = fold(role)
    return roles


class Columns:
    """`lines` has each column that holds anything, and `stated` those whose role is given."""

    def __init__(self, frame: Frame, draft: Draft, known: dict[int, str], by_place: bool = True) -> None:
        """A place such as "column C" is in the first table, so in a further one only headings count."""
        self.frame, self.draft, self.roles = frame, draft, stated_roles(draft.options)
        used = [c for c, cells in enumerate(frame.columns) if frame.header[c] or any(map(str.strip, cells))]
        self.asked = _questioned(frame, used)  # items named within a survey's questions
        names = _valuers(frame, used) | self.asked
        self.lines = self._sampled({c: names.get(c) or words.without_unit(frame.header[c]) for c in used})
        for c, line in ((c, line) for c, line in self.lines.items() if frame.hints[c] in ("time", "contact")):
            line.hint = frame.hints[c]  # an export knows these by their place, in any language
            if words.hint(line.heading.partition(" ")[0]) == "start" and line.at_hours and not line.timed:
                frame.hints[c] = line.hint = "start"  # with no date, it is not when a form was begun
        self.valuers = set(names) - set(self.asked)
        self.stated: dict[int, Part] = {}
        for c, line in self.lines.items():
            if role := self.said_of(*[line.place] * by_place, frame.header[c], line.heading) or known.get(c):
                self.stated[c] = Part(line.place, line.heading, role, "stated")

    def _sampled(self, headings: dict[int, str]) -> dict[int, Line]:
        frame, lines = self.frame, {}
        large = len(frame.numbers) * len(frame.columns) > _LARGE
        depth = min(max(_SAMPLED_CELLS // len(frame.columns), _SHALLOWEST), SAMPLE) if large else SAMPLE
        for c, heading in headings.items():
            lines[c] = Line(f"column {letters(c)}", heading, frame.columns[c][:depth], self.draft)
            if not lines[c].filled and len(frame.numbers) > depth:
                lines[c].filled = list(itertools.islice(filter(str.strip, frame.columns[c]), SAMPLE))
        return lines

    def said_of(self, *names: str) -> str | None:
        """The role that the options give to a line with this place or heading."""
        keys = [key for key in map(fold, names) if key in self.roles] if self.roles else []
        self.draft.met.update(keys)
        return self.roles[keys[0]] if keys else None

    def open(self) -> list[int]:
        return [c for c in self.lines if c not in self.stated]

    def having(self, role: str) -> list[int]:
        return [c for c, part in self.stated.items() if part.role == role]

    def hinted(self, *kinds: str) -> list[int]:
        """The open columns that are filled in and headed so, by the order of the kinds."""
        filled = [c for c in self.open() if self.lines[c].filled and c not in self.asked]
        return [c for kind in kinds for c in filled if self.frame.hints[c] == kind]

    def naming_people(self) -> list[int]:
        """The columns that together give each row's person her name."""
        if parts := self.hinted("first-name"):
            return [parts[0], *self.hinted("last-name", "name")[:1]]
        if (last := self.hinted("last-name")) and (first := self.hinted("name", "person")):
            return [first[0], last[0]]
        named = self.hinted("person", "name", "last-name", "contact", "person-id")
        # Whoever fills in the form may be a parent, and then another column names the child.
        others = [
            c for c in named if self.frame.hints[c] == "person" and not words.mentions("sender", self.lines[c].heading)
        ]
        return (others or named)[:1]


def _questioned(frame: Frame, used: list[int]) -> dict[int, str]:
    """The item in "Worth to you [Piano]", or the words in which a run of long headings differ."""
    bracketed = ((c, re.fullmatch(r".*\S\s*\[(.+)\]", words.without_unit(frame.header[c]))) for c in used)
    if names := {c: tidy(match[1]) for c, match in bracketed if match}:
        return names
    spaced = {c: split for c in used if len(split := frame.header[c].split()) > _STEM_WORDS}
    stems = Counter(tuple(split[:_STEM_WORDS]) for split in spaced.values()).most_common(1)
    if not stems or stems[0][1] < 2 or words.valuer(stem := " ".join(stems[0][0])) or dates.written(stem):
        return {}
    family = {c: split for c, split in spaced.items() if tuple(split[:_STEM_WORDS]) == stems[0][0]}
    shared = words.shared_start(list(family.values()))
    names = {c: " ".join(split[shared:]).rstrip("?:") for c, split in family.items()}
    return names if all(names.values()) else {}


def _valuers(frame: Frame, used: list[int]) -> dict[int, str]:
    names = {c: name for c in used if " " in frame.header[c] and (name := words.valuer(frame.header[c]))}
    named = {c: name for c, name in names.items() if words.names_a_person(name) or re.search("['’]", frame.header[c])}
    frames = Counter(frame.header[c].replace(name, "") for c, name in names.items())
    return named | {c: name for c, name in names.items() if frames[frame.header[c].replace(name, "")] > 1}
