"""From categories, ranks and plain numbers to the preferences of a document."""

import numpy as np

from fairfill.base import Array, InputError, Number, exact, fold, listing, quote
from fairfill.files.draft import Draft
from fairfill.model.tables import Scaled


def category_scores(categories: list[str], draft: Draft) -> list[Number]:
    """A score for each category, given best first: falling to 0, unless the options say otherwise."""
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
    draft.details["grades"] = {
        score: " or ".join(name for name, other in zip(categories, scores, strict=True) if other == score)
        for score in scores
    }
    return scores


def state_approvals(draft: Draft, agents: list[str], items: list[str], liked: Array) -> None:
    draft.document |= {"items": items, "approvals": Scaled(agents, liked != 0, 1)}


def state_values(draft: Draft, agents: list[str], items: list[str], table: Array, scale: int) -> None:
    draft.document |= {"items": items, "valuations": Scaled(agents, table, scale)}


def state_ranks(draft: Draft, agents: list[str], items: list[str], ranks: Array, times: Array | int = 1) -> None:
    """Rank 1 is best and 0 is unranked. Strict complete orders are rankings; others become Borda scores.

    Each row stands for `times` people, and is worked on once.
    """
    m, draft.direction = len(items), "ranks"
    draft.honoured.add("ranks")
    worse_last = np.where(ranks > 0, ranks, exact.largest(ranks) + 1)
    order = np.argsort(worse_last, axis=1, kind="stable")
    rising = np.take_along_axis(worse_last, order, axis=1)
    last_of_a_tie = np.hstack([rising[:, 1:] > rising[:, :-1], np.ones((len(ranks), 1), bool)])
    if (ranks > 0).all() and last_of_a_tie.all():
        draft.document |= {"items": items, "rankings": Scaled(agents, np.repeat(order.astype(np.int32), times, 0), 1)}
        return
    below = np.maximum.accumulate(np.where(last_of_a_tie, m - 1 - np.arange(m), 0)[:, ::-1], axis=1)[:, ::-1]
    scores = np.empty_like(below)
    np.put_along_axis(scores, order, below, axis=1)
    draft.note("Some orders have ties or gaps, so each item scores the number of items ranked below it (Borda).")
    state_values(draft, agents, items, np.repeat(scores, times, axis=0), 1)


def state_barred(draft: Draft, agents: list[str], items: list[str], barred: Array) -> None:
    for i, g in np.argwhere(barred).tolist():
        draft.add("forbidden", agents[i], items[g])
