"""Brief searches after an answer, for whoever presents it."""

from contextlib import suppress

from fairfill.base import Clock, GaveUp, OutOfTime
from fairfill.model.amounts import in_money, outweighing
from fairfill.model.outcome import Advice, Outcome, division_of
from fairfill.model.shares import KnownShares
from fairfill.notions import EF
from fairfill.notions.requirement import at_stake, with_the_rest
from fairfill.solve import tuning
from fairfill.solve.advice.alternatives import bequests_matter, buy_out, sale
from fairfill.solve.advice.prospects import money_would_do, out_of_reach
from fairfill.solve.shares.known import Shares
from fairfill.space import space_of

__all__ = ["advice_on", "shares_for"]


def advice_on(result: Outcome) -> Advice:
    problem, requirement = space_of(result.instance), at_stake(result)
    money, missed = in_money(problem), result.status == "impossible" or bool(result.reason)
    unpaid = money and result.payments is None and result.status != "unknown"
    family = money and problem.n <= tuning.Advice.HEIRS and result.status == "found"
    uneven = family and unpaid and outweighing(problem) is not None
    return Advice(
        unpaid and (result.guarantees.get(EF.name) == "holds" or money_would_do(result)),
        buy_out(result) if uneven else None,
        sale(result) if uneven else None,
        family and bequests_matter(result),
        missed and with_the_rest(requirement) != requirement and out_of_reach(problem, with_the_rest(requirement)),
        missed and bool(len(problem.frozen)) and out_of_reach(problem, requirement, reopened=True),
    )


def shares_for(result: Outcome, reader: object) -> KnownShares | None:
    """As exact as a moment allows. A `reader` gets hers afresh, so that it depends on nobody else's values."""
    problem, (held, searched) = space_of(result.instance), division_of(result)
    if held is None or not problem.has_table or (problem.n > tuning.Advice.FEW and problem.copies.max(initial=0) > 1):
        return None
    clock = Clock.start(tuning.Advice.SECONDS).limited(tuning.Advice.EFFORT)
    book = (searched if searched and reader is None else Shares(problem)).bounds(False, clock)
    with suppress(OutOfTime):
        for step in book.estimate, book.pin:
            for agent in range(problem.n) if reader is None else [problem.legend.agents.find(reader, "")]:
                with suppress(GaveUp):
                    step(agent, clock)
    return book
