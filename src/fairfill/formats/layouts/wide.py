"""A table with items down and people across, or the other way round."""

import itertools
import re
from collections.abc import Sequence
from functools import partial

import numpy as np

from fairfill.base import InputError, fold, listing, quote, tidy
from fairfill.formats.cells.grid import NoTable, address, letters
from fairfill.formats.cells.numerals import numeral, rough_value
from fairfill.formats.cells.stored import Numbers, blanks
from fairfill.formats.draft import Casting, Draft
from fairfill.formats.layouts.rule_cells import distinct, state_rule
from fairfill.formats.layouts.submissions import last_submissions
from fairfill.formats.roles import headings, orientation
from fairfill.formats.roles.evidence import SAMPLE, Line
from fairfill.formats.roles.frame import Frame
from fairfill.formats.roles.mentions import mentioned
from fairfill.formats.roles.table import CastTable
from fairfill.formats.scales import scoring
from fairfill.formats.scales.block import Block, transposed
from fairfill.model import Name
from fairfill.model.names import Names

_IDLE = ("appraisal", "description", "total", "unused")
_SHIFT = 4  # a pushed-along value is within this factor of its row, and what took its place is not
_DESCRIBED = 5000  # items up to which descriptions are kept, for forms and reports


class Wide:
    def __init__(self, frame: Frame, draft: Draft) -> None:
        self.frame, self.draft, self.table = frame, draft, CastTable(frame, draft)
        self.down, self.label = self.table.down, self.table.label
        self.shared: int | None = None  # the column of appraisals, if it stands for everyone's values

    def read(self) -> None:
        frame, draft, table = self.frame, self.draft, self.table
        if not self.down:
            raise NoTable("the table has a header but no rows of values. Add a row for each item.")
        draft.context += [
            frame.header[self.label],
            *{frame.header[c].partition("[")[0] for c in table.across if "[" in frame.header[c]},
        ]
        draft.context += re.findall(r"\((?:min|hour|hrs)\w*\)", " ".join(frame.header[:SAMPLE]))
        draft.notes.append(f"Each row is {'an item' if table.items_down else 'a person'}.")
        columns = self._people_columns() if table.items_down else list(table.across.items())
        if not columns:
            raise NoTable(orientation.NO_VALUES)
        self._check_shifted_rows()
        labels = self._kept(table.labels)
        if not table.items_down and frame.having("time"):
            self.down, labels = last_submissions(frame, self.down, table.labels, draft)
        down, nouns = self.down, ("item", "person") if table.items_down else ("person", "item")
        rows = distinct(labels, nouns[0], lambda k: frame.cell(down[k], self.label), draft)
        heads = distinct(
            [name for _, name in columns], nouns[1], lambda k: f"cell {address(frame.top, columns[k][0])}", draft
        )
        people, items = (heads, rows) if table.items_down else (rows, heads)
        for name in draft.options.people:
            people.find(name, "--people")
        self._state_values(columns, people, items)
        if table.items_down and self.shared is not None:
            self._describe(self.shared, "appraisal", items.all, self._kept(frame.columns[self.shared]))
        for c, role in table.column_roles.items():
            cells = self._kept(frame.columns[c])
            if table.items_down and role in _IDLE[:2]:
                self._describe(c, role, items.all, cells)
            if role == "description" and table.items_down and table.overrides.of_column(frame, c) is None:
                role, cells = self._bequests_in(c, cells, people)
            if role not in _IDLE:
                state_rule(draft, role, cells, rows, heads, partial(self._cell_down, c), frame.grid.separator)
            frame.cast_column(draft, c, role)
        for r, role in table.row_roles.items():
            if role not in _IDLE:
                cells = [frame.columns[c][r] for c, _ in columns]
                state_rule(
                    draft, role, cells, heads, rows, partial(self._cell_across, r, columns), frame.grid.separator
                )
            frame.cast_row(draft, r, role)
        draft.roles += [
            Casting(f"column {letters(c)}", frame.header[c], nouns[1]) for c in itertools.islice(table.across, SAMPLE)
        ]
        if table.items_down and table.overrides:
            kept_whole = (r for r in down if table.overrides.of_row(frame, r, table.labels[r]))
            draft.money.update({table.labels[r]: False for r in kept_whole})

    def _describe(self, c: int, role: str, items: Sequence[Name], cells: Sequence[str]) -> None:
        """For forms. A bare number that is no appraisal might be somebody's value, and is left out."""
        heading = "" if self.frame.hints[c] == "description" else self.frame.header[c]
        for item, cell in zip(items, cells, strict=True) if len(items) <= _DESCRIBED else ():
            if cell.strip() and (role == "appraisal" or not numeral(cell)):
                self.draft.about.setdefault(str(item), []).append(f"{heading}: {tidy(cell)}".removeprefix(": "))

    def _cell_down(self, c: int, k: int) -> str:
        return self.frame.cell(self.down[k], c)

    def _cell_across(self, r: int, columns: list[tuple[int, str]], k: int) -> str:
        return self.frame.cell(r, columns[k][0])

    def _state_values(self, columns: list[tuple[int, str]], people: Names, items: Names) -> None:
        frame, draft, items_down = self.frame, self.draft, self.table.items_down

        def place(i: int, g: int) -> str:
            r, k = (g, i) if items_down else (i, g)
            return f"{frame.cell(self.down[r], columns[k][0])} ({people[i]}, {items[g]})"

        if columns[0][0] == self.label:
            draft.warn("the sheet has no values, so every item is taken to be worth 1 to everyone.")
            draft.unvalued = True
            scoring.state_values(
                draft, list(people.all), list(items.all), np.ones((len(people), len(items)), np.int64), 1
            )
            return
        lines = [self._kept(frame.columns[c]) for c, _ in columns]
        Block(draft, lines if items_down else transposed(lines), place, frame.grid.separator).state(
            list(people.all), list(items.all)
        )
        unvalued = np.ones(len(self.down), bool)
        for line in lines:
            unvalued &= unvalued.any() and blanks(line)
        if unvalued.any() and "approvals" not in draft.document and not draft.options.ranks:
            names = (items if items_down else people).pick(np.flatnonzero(unvalued))
            draft.warn(f"no values are given for {listing(map(quote, names))}. If one is only a heading, use --ignore.")

    def _kept(self, cells: Sequence[str]) -> Sequence[str]:
        if len(self.down) == len(cells):
            return cells
        return Numbers(cells.array[self.down]) if isinstance(cells, Numbers) else [cells[r] for r in self.down]

    def _people_columns(self) -> list[tuple[int, str]]:
        """Each person's column. If nobody has filled one in, all share the appraisals, or else the item names."""
        frame, table, draft = self.frame, self.table, self.draft
        if any(any(self._kept(frame.columns[c])) for c in table.across):
            if empty := [name for c, name in table.across.items() if not any(self._kept(frame.columns[c]))]:
                draft.warn(f"{listing(empty)} gave no values. If that is not a person, use --ignore.")
            return list(table.across.items())
        appraisals = [c for c, role in table.column_roles.items() if role == "appraisal"]
        if not appraisals and draft.options.people:  # whatever it is called, one column of amounts is what there is
            appraisals = [
                c
                for c, role in table.column_roles.items()
                if role == "description"
                and frame.hints[c] is None
                and Line("", "", self._kept(frame.columns[c]), draft).numeric
            ]
        if len(appraisals) > 1:
            raise InputError(
                f"{listing(map(frame.column, appraisals))} could each be the values. Skip all but one with --ignore."
            )
        roll = [c for c in frame.having("people")[:1] if not headings.speaks_of_bequests(frame.header[c])]
        listed = [tidy(cell) for c in roll for cell in frame.columns[c] if cell.strip()]
        names = list(draft.options.people) or list(table.across.values()) or listed
        if not names and (appraisals or frame.hints[self.label] == "item"):
            found = f"{frame.column(appraisals[0])} gives values" if appraisals else "there are items"
            raise (InputError if appraisals else NoTable)(f"{found}, but no people are named. Add --people Ana,Ben.")
        for c in roll if names is listed else ():
            del table.column_roles[c]
        for c in appraisals:
            draft.context.append(frame.header[c])
            draft.notes.append(f"Everyone has the values in {frame.column(c)}.")
            self.shared = c
            del table.column_roles[c]
        return [(appraisals[0] if appraisals else self.label, name) for name in names]

    def _check_shifted_rows(self) -> None:
        """An unquoted comma pushes the last value of a row into a column that would be skipped."""
        frame, across = self.frame, list(self.table.across)
        beyond = max(across, default=-2) + 1
        if (
            frame.grid.separator != ","
            or self.table.column_roles.get(beyond) != "description"
            or self.table.overrides.of_column(frame, beyond)
        ):
            return
        cells = frame.columns[beyond]
        pushed = [] if isinstance(cells, Numbers) else [r for r in self.down if cells[r].strip().isdigit()]
        width = len(frame.grid.rows[frame.top])
        out_of_place = len(pushed) <= max(len(self.down) // 3, 1) and not headings.states_a_fact(frame.header[beyond])
        for r in pushed if len(pushed) < len(self.down) else ():
            row = np.abs([rough_value(frame.columns[c][r]) for c in (*across, beyond)])
            middle = np.median(row)
            near = (row <= middle * _SHIFT) & (row * _SHIFT >= middle)
            too_long = frame.numbers[r] < len(frame.grid.rows) and len(frame.grid.rows[frame.numbers[r]]) > width
            if too_long or (out_of_place and near[-1] and not near.all()):
                raise InputError(
                    f"row {frame.numbers[r] + 1} ({quote(self.table.labels[r])}) seems to have more cells "
                    "than the header. Put quotes "
                    "round a cell with a comma in it, or confirm the column with --role "
                    f"{quote(f'column {letters(beyond)}=description')}."
                )

    def _bequests_in(self, c: int, cells: Sequence[str], people: Names) -> tuple[str, Sequence[str]]:
        """A column of text that names people may say who has each item, whatever its heading."""
        frame, heading = self.frame, self.frame.header[c]
        texts = (
            []
            if isinstance(cells, Numbers)
            else [cell for cell in dict.fromkeys(cells) if cell.strip() and not numeral(cell)]
        )
        naming = [
            cell for cell in texts[:2000] if (found := mentioned(cell, people)) and all(i is not None for _, i in found)
        ]
        if (naming and headings.speaks_of_bequests(heading)) or (naming and frame.hints[c] == "people"):
            return "assigned", cells
        given = {cell for cell in naming if headings.GIVEN_TO.fullmatch(tidy(cell))}
        stated = "assigned" in self.table.column_roles.values()
        if (bare := [cell for cell in naming if cell not in given]) and not stated:
            raise InputError(
                f"{frame.column(c)} names {quote(bare[0])}. If it says who already has the item, head it "
                '"Assigned to" or name it with --assigned. If not, skip it with --ignore.'
            )
        words = {word for name in people.all[:SAMPLE] for word in fold(name).split()[:1] if len(word) > 2}
        passing = [
            cell
            for cell in texts[:2000]
            if cell not in given and (headings.GIVEN_TO.match(cell) or words & set(re.findall(r"\w+", fold(cell))))
        ]
        if passing or (texts and headings.speaks_of_bequests(heading) and not given):
            self.draft.warn(
                f"{frame.column(c)} says {listing(map(quote, passing or texts), most=3)}, which "
                "was not taken as a promise. "
                'If it is one, put the name under "Assigned to".'
            )
        return ("assigned", [cell if cell in given else "" for cell in cells]) if given else ("description", cells)
