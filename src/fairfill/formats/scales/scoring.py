"""From categories, ranks and plain numbers to the preferences of a document."""

import numpy as np

from fairfill.base import Array, InputError, Number, exact, fold, listing, quote
from fairfill.formats.draft import Draft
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
    draft.notes.append(f"Higher is better: the categories count as {meanings} (--scores and --approve change that).")
    return scores


def state_approvals(draft: Draft, agents: list[str], items: list[str], liked: Array) -> None:
    rows = {agent: [items[g] for g in np.flatnonzero(row).tolist()] for agent, row in zip(agents, liked, strict=True)}
    draft.document |= {"items": items, "approvals": rows}


def state_values(draft: Draft, agents: list[str], items: list[str], table: Array, scale: int) -> None:
    draft.document |= {"items": items, "valuations": Scaled(agents, table, scale)}


def state_ranks(draft: Draft, agents: list[str], items: list[str], ranks: Array) -> None:
    """Rank 1 is best and 0 is unranked. Strict complete orders are rankings; others become Borda scores."""
    m = len(items)
    worse_last = np.where(ranks > 0, ranks, exact.largest(ranks) + 1)
    rising = np.sort(worse_last, axis=1)
    if (ranks > 0).all() and (rising[:, 1:] > rising[:, :-1]).all():
        orders = np.argsort(ranks, axis=1).tolist()
        draft.document |= {
            "items": items,
            "rankings": {a: [items[g] for g in o] for a, o in zip(agents, orders, strict=True)},
        }
        return
    below = [m - np.searchsorted(ordered, row, side="right") for ordered, row in zip(rising, worse_last, strict=True)]
    draft.notes.append(
        "Some orders have ties or gaps, so each item scores the number of items ranked below it (Borda)."
    )
    state_values(draft, agents, items, np.array(below).reshape(len(agents), m), 1)


def state_barred(draft: Draft, agents: list[str], items: list[str], barred: Array) -> None:
    for i, g in np.argwhere(barred).tolist():
        draft.add("forbidden", agents[i], items[g])
