"""Papers for reviewers, for a chair."""

from __future__ import annotations

from collections import Counter

import numpy as np

from fairfill.base import Array, count, exact, fold, listing, thresholds
from fairfill.model import Pairs, Problem, problem_of
from fairfill.model.instance import said
from fairfill.model.outcome import Outcome
from fairfill.model.rules import Copies, ItemMinimums, Loads
from fairfill.model.shortfall import most_for_every_item
from fairfill.present import given, summary
from fairfill.present.copies import Said
from fairfill.present.cover import Cover
from fairfill.present.tasks.view import NAMED, Chart, Table, View

_KINDS = 8  # of bid; with more distinct values they are scores
_WEAKEST = 5
_UNWILLING = ("no", "not willing", "no bid", "no answer", "no response", "not entered")


def fill(view: View, result: Outcome, held: Pairs, cover: Cover) -> None:
    if cover.person is not None:
        return
    problem, swapped = problem_of(result.instance), said(result.instance).fair_to is not None
    legend, values = problem.legend, problem.preferences.at(held.agents, held.items) if len(held) else np.zeros(0, int)
    paper, reviewer = (legend.agent, legend.item) if swapped else (legend.item, legend.agent)
    reviews = held.transposed if swapped else held  # reviewers by papers
    fewest = problem.rule(ItemMinimums).least
    wanted = (
        problem.rule(Loads).most.clip(max=max(problem.m, problem.rule(Loads).most.min()))
        if swapped
        else problem.rule(Copies).most
    )
    bids, willing = _bids(result, held, values)
    short = np.flatnonzero(reviews.counts < wanted)
    unloved = np.flatnonzero((reviews.where(willing).counts == 0) & (reviews.counts > 0)) if cover.full else short[:0]
    view.lead, view.troubled = [result.reason] if result.reason and cover.full else [], bool(len(short) or len(unloved))
    view.headline = f"Every paper has its reviews, {len(held):,} in all."
    if len(unloved):
        papers = count(len(unloved), "paper has", "papers have")
        view.headline = f"All {len(held):,} reviews are assigned, but {papers} no willing reviewer."
    if len(short):
        view.headline = f"{count(len(short), 'paper is', 'papers are')} short of reviews."
        lacking = listing((f"{paper(g)} ({reviews.counts[g]} of {wanted[g]})" for g in short.tolist()), NAMED)
        met = " Each has its minimum." * bool(not swapped and fewest.any() and (reviews.counts >= fewest).all())
        view.lead.append(Said("lists", f"Short: {lacking}.{met}"))
        view.lead += filter(None, [None if swapped else summary.undone(result)])
        view.advice += [] if swapped or fewest.any() else _spreading(problem, int(reviews.counts.min()))
    view.lead += [f"With no willing reviewer: {listing(map(paper, unloved), NAMED)}."] * bool(len(unloved))
    view.headline = Said("outcome", "Adjusted by hand. " * (result.method == "by hand") + view.headline)
    loads = sorted(Counter(reviews.sizes.tolist()).items())
    view.charts = [
        Chart("Reviewers, by their load", [(count(load, "paper"), people) for load, people in loads], "loads")
    ]
    named: list[list[str]] = [[] for _ in range(reviews.m)]
    for (i, g), bid in zip(reviews, bids, strict=True):
        named[g].append(f"{reviewer(i)} ({bid})" if cover.full else reviewer(i))
    view.lists = [
        Table(
            "Each paper's reviewers",
            ["Paper", "Reviewers"],
            [[paper(g), ", ".join(x)] for g, x in enumerate(named)],
            "lists",
        )
    ]
    if cover.full and len(held):
        kinds = Counter(bids[k] for k in np.argsort(-values, kind="stable").tolist())
        if len(kinds) > _KINDS:
            kinds = Counter(
                "a score above 0" if each else "0 or less" for each in sorted(willing.tolist(), reverse=True)
            )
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


def _bids(result: Outcome, held: Pairs, values: Array) -> tuple[list[str], Array]:
    """Each as it was made, and a mask of those that show any willingness."""
    instance, willing = result.instance, np.asarray(values > 0, bool)
    if problem_of(instance).legend.unit is not None:  # a set of papers has no one bid
        return [problem_of(instance).legend.figure(value) for value in values.tolist()], willing
    document, numbers = given.answers(instance, held)
    bids = [f"choice {x}" if x and document.scale == "ranks" else x or "no bid" for x in given.in_words(instance, held)]
    if document.scale != "grades":
        return bids, np.array([(number or 0) > 0 for number in numbers], bool)
    liked = [
        word for word, score in document.grades.items() if fold(word) not in _UNWILLING and exact.number(score, "") > 0
    ]
    return bids, np.isin(bids, liked)
