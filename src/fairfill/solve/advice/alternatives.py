"""Other ways to divide an estate, worked out briefly so that they can stand beside the answer with figures."""

from __future__ import annotations

from contextlib import suppress

from fairfill.base import CUT_SHORT, InputError
from fairfill.model import Pairs
from fairfill.model.instance import document_of, instance_of
from fairfill.model.outcome import Outcome, Way, bequests_unsettled, division_of
from fairfill.model.rules import SalePrices
from fairfill.solve import tuning
from fairfill.solve.advice.prospects import moment
from fairfill.solve.methods.goal import Goal
from fairfill.solve.objectives.buy_out import BuyOut, Terms
from fairfill.solve.objectives.choice import default_welfare, welfare_named
from fairfill.solve.objectives.estate_money import EstateMoney
from fairfill.solve.objectives.optimum import Depth, Optimum
from fairfill.solve.objectives.selling import Selling
from fairfill.solve.shares.known import Shares
from fairfill.space import space_of


def _way(money: EstateMoney, held: Pairs, terms: Terms, limit: int | None) -> Way:
    problem, legend = money.problem, money.problem.legend
    held, due = money.handed_out(held, terms.payments, [limit] * problem.n)
    totals = (legend.amount(own + paid) for own, paid in zip(problem.preferences.own(held).tolist(), due, strict=True))
    agents = legend.agents.all
    return Way(dict(zip(agents, totals, strict=True)), dict(zip(agents, map(legend.amount, due), strict=True)), [])


def buy_out(result: Outcome) -> Way | None:
    clock, money = moment(), EstateMoney(space_of(result.instance))
    objective = BuyOut(money.rest, money.amount, [None] * money.rest.n, clock)
    with suppress(*CUT_SHORT):
        best = Optimum(Goal(money.rest, (), Shares(money.rest)), objective, clock, Depth.QUICK).search().best
        if best is not None and (terms := objective.terms(best.held)):
            return _way(money, best.held, terms, None)
    return None


def sale(result: Outcome) -> Way | None:
    """At the stated prices, or else at the appraisals."""
    instance, terms = result.instance, ""
    if not space_of(instance).rule(SalePrices).is_stated:
        try:
            instance = instance_of(document_of(instance).copy(selling_cost=0))
            terms = " at the appraisal, before the costs of selling"
        except InputError:
            return None
    money = EstateMoney(space_of(instance))
    selling = Selling(money.rest, money.amount, [0] * money.rest.n, moment())
    selling.search()
    if (best := selling.best) is None or not len(best.sold):
        return None
    way = _way(money, best.held, best.terms, 0)
    return way._replace(payments={}, sold=money.problem.legend.items.pick(best.sold), terms=terms)


def bequests_matter(result: Outcome) -> bool:
    """Whether some heir would end with noticeably more or less if the promised items came on top."""
    instance, held = result.instance, division_of(result)[0]
    if held is None or not bequests_unsettled(result):
        return False
    other = space_of(instance_of(document_of(instance).copy(bequests="on-top")), clock := moment())
    if other.base.tolist() == space_of(instance).base.tolist():
        return False
    if result.payments is not None:
        return True
    objective = welfare_named(default_welfare(other), other)
    best = Optimum(Goal(other, (), Shares(other)), objective, clock, Depth.QUICK).search().best
    if best is None or not objective.key(held) < objective.key(best.held):
        return False
    now, then = (other.preferences.own(each).astype(object) for each in (held, best.held))
    return bool((abs(then - now) > tuning.Advice.NOTICEABLE * abs(now)).any())
