"""The number that each distinct cell stands for: as written, or by its place on a scale of words."""

import itertools
from collections.abc import Callable

from fairfill.base import InputError, Number, count, quote
from fairfill.files.cells import numerals
from fairfill.files.cells.marks import (
    BIDS,
    BLANK,
    NO_BID,
    TICKS,
    bid_in,
    is_barred,
    is_entry,
    is_no,
    is_yes,
    likert,
    named_categories,
    ordinal,
    stars,
)
from fairfill.files.cells.numerals import numeral
from fairfill.files.draft import Draft
from fairfill.files.scales import scoring
from fairfill.model.document.document import Scale


def cell_values(
    keys: dict[str, str], where: Callable[[str], str], draft: Draft, separator: str
) -> tuple[dict[str, Number], Scale | None]:
    """`keys` folds each cell. Also returns what they are, unless plain numbers. A grade is its place, from 1."""
    keys = {cell: key if key[-1:].isdigit() else bid_in(key) for cell, key in keys.items() if not is_barred(key)}
    filled = {cell: key for cell, key in keys.items() if key not in BLANK}
    _check_not_applicable(keys, where, draft)
    words, named = set(filled.values()) - {"0", "1"}, named_categories(draft)
    if words and all(is_yes(key) or is_no(key) for key in words) and not draft.options.scores:
        crosses = {"x"} if words & TICKS else set()  # beside ticks, an x means no
        if draft.options.approve:
            return _bids(filled, words, named, draft), "grades"
        draft.note("A tick or a yes is taken as better than a blank or a no.")
        return {cell: int((is_yes(key) or key == "1") and key not in crosses) for cell, key in filled.items()}, "ticks"
    if filled and set(filled.values()) <= {*BIDS, *named}:
        return _bids(filled, words, named, draft), "grades"
    if words and not any(map(numeral, itertools.islice(filled, 20))):
        if all(ordinal(key) for key in filled.values()):
            draft.note("The cells are ranks, so 1st is best.")
            return {cell: ordinal(key) or 0 for cell, key in filled.items()}, "ranks"
        if all(stars(key) is not None for key in filled.values()):
            draft.note("More stars are taken as better.")
            return _stars(filled, draft), "grades"
        if all(likert(key) is not None for key in filled.values()):
            return _likert(filled, draft), "grades"
    if odd := next((cell for cell in filled if not is_entry(cell, draft)), None):
        filled = {odd: ""} | filled  # report the cell that is wrong under any reading
    return numerals.read_all(filled, where, draft, separator), None


def _check_not_applicable(keys: dict[str, str], where: Callable[[str], str], draft: Draft) -> None:
    if unsure := next((cell for cell, key in keys.items() if key in ("n/a", "na")), None):
        if draft.options.chores or (draft.task == "chores" and not draft.options.values):
            raise InputError(
                f'{where(unsure)}: {quote(unsure)} could mean no cost or cannot do. Type 0 or "forbidden".'
            )
        draft.warn(f'{quote(unsure)}, as in {where(unsure)}, counts as 0. To rule a pair out, type "forbidden".')


def _bids(keys: dict[str, str], words: set[str], named: list[str], draft: Draft) -> dict[str, Number]:
    present = [key for key in dict.fromkeys([*BIDS, *named]) if key in words]
    if not present or present[-1] not in (*NO_BID, "not willing", "no"):
        present.append("no bid")
    scoring.state_grades(present, draft)
    grades = draft.document.grades
    draft.document.blank_score = next((grades[key] for key in NO_BID if key in grades), 0)
    return {cell: present.index(key) + 1 for cell, key in keys.items() if key in present}


def _stars(filled: dict[str, str], draft: Draft) -> dict[str, Number]:
    falling = sorted({stars(key) or 0 for key in filled.values()}, reverse=True)
    draft.document.grades = {count(number, "star"): number for number in falling}
    return {cell: falling.index(stars(key) or 0) + 1 for cell, key in filled.items()}


def _likert(filled: dict[str, str], draft: Draft) -> dict[str, Number]:
    levels = {key: likert(key) or 0 for key in filled.values()}
    falling = sorted(set(levels.values()), reverse=True)
    scoring.state_grades([next(key for key in levels if levels[key] == level) for level in falling], draft)
    return {cell: falling.index(levels[key]) + 1 for cell, key in filled.items()}
