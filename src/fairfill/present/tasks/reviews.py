"""Papers for reviewers, for a chair."""

from __future__ import annotations

from collections import Counter

import numpy as np

from fairfill.base import Array, count, exact, listing, thresholds
from fairfill.model import Pairs, Problem, problem_of
from fairfill.model.instance import origin_of
from fairfill.model.outcome import Outcome
from fairfill.model.rules import Copies, ItemMinimums
from fairfill.model.shortfall import most_for_every_item
from fairfill.present import summary
from fairfill.present.cover import Cover
from fairfill.present.tasks.view import NAMED, Chart, Table, View

_KINDS = 8  # of bid; with more distinct values they are scores
_WEAKEST = 5
_UNWILLING = ("no", "not willing", "no bid")


def fill(view: View, result: Outcome, held: Pairs, cover: Cover) -> None:
    if cover.person is not None:
        return
    problem, swapped = problem_of(result.instance), origin_of(result.instance).swapped
    legend, values = problem.legend, problem.preferences.at(held.agents, held.items) if len(held) else np.zeros(0, int)
    paper, reviewer = (legend.agent, legend.item) if swapped else (legend.item, legend.agent)
    reviews = held.transposed if swapped else held  # reviewers by papers
    fewest = problem.rule(ItemMinimums).least
    wanted = problem.loads if swapped else np.where(fewest > 0, fewest, problem.rule(Copies).most)
    bids = _bids(result, values)
    willing = np.asarray(values > 0, bool) & ~np.isin(bids, _UNWILLING)
    short = np.flatnonzero(reviews.counts < wanted)
    unloved = np.flatnonzero((reviews.where(willing).counts == 0) & (reviews.counts > 0)) if cover.full else short[:0]
    view.lead, view.troubled = [result.reason] if result.reason and cover.full else [], bool(len(short) or len(unloved))
    view.headline = f"Every paper has its reviews, {len(held):,} in all."
    if len(unloved):
        papers = count(len(unloved), "paper has", "papers have")
        view.headline = f"All {len(held):,} reviews are assigned, but {papers} no willing reviewer."
    if len(short):
        view.headline = f"{count(len(short), 'paper is', 'papers are')} short of reviews."
        view.lead.append(
            f"Short: {listing((f'{paper(g)} ({reviews.counts[g]} of {wanted[g]})' for g in short.tolist()), NAMED)}."
        )
        view.lead += filter(None, [None if swapped else summary.undone(result)])
        view.advice += [] if swapped or fewest.any() else _spreading(problem, int(reviews.counts.min()))
    view.lead += [f"With no willing reviewer: {listing(map(paper, unloved), NAMED)}."] * bool(len(unloved))
    loads = sorted(Counter(reviews.sizes.tolist()).items())
    view.charts = [Chart("Reviewers, by their load", [(count(load, "paper"), people) for load, people in loads])]
    named: list[list[str]] = [[] for _ in range(reviews.m)]
    for (i, g), bid in zip(reviews, bids, strict=True):
        named[g].append(f"{reviewer(i)} ({bid})" if cover.full else reviewer(i))
    view.lists = [
        Table("Each paper's reviewers", ["Paper", "Reviewers"], [[paper(g), ", ".join(x)] for g, x in enumerate(named)])
    ]
    if cover.full and len(held):
        kinds = Counter(bids[k] for k in np.argsort(-values, kind="stable").tolist())
        if len(kinds) > _KINDS:
            kinds = Counter("a score above 0" if each else "0" for each in sorted(willing.tolist(), reverse=True))
        view.charts.insert(0, Chart(f"The {len(held):,} reviews, by bid", list(kinds.items())))
        strength = np.bincount(reviews.items, exact.rough(values), reviews.m)
        weakest = [
            g for g in np.argsort(strength, kind="stable")[:_WEAKEST].tolist() if strength[g] < np.median(strength)
        ]
        view.overview += [
            Table("The weakest papers", ["Paper", "Reviewers"], [view.lists[0].rows[g] for g in weakest])
        ] * bool(weakest)


def _spreading(problem: Problem, now: int) -> list[str]:
    """Fairness among reviewers leaves the shortage with the papers that they like least."""
    if not problem.has_only_basic_rules or problem.n * problem.m > thresholds.EXPLAINED_PAIRS:
        return []
    most = most_for_every_item(problem, now)
    return [f"--min-copies {most} would give every paper at least {count(most, 'review')}."] * (most > now)


def _bids(result: Outcome, values: Array) -> list[str]:
    legend, grades = problem_of(result.instance).legend, origin_of(result.instance).grades

    def spelled(value: int) -> str:
        amount = legend.amount(value)
        if amount in grades or legend.kind == "approvals":
            return grades.get(amount) or ("yes" if value else "no bid")
        return f"choice {len(legend.items) + 1 - value.bit_length()}" if legend.ordinal else f"{float(amount):.3g}"

    words = {value: spelled(value) for value in set(values.tolist())}
    return [words[value] for value in values.tolist()]
