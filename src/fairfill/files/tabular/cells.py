"""The cells of answers and of facts. Nothing is guessed here, since the scale and the roles are stated."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import chain

import numpy as np

from fairfill.base import Array, InputError, Number, exact, fold, listing, quote
from fairfill.files.cells import numerals
from fairfill.files.cells.marks import BLANK, bid_in, is_barred, is_no, is_yes, ordinal
from fairfill.files.draft import Draft
from fairfill.model import Pairs
from fairfill.model.document import KINDS, YES, Answers, Document, Fact
from fairfill.model.document.kinds import spelled

Written = str | Number
_NUMERIC = ("number", "amount", "count", "parts")


def answer_cells(document: Document, answers: Answers, pairs: Pairs) -> list[Written]:
    """As each was given: a number, a rank, a word or a tick."""
    numbers, words = answers.at(pairs.agents, pairs.items), ["", *document.grades]
    if answers is document.answers and document.scale == "grades":
        return [words[int(number or 0)] for number in numbers]
    if answers is document.answers and document.scale == "ticks":
        return [YES if number else "" for number in numbers]
    return ["" if number is None else number for number in numbers]


def answer_table(document: Document, answers: Answers) -> list[list[Written]]:
    """A row for each person."""
    n, m = answers.shape
    cells = answer_cells(
        document,
        answers.dense() if answers is not document.answers else answers,
        Pairs.from_matrix(np.ones((n, m), bool)),
    )
    return [cells[i * m : (i + 1) * m] for i in range(n)]


def fact_cells(fact: Fact, names: Sequence[object]) -> list[Written]:
    def written(name: object) -> Written:
        cell = fact.cells.get(str(name), "")
        numeric = KINDS[fact.role].holds in _NUMERIC and not (isinstance(cell, str) and not cell[-1:].isdigit())
        return exact.number(cell, fact.heading) if numeric else spelled(cell)

    return list(map(written, names))


def read_answers(
    lines: Sequence[Sequence[str]], where: Callable[[int, int], str], draft: Draft, scale: str
) -> tuple[Answers, Array]:
    """Also returns a mask of the cells that say "forbidden". `where` is asked only for a cell that is refused."""
    distinct = {cell: k for k, cell in enumerate(dict.fromkeys(chain.from_iterable(lines)))}
    codes = np.array([[distinct[cell] for cell in line] for line in lines], np.int64).reshape(len(lines), -1)

    def place(cell: str) -> str:
        return next(where(i, line.index(cell)) for i, line in enumerate(lines) if cell in line)

    grades = {fold(word): k for k, word in enumerate(draft.document.grades, 1)} if scale == "grades" else {}
    barred = {cell for cell in distinct if is_barred(fold(cell)) and fold(cell) not in grades}
    filled = [cell for cell in distinct if cell not in barred and (fold(cell) not in BLANK or fold(cell) in grades)]
    values = _graded(filled, grades, place, draft) if scale == "grades" else _numbers(filled, place, draft, scale)
    integers, factor = exact.common_scale([values.get(cell, 0) for cell in distinct])
    stated = [cell in values and (scale in ("numbers", "scores") or values[cell] != 0) for cell in distinct]
    blank = ~np.array(stated, bool)[codes]
    answers = Answers(exact.integers(integers)[codes], factor, None, blank if blank.any() else None)
    return answers, np.array([cell in barred for cell in distinct], bool)[codes]


def _numbers(cells: list[str], place: Callable[[str], str], draft: Draft, scale: str) -> dict[str, Number]:
    worded: dict[str, Number] = {}
    for cell, key in zip(cells, map(fold, cells), strict=True):
        if scale == "ticks" and (is_yes(key) or is_no(key)):
            worded[cell] = int(is_yes(key))
        elif scale == "ranks" and (rank := ordinal(key)):
            worded[cell] = rank
        elif numerals.numeral(cell) is None:
            raise InputError(f"{place(cell)}: {quote(cell)} is not a number. Type a number, or leave it empty.")
    values = numerals.read_all([cell for cell in cells if cell not in worded], place, draft, ",")
    costs = draft.document.chores and scale == "numbers"
    for cell in (cell for cell, value in values.items() if value < 0 and (costs or scale == "ranks")):
        raise InputError(f"{place(cell)}: type {'how much it costs' if costs else 'a rank'}, with no minus sign.")
    return worded | ({cell: int(value != 0) for cell, value in values.items()} if scale == "ticks" else values)


def _graded(cells: list[str], grades: dict[str, int], place: Callable[[str], str], draft: Draft) -> dict[str, Number]:
    """A grade may also be typed as its score."""
    scores = {spelled(score): k for k, score in reversed(list(enumerate(draft.document.grades.values(), 1)))}
    known = scores | grades
    for cell in (cell for cell in cells if fold(cell) not in known and bid_in(fold(cell)) not in known):
        words = listing(map(quote, draft.document.grades), len(grades), "or")
        raise InputError(f"{place(cell)}: {quote(cell)} is none of the grades. Type {words}, or leave it empty.")
    return {cell: known.get(fold(cell)) or known[bid_in(fold(cell))] for cell in cells}
