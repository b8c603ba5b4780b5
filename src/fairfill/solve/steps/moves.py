"""A completion under local search, with whole batches of moves and swaps priced at once."""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple

import numpy as np

from fairfill.base import Array
from fairfill.model import Pairs
from fairfill.model.rules import AgentMinimums
from fairfill.notions.target import TOLERANCE, Target
from fairfill.solve.steps.side_sums import SideSums


class Moves(NamedTuple):
    """In move k, `giver[k]` hands the copy in slot `given[k]` to `taker[k]` and gets slot `returned[k]`."""

    giver: Array
    taker: Array
    given: Array
    returned: Array

    def where(self, selection: Array) -> Moves:
        return Moves(*(part[selection] for part in self))


class Board:
    """Each movable copy is a slot. Two dummies keep moves uniform: a last slot that holds nothing, for
    one-way gifts, and agent n, who holds the copies left over and has no claims."""

    def __init__(self, target: Target, allowed: Array, start: Pairs) -> None:
        problem = target.problem
        self.target, self.n, self.m = target, problem.n, problem.m
        moving = start.without(problem.frozen)
        left_over = np.repeat(np.arange(self.m), problem.spare - moving.counts)
        self.item = np.concatenate([moving.items, left_over, [self.m]])
        self.holder = np.concatenate([moving.agents, np.full(len(left_over), self.n), [-1]])
        self.nothing = len(self.item) - 1
        self.columns = np.pad(target.values.T, ((0, 1), (0, 1)))  # [item, agent]
        self.allowed = np.pad(allowed, ((0, 1), (0, 1)), constant_values=True)
        self.held = np.pad(start.matrix, ((0, 1), (0, 1)))
        self.room = np.append(problem.loads - start.sizes, 0)
        self.room_to_keep = np.append(
            problem.loads - problem.rule(AgentMinimums).least, 0
        )  # more would miss her minimum
        self.may_be_left = np.append(problem.spare - problem.capacities.least_supply, 1)
        self.side_sums = SideSums(problem.side_limits, start) if problem.side_limits else None
        self.entitled, self.slack = np.append(target.entitled, 1), np.append(target.slack, 0)
        self.worth, self.best, self.second = np.zeros((3, self.n + 1, self.n + 1))  # [holder, viewer]
        self.worst, self.second_worst = np.zeros((2, self.n + 1))
        for agent in range(self.n):
            self._refresh(agent)

    def _refresh(self, agent: int) -> None:
        vars(self).pop("complaints", None)
        seen = np.sort(self.columns[[*np.flatnonzero(self.held[agent]), self.m, self.m]], axis=0)
        self.worth[agent], self.best[agent], self.second[agent] = seen.sum(axis=0), seen[-1], seen[-2]
        self.worst[agent], self.second_worst[agent] = seen[:2, agent]

    @property
    def own(self) -> Array:
        return self.worth.diagonal()

    def pairs(self) -> Pairs:
        return Pairs.from_matrix(self.held[:-1, :-1])

    @cached_property
    def complaints(self) -> tuple[Array, Array]:
        """The envy matrix [viewer, holder] and each agent's floor, both padded for the dummy."""
        worth, best, worst = self.worth[:-1, :-1].T, self.best[:-1, :-1].T, self.worst[:-1]
        envy = np.zeros_like(self.worth)
        envy[:-1, :-1] = self.target.gaps(worth, best, worst)
        return envy, np.append(self.target.floors_given(worth.sum(axis=1), best, worst), -np.inf)

    def sample(self, rng: np.random.Generator, count: int, around: int | None = None) -> Moves:
        """Random legal gifts and swaps; with `around`, ones in which that agent takes part."""
        anywhere = rng.integers(self.nothing, size=(3, count))
        takers = rng.integers(self.n, size=count)
        if around is None:
            given = anywhere[:2].ravel()
            taker = np.concatenate([takers, self.holder[anywhere[2]]])
            returned = np.concatenate([np.full(count, self.nothing), anywhere[2]])
        else:
            hers = np.flatnonzero(self.holder == around)
            each = count if len(hers) else 0
            incoming = np.arange(self.nothing) if self.nothing <= count else anywhere[0]
            gifts = min(each, len(hers) * self.n)
            given = np.concatenate([incoming, hers[rng.integers(max(len(hers), 1), size=gifts + each)]])
            taker = np.concatenate([np.full(len(incoming), around), takers[:gifts], self.holder[anywhere[2, :each]]])
            returned = np.concatenate([np.full(len(incoming) + gifts, self.nothing), anywhere[2, :each]])
        giver, out, back = self.holder[given], self.item[given], self.item[returned]
        legal = (giver != taker) & (out != back) & self.allowed[taker, out] & self.allowed[giver, back]
        legal &= ~self.held[taker, out] & ~self.held[giver, back]
        legal &= (returned != self.nothing) | (
            (self.room[taker] > 0) & (giver < self.n) & (self.room[giver] < self.room_to_keep[giver])
        )
        if (self.holder == self.n).any():
            may_drop = np.bincount(self.item[self.holder == self.n], minlength=self.m + 1) < self.may_be_left
            legal &= ((taker < self.n) | may_drop[out]) & ((giver < self.n) | may_drop[back])
        moves = Moves(giver, taker, given, returned).where(legal)
        return moves if self.side_sums is None else moves.where(self.side_sums.allow(*self._in_items(moves)))

    def _in_items(self, moves: Moves) -> tuple[Array, Array, Array, Array]:
        return moves.giver, moves.taker, self.item[moves.given], self.item[moves.returned]

    def change(self, moves: Moves, viewer: Array | int) -> Array:
        """What each move adds to the taker's bundle, and takes from the giver's, in the viewer's eyes."""
        return np.asarray(
            self.columns[self.item[moves.given], viewer] - self.columns[self.item[moves.returned], viewer]
        )

    def damage(self, moves: Moves, envy: Array, floors: Array, stress: Array, floor_stress: Array) -> Array:
        """The change that each move makes to the weighted sum of complaints. Cost: O(n) a move."""
        out, back = self.columns[self.item[moves.given]], self.columns[self.item[moves.returned]]
        k = np.arange(len(out))
        own, worst = np.tile(self.own, (len(k), 1)), np.tile(self.worst, (len(k), 1))
        sides = (moves.giver, out, back), (moves.taker, back, out)
        total = np.zeros(len(k))
        for agent, lost, gained in sides:
            own[k, agent] += gained[k, agent] - lost[k, agent]
            kept = np.where(lost[k, agent] <= self.worst[agent], self.second_worst[agent], self.worst[agent])
            worst[k, agent] = np.minimum(kept, gained[k, agent])
            total += floor_stress[agent] * (_cost(floors[agent] - own[k, agent]) - _cost(floors - self.own)[agent])
        if not self.target.envious.any():
            return total
        before = stress * _cost(envy)
        for agent, lost, gained in sides:
            best = np.maximum(np.where(lost >= self.best[agent], self.second[agent], self.best[agent]), gained)
            ratio = self.entitled / self.entitled[agent, None]
            towards = self.target.envy(self.worth[agent] + gained - lost, best, own, worst, ratio, self.slack)
            total += (stress.T[agent] * _cost(towards)).sum(axis=1) - before.sum(axis=0)[agent]
            mine = own[k, agent, None], worst[k, agent, None], 1 / ratio, self.slack[agent, None]
            felt = (
                stress[agent] * _cost(self.target.envy(self.worth.T[agent], self.best.T[agent], *mine)) - before[agent]
            )
            felt[k, moves.giver] = felt[k, moves.taker] = 0  # counted above
            total += felt.sum(axis=1)
        return total

    def play(self, moves: Moves, k: int) -> None:
        giver, taker = int(moves.giver[k]), int(moves.taker[k])
        if self.side_sums is not None:
            self.side_sums.play(*self._in_items(moves.where(np.array([k]))))
        for slot, source, destination in (moves.given[k], giver, taker), (moves.returned[k], taker, giver):
            if slot != self.nothing:
                self.holder[slot] = destination
                self.held[source, self.item[slot]] = False
                self.held[destination, self.item[slot]] = destination < self.n
                self.room[source] += 1
                self.room[destination] -= 1
        self._refresh(giver)
        self._refresh(taker)

    def even_stress(self) -> Array:
        """Weight 1 on each envy that counts."""
        tiers = self.target.problem.tiers
        stress = np.pad(self.target.envious[:, None] * (tiers[:, None] <= tiers) * 1.0, ((0, 1), (0, 1)))
        np.fill_diagonal(stress, 0)
        return stress


def _cost(gap: Array) -> Array:
    """A complaint costs its size plus a fee, so that ending a small one is worth a move."""
    return np.where(gap > TOLERANCE, gap + 0.05, 0.0)
