"""The roles of all the rows and columns of a wide table, decided together."""

import itertools
import re
from collections.abc import Sequence

import numpy as np

from fairfill.base import InputError, fold, quote, tidy
from fairfill.formats.cells.grid import letters
from fairfill.formats.cells.marks import is_entry
from fairfill.formats.cells.stored import blanks
from fairfill.formats.draft import Draft
from fairfill.formats.roles import casting, headings, orientation
from fairfill.formats.roles.evidence import SAMPLE, Line
from fairfill.formats.roles.frame import Frame
from fairfill.formats.roles.overrides import Overrides

_EXAMINED = 300  # rows up to which each is weighed against those above; in a longer table only the odd ones are
_LARGE, _SAMPLED_CELLS, _SHALLOWEST = 100_000, 4000, 20  # in a large, wide table fewer rows are looked at
_PEERS = 30  # lines of people that a doubtful one is compared with
_FOOTNOTE = re.compile(
    r"[*#†]\D|(notes?|source|n\.?b\.?|prepared|generated|exported|updated|signed|page \d)\b", re.IGNORECASE
)
_RULED = re.compile(r"[-=_*:~]{3,}|```\w*")


class CastTable:
    """`across` names the columns of preferences and `down` lists their rows. The others have a role each."""

    def __init__(self, frame: Frame, draft: Draft) -> None:
        self.frame, self.draft, self.overrides = frame, draft, Overrides(draft.options)
        self.label = orientation.label_column(frame, draft)
        self.overrides.of_column(frame, self.label)
        self.labels = _tidied(frame.columns[self.label])
        self.items_down = orientation.items_down(frame, self.label, self.labels, draft)
        draft.topic = draft.topic or next(
            filter(None, map(headings.topic, [frame.header[self.label], *frame.header[-3:]])), None
        )
        self.across: dict[int, str] = {}
        self.column_roles: dict[int, str] = {}
        self.row_roles: dict[int, str] = {}
        self._cast_columns()
        self._cast_rows()
        self.overrides.check_all_met()
        self.down: Sequence[int] = range(len(self.labels))
        if self.row_roles:
            self.down = [r for r in self.down if r not in self.row_roles]

    def _cast_columns(self) -> None:
        frame, draft = self.frame, self.draft
        large = len(self.labels) * len(frame.columns) > _LARGE
        depth = min(max(_SAMPLED_CELLS // len(frame.columns), _SHALLOWEST), SAMPLE) if large else SAMPLE
        ordinary = [
            r for r, label in enumerate(self.labels[:depth]) if label and headings.hint(label) in (None, "note", "item")
        ]
        used = [
            c
            for c, cells in enumerate(frame.columns)
            if c != self.label and (frame.header[c] or any(map(str.strip, cells)))
        ]
        names = _names(frame, used)
        lines = {}
        for c in used:
            sample = frame.columns[c][:depth]
            lines[c] = Line(f"column {letters(c)}", names[c], [sample[r] for r in ordinary] or sample, draft)
            if not lines[c].filled and len(frame.numbers) > depth:
                lines[c].filled = list(itertools.islice(filter(str.strip, frame.columns[c]), SAMPLE))
        people = (
            list(itertools.islice(filter(casting.plainly_a_person, lines.values()), _PEERS)) if self.items_down else []
        )
        chosen = {fold(name) for name in draft.options.people} if self.items_down else set()
        items: list[Line] = []
        for c, line in lines.items():
            role = self.overrides.of_column(frame, c)
            if role is None and fold(line.heading) in chosen:
                role = "person"
            elif role is None:
                role = self._role_of_column(c, line, [peer for peer in people if peer is not line], items, bool(chosen))
            if role in ("person", "item"):
                self._check_axis(line, role, "person" if self.items_down else "item")
                self.across[c] = line.heading
                items.append(line)
            else:
                self.column_roles[c] = role

    def _role_of_column(self, c: int, line: Line, peers: list[Line], items: list[Line], people_named: bool) -> str:
        frame = self.frame
        if c < self.label and orientation.is_margin(frame, c):
            return "description"
        if not line.heading and line.has_entries:
            r = next(r for r, cell in enumerate(frame.columns[c]) if cell and is_entry(cell, self.draft))
            if line.sums_up(peers or items):
                return "total"
            raise InputError(
                f"{frame.cell(r, c)} holds {quote(frame.columns[c][r])} under no heading. "
                "Head the column, or empty it. "
                "A comma inside a number or a name needs quotes round the cell."
            )
        if not self.items_down:
            asked = line.heading != frame.header[c]  # a grid question's item, whatever it is called
            if not asked and (
                line.hint == "number" or not (line.has_entries or (line.heading and not line.hint and not line.filled))
            ):
                return line.hint if line.hint in ("assigned", "forbidden") else "description"
            return (
                "item"
                if asked
                else casting.beside_people(
                    line, items[-_EXAMINED:] if len(frame.header) <= _EXAMINED else [], len(frame.header)
                )
            )
        if people_named and line.hint is None:
            return "description"
        if (
            line.has_entries
            and headings.valuer(line.heading)
            and line.hint is None
            and not headings.states_a_fact(line.heading)
        ):
            raise InputError(
                f"{line} could be a person or an appraisal. Skip it with --ignore {quote(line.heading)}, or "
                "list the people with --people."
            )
        return casting.beside_items(line, peers, self.draft.topic)

    def _check_axis(self, line: Line, role: str, expected: str) -> None:
        if role != expected:
            raise InputError(f"{line} cannot be {role}, since the lines beside it are each {expected}. Set --layout.")

    def _line(self, r: int) -> Line:
        frame = self.frame
        columns = list(itertools.islice(self.across, SAMPLE)) or frame.having("appraisal")
        return Line(f"row {frame.numbers[r] + 1}", self.labels[r], [frame.columns[c][r] for c in columns], self.draft)

    def _odd_rows(self) -> Sequence[int]:
        frame, labels = self.frame, self.labels
        if len(labels) <= _EXAMINED or self.overrides or (self.draft.options.people and not self.items_down):
            return range(len(labels))
        joined = "\n".join(["", *labels]).casefold()
        odd, position, r = {len(labels) - 1}, 0, -1
        for match in headings.SPECIAL_ROW.finditer(joined):
            r, position = r + joined.count("\n", position, match.end()), match.end()
            odd.add(r)
        odd.update([r for r, label in enumerate(labels) if not label] if "" in labels else ())
        unvalued = np.ones(len(labels), bool)
        for c in self.across or frame.having("appraisal"):
            unvalued &= unvalued.any() and blanks(frame.columns[c])
        return sorted(odd.union(np.flatnonzero(unvalued).tolist()))

    def _cast_rows(self) -> None:
        lines = {r: self._line(r) for r in self._odd_rows()}
        people = []
        if not self.items_down:
            people = list(
                filter(
                    casting.plainly_a_person,
                    (lines.get(r) or self._line(r) for r in range(min(_PEERS, len(self.labels)))),
                )
            )
        chosen = set() if self.items_down else {fold(name) for name in self.draft.options.people}
        above: list[Line] = []
        for r, line in lines.items():
            role = self.overrides.of_row(self.frame, r, line.heading) or (
                "person" if fold(line.heading) in chosen else None
            )
            role = role or self._furniture(r, line)
            if role is None and self.items_down:
                role = casting.beside_people(line, self._above(r, line, above), len(self.labels))
            elif role is None:
                role = self._role_of_person_row(
                    line, [peer for peer in people if peer.place != line.place], bool(chosen)
                )
            if role not in ("person", "item"):
                self.row_roles[r] = role
                continue
            self._check_axis(line, role, "item" if self.items_down else "person")
            if not line.heading:
                raise InputError(f"{self.frame.cell(r, self.label)} is empty, but its row has values. Give it a name.")
            above.append(line)

    def _above(self, r: int, line: Line, examined: list[Line]) -> list[Line]:
        if len(self.labels) <= _EXAMINED:
            return examined
        suspect = line.hint is None and (not line.heading or "total" in fold(line.heading))
        return [self._line(k) for k in range(r) if k not in self.row_roles] if suspect else []

    def _role_of_person_row(self, line: Line, peers: list[Line], people_named: bool) -> str:
        if not line.heading:
            return "total" if line.sums_up(peers) else "person"
        if line.hint is None and (people_named or self.frame.having("time")):
            return "unused" if people_named else "person"
        role = casting.beside_items(line, peers, self.draft.topic)
        # In a column of people's names, odd cells are a fault to report, not a sign of something else.
        return (
            "person"
            if role == "description" and line.hint is None and not headings.states_a_fact(line.heading)
            else role
        )

    def _furniture(self, r: int, line: Line) -> str | None:
        """Ruled lines, a repeated header, section headings and footnotes."""
        frame, label = self.frame, line.heading
        repeated = (
            label == frame.header[self.label]
            and [tidy(c) for c in line.cells] == [frame.header[c] for c in self.across][:SAMPLE]
        )
        if repeated or ((not label or _RULED.fullmatch(label)) and not line.has_entries):
            return "unused"
        if not self.across or any(cells[r].strip() for c, cells in enumerate(frame.columns) if c != self.label):
            return None
        spaced = len(self.labels) > 2 and frame.numbers[-1] - frame.numbers[0] >= 2 * len(self.labels) - 2
        after_gap = r > 0 and frame.numbers[r] - frame.numbers[r - 1] > 1
        apart = not spaced and (after_gap or self.row_roles.get(r - 1) in ("unused", "total"))
        return "unused" if apart or line.hint == "note" or _FOOTNOTE.match(label) else None


def _names(frame: Frame, used: list[int]) -> dict[int, str]:
    """The name in each heading, as in "Ana's value" or a survey's "Worth to you [Piano]"."""
    valuers = {c: name for c in used if (name := headings.valuer(frame.header[c]))}
    names = {}
    for c in used:
        heading = headings.without_unit(frame.header[c])
        if question := re.fullmatch(r".*\S\s*\[(.+)\]", heading):
            names[c] = tidy(question[1])
        elif c in valuers and (len(valuers) > 1 or re.search("['’]", heading)):
            names[c] = valuers[c]
        else:
            names[c] = heading
    return names


def _tidied(cells: Sequence[str]) -> list[str]:
    """`tidy` on each cell, skipped where one look at all of them shows nothing to do."""
    joined = f"|{'|'.join(cells)}|"
    clean = joined.isascii() and joined.isprintable() and not any(gap in joined for gap in ("  ", " |", "| "))
    return list(cells) if clean else [tidy(cell) for cell in cells]
