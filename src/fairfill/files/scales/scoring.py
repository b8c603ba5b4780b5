"""The score of each word on a scale, and preferences into the document."""

from collections.abc import Sequence

import numpy as np

from fairfill.base import Array, InputError, Number, exact, fold, listing, quote
from fairfill.files.draft import Draft
from fairfill.model.document import Answers
from fairfill.model.document.document import Scale


def state_grades(categories: list[str], draft: Draft) -> None:
    """The categories are given best first. Their scores fall to 0, unless the options say otherwise."""
    options, keys = draft.options, [fold(category) for category in categories]
    known = listing(map(quote, categories))

    def place(name: str, flag: str) -> int:
        if fold(name) not in keys:
            raise InputError(f"{flag} names {quote(name)}, but the categories are {known}.")
        return keys.index(fold(name))

    scores: list[Number] = list(reversed(range(len(keys))))
    if options.approve and options.scores:
        raise InputError("Give --approve or --scores, not both.")
    if options.approve:
        approved = {place(name, "--approve") for name in options.approve}
        scores = [int(k in approved) for k in range(len(keys))]
    elif options.scores and all("=" in entry for entry in options.scores):
        for name, _, score in (entry.rpartition("=") for entry in options.scores):
            scores[place(name, "--scores")] = exact.number(score, "--scores")
    elif options.scores:
        if len(options.scores) != len(keys):
            raise InputError(f"--scores needs {len(keys)} numbers, one for each of {known}, or entries like yes=3.")
        scores = [exact.number(score, "--scores") for score in options.scores]
    meanings = listing((f"{name} = {exact.spell(s)}" for name, s in zip(categories, scores, strict=True)), most=20)
    draft.note(f"Higher is better: the categories count as {meanings}.", "--scores and --approve change that.", True)
    draft.honoured |= {"scores", "approve"}
    names = [
        name if keys.count(key) == 1 else f"{name} ({k})"
        for k, (name, key) in enumerate(zip(categories, keys, strict=True), 1)
    ]
    draft.document.grades = dict(zip(names, map(exact.for_json, scores), strict=True))
    draft.document.approving = bool(options.approve)


def state_answers(draft: Draft, people: Sequence[str], items: Sequence[str], answers: Answers, scale: Scale) -> None:
    """A rank, a tick or a grade of 0 is a blank."""
    document = draft.document
    if scale in ("ranks", "ticks", "grades") and answers.listed is None:
        answers = Answers(answers.cells, answers.scale, None, None if answers.cells.all() else answers.cells == 0)
    elif scale in ("ranks", "ticks", "grades") and answers.listed is not None:
        answers = Answers(answers.cells[answers.cells != 0], answers.scale, answers.listed.where(answers.cells != 0))
    document.people, document.items, document.answers, document.scale = list(people), list(items), answers, scale
    if scale == "ranks":
        draft.direction = "ranks"
        draft.honoured.add("ranks")


def state_barred(draft: Draft, people: Sequence[str], items: Sequence[str], barred: Array) -> None:
    draft.document.pair("forbidden", ((people[i], items[g]) for i, g in np.argwhere(barred).tolist()))
