"""Allocations as users give them, by name."""

import numpy as np

from fairfill.base import InputError, exact, quote
from fairfill.model.endowments import endowments
from fairfill.model.names import Names, by_name
from fairfill.model.pairs import Pairs, regroup_pairs
from fairfill.model.problem import Problem, SomeProblem
from fairfill.model.rules import Copies, Together
from fairfill.model.rules.rule import read_counts


def read_allocation(problem: Problem, bundles: object, place: str, parts: object = None) -> Pairs:
    """It may hold no more copies or parts than exist. A set that is split counts for nobody."""
    stated = problem.stated or problem
    listed = held = stated.legend.pairs(bundles, place)
    if (unit := problem.legend.unit) is not None:
        held = regroup_pairs(listed, unit, problem.m)
        sets = stated.rule(Together).sets
        split = [
            unit[members[0]] for members in sets if (listed.matrix[:, members] != listed.matrix[:, members[:1]]).any()
        ]
        held, hidden = held.where(~np.isin(held.items, split)), endowments(problem)
        held = held if place == "released" else held.plus(hidden.agents, hidden.items)
    for violation in problem.rule(Copies).violations(held, problem.legend):
        raise InputError(f"{place}: {violation} Drop a holder, or give it more copies.")
    given = by_name({} if parts is None else parts, problem.legend.agents, "parts", "{agent: {item: count}}")
    names = Names(problem.legend.divisible, "divisible item")
    counts = (
        np.array(
            [
                read_counts(
                    {} if given.get(i) is None else given[i], names, "parts", 0, exact.ROOM // problem.n
                ).numbers
                for i in range(problem.n)
            ]
        )
        if given
        else None
    )
    if not problem.divisible:
        return held
    holders = listed.matrix[:, list(problem.divisible.stated)]
    counts = np.zeros(holders.shape, np.int64) if counts is None else counts
    for d, total in enumerate(problem.divisible.counts.tolist()):
        if not counts[:, d].any() and holders[:, d].sum() > 1:
            raise InputError(
                f"{place}: {quote(names[d])} is shared. Say how, with parts as {{agent: {{item: count}}}}, or use "
                "the full result: a copy for one person, or without values, does not have them."
            )
        counts[:, d] = counts[:, d] if counts[:, d].any() else holders[:, d] * total
        if counts[:, d].sum() > total:
            raise InputError(f"parts: {counts[:, d].sum():,} of {quote(names[d])} are given out, but it has {total:,}.")
    return held.with_parts(counts)


def split_sets(problem: Problem, bundles: object) -> list[str]:
    stated = problem.stated or problem
    sets = stated.rule(Together)
    return list(sets.violations(stated.legend.pairs(bundles, "allocation"), stated.legend)) if sets.in_force else []


def reopened(problem: SomeProblem, released: Pairs) -> SomeProblem:
    """The problem in which these frozen items, divisible ones too, are free again."""
    rest = problem.freezing(problem.frozen.without(released))
    if not problem.divisible or released.parts is None:
        return rest
    return rest.with_rule(
        problem.divisible.changed(promised=np.where(released.parts.any(axis=0), -1, problem.divisible.promised))
    )
