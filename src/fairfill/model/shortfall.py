"""When the people cannot take all that is wanted: by how much, and the least change that mends it."""

from bisect import bisect_left
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from fairfill.base import Array, InputError, count
from fairfill.base.engines.flow import Capacities
from fairfill.model.matching import largest_matching
from fairfill.model.problem import Problem
from fairfill.model.rules import AgentMinimums, ItemMinimums, Loads

OR_CANCEL = "With --or-cancel, what misses its minimum goes to nobody instead."
_NOUNS = {"reviews": ("review", "reviewer"), "places": ("seat", "student")}


def check_minimums(problem: Problem) -> None:
    """Both kinds of minimum can be met together if each can alone, so two flows decide it, and their cuts say why."""
    if problem.in_force.isdisjoint((AgentMinimums, ItemMinimums)):
        return
    capacities, legend = replace(problem.capacities, pools=None), problem.legend
    least_room, least_supply = capacities.least_room, capacities.least_supply
    for i in np.flatnonzero(problem.rule(AgentMinimums).least > problem.rule(Loads).most).tolist():
        most = problem.rule(Loads).most[i]
        raise InputError(
            f"{legend.agent(i)} must take more than their limit of {most}. Lower the minimum, or raise the limit."
        )
    cancelling = f" {OR_CANCEL}" * bool(not (least_supply * problem.frozen.counts).any())
    for g in np.flatnonzero(least_supply > capacities.supply).tolist():
        most = capacities.supply[g] + problem.frozen.counts[g]
        raise InputError(
            f"{legend.item(g)} can go to at most {count(int(most), 'person', 'people')}. Lower its minimum "
            f"to that, or add copies or people.{cancelling}"
        )
    if least_room.any():
        found = largest_matching(problem.is_open, replace(capacities, room=least_room))
        if short := int(least_room.sum()) - len(found.added):
            group = np.flatnonzero(found.agents)
            wanted = int(problem.rule(AgentMinimums).least[group].sum())
            raise InputError(
                f"{legend.some_agents(group)} must take at least "
                f"{count(wanted, 'item')}{' in all' * (len(group) > 1)}, but "
                f"only {wanted - short:,} can go to them. Lower their minimum by {short:,} in all, or add "
                f"{count(short, 'copy', 'copies')}."
            )
    if least_supply.any():
        found = largest_matching(problem.is_open, replace(capacities, supply=least_supply))
        if short := int(least_supply.sum()) - len(found.added):
            group = np.flatnonzero(~found.items & (least_supply > 0))
            wanted = int(problem.rule(ItemMinimums).least[group].sum())
            raise InputError(
                f"For the minimums of {legend.some_items(group)}, "
                f"{describe_shortfall(problem, least_supply, wanted, short)}{cancelling}"
            )


def panel_shortage(problem: Problem) -> str | None:
    """Why some class of people is too few for what each item needs of it, if one flow shows that."""
    for limit in (each for each in problem.side_limits if each.each == "item" and each.largest == 1):
        needed = np.maximum(limit.least - limit.sums(problem.frozen), 0).clip(max=problem.n + 1) * ~limit.or_none
        if needed.any():
            found = largest_matching(problem.is_open, Capacities(problem.room * limit.agents, needed.astype(np.int64)))
            if short := int(needed.sum()) - len(found.added):
                group = np.flatnonzero(~found.items & (needed > 0))
                wanted, who = int(needed[group].sum()), count(int(limit.agents.sum()), "person", "people")
                return (
                    f"No allocation meets {limit.name[0].lower()}{limit.name[1:]}. For "
                    f"{problem.legend.some_items(group)} it "
                    f"needs {wanted:,} from {who}, who can give only {wanted - short:,}. Raise their loads, count more "
                    "people, or lower the limit."
                )
    return None


def describe_shortfall(problem: Problem, supply: Array, wanted: int, short: int) -> str:
    """ "12 reviews are wanted and the loads allow 6: raise the load to 4, or add 3 reviewers." """
    thing, person = _NOUNS.get(problem.legend.task or "", ("item" if problem.copies.max() <= 1 else "place", "person"))
    capacities = replace(problem.capacities, supply=supply, least_room=np.zeros(1, np.int64), pools=None)

    def enough(load: int, extra: int = 0) -> bool:
        room = np.maximum(problem.loads, load) - problem.frozen.sizes
        more = replace(
            capacities,
            room=np.append(room, np.full(extra, int(np.median(problem.loads)))),
            supply=np.minimum(supply, problem.n + extra),
        )

        def is_open(agents: Array, items: Array) -> Array:
            return np.asarray((agents >= problem.n) | problem.is_open(np.minimum(agents, problem.n - 1), items))

        return len(largest_matching(is_open, more).added) >= int(supply.sum())

    mends = []
    if enough(problem.m):
        mends.append(f"raise the load to {_least(enough, int(problem.loads.min()) + 1)}")
    if short <= problem.n * problem.m and enough(0, int(supply.sum())):
        mends.append(
            "add "
            f"{count(_least(partial(enough, 0), max(short // problem.m, 1)), person, 'people' * (person == 'person'))}"
        )
    cause = "loads" if mends[:1] and mends[0].startswith("raise") else "rules"
    verb = "is" if wanted == 1 else "are"
    return (
        f"{count(wanted, thing)} {verb} wanted and the {cause} allow "
        f"{wanted - short:,}{': ' * bool(mends)}{', or '.join(mends)}."
    )


def most_for_every_item(problem: Problem, known: int) -> int:
    """The most copies of every item that can be handed out together, given that `known` can. For basic rules."""

    def is_too_many(copies: int) -> bool:
        supply = np.maximum(copies - problem.frozen.counts, 0)
        capacities = replace(problem.capacities, supply=supply, least_room=np.zeros(1, np.int64))
        return bool(len(largest_matching(problem.is_open, capacities).added) < supply.sum())

    return known + bisect_left(range(known + 1, int(problem.copies.min()) + 1), True, key=is_too_many)


def _least(works: Callable[[int], bool], low: int) -> int:
    """The least number from `low` up that works, given that some does."""
    step = 1
    while not works(low + step - 1):
        low, step = low + step, 2 * step
    return low + bisect_left(range(low, low + step - 1), True, key=works)
