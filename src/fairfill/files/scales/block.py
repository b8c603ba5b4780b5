"""The block of cells that holds the preferences: numbers, ranks, ticks or bids."""

import io
import operator
import re
from collections import Counter
from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import chain
from typing import NamedTuple

import numpy as np

from fairfill.base import Array, InputError, count, exact, fold, listing, quote, tidy
from fairfill.files.cells.marks import BLANK, is_barred, is_entry
from fairfill.files.cells.numerals import numeral
from fairfill.files.cells.stored import Numbers
from fairfill.files.draft import Draft
from fairfill.files.scales import scoring
from fairfill.files.scales.cell_values import cell_values
from fairfill.files.scales.direction import Direction, direction, warn_of_scales

Place = Callable[[int, int], str]
_THREE_DECIMALS = re.compile(r"\.\d{3}(?:\t|$)")
_SETTLING = re.compile(r"\.(?:\d{1,2}|\d{4,})(?:\t|$)")
_SHORT = re.compile(r"-?\d{1,4}(?:\.\d{1,11})?")  # any such decimal survives as a double
_DOUBLE_DIGITS = 15
_MANY_SCORES = 20_000  # with fewer, making each one exact at once is quick


class Read(NamedTuple):
    table: Array
    scale: int
    words: str | None = None  # "ticks", "ranks" or "grades", unless the cells were numbers
    barred: Array | None = None

    @property
    def whole(self) -> bool:
        return self.scale == 1 and self.table.dtype != float


def transposed(lines: Sequence[Sequence[str]]) -> Sequence[Sequence[str]]:
    table = _stacked(lines)
    return list(zip(*lines, strict=True)) if table is None else [Numbers(column) for column in table.T]


def _stacked(lines: Sequence[Sequence[str]]) -> Array | None:
    arrays = [line.array for line in lines if isinstance(line, Numbers)]
    return np.array(arrays) if len(arrays) == len(lines) else None


class Block:
    """`lines[i][g]` is what agent i wrote for item g, and `place(i, g)` names that cell."""

    def __init__(self, draft: Draft, lines: Sequence[Sequence[str]], place: Place, separator: str) -> None:
        self.draft, self.lines, self.place, self.separator = draft, lines, place, separator

    def state(self, agents: list[str], items: list[str], lift: bool = False) -> None:
        """With `lift`, negative numbers are low scores and not chores, so all are raised alike."""
        if self.draft.unread is not None:
            self._set_aside_unreadable(agents, items, self.draft.unread)
        read = self._read(exactly=lift)
        if read.barred is not None:
            scoring.state_barred(self.draft, agents, items, read.barred)
        self._state_table(agents, items, read, lift)

    def _set_aside_unreadable(self, agents: list[str], items: list[str], unread: dict[tuple[str, str], str]) -> None:
        """Among numbers, a few cells that are none can be mended in the page's table."""
        filled = Counter(cell for line in self.lines for cell in line if fold(cell) not in BLANK)
        odd = {cell for cell in filled if numeral(cell) is None and not is_barred(fold(cell))}
        if not odd or self.draft.options.scores or 2 * sum(map(filled.__getitem__, odd)) >= filled.total():
            return
        if all(is_entry(cell, self.draft) for cell in odd) and all(fold(x) in "01" for x in filled.keys() - odd):
            return
        found = [(i, g) for i, line in enumerate(self.lines) for g, cell in enumerate(line) if cell in odd]
        unread |= {(agents[i], items[g]): tidy(self.lines[i][g]) for i, g in found}
        self.draft.warn(
            f"these are no numbers, and wait in the table to be corrected: {listing(self._cell(*at) for at in found)}."
        )
        self.lines = [["" if cell in odd else cell for cell in line] for line in self.lines]

    def _read(self, exactly: bool) -> Read:
        if (plain := self._plain()) is not None:
            return Read(*plain)
        if not exactly and (doubles := self._doubles()) is not None:
            return Read(doubles, 1)
        distinct = {cell: k for k, cell in enumerate(dict.fromkeys(chain.from_iterable(self.lines)))}
        codes = np.array([[distinct[cell] for cell in line] for line in self.lines], np.int64)
        keys = {cell: fold(cell) for cell in distinct}
        values, words = cell_values(keys, self._where, self.draft, self.separator)
        integers, scale = exact.common_scale([values.get(cell, 0) for cell in distinct])
        return Read(
            exact.integers(integers)[codes], scale, words, np.array([is_barred(key) for key in keys.values()])[codes]
        )

    def _doubles(self) -> Array | None:
        """Very many scores, printed by a program at full precision: each is the shortest decimal of a double."""
        options = self.draft.options
        if sum(map(len, self.lines)) < _MANY_SCORES or options.decimal == "," or options.ranks or options.chores:
            return None
        cells = [cell or "0" for line in self.lines for cell in line]
        try:
            table = np.fromiter(map(float, cells), float, len(cells))
        except ValueError:
            return None
        spelled = map(operator.eq, map(repr, table.data), cells)
        if not all(same or _SHORT.fullmatch(cell) for same, cell in zip(spelled, cells, strict=True)):
            return None
        settled = np.isfinite(table).all() and _SETTLING.search("\t".join(cells[:_MANY_SCORES]))
        return table.reshape(len(self.lines), -1) if settled else None

    def _blanks(self) -> int:
        return sum(line.count("") for line in self.lines if "" in line)

    def _note_blanks(self) -> None:
        if blanks := self._blanks():
            said = count(blanks, "missing value counts", "missing values count")
            self.draft.note(f"{said} as 0.", of_values=True)

    def _cell(self, i: int, g: int) -> str:
        return f"{self.place(i, g)}: {quote(self.lines[i][g])}"

    def _state_table(self, agents: list[str], items: list[str], read: Read, lift: bool) -> None:
        draft, (table, scale, scale_of_words, _) = self.draft, read
        if lift and (lowest := int(table.min())) < 0:
            table = table - lowest
            draft.note(f"Every score is raised by {exact.spell(Fraction(-lowest, scale))}, so that the lowest is 0.")
        if scale_of_words is not None:
            return _state_graded(draft, agents, items, table, scale, scale_of_words)
        way = direction(table, read.whole, draft)
        if way is not Direction.VALUES:
            self._refuse_negative(
                table, "a rank starts at 1" if way is Direction.RANKS else "--chores expects costs above 0"
            )
        if way is Direction.RANKS:
            return _state_graded(draft, agents, items, table, scale, "ranks")
        if not lift:
            self._note_blanks()
        warn_of_scales(table, agents, draft)
        draft.signed = way is Direction.COSTS
        return scoring.state_values(draft, agents, items, -table if draft.signed else table, scale)

    def _plain(self) -> tuple[Array, int] | None:
        """Short unadorned numbers, which NumPy reads many times faster."""
        if (stored := _stacked(self.lines)) is not None:
            return (
                exact.scale_floats(np.where(np.isnan(stored), 0, stored)) if stored.dtype.kind == "f" else (stored, 1)
            )
        if any(len(cell) > _DOUBLE_DIGITS for cell in self.lines[0][:_MANY_SCORES]):
            return None
        text = "\t".join(map("\t".join, self.lines))
        if not text.isascii() or text.encode().translate(None, b"0123456789.-\t") or self.draft.options.decimal == ",":
            return None
        if "." in text and not _SETTLING.search(text) and _THREE_DECIMALS.search(text):
            return None
        text = f"\t{text}\t".replace("\t\t", "\t0\t").replace("\t\t", "\t0\t")
        if np.diff(np.flatnonzero(np.frombuffer(text.encode(), np.uint8) == 9)).max() > 16:
            return None
        try:
            numbers = np.loadtxt(io.StringIO(text.strip()), float if "." in text else np.int64, delimiter="\t", ndmin=1)
            numbers = numbers.reshape(len(self.lines), len(self.lines[0]))
        except ValueError:
            return None
        return exact.scale_floats(numbers) if "." in text else (numbers, 1)

    def _where(self, cell: str) -> str:
        return next(self.place(i, line.index(cell)) for i, line in enumerate(self.lines) if cell in line)

    def _refuse_negative(self, table: Array, why: str) -> None:
        for i, g in np.argwhere(table < 0)[:1].tolist():
            raise InputError(f"{self._cell(i, g)} is negative, but {why}. Fix it, or drop the flag.")


def _state_graded(draft: Draft, agents: list[str], items: list[str], table: Array, scale: int, kind: str) -> None:
    """Ranks, ticks and words say only what is preferred. For chores the best of them costs 1, and each step 1 more."""
    if not draft.options.values and (draft.options.chores or draft.topic == "chores"):
        costs = np.where(table > 0, table, table.max() + scale) if kind == "ranks" else table.max() + scale - table
        draft.note(
            "Each item is a chore: the most preferred costs 1, and each step down costs more.",
            "Use --values if they are wanted.",
        )
        draft.signed = True
        draft.honoured |= {"ranks"} if kind == "ranks" else set()
        scoring.state_values(draft, agents, items, -costs, scale)
    elif kind == "ranks":
        scoring.state_ranks(draft, agents, items, table)
    elif kind == "ticks":
        scoring.state_approvals(draft, agents, items, table)
    else:
        scoring.state_values(draft, agents, items, table, scale)
