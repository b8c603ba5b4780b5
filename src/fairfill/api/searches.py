"""The searches, as users call them. Each loads its own code on first use, which keeps the command's start short."""

from collections.abc import Iterable, Mapping

from fairfill.api.result import Result, Verdict, result_of
from fairfill.base import Clock
from fairfill.model import Bundles, Instance, Name, problem_of
from fairfill.model.instance import origin_of
from fairfill.model.lot import SEED
from fairfill.model.names import by_name
from fairfill.model.shares import Share
from fairfill.solve.calls.by_lot import by_lot

TIME_LIMIT = 60  # seconds, for a question that was put on purpose
EVERYDAY_LIMIT = 10  # for someone who is waiting for a division


def recommend(instance: Instance, time_limit: float | None = EVERYDAY_LIMIT, *, seed: str = SEED) -> Result:
    """Always returns an allocation, unless time runs out before even one meets all the rules.

    Keeps each of ef1, mms, po-rest and ef, in that order, if it is possible together with those already kept, and
    then maximises Nash welfare (leximin with chores) to within `gap`. With divisible items efm goes first; with
    unequal limits or clashes, fef1 and fef take the places of ef1 and ef. If the first is out of reach it comes as
    close as the others allow, and `reason` says why. `guarantees` tells what holds, what is impossible together with
    those before it that hold, and what is undecided.
    """
    from fairfill.solve.calls.recommend import recommend as search

    return result_of(by_lot(instance, seed, lambda drawn: search(drawn, time_limit)))


def complete(
    instance: Instance,
    requirement: str | None = None,
    maximize: str | None = None,
    time_limit: float | None = TIME_LIMIT,
    *,
    seed: str = SEED,
) -> Result:
    """Find a completion that meets `requirement`, such as "ef1+po", or prove that there is none.

    `maximize` is "nash", "leximin" or "total". Out of time, the result is `unknown`, or the best
    completion found with `optimal` false. Raises `InputError` for a request that makes no sense.
    """
    from fairfill.solve.calls.complete import complete as search

    return result_of(by_lot(instance, seed, lambda drawn: search(drawn, requirement, maximize, time_limit)))


def solve(
    instance: Instance, requirement: str | None, maximize: str | None, time_limit: float | None, seed: str = SEED
) -> Result:
    """What the `solve` command does: `recommend`, unless something is asked for. None takes the default limit."""
    limit = {} if time_limit is None else {"time_limit": time_limit}
    if requirement is None and maximize is None:
        return recommend(instance, **limit, seed=seed)
    return complete(instance, requirement, maximize, **limit, seed=seed)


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

    return result_of(by_lot(instance, seed, lambda drawn: search(drawn, cash, time_limit, pay_in)))


def share_rent(instance: Instance, budgets: Mapping[str, object] | None, time_limit: float | None, seed: str) -> Result:
    """For an instance that was read with a rent. Someone with no budget can pay all of it."""
    rent, agents = origin_of(instance).rent or 0, problem_of(instance).legend.agents
    stated = by_name(budgets or {}, agents, "--can-pay", "{agent: amount}")
    pay_in = {agent: stated.get(i, rent) for i, agent in enumerate(agents.all)} if stated else True
    return settle(instance, -rent, time_limit, pay_in=pay_in, seed=seed)


def revise(
    instance: Instance,
    previous: Mapping[Name, Iterable[Name]] | Result,
    requirement: str | None = None,
    time_limit: float | None = EVERYDAY_LIMIT,
    *,
    seed: str = SEED,
) -> Result:
    """The completion that meets `requirement` and takes the fewest items from their `previous` holders.

    `previous` may name people and items that are gone, and may break today's rules. With those items kept it then
    chooses as `recommend` does, among the guarantees about envy. `changes` says who gains and loses what, and
    `optimal` that nothing takes fewer away. Raises `InputError` if `previous` shares no name with `instance`.
    """
    from fairfill.solve.calls.revise import revise as search

    return result_of(by_lot(instance, seed, lambda drawn: search(drawn, previous, requirement, time_limit)))


def check(
    instance: Instance,
    allocation: Mapping[Name, Iterable[Name]],
    requirement: str | None = "ef1",
    time_limit: float | None = TIME_LIMIT,
    *,
    parts: Mapping[Name, Mapping[Name, int]] | None = None,
) -> Verdict:
    """Judge `allocation`, with witnesses. It may be partial, such as `instance.frozen`.

    `parts` says how divisible items are shared. An allocation that breaks a rule does not hold. Unknown names and
    more copies than exist raise `InputError`.
    """
    return check_reopened(instance, allocation, requirement, time_limit, {}, parts)


def check_reopened(
    instance: Instance,
    allocation: object,
    requirement: str | None,
    time_limit: float | None,
    released: Bundles,
    parts: object = None,
) -> Verdict:
    """As `check`, for an allocation that was allowed to move the `released` items."""
    from fairfill.solve.calls.check import judged

    found = judged(instance, allocation, requirement, Clock.start(time_limit), released, parts)
    return Verdict(found.findings, found.complete)


def maximin_shares(
    instance: Instance, classic: bool = False, time_limit: float | None = TIME_LIMIT
) -> dict[Name, Share]:
    """Each agent's maximin share; with `classic`, as if nothing were frozen. Out of time, bounds on it."""
    from fairfill.solve.calls.maximin_shares import maximin_shares as search

    return search(instance, classic, time_limit)
