"""From what each person wrote to what each item is worth to her."""

from __future__ import annotations

import math
from dataclasses import replace
from fractions import Fraction

import numpy as np

from fairfill.base import Array, InputError, Number, exact, listing, quote
from fairfill.model.compiling.numbers import Numbers
from fairfill.model.document import MONEY, Answers, Document

_TIE_STEPS = 1000  # a second score is told apart to this part of its range
_NAMED = 12  # missing costs in one note


def score(numbers: Numbers) -> None:
    document = numbers.document
    numbers.agents, numbers.items = list(document.people), list(document.items)
    answers = document.answers if document.answers.is_sparse else document.answers.dense()
    if document.scale == "ranks":
        table = _from_ranks(numbers, answers.dense().cells)
    elif document.scale in ("ticks", "grades"):
        table = _from_words(numbers, answers)
    else:
        table = _from_numbers(numbers, _with_stand_ins(document, answers))
    numbers.table = table if document.second is None else _with_second(numbers, table, document.second)


def in_scores(numbers: Numbers, occasion: str) -> None:
    """For ties, which a strict ranking cannot say."""
    if numbers.kind == "rankings":
        order = numbers.table.cells
        scores = np.empty(order.shape, np.int64)
        np.put_along_axis(scores, order, np.arange(order.shape[1], 0, -1)[None], axis=1)
        numbers.table = Answers(scores)
        numbers.note(f"{occasion}, each item scores 1 and the number of items ranked below it (Borda).")
    numbers.kind = "valuations"


def _from_numbers(numbers: Numbers, answers: Answers) -> Answers:
    document = numbers.document
    negative = answers.cells.min(initial=0) < 0
    if document.chores and negative:
        raise InputError("--chores needs a cost of 0 or more for each task, not negative numbers. Drop the flag.")
    if document.scale == "scores" and negative:
        answers = answers.dense().exactly()
        lowest = int(answers.cells.min())
        numbers.note(
            f"Every score is raised by {exact.spell(Fraction(-lowest, answers.scale))}, so that the lowest is 0."
        )
        return Answers(answers.cells - lowest, answers.scale)
    if document.chores:
        answers = replace(answers, cells=-answers.cells)
    if document.chores or (negative and answers.cells.max() <= 0):
        return _with_missing_costs(numbers, answers)
    return answers


def _with_stand_ins(document: Document, answers: Answers) -> Answers:
    """Money and debts are the same for all, so one person's amount will do. Other blanks take the `stand_in`."""
    alike = [item for item, cell in document.cells("divisible").items() if cell == MONEY] + document.marked("debt")
    if (answers.blank is None and answers.listed is None) or not (document.stand_in or alike):
        return answers
    answers, items = answers.dense().exactly(), document.names("item")
    standing: dict[str, Number] = dict.fromkeys(map(str, items.all), 1) if document.stand_in == "one" else {}
    standing |= document.numbers("appraisal") if document.stand_in == "appraisal" else {}
    for item in alike:
        g = items.find(item, "")
        if len(amounts := set(answers.cells[answers.said[:, g], g].tolist())) == 1:
            standing[item] = Fraction(amounts.pop(), answers.scale)
    row, scale = exact.common_scale([standing.get(str(item), 0) * answers.scale for item in items.all])
    cells = np.where(answers.said, exact.times(answers.cells, scale), exact.integers(row))
    unvalued = np.array([str(item) not in standing for item in items.all], bool)
    return Answers(cells, answers.scale * scale, None, ~answers.said & unvalued)


def _with_missing_costs(numbers: Numbers, answers: Answers) -> Answers:
    """A chore with no cost would be free in everybody's eyes but its doer's, so the middle one of the others'
    counts."""
    answers = answers.dense()
    if answers.blank is None:
        return answers
    cells, missing = answers.cells.copy(), answers.blank & ~answers.blank.all(axis=0)
    for g in np.flatnonzero(missing.any(axis=0)).tolist():
        known = np.sort(cells[~missing[:, g], g])
        cells[missing[:, g], g] = known[(len(known) - 1) // 2]
    if missing.any():
        filled, (agents, items) = Answers(cells, answers.scale), np.nonzero(missing)
        amounts = filled.at(agents[: _NAMED + 1], items[: _NAMED + 1])
        said = [
            f"{numbers.items[g]} for {numbers.agents[i]} ({exact.for_people(-(cost or 0))})"
            for i, g, cost in zip(agents, items, amounts, strict=False)
        ]
        said[_NAMED:] = [f"{len(agents) - _NAMED:,} more"] if len(agents) > _NAMED + 1 else said[_NAMED:]
        text = f"Where no cost is given, the middle one of the others' counts: {listing(said, _NAMED)}."
        numbers.note(text, "Type 0 for a chore that is no burden.", of_values=True)
        numbers.filled = missing
    return Answers(cells, answers.scale)


def _from_words(numbers: Numbers, answers: Answers) -> Answers:
    document = numbers.document
    if document.scale == "grades":
        scores = [exact.number(each, "A grade's score") for each in (document.blank_score, *document.grades.values())]
        answers = answers.dense() if scores[0] or min(scores) < 0 else answers
        integers, scale = exact.common_scale(scores)
        answers = Answers(exact.integers(integers)[answers.cells], scale, answers.listed)
    if document.chores:
        cells = answers.dense().cells
        return _as_costs(numbers, cells.max(initial=0) + answers.scale - cells, answers.scale)
    if document.scale == "ticks" or document.approving:
        numbers.kind = "approvals"
        return Answers(answers.cells != 0, 1, answers.listed)
    return answers


def _as_costs(numbers: Numbers, costs: Array, scale: int = 1) -> Answers:
    text = "Each item is a chore: the most preferred costs 1, and each step down costs more."
    numbers.note(text, "Use --values if they are wanted.")
    return Answers(-costs, scale)


def _from_ranks(numbers: Numbers, ranks: Array) -> Answers:
    """Rank 1 is best and 0 is unranked. Strict complete orders are rankings; others become Borda scores."""
    (n, m), worse_last = ranks.shape, np.where(ranks > 0, ranks, exact.largest(ranks) + 1)
    if numbers.document.chores:
        return _as_costs(numbers, worse_last)
    order = np.argsort(worse_last, axis=1, kind="stable")
    rising = np.take_along_axis(worse_last, order, axis=1)
    last_of_a_tie = np.hstack([rising[:, 1:] > rising[:, :-1], np.ones((n, min(m, 1)), bool)])
    if (ranks > 0).all() and last_of_a_tie.all() and numbers.document.second is None:
        numbers.kind = "rankings"
        return Answers(order.astype(np.int32))
    below = np.maximum.accumulate(np.where(last_of_a_tie, m - 1 - np.arange(m), 0)[:, ::-1], axis=1)[:, ::-1]
    scores = np.empty_like(below)
    np.put_along_axis(scores, order, below, axis=1)
    # Somebody who ranked everything has a last choice, which must still count for more than no choice.
    lifted = bool((ranks == 0).any() and ((ranks > 0) & (scores == 0)).any())
    more = ", and 1 more for being ranked at all" * lifted
    numbers.note(
        f"Some orders have ties or gaps, so each item scores the number of items ranked below it (Borda){more}."
    )
    return Answers(scores + (ranks > 0) * lifted)


def _with_second(numbers: Numbers, first: Answers, second: Answers) -> Answers:
    """Both on a scale from 0 to 1. Unmixed, all of a person's second scores together weigh less than one step."""
    if first.cells.min(initial=0) < 0:
        raise InputError("A second table of scores is for things that are wanted, and these are chores. Drop it.")
    first, second, numbers.kind = first.dense().exactly(), second.dense(), "valuations"
    cells, rough = exact.integers(first.cells), np.asarray(second.cells, float)
    lowest, span = rough.min(initial=0), np.ptp(np.append(rough, 0)) or 1
    steps = np.rint((rough - lowest) / span * _TIE_STEPS).astype(np.int64)
    if (mix := numbers.document.mix) is not None:
        weight = Fraction(exact.number(mix, "--mix"))
        if not 0 <= weight <= 1:
            raise InputError(f"--mix is {quote(mix)}. Give the weight of the second scores, from 0 to 1.")
        numbers.note(f"The second scores count for {exact.spell(weight * 100)}%, with both on a scale from 0 to 1.")
        top = max(exact.largest(cells), 1)
        parts = (weight.denominator - weight.numerator) * _TIE_STEPS, weight.numerator * top
        return Answers(
            exact.times(cells, parts[0]) + exact.times(steps, parts[1]), weight.denominator * top * _TIE_STEPS
        )
    numbers.note("The second scores only break ties between equal bids.", "--mix 0.3 weighs them in instead.")
    document, m = numbers.document, cells.shape[1]
    loads = [*document.numbers("load").values(), document.load]
    bounded = document.load is not None or len(loads) > len(document.people)
    most = max((int(load) for load in loads if load is not None), default=m) if bounded else m
    finer = 10 ** len(str(min(most, m) * _TIE_STEPS))
    step = math.gcd(*np.unique(cells).tolist()) or 1
    return Answers(exact.times(cells, finer) + exact.times(steps, step), first.scale * finer)
