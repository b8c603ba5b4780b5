"""Every search runs on the instance in the order of the draw, so that no place in the file decides a tie."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from fairfill.base import CUT_SHORT
from fairfill.base.clock import noting_expiry
from fairfill.model import Instance, Name, problem_of
from fairfill.model.instance import stated_problem
from fairfill.model.lot import Lottery
from fairfill.model.outcome import Outcome, division_of, with_division
from fairfill.solve.calls.outcomes import undecided

_PAST_REACH = "The search ended before its time, because the case is past the reach of its methods. Nothing is proved."


def by_lot(instance: Instance, seed: str, search: Callable[[Instance], Outcome]) -> Outcome:
    """Any step may be cut short, since even one completion can take a search."""
    lot = Lottery(instance, seed)
    with noting_expiry() as expired:
        try:
            result = _restored(search(lot.shuffled), lot)
        except CUT_SHORT:
            result = undecided(instance, "none", "", seed=lot.seed)
    if result.evidence.get("kind") == "time" and not expired:
        result = replace(result, reason=_PAST_REACH, evidence={"kind": "size"})
    return replace(result, timed_out=bool(expired))


def _restored(result: Outcome, lot: Lottery) -> Outcome:
    instance, (held, shares) = lot.instance, division_of(result)

    def by_agent(entries: dict[Name, Any] | None, restore: Callable[[Any], Any]) -> dict[Name, Any] | None:
        if entries is None:
            return None
        in_order = {agent: entries[agent] for agent in instance.agents if agent in entries} | entries
        return {agent: restore(entry) for agent, entry in in_order.items()}

    def listed(items: list[Name]) -> list[Name]:
        return sorted(items, key=lambda item: stated_problem(instance).legend.items.get(item) or 0)

    result = replace(
        result,
        instance=instance,
        seed=lot.seed,
        payments=by_agent(result.payments, lambda paid: paid),
        released=by_agent(result.released, listed),
        changes=by_agent(
            result.changes, lambda change: change | {key: listed(change[key]) for key in ("gains", "loses")}
        ),
        sold=None if result.sold is None else listed(result.sold),
    )
    if held is None:
        return result
    return with_division(
        result, lot.restored(held), shares and shares.restored(problem_of(instance), lot.order.agents.tolist())
    )
