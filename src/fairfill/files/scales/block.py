"""The block of cells that holds the preferences: numbers, ranks, ticks or bids."""

import io
import operator
import re
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from fairfill.base import Array, InputError, count, exact, fold, listing, quote, tidy
from fairfill.files.cells.marks import BLANK, is_barred, is_entry
from fairfill.files.cells.numerals import numeral
from fairfill.files.cells.stored import Numbers, blanks
from fairfill.files.draft import Draft
from fairfill.files.scales import scoring
from fairfill.files.scales.cell_values import cell_values
from fairfill.files.scales.direction import Direction, direction, warn_of_scales
from fairfill.model.document import Answers
from fairfill.model.document.document import Scale

Place = Callable[[int, int], str]
_THREE_DECIMALS = re.compile(r"\.\d{3}(?:\t|$)")
_SETTLING = re.compile(r"\.(?:\d{1,2}|\d{4,})(?:\t|$)")
_SHORT = re.compile(r"-?\d{1,4}(?:\.\d{1,11})?")  # any such decimal survives as a double
_DOUBLE_DIGITS = 15
_MANY_SCORES = 20_000  # with fewer, making each one exact at once is quick


class Read(NamedTuple):
    table: Array
    scale: int
    blank: Array | None = None
    words: Scale | None = None  # "ticks", "ranks" or "grades", unless the cells were numbers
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
        """With `lift`, negative numbers are low scores and not chores."""
        draft = self.draft
        if draft.unread is not None:
            self._set_aside_unreadable(agents, items, draft.unread)
        read = self._read(exactly=lift)
        scale = read.words or self._scale_of_numbers(agents, read, lift)
        scoring.state_answers(draft, agents, items, self._answers(read), scale)
        self._state_barred(agents, items, read)
        if scale in ("ranks", "ticks", "grades"):
            draft.document.chores = not draft.options.values and (draft.options.chores or draft.task == "chores")

    def _answers(self, read: Read) -> Answers:
        return Answers(read.table, read.scale, None, read.blank)

    def _state_barred(self, agents: list[str], items: list[str], read: Read) -> None:
        if read.barred is not None:
            scoring.state_barred(self.draft, agents, items, read.barred)

    def _sample(self, read: Read) -> Array:
        return read.table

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
        quick = self._plain()
        if quick is None and not exactly and (doubles := self._doubles()) is not None:
            quick = doubles, 1
        if quick is not None:
            return Read(*quick, np.array(list(map(blanks, self.lines))) if Block._blanks(self) else None)
        distinct = {cell: k for k, cell in enumerate(dict.fromkeys(chain.from_iterable(self.lines)))}
        codes = np.array([[distinct[cell] for cell in line] for line in self.lines], np.int64)
        keys = {cell: fold(cell) for cell in distinct}
        values, words = cell_values(keys, self._where, self.draft, self.separator)
        integers, scale = exact.common_scale([values.get(cell, 0) for cell in distinct])
        barred = np.array([is_barred(key) for key in keys.values()], bool)
        blank = (barred | np.array([key in BLANK for key in keys.values()], bool))[codes]
        return Read(exact.integers(integers)[codes], scale, blank if blank.any() else None, words, barred[codes])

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

    def _cell(self, i: int, g: int) -> str:
        return f"{self.place(i, g)}: {quote(self.lines[i][g])}"

    def _scale_of_numbers(self, agents: list[str], read: Read, lift: bool) -> Scale:
        draft, sample = self.draft, self._sample(read)
        way = direction(sample, read.whole, draft)
        if way is not Direction.VALUES:
            why = "a rank starts at 1" if way is Direction.RANKS else "--chores expects costs above 0"
            self._refuse_negative(read.table, why)
        if way is Direction.RANKS:
            return "ranks"
        draft.document.chores = way is Direction.COSTS
        burdens = way is Direction.COSTS or sample.max() <= 0 > sample.min()
        if not lift and not burdens and (missing := self._blanks()):
            draft.note(f"{count(missing, 'missing value counts', 'missing values count')} as 0.", of_values=True)
        if len(sample) == len(agents):
            warn_of_scales(sample, agents, draft)
        return "scores" if lift and way is Direction.VALUES else "numbers"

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
