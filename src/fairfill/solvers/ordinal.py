"""Conditions on rankings as clauses over places, so that no power of two enters the program."""

from __future__ import annotations

from fairfill.engines.program import Sum
from fairfill.model.preferences import Rankings
from fairfill.search.assignment import Assignment


def ef1(program: Assignment, rankings: Rankings, i: int, j: int) -> None:
    """j holds at most one good that i ranks above her own best.

    So the others hold at most n - 1 such goods, and only i's first n places need looking at.
    """
    owner, takes = program.problem.frozen.owner, program.takes
    hers: list[int] = []
    earlier: list[int] | None = None  # all of these hold once j has had a good; None while she cannot have
    for item in rankings.order[i, : rankings.n].tolist():
        if owner[item] == i:
            return
        if takes[i, item] >= 0:
            hers.append(int(takes[i, item]))
        if owner[item] != j and takes[j, item] < 0:
            continue
        now = [] if owner[item] == j else [int(takes[j, item])]
        if earlier is not None:
            program.clause([*hers, *(~literal for literal in earlier + now)])
        if earlier and now:
            either = program.boolean()
            program.clause([either, ~earlier[0]])
            program.clause([either, ~now[0]])
            earlier = [either]
        elif earlier is None or not now:
            earlier = now
    if rankings.m >= rankings.n:
        program.clause(hers)


def at_least(program: Assignment, rankings: Rankings, i: int, floor: int) -> None:
    """Compare bit by bit: for each good in `floor` she holds it, or a better one that is not in `floor`."""
    frozen, winning = program.problem.frozen.matrix[i], []
    if floor >> rankings.m:
        program.clause([])
    for place, item in enumerate(rankings.order[i].tolist()):
        bit = rankings.m - 1 - place
        if not floor & ((2 << bit) - 1):
            return
        holds = [int(program.takes[i, item])] if program.allowed[i, item] else []
        if not floor >> bit & 1:
            if frozen[item]:
                return
            winning += holds
        elif not frozen[item]:
            program.clause(winning + holds)


def sequencible(program: Assignment, rankings: Rankings, with_frozen: bool) -> None:
    """PO: each good has a turn, later than that of every good that its holder ranks higher."""
    problem = program.problem
    goods = list(range(problem.m)) if with_frozen else problem.free.tolist()
    turn = {item: program.integer(0, len(goods) - 1) for item in goods}
    for i in range(problem.n):
        ranking = [item for item in rankings.order[i].tolist() if item in turn]
        while ranking and problem.frozen.owner[ranking[-1]] != i and not program.allowed[i, ranking[-1]]:
            ranking.pop()
        latest = Sum(constant=-1)
        for item in ranking:
            if problem.frozen.owner[item] == i:
                program.require(turn[item] - latest - 1)
                latest = turn[item]
                continue
            if program.allowed[i, item]:
                program.require(turn[item] - latest - 1, [int(program.takes[i, item])])
            following = program.integer(0, len(goods) - 1)
            program.require(following - latest)
            program.require(following - turn[item])
            latest = following
