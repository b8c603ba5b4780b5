"""Picking in turn, with a guard: whose turn it is, and which picks would leave no fair ending."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from fairfill.base import Clock
from fairfill.model import Problem
from fairfill.model.pins import Pins
from fairfill.model.rules import EqualBy
from fairfill.notions import APPRAISED_EF1, EF1, Condition
from fairfill.questions.options import Options
from fairfill.solve.methods import Goal, Refuted, decide, portfolio
from fairfill.solve.shares.known import Shares
from fairfill.space import Space


class Pick(NamedTuple):
    item: int
    guard: str  # "cannot" if no fair ending would remain, and "unknown" if time ran out
    needy: list[int]  # who could then not be made content, where a count shows it


class Turn(NamedTuple):
    agent: int | None  # None when nothing is left to pick
    picks: list[Pick]
    fair_ending: bool | None  # whether one remains


def guarded(problem: Problem) -> Condition:
    return Condition(APPRAISED_EF1 if problem.rule(EqualBy).appraisals else EF1)


def next_turn(problem: Space, clock: Clock) -> Turn:
    """Of those who have a pick that leaves a fair ending, it is whoever has picked least for her share.

    The picks so far are the problem's pins. Among equals the earlier one in the draw goes first.
    """
    if problem.narrowed is None:
        return Turn(None, [], False)
    options = Options(Goal(problem, (guarded(problem),), Shares(problem)), clock)
    words, rest = options.words[:, : problem.m], problem.narrowed
    allowed = rest.open & (rest.room > 0)[:, None]
    remains = True if options.example is not None else False if options.refuted.all() else None
    safe = allowed & (words != "cannot") if remains is not False else allowed
    picked = (problem.pins or Pins.none(problem)).given.sum(axis=1).tolist()
    waiting = np.flatnonzero(safe.any(axis=1)).tolist()
    if not waiting:
        return Turn(None, [], remains)
    agent = min(waiting, key=lambda i: Fraction(picked[i], int(problem.weights[i])))
    guards = {g: "can" if remains is False else str(words[agent, g]) for g in np.flatnonzero(allowed[agent]).tolist()}
    picks = [
        Pick(g, guard, _left_short(options, agent, g, clock) if guard == "cannot" else [])
        for g, guard in guards.items()
    ]
    return Turn(agent, picks, remains)


def _left_short(options: Options, agent: int, item: int, clock: Clock) -> list[int]:
    goal = options.goal
    pinned = Goal(goal.problem.pinned(options.pins.also(agent, item, True)), goal.conditions, goal.shares)
    answer = decide(pinned, clock, portfolio.GLANCE).answer
    conflict = answer.conflict if isinstance(answer, Refuted) else None
    return sorted({need.viewer for need in conflict.needs}) if conflict else []
