"""The block of cells that holds the preferences: numbers, ranks, ticks or bids."""

import io
import re
from collections.abc import Callable, Sequence
from itertools import chain

import numpy as np

from fairfill.base import Array, InputError, Number, count, exact, fold, quote
from fairfill.formats import headings, numerals, scoring
from fairfill.formats.draft import Draft
from fairfill.formats.stored import Numbers

Place = Callable[[int, int], str]
_THREE_DECIMALS = re.compile(r"\.\d{3}(?:\t|$)")
_SETTLING = re.compile(r"\.(?:\d{1,2}|\d{4,})(?:\t|$)")
_WORDS = headings.YES | headings.NO | headings.BARRED | set(headings.LADDER)


def is_entry(cell: str, draft: Draft) -> bool:
    """Whether the cell could state a preference."""
    return cell.isdigit() or (key := fold(cell)) in _WORDS or key in _named(draft) or numerals.numeral(cell) is not None


def _named(draft: Draft) -> list[str]:
    return [fold(entry.rpartition("=")[0]) for entry in draft.options.scores if "=" in entry] + [
        fold(name) for name in draft.options.approve
    ]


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

    def state(self, agents: list[str], items: list[str], ranks: bool) -> None:
        draft, ticks = self.draft, False
        if (plain := self._plain()) is not None:
            table, scale = plain
        else:
            distinct = {cell: k for k, cell in enumerate(dict.fromkeys(chain.from_iterable(self.lines)))}
            codes = np.array([[distinct[cell] for cell in line] for line in self.lines], np.int64)
            keys = {cell: fold(cell) for cell in distinct}
            scoring.state_barred(draft, agents, items, np.array([k in headings.BARRED for k in keys.values()])[codes])
            values, ticks = self._values({cell: key for cell, key in keys.items() if key not in headings.BARRED})
            integers, scale = exact.common_scale([values.get(cell, 0) for cell in distinct])
            table = exact.integers(integers)[codes]
        if blanks := 0 if ticks or ranks else sum(line.count("") for line in self.lines if "" in line):
            draft.notes.append(f"{count(blanks, 'missing value counts', 'missing values count')} as 0.")
        if ranks or draft.options.chores:
            self._refuse_negative(table, "a rank starts at 1" if ranks else "--chores expects costs above 0")
        if ticks:
            scoring.state_approvals(draft, agents, items, table)
        elif ranks:
            scoring.state_ranks(draft, agents, items, table)
        else:
            if scale == 1 and scoring.looks_like_ranks(table):
                draft.warn(
                    "these numbers look like ranks, but were read as values, so higher is better. "
                    "If 1 is best, use --ranks."
                )
            scoring.state_values(draft, agents, items, table, scale)

    def _plain(self) -> tuple[Array, int] | None:
        """Short unadorned numbers, which NumPy reads many times faster."""
        if (stored := _stacked(self.lines)) is not None:
            return (
                exact.scale_floats(np.where(np.isnan(stored), 0, stored)) if stored.dtype.kind == "f" else (stored, 1)
            )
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

    def _values(self, keys: dict[str, str]) -> tuple[dict[str, Number], bool]:
        """The value of each distinct cell, and whether they are approvals."""
        draft = self.draft
        filled = {cell: key for cell, key in keys.items() if key not in headings.BLANK}
        if unsure := next((cell for cell, key in keys.items() if key in ("n/a", "na")), None):
            if draft.options.chores:
                raise InputError(
                    f'{self._where(unsure)}: {quote(unsure)} could mean no cost or cannot do. Type 0 or "forbidden".'
                )
            draft.warn(
                f'{quote(unsure)}, as in {self._where(unsure)}, counts as 0. To rule a pair out, type "forbidden".'
            )
        words, named = set(filled.values()) - {"0", "1"}, _named(draft)
        if words and words <= headings.YES | headings.NO and not draft.options.scores:
            crosses = {"x"} if words & {"✓", "✔", "✔️", "☑", "✅", "√"} else set()  # beside ticks, an x means no
            return {cell: int(key in (headings.YES | {"1"}) - crosses) for cell, key in filled.items()}, True
        if filled and set(filled.values()) <= {*headings.LADDER, *named}:
            present = [key for key in dict.fromkeys([*headings.LADDER, *named]) if key in words]
            lowest = [] if present[-1] in headings.LADDER[5:] else ["no bid"]
            scores = dict(zip(present + lowest, scoring.category_scores(present + lowest, draft), strict=True))
            silent = next((scores[key] for key in headings.LADDER[5:8] if key in scores), 0)
            return {cell: scores.get(key, silent) for cell, key in keys.items()}, bool(draft.options.approve)
        if odd := next((cell for cell in filled if not is_entry(cell, draft)), None):
            filled = {odd: ""} | filled  # report the cell that is wrong under any reading
        return numerals.read_all(filled, self._where, draft, self.separator), False

    def _refuse_negative(self, table: Array, why: str) -> None:
        for i, g in np.argwhere(table < 0)[:1].tolist():
            raise InputError(
                f"{self.place(i, g)}: {quote(self.lines[i][g])} is negative, but {why}. Fix it, or drop the flag."
            )
