"""The searches, as users call them. Each loads its own code on first use, which keeps the command's start short."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import msgspec

from fairfill.api.result import Result, Verdict, result_of
from fairfill.base import Clock, InputError, Number, exact
from fairfill.files import lists
from fairfill.files.options import Options
from fairfill.model import Instance, Name, problem_of
from fairfill.model.document import Division
from fairfill.model.instance import numbers_of, said, stated_problem
from fairfill.model.lot import SEED
from fairfill.model.names import Names, by_name
from fairfill.model.outcome import Outcome
from fairfill.model.pins import NamedPins
from fairfill.model.rules import SalePrices
from fairfill.model.shares import Share
from fairfill.solve.calls.by_lot import by_lot

TIME_LIMIT = 60  # seconds, for a question that was put on purpose
EVERYDAY_LIMIT = 10  # for someone who is waiting for a division


Pinned = Mapping[Name, Iterable[Name]] | None


def recommend(
    instance: Instance,
    time_limit: float | None = EVERYDAY_LIMIT,
    *,
    seed: str = SEED,
    given: Pinned = None,
    withheld: Pinned = None,
) -> Result:
    """Always returns an allocation, unless time runs out before even one meets all the rules.

    Keeps each of ef1, mms, po-rest and ef, in that order, if it is possible together with those already kept, and
    then maximises Nash welfare (leximin with chores) to within `gap`. With divisible items efm goes first; with
    unequal limits or clashes, fef1 and fef take the places of ef1 and ef. If the first is out of reach it comes as
    close as the others allow, and `reason` says why. `guarantees` tells what holds, what is impossible together with
    those before it that hold, and what is undecided.
    """
    from fairfill.solve.calls.recommend import recommend as search

    if said(instance).rent is not None:
        if given or withheld:
            raise InputError(
                'Rents are worked out for every way to give out the rooms. Use "Assigned to" in place of a pin.'
            )
        return _share_rent(instance, None, time_limit, seed, insist=False)
    clock = Clock.start(time_limit)
    return _argued(by_lot(instance, seed, lambda drawn: search(drawn, time_limit, NamedPins(given, withheld))), clock)


def _argued(outcome: Outcome, clock: Clock) -> Result:
    """Where only a search showed that something is impossible, a short argument may show it too."""
    if outcome.evidence.get("kind") == "search":
        from fairfill.proofs.words import argued

        outcome = argued(outcome, clock)
    return result_of(outcome)


def complete(
    instance: Instance,
    requirement: str | None = None,
    maximize: str | None = None,
    time_limit: float | None = TIME_LIMIT,
    *,
    seed: str = SEED,
    given: Pinned = None,
    withheld: Pinned = None,
) -> Result:
    """Find a completion that meets `requirement`, such as "ef1+po", or prove that there is none.

    `maximize` is "nash", "leximin" or "total". Out of time, the result is `unknown`, or the best
    completion found with `optimal` false. The pins `given` and `withheld`, each {agent: [item]}, narrow the
    completions that are searched, and change nothing else. Raises `InputError` for a request that makes no sense.
    """
    from fairfill.solve.calls.complete import complete as search

    clock, pins = Clock.start(time_limit), NamedPins(given, withheld)
    return _argued(by_lot(instance, seed, lambda drawn: search(drawn, requirement, maximize, time_limit, pins)), clock)


def solve(
    instance: Instance,
    requirement: str | None,
    maximize: str | None,
    time_limit: float | None,
    seed: str = SEED,
    given: Pinned = None,
    withheld: Pinned = None,
) -> Result:
    """What the `solve` command does: `recommend`, unless something is asked for. None takes the default limit."""
    limit: dict[str, Any] = {} if time_limit is None else {"time_limit": time_limit}
    if requirement is None and maximize is None:
        return recommend(instance, **limit, seed=seed, given=given, withheld=withheld)
    return complete(instance, requirement, maximize, **limit, seed=seed, given=given, withheld=withheld)


def closest(
    instance: Instance, requirement: str = "ef1", time_limit: float | None = TIME_LIMIT, *, seed: str = SEED
) -> Result:
    """The completion with the largest `alpha` such that everyone gets that part of "ef1", "prop1" or "mms".

    Out of time, `alpha` is what the returned completion is sure to give, and `optimal` is false.
    Raises `InputError` for chores, where a part of a claim has no accepted meaning.
    """
    from fairfill.solve.calls.closest import closest as search

    return result_of(by_lot(instance, seed, lambda drawn: search(drawn, requirement, time_limit)))


def release(
    instance: Instance, requirement: str = "ef1", time_limit: float | None = TIME_LIMIT, *, seed: str = SEED
) -> Result:
    """A completion that meets `requirement` and moves as few frozen items as possible, listed in `released`.

    Maximin shares stay those of `instance`, and `po-rest` takes the items not released as fixed.
    """
    from fairfill.solve.calls.release import release as search

    return result_of(by_lot(instance, seed, lambda drawn: search(drawn, requirement, time_limit)))


def settle(
    instance: Instance,
    cash: object = None,
    time_limit: float | None = TIME_LIMIT,
    *,
    pay_in: object = None,
    seed: str = SEED,
) -> Result:
    """The completion and `payments` with the least total that leave nobody envious.

    With `cash`, that sum is paid out in full: what is not needed goes in proportion to the weights. With `pay_in`,
    True or {agent: most}, it is a buy-out: payments may be negative, and add up to `cash`. The worst off then gets
    as much as can be, and then least is paid in. `cash` may then be negative: a sum that they owe, such as rent.
    With `sale_prices`, items may be `sold`, and the proceeds join the cash: it takes the largest total of values
    and money, and then sells fewest. Raises `InputError` for approvals, rankings and priorities.
    """
    from fairfill.solve.calls.settle import settle as search

    if said(instance).rent is not None and cash is None:
        return _share_rent(instance, pay_in, time_limit, seed, insist=True)
    budgets = _budgets(instance, pay_in) if pay_in is not False else {}
    limits = budgets if budgets or not isinstance(pay_in, bool | None) else pay_in
    found = by_lot(instance, seed, lambda drawn: search(drawn, cash, time_limit, limits))
    return result_of(replace(found, can_pay=budgets or None))


def settle_unsold(instance: Instance, cash: object, time_limit: float | None, pay_in: object, seed: str) -> Result:
    """`settle`, as if nothing had a sale price."""
    from fairfill.solve.calls.revise_money import without_sold

    unsold = without_sold(instance, []) if stated_problem(instance).rule(SalePrices).is_stated else instance
    return replace(settle(unsold, cash, time_limit, pay_in=pay_in, seed=seed), instance=instance)


def _budgets(instance: Instance, stated: object) -> dict[Name, Number]:
    """What each can pay, by the document and then by the call."""
    agents = problem_of(instance).legend.agents
    given = by_name(stated, agents, "pay_in", "True or {agent: amount}") if not isinstance(stated, bool | None) else {}
    amounts = by_name(said(instance).numbers("budget"), agents, "Can pay", "") | given
    return {agents[i]: exact.number(most, f"What {agents[i]} can pay") for i, most in amounts.items()}


def _share_rent(instance: Instance, pay_in: object, time_limit: float | None, seed: str, insist: bool) -> Result:
    from fairfill.solve.calls.rent import share_rent

    rent, budgets = exact.number(said(instance).rent, "The rent"), _budgets(instance, pay_in)
    found = by_lot(instance, seed, lambda drawn: share_rent(drawn, rent, budgets, time_limit, insist))
    return result_of(replace(found, can_pay=budgets or None))


def division_in(given: object, place: str) -> Division:
    """A result, its `division`, what its `to_dict` gave, or just an allocation."""
    if isinstance(given, Result) and given.division is None:
        raise InputError(f"{place} is a result with no allocation. Use one whose status is found.")
    if isinstance(given, Result | Division):
        return given if isinstance(given, Division) else given.division or Division()
    if isinstance(given, dict) and "status" in given and isinstance(given.get("allocation"), dict):
        return lists.previous(given, Names([], "person"), Names([], "item"), Options()).division
    return Division(allocation=given)  # type: ignore[arg-type]


def revise(
    instance: Instance,
    previous: Mapping[Name, Iterable[Name]] | Result | Division | None = None,
    requirement: str | None = None,
    time_limit: float | None = EVERYDAY_LIMIT,
    *,
    seed: str = SEED,
    given: Pinned = None,
    withheld: Pinned = None,
) -> Result:
    """The completion that meets `requirement` and takes the fewest items from their `previous` holders.

    `previous` may name people and items that are gone, and may break today's rules; by default it is the division
    that the instance has as agreed. A result's sales stay, and its parts and payments move only so that no envy grows.
    With those items kept it then chooses as `recommend` does, among the guarantees about envy.
    `changes` says who gains and loses what, and
    `optimal` that nothing takes fewer away. Raises `InputError` if `previous` shares no name with `instance`.
    """
    from fairfill.solve.calls.revise import revise as search

    if previous is None and (previous := numbers_of(instance).stated.agreed) is None:
        raise InputError("There is no earlier division to revise. Give one, or save the table with --agreed.")
    earlier = division_in(previous, "previous")
    return result_of(
        by_lot(
            instance, seed, lambda drawn: search(drawn, earlier, requirement, time_limit, NamedPins(given, withheld))
        )
    )


def check(
    instance: Instance,
    allocation: Mapping[Name, Iterable[Name]] | Result | Division,
    requirement: str | None = "ef1",
    time_limit: float | None = TIME_LIMIT,
    *,
    parts: Mapping[Name, Mapping[Name, int]] | None = None,
) -> Verdict:
    """Judge `allocation`, with witnesses. It may be partial, such as `instance.frozen`.

    `parts` says how divisible items are shared. An allocation that breaks a rule does not hold. Unknown names and
    more copies than exist raise `InputError`. A result is judged whole: with payments, envy is judged with them.
    """
    from fairfill.solve.calls.check import judged

    division = division_in(allocation, "allocation")
    division = division if parts is None else msgspec.structs.replace(division, parts=parts)
    found = judged(instance, division, requirement, Clock.start(time_limit))
    return Verdict(found.findings, found.complete)


def maximin_shares(
    instance: Instance, classic: bool = False, time_limit: float | None = TIME_LIMIT
) -> dict[Name, Share]:
    """Each agent's maximin share; with `classic`, as if nothing were frozen. Out of time, bounds on it."""
    from fairfill.solve.calls.maximin_shares import maximin_shares as search

    return search(instance, classic, time_limit)
