"""A table with items down and people across, or the other way round."""

import re
from collections.abc import Sequence
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from fairfill.base import InputError, fold, listing, quote, tidy
from fairfill.formats import headings, numerals, orientation, rules
from fairfill.formats.cells import Block, is_entry, transposed
from fairfill.formats.draft import Draft
from fairfill.formats.frame import Frame
from fairfill.formats.grid import NoTable, address
from fairfill.formats.stored import Numbers, blanks
from fairfill.model.names import Names

# What a line of cells states, by its heading, when it has a cell for each item or for each person.
_PER_ITEM = {"assigned": "frozen", "person": "frozen", "forbidden": "forbidden"}
_PER_ITEM |= {"copies": "item_capacities", "capacity": "item_capacities"}
_PER_PERSON = {"assigned": "frozen", "forbidden": "forbidden", "weight": "weights", "weights": "weights"}
_PER_PERSON |= {"load": "agent_capacities", "capacity": "agent_capacities"}
_FOOTNOTE = re.compile(
    r"[*#†]\D|(notes?|source|n\.?b\.?|prepared|generated|exported|updated|signed|page \d)\b", re.IGNORECASE
)

_RULED = re.compile(r"[-=_*:~]{3,}|```\w*")


class Line(NamedTuple):
    position: int
    key: str


class Wide:
    def __init__(self, frame: Frame, draft: Draft) -> None:
        self.frame, self.draft, self.options = frame, draft, draft.options
        self.ignored = {fold(name) for name in self.options.ignore}
        self.label = orientation.label_column(frame, draft)
        self.labels = _tidied(frame.columns[self.label])
        self.items_down = orientation.items_down(frame, self.label, self.labels, draft)
        self.skipped_rows: list[int] = []
        self.skipped_columns: list[int] = []
        self.rule_rows: list[Line] = []
        self.rule_columns: list[Line] = []
        self.across = self._sort_columns()
        self.down = self._sort_rows()

    def _sort_columns(self) -> dict[int, str]:
        """The columns of preferences, with their names."""
        frame, names, per_row = self.frame, {}, _PER_ITEM if self.items_down else _PER_PERSON
        chosen = {fold(name) for name in self.options.people} if self.items_down else set()
        valuers = {c: name for c, heading in enumerate(frame.header) if (name := headings.valuer(heading))}
        for c, (heading, role, cells) in enumerate(zip(frame.header, frame.roles, frame.columns, strict=True)):
            if c == self.label or not (heading or any(map(str.strip, cells))):
                continue
            name = self._name_in(heading, valuers.get(c) if len(valuers) > 1 or role is None else None, len(valuers))
            if self.options.assigned and fold(heading) == fold(self.options.assigned):
                self.rule_columns.append(Line(c, "frozen"))
            elif fold(name) in chosen:
                names[c] = name
            elif fold(heading) in self.ignored:
                self.skipped_columns.append(c)
            elif role in per_row and (role != "weights" or self._are_shares(cells, frame.column(c))):
                self.rule_columns.append(Line(c, per_row[role]))
            elif not chosen and self._is_preference(
                c, role if name == headings.without_unit(heading) else None, valuers
            ):
                names[c] = name
            else:
                self.skipped_columns.append(c)
        if self.options.assigned and not any(line.key == "frozen" for line in self.rule_columns):
            raise InputError(f"there is no column {quote(self.options.assigned)}. Give --assigned a column's heading.")
        return names

    def _name_in(self, heading: str, valuer: str | None, valuers: int) -> str:
        if question := re.fullmatch(r".*\S\s*\[(.+)\]", headings.without_unit(heading)):  # a survey's grid question
            return tidy(question[1])
        named = valuer and (valuers > 1 or re.search("['’]", heading))
        return valuer if named and valuer else headings.without_unit(heading)

    def _is_preference(self, c: int, role: str | None, valuers: dict[int, str]) -> bool:
        frame, cells = self.frame, self.frame.columns[c]
        if role == "quantity" and self.items_down and set(cells) - {"", "1"}:
            raise InputError(
                f"{frame.column(c)} could count copies, of which nobody gets two, or pieces of one lot. "
                f'Head it "Copies", or skip it with --ignore {quote(frame.header[c])}.'
            )
        if (
            role in ("number", "time", "contact", "total")
            or (role is not None and self.items_down)
            or (c < self.label and orientation.is_margin(frame, c))
        ):
            return False
        entry = next((r for r, cell in enumerate(cells) if cell and is_entry(cell, self.draft)), None)
        if entry is not None and not frame.header[c]:
            raise InputError(
                f"{frame.cell(entry, c)} holds {quote(cells[entry])} under no heading. Head the column, or empty it. "
                "A comma inside a number or a name needs quotes round the cell."
            )
        if entry is not None and self.items_down and list(valuers) == [c] and not re.search("['’]", frame.header[c]):
            raise InputError(
                f"{frame.column(c)} could be a person or an appraisal. Skip it with --ignore "
                f"{quote(frame.header[c])}, or list the people with --people."
            )
        return entry is not None or (bool(frame.header[c]) and role is None and set(map(fold, cells)) <= headings.BLANK)

    def _are_shares(self, cells: Sequence[str], place: str) -> bool:
        """ "Shares" and "Weights" may be entitlements, or things to inherit."""
        found = [numerals.numeral(cell) for cell in cells if cell.strip()]
        digits = [each.digits for each in found if each]
        whole = [int(text) for text in digits if text.isdigit() and len(text) < 20]
        if (
            all(each and (each.unit == "%" or re.match(r"0?[.,]|\d+/", each.digits)) for each in found)
            or sum(whole) == 100
        ):
            return True
        if len(whole) == len(digits) and max(whole, default=0) <= 10:
            raise InputError(f'{place} could be entitlements or an item. Call it "Entitlement", or rename the item.')
        return False

    def _row(self, r: int) -> list[str]:
        return [self.frame.columns[c][r] for c in self.across or self.frame.having("appraisal")]

    def _sort_rows(self) -> Sequence[int]:
        """The rows of preferences. Only rows that look unusual are examined one by one."""
        frame, labels = self.frame, self.labels
        joined = "\n".join(["", *labels]).casefold()
        odd, position, r = set(), 0, -1
        for match in headings.SPECIAL_ROW.finditer(joined):
            r, position = r + joined.count("\n", position, match.end()), match.end()
            odd.add(r)
        odd.update([r for r, label in enumerate(labels) if not label] if "" in labels else ())
        unvalued = np.ones(len(labels), bool)
        for c in self.across or frame.having("appraisal"):
            unvalued &= unvalued.any() and blanks(frame.columns[c])
        odd.update(np.flatnonzero(unvalued).tolist())
        chosen = set() if self.items_down else {fold(name) for name in self.options.people}
        if self.ignored or chosen:
            odd.update(range(len(labels)))
        spaced = len(labels) > 2 and frame.numbers[-1] - frame.numbers[0] >= 2 * len(labels) - 2
        special: set[int] = set()
        for r in sorted(odd):
            if fold(labels[r]) not in chosen and (self._is_special(r, spaced, special) or (chosen and self._skip(r))):
                special.add(r)
        return [r for r in range(len(labels)) if r not in special] if special else range(len(labels))

    def _skip(self, r: int) -> bool:
        self.skipped_rows.append(r)
        return True

    def _is_special(self, r: int, spaced: bool, special: set[int]) -> bool:
        frame, label, cells = self.frame, self.labels[r], self._row(r)
        role, per_column = headings.role(label), _PER_PERSON if self.items_down else _PER_ITEM
        entries = any(is_entry(cell, self.draft) for cell in cells if cell)
        repeated_header = [tidy(cell) for cell in cells] == [frame.header[c] for c in self.across] and bool(cells)
        if (
            fold(label) in self.ignored
            or role == "total"
            or (_RULED.fullmatch(label) and not entries)
            or (repeated_header and label == frame.header[self.label])
        ):
            return self._skip(r)
        if (
            role in per_column
            and role != "person"
            and (role != "weights" or self._are_shares(cells, f"row {frame.numbers[r] + 1}"))
        ):
            self.rule_rows.append(Line(r, per_column[role]))
            return True
        if not self.items_down and role in ("appraisal", "note"):
            return self._skip(r)
        if not label or re.match(r"(grand |sub)?total\b", label, re.IGNORECASE):
            if (not label and not entries) or self._adds_up(r, special):
                return self._skip(r)
            if not label:
                raise InputError(f"{frame.cell(r, self.label)} is empty, but its row has values. Give it a name.")
        if any(column[r].strip() for c, column in enumerate(frame.columns) if c != self.label):
            return False
        apart = not spaced and (
            r - 1 in self.skipped_rows[-1:] or (r > 0 and frame.numbers[r] - frame.numbers[r - 1] > 1)
        )
        if apart or role == "note" or _FOOTNOTE.match(label):
            return self._skip(r)
        self.draft.warn(
            f"{quote(label)} (row {frame.numbers[r] + 1}) has no values. If it is only a heading, use --ignore."
        )
        return False

    def _adds_up(self, r: int, special: set[int]) -> bool:
        """Whether the row holds the sums of the rows above."""
        above = [k for k in range(r + 1) if k not in special]
        columns = [[self.frame.columns[c][k] for k in above] for c in self.across]
        filled = {cell: None for cells in columns for cell in cells if numerals.numeral(cell)}
        try:
            value = numerals.read_all(filled, str, Draft(self.options), self.frame.grid.separator)
        except InputError:
            return False
        return r > 1 and all(
            sum(value.get(cell, 0) for cell in cells[:-1]) == value.get(cells[-1]) for cells in columns
        )

    def read(self) -> None:
        frame, draft, down = self.frame, self.draft, self.down
        if not down:
            raise NoTable("the table has a header but no rows of values. Add a row for each item.")
        columns = self._with_appraisal() if self.items_down else list(self.across.items())
        if not columns:
            raise NoTable(orientation.NO_VALUES)
        self._check_shifted_rows()
        nouns = ("item", "person") if self.items_down else ("person", "item")
        rows = rules.distinct(self._kept(self.labels), nouns[0], lambda k: frame.cell(down[k], self.label))
        heads = rules.distinct(
            [name for _, name in columns], nouns[1], lambda k: f"cell {address(frame.top, columns[k][0])}"
        )
        people, items = (heads, rows) if self.items_down else (rows, heads)
        for name in self.options.people:
            people.find(name, "--people")

        def place(i: int, g: int) -> str:
            r, k = (g, i) if self.items_down else (i, g)
            return f"{frame.cell(down[r], columns[k][0])} ({people[i]}, {items[g]})"

        lines = [self._kept(frame.columns[c]) for c, _ in columns]
        ranks = self.options.ranks or "rank" in fold(frame.header[self.label]).partition("(")[2]
        draft.notes.append(f"Each row is {'an item' if self.items_down else 'a person'}.")
        block = Block(draft, lines if self.items_down else transposed(lines), place, frame.grid.separator)
        block.state(list(people.all), list(items.all), ranks)
        for c, key in self.rule_columns:
            self._state(key, self._kept(frame.columns[c]), rows, heads, lambda k, c=c: frame.cell(down[k], c))  # type: ignore[misc]
        for r, key in self.rule_rows:
            cells = [frame.columns[c][r] for c, _ in columns]
            self._state(key, cells, heads, rows, lambda k, r=r: frame.cell(r, columns[k][0]))  # type: ignore[misc]
        self._check_skipped(people)
        frame.note_skipped(draft, self.skipped_rows, self.skipped_columns)

    def _kept(self, cells: Sequence[str]) -> Sequence[str]:
        if len(self.down) == len(cells):
            return cells
        if isinstance(cells, Numbers):
            return Numbers(cells.array[self.down])
        return itemgetter(*self.down)(cells) if len(self.down) > 1 else [cells[self.down[0]]]

    def _state(self, key: str, cells: Sequence[str], subjects: Names, others: Names, where: rules.Where) -> None:
        if key in ("frozen", "forbidden"):
            rules.state_pairs(self.draft, key, cells, subjects, others, where)
        else:
            rules.state_numbers(self.draft, key, cells, subjects, where, self.frame.grid.separator)

    def _with_appraisal(self) -> list[tuple[int, str]]:
        """Each person's column. If nobody has filled one in, all use the one column of appraisals."""
        frame = self.frame
        if any(any(self._kept(frame.columns[c])) for c in self.across):
            if empty := [name for c, name in self.across.items() if not any(self._kept(frame.columns[c]))]:
                self.draft.warn(f"{listing(empty)} gave no values. If that is not a person, use --ignore.")
            return list(self.across.items())
        appraisals = [
            c
            for c in self.skipped_columns
            if frame.roles[c] == "appraisal" and fold(frame.header[c]) not in self.ignored
        ]
        if not appraisals:
            return []
        if len(appraisals) > 1:
            raise InputError(
                f"{listing(map(frame.column, appraisals))} are all appraisals. Skip all but one with --ignore."
            )
        lists = frame.having("people")[:1]
        listed = [tidy(cell) for c in lists for cell in frame.columns[c] if cell.strip()]
        if not (names := list(self.options.people) or list(self.across.values()) or listed):
            raise InputError(
                f"{frame.column(appraisals[0])} gives values, but no people are named. Add --people Ana,Ben."
            )
        self.skipped_columns = [c for c in self.skipped_columns if c not in appraisals + lists]
        self.draft.notes.append(f"Everyone has the values in {frame.column(appraisals[0])}.")
        return [(appraisals[0], name) for name in names]

    def _check_shifted_rows(self) -> None:
        """An unquoted comma pushes the last value of a row into a column that we would skip."""
        frame, width = self.frame, len(self.frame.grid.rows[self.frame.top])
        if frame.grid.separator != "," or width == len(frame.header) or len(frame.grid.rows) <= frame.numbers[-1]:
            return
        long = [number for number in frame.numbers if len(frame.grid.rows[number]) > width]
        for number in long if len(long) < len(frame.numbers) else ():
            if any(
                frame.grid.rows[number][c].isdigit()
                for c in self.skipped_columns
                if c == max(self.across, default=0) + 1
            ):
                raise InputError(
                    f"row {number + 1} has more cells than the header. Put quotes round a cell with a comma in it."
                )

    def _check_skipped(self, people: Names) -> None:
        """A skipped column that names people may be the bequests under a heading that we do not know."""
        frame = self.frame
        if not self.items_down or any(line.key == "frozen" for line in self.rule_columns):
            return
        for c in self.skipped_columns:
            cells = [cell for cell in dict.fromkeys(self._kept(frame.columns[c])[:2000]) if cell]
            hit = next((cell for cell in cells if people.get(tidy(cell)) is not None and not cell.isdigit()), None)
            if hit and fold(frame.header[c]) not in self.ignored:
                raise InputError(
                    f"{frame.column(c)} names {quote(hit)}. If it says who already has the item, head it "
                    '"Assigned to" or name it with --assigned. If not, skip it with --ignore.'
                )


def _tidied(cells: Sequence[str]) -> list[str]:
    """`tidy` on each cell, skipped where one look at all of them shows nothing to do."""
    joined = f"|{'|'.join(cells)}|"
    clean = joined.isascii() and joined.isprintable() and not any(gap in joined for gap in ("  ", " |", "| "))
    return list(cells) if clean else [tidy(cell) for cell in cells]
