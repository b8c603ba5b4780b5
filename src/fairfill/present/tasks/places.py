"""Places in classes, clubs or projects, for a teacher or a registrar."""

from __future__ import annotations

import math
from collections import Counter

import numpy as np

from fairfill.base import Array, count, fold, listing
from fairfill.model import Instance, Pairs, Problem, problem_of
from fairfill.model.endowments import endowments
from fairfill.model.instance import said
from fairfill.model.outcome import Outcome, cancellable
from fairfill.model.rules import Copies
from fairfill.model.tally import Tally
from fairfill.present import given, summary
from fairfill.present.copies import Said
from fairfill.present.cover import Cover
from fairfill.present.lots import described
from fairfill.present.tasks.view import NAMED, Chart, Table, View

_ORDINALS = ("first", "second", "third", "fourth", "fifth")
UNCHOSEN, ASSIGNED, UNASKED = 0, -1, -2
_CLASSES_TRIED = 40  # for an extra seat; if the best is not known by then, none is named


def fill(view: View, result: Outcome, held: Pairs, cover: Cover) -> None:
    if cover.person is not None:
        return
    instance, problem = result.instance, problem_of(result.instance)
    legend, ranks, unheard = problem.legend, ranks_of(instance, held), set(given.silent(instance))
    heard = np.array([str(agent) not in unheard for agent in instance.agents], bool)
    ranks = np.where(heard[held.agents] | (ranks == ASSIGNED), ranks, UNASKED)
    real = held.where(~held.among(endowments(problem)))
    unplaced, unchosen = np.flatnonzero(real.sizes == 0), np.unique(held.agents[ranks == UNCHOSEN])
    seats = problem.rule(Copies).most
    view.lists = _class_lists(result, held, ranks, cover)
    broken = [result.reason] if result.reason else []
    view.lead, view.troubled = [*broken], bool(len(unplaced) or (cover.full and (len(unchosen) or broken)))
    if len(unplaced):
        headline = f"{len(unplaced):,} of {problem.n:,} {'has' if len(unplaced) == 1 else 'have'} no place."
        cause = f" There are only {count(int(seats.sum()), 'seat')}." * bool(seats.sum() < problem.n)
        view.lead.append(
            Said("lists", f"With no place: {listing(map(legend.agent, unplaced.tolist()), NAMED)}.{cause}")
        )
    elif len(unchosen) and cover.full:
        which = "theirs" if held.sizes.max() <= 1 else "all of theirs"
        headline = f"Everybody has a place, but {len(unchosen):,} did not choose {which}."
    else:
        chosen = cover.full and bool(
            (ranks > UNCHOSEN).all()
            or (
                (ranks > UNCHOSEN).any()
                and not unheard
                and (np.bincount(held.agents[ranks > UNCHOSEN], minlength=held.n) > 0).all()
            )
        )
        headline = "Everybody has a place" + " that they chose" * chosen + "."
    view.headline = Said("outcome", "Adjusted by hand. " * (result.method == "by hand") + headline)
    if len(unchosen):
        view.lead.append(f"With a place that they did not choose: {listing(map(legend.agent, unchosen), NAMED)}.")
    if cancelled := [g for g in sorted(cancellable(problem)) if not held.counts[g]]:
        view.lead.append(
            Said("vacancies", f"Cancelled, as too few take part: {listing(map(legend.item, cancelled), NAMED)}.")
        )
    free = [
        f"{legend.item(g)} ({seats[g] - held.counts[g]:,})"
        for g in np.flatnonzero(seats > held.counts).tolist()
        if g not in cancelled
    ]
    view.notes += [Said("vacancies", f"Free seats: {listing(free, NAMED)}.")] * bool(free)
    if cover.full:
        view.notes += filter(None, [summary.undone(result)])
        view.charts.append(_histogram(result, held, ranks, len(unplaced)))
        view.notes += _best_extra_seat(problem, held, unplaced)


def ranks_of(instance: Instance, held: Pairs) -> Array:
    """For each pair, from 1 for her first choice: as she ranked it, or else by her values, of which equal ones tie."""
    problem, ranks = problem_of(instance), np.zeros(len(held), np.int64)
    if said(instance).scale == "ranks":
        unit, leaders = problem.legend.unit, np.arange(problem.m)
        if unit is not None:  # a set goes by its first member
            leaders = np.zeros(problem.m, np.int64)
            leaders[unit[unit >= 0][::-1]] = np.flatnonzero(unit >= 0)[::-1]
        stated = given.answers(instance, Pairs(held.n, len(instance.items), held.agents, leaders[held.items]))[1]
        ranks = np.array([math.ceil(rank or UNCHOSEN) for rank in stated], np.int64)
    else:
        everything = np.arange(problem.m)
        for k, (i, g) in enumerate(held):
            row = problem.preferences.row(i, everything)
            ranks[k] = len(set(row[row >= row[g]].tolist())) if row[g] > 0 else UNCHOSEN
    # What an earlier round gave was still chosen, or not.
    return np.where(
        held.among(problem.frozen) & ((ranks == UNCHOSEN) | (not said(instance).having("kept"))), ASSIGNED, ranks
    )


def choice_in_words(rank: int, ticked: bool) -> str:
    if rank <= UNCHOSEN:
        return {ASSIGNED: "already assigned", UNCHOSEN: "not chosen", UNASKED: "made no choice"}[rank]
    return "chosen" if ticked else f"{_ORDINALS[rank - 1]} choice" if rank <= len(_ORDINALS) else "a lower choice"


def is_ticked(instance: Instance) -> bool:
    return bool(problem_of(instance).approvals) and said(instance).scale != "ranks"


def _histogram(result: Outcome, held: Pairs, ranks: Array, unplaced: int) -> Chart:
    in_order, ticked = sorted(ranks.tolist(), key=lambda rank: (rank <= UNCHOSEN, rank)), is_ticked(result.instance)
    bars = list(Counter(choice_in_words(rank, ticked) for rank in in_order).items())
    title = "What people got" if held.sizes.max() <= 1 else f"The {len(held):,} seats that were given"
    return Chart(title, bars + [("no place", unplaced)] * bool(unplaced))


def _class_lists(result: Outcome, held: Pairs, ranks: Array, cover: Cover) -> list[Table]:
    problem, about, ticked = problem_of(result.instance), described(result.instance, cover), is_ticked(result.instance)
    legend, seats = problem.legend, problem.rule(Copies).most

    def row(agent: int) -> list[str]:
        return [legend.agent(agent), *(cells.get(str(legend.agents[agent]), "") for cells in about.values())]

    members: list[list[list[str]]] = [[] for _ in range(problem.m)]
    for k, (i, g) in enumerate(held):
        members[g].append(row(i) + [choice_in_words(int(ranks[k]), ticked)] * cover.full)
    header, real = ["Name", *about, *["Choice"] * cover.full], problem.m - len(endowments(problem))
    lists = [
        Table(f"{legend.item(g)}: {len(x)} of {seats[g]:,}", header, x, "lists") for g, x in enumerate(members[:real])
    ]
    if unplaced := [row(i) for i in np.flatnonzero(held.sizes == endowments(problem).sizes).tolist()]:
        lists.append(Table(f"No place: {len(unplaced)}", ["Name", *about], unplaced, "lists"))
    return [table._replace(rows=sorted(table.rows, key=lambda row: fold(row[0]))) for table in lists]


def _best_extra_seat(problem: Problem, held: Pairs, unplaced: Array) -> list[str]:
    """The full class that most people with no place could take, and then that most would gain by."""
    if not problem.has_table:
        return []
    values, moving = problem.values, held.without(problem.frozen)
    worst = np.where(moving.matrix, values, values.max(initial=0)).min(axis=1, initial=values.max(initial=0))
    to_beat = np.where(held.sizes < problem.loads, 0, worst)
    wishing = (
        problem.open & ~held.matrix & np.asarray(values > to_beat[:, None], bool) & (held.counts >= problem.copies)
    )
    tally = Tally([limit for limit in problem.limits if limit not in problem.rule(Copies).limits], held)

    def would_gain(i: int, g: int) -> bool:
        lesser = [[(i, h)] for h in moving.bundle(i).tolist() if values[i, h] < values[i, g]]
        return any(tally.allows([(i, g)], lost) for lost in ([], *lesser))

    best, item = (0, 0), 0
    at_most = list(zip(wishing[unplaced].sum(axis=0).tolist(), wishing.sum(axis=0).tolist(), strict=True))
    for tried, g in enumerate(sorted(range(problem.m), key=at_most.__getitem__, reverse=True)):
        if at_most[g] <= best:
            break
        if tried == _CLASSES_TRIED:
            return []
        glad = [i for i in np.flatnonzero(wishing[:, g]).tolist() if would_gain(i, g)]
        best, item = max((best, item), ((int(np.isin(glad, unplaced).sum()), len(glad)), g), key=lambda each: each[0])
    among = f", {best[0]:,} of them with no place" * bool(best[0])
    return [
        f"An extra seat is wanted most in {problem.legend.item(item)}: {best[1]:,} would be glad of it{among}."
    ] * bool(best[1])
