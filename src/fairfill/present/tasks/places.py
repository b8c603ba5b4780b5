"""Places in classes, clubs or projects, for a teacher or a registrar."""

from __future__ import annotations

from collections import Counter

import numpy as np

from fairfill.base import Array, count, fold, listing
from fairfill.model import Pairs, Problem, problem_of
from fairfill.model.instance import origin_of
from fairfill.model.outcome import Outcome, cancellable
from fairfill.model.rules import Copies
from fairfill.present import summary
from fairfill.present.cover import Cover
from fairfill.present.tasks.view import NAMED, Chart, Table, View

_ORDINALS = ("first", "second", "third", "fourth", "fifth")
_UNCHOSEN, _ASSIGNED = 0, -1


def fill(view: View, result: Outcome, held: Pairs, cover: Cover) -> None:
    problem = problem_of(result.instance)
    legend, ranks = problem.legend, _ranks(problem, held)
    unplaced, unchosen = np.flatnonzero(held.sizes == 0), np.unique(held.agents[ranks == _UNCHOSEN])
    seats = problem.rule(Copies).most
    view.lists = _class_lists(result, held, ranks if cover.full else None) if cover.person is None else []
    if cover.person is not None:
        return
    broken = [result.reason] if result.reason and (result.method == "by hand" or cover.full) else []
    view.lead, view.troubled = broken, bool(len(unplaced) or len(unchosen) or broken)
    if len(unplaced):
        view.headline = f"{len(unplaced):,} of {problem.n:,} {'has' if len(unplaced) == 1 else 'have'} no place."
        cause = f" There are only {count(int(seats.sum()), 'seat')}." * bool(seats.sum() < problem.n)
        view.lead.append(f"With no place: {listing(map(legend.agent, unplaced.tolist()), NAMED)}.{cause}")
    elif len(unchosen) and cover.full:
        view.headline = f"Everybody has a place, but {len(unchosen):,} did not choose theirs."
    else:
        view.headline = "Everybody has a place" + " that they chose" * cover.full + "."
    if result.method == "by hand":
        view.headline = f"Adjusted by hand. {view.headline}"
    if len(unchosen) and cover.full:
        view.lead.append(f"With a place that they did not choose: {listing(map(legend.agent, unchosen), NAMED)}.")
    if cancelled := [g for g in sorted(cancellable(problem)) if not held.counts[g]]:
        view.lead.append(f"Cancelled, as too few could take part: {listing(map(legend.item, cancelled), NAMED)}.")
    free = [
        f"{legend.item(g)} ({seats[g] - held.counts[g]:,})"
        for g in np.flatnonzero(seats > held.counts).tolist()
        if g not in cancelled
    ]
    view.notes += [f"Free seats: {listing(free, NAMED)}."] * bool(free)
    view.notes += filter(None, [summary.undone(result)])
    if cover.full:
        view.charts.append(_histogram(problem, held, ranks, len(unplaced)))
        view.notes += _best_extra_seat(problem, held, unplaced)


def _ranks(problem: Problem, held: Pairs) -> Array:
    """For each pair, from 1 for her first choice. Equal values share a place."""
    ranks, everything = np.zeros(len(held), np.int64), np.arange(problem.m)
    for k, (i, g) in enumerate(held):
        row = problem.preferences.row(i, everything)
        ranks[k] = len(set(row[row >= row[g]].tolist())) if row[g] > 0 else _UNCHOSEN
    return np.where(held.among(problem.frozen), _ASSIGNED, ranks)


def _choice(rank: int, ticked: bool) -> str:
    if rank <= _UNCHOSEN:
        return "already assigned" if rank == _ASSIGNED else "not chosen"
    return "chosen" if ticked else f"{_ORDINALS[rank - 1]} choice" if rank <= len(_ORDINALS) else "a lower choice"


def _histogram(problem: Problem, held: Pairs, ranks: Array, unplaced: int) -> Chart:
    in_order = sorted(ranks.tolist(), key=lambda rank: (rank <= _UNCHOSEN, rank))
    bars = list(Counter(_choice(rank, bool(problem.approvals)) for rank in in_order).items())
    title = "What people got" if held.sizes.max() <= 1 else f"The {len(held):,} seats that were given"
    return Chart(title, bars + [("no place", unplaced)] * bool(unplaced))


def _class_lists(result: Outcome, held: Pairs, ranks: Array | None) -> list[Table]:
    problem, about = problem_of(result.instance), origin_of(result.instance).about_people
    legend, seats = problem.legend, problem.rule(Copies).most

    def row(agent: int) -> list[str]:
        return [legend.agent(agent), *(cells.get(legend.agents[agent], "") for cells in about.values())]

    members: list[list[list[str]]] = [[] for _ in range(problem.m)]
    for k, (i, g) in enumerate(held):
        members[g].append(row(i) + ([] if ranks is None else [_choice(int(ranks[k]), bool(problem.approvals))]))
    header = ["Name", *about, *["Choice"] * (ranks is not None)]
    lists = [Table(f"{legend.item(g)}: {len(rows)} of {seats[g]:,}", header, rows) for g, rows in enumerate(members)]
    if unplaced := [row(i) for i in np.flatnonzero(held.sizes == 0).tolist()]:
        lists.append(Table(f"No place: {len(unplaced)}", ["Name", *about], unplaced))
    return [table._replace(rows=sorted(table.rows, key=lambda row: fold(row[0]))) for table in lists]


def _best_extra_seat(problem: Problem, held: Pairs, unplaced: Array) -> list[str]:
    """The full class that most people with no place chose, and then that most would rather have."""
    if not problem.has_table:
        return []
    worst = np.where(held.matrix, problem.rough, np.inf).min(axis=1, initial=np.inf)
    to_beat = np.where(held.sizes < problem.loads, 0, worst)
    wishing = problem.open & ~held.matrix & (problem.rough > to_beat[:, None]) & (held.counts >= problem.copies)
    needy, keen = wishing[unplaced].sum(axis=0), wishing.sum(axis=0)
    if not keen.any():
        return []
    best = int(np.lexsort((-keen, -needy))[0])
    among = f", {needy[best]:,} of them with no place" * bool(needy[best])
    return [f"An extra seat is wanted most in {problem.legend.item(best)}: {keen[best]:,} would be glad of it{among}."]
