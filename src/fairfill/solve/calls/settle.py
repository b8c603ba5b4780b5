"""`settle`: payments that remove all envy, from outside or among the heirs."""

import itertools
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from fairfill.base import CUT_SHORT, Clock, InputError, Number, exact, listing
from fairfill.model import Instance, Pairs
from fairfill.model.instance import stated_problem
from fairfill.model.market import market_of
from fairfill.model.names import by_name
from fairfill.model.outcome import Outcome, division_of
from fairfill.model.rules import EqualBy, SalePrices
from fairfill.notions import APPRAISED_EF, EF1
from fairfill.solve import tuning
from fairfill.solve.calls.outcomes import success, undecided
from fairfill.solve.calls.recommend import recommend
from fairfill.solve.explain.reasons import Reason
from fairfill.solve.methods import Found, Goal
from fairfill.solve.objectives.buy_out import BuyOut
from fairfill.solve.objectives.cash import Cash
from fairfill.solve.objectives.estate_money import EstateMoney
from fairfill.solve.objectives.optimum import Depth, Optimum
from fairfill.solve.objectives.selling import Selling
from fairfill.solve.shares.known import Shares
from fairfill.space import Space, space_of


def settle(instance: Instance, cash: object, time_limit: float | None, pay_in: object) -> Outcome:
    """An objective whose value is the money that a completion needs."""
    problem = space_of(instance, clock := Clock.start(time_limit)).tabled(clock.part(0.5))
    if problem.rule(EqualBy).appraisals:
        return _evened(instance, cash, time_limit, _limits(pay_in, problem))
    if instance.kind != "valuations":
        raise InputError(f"settle needs values in money, and {instance.kind} have none. Use closest or release.")
    if problem.tiered:
        raise InputError(
            "settle treats everybody alike, so priorities have no meaning for it. Drop them, or use weights."
        )
    budget, limits = (
        None if cash is None else exact.number(cash, "The cash") * problem.legend.scale,
        _limits(pay_in, problem),
    )
    if budget is not None and budget < 0 and limits is None:
        raise InputError(f"The cash is {cash}. Give an amount of 0 or more, or let them pay it with pay_in.")
    aim = "cash" if limits is None else "buy-out"
    if not problem.has_table:
        return undecided(instance, "none", "ef", optimal=False)
    money = EstateMoney(problem)
    if problem.rule(SalePrices).is_stated:
        return _by_selling(instance, money, budget or 0, limits or [0] * problem.n, clock)
    if reason := _hopeless_pair(money.rest, clock):
        return Outcome(instance, "impossible", "envy cycle", "ef", *reason, objective=aim, optimal=True)
    settled = _settled(money, budget, limits, clock)
    if settled.payments and any(
        most is not None and -paid > most
        for paid, most in zip(settled.payments, limits or [0] * problem.n, strict=True)
    ):
        money.leave_in_parts()
        settled = _settled(money, budget, limits, clock)
    elif settled.rounded_up:
        money.leave_in_parts()
        in_parts = _settled(money, None, None, clock.rationed(tuning.Settle.ODD_CENTS_EFFORT))
        if in_parts.held is not None and sum(in_parts.payments) <= sum(settled.payments):
            settled = in_parts
    if settled.held is None and not settled.proved:
        return undecided(instance, settled.method, "ef", optimal=False)
    if settled.held is None:
        reason = (
            _too_little(problem, settled.needed, budget)
            if limits is None
            else _no_buy_out(money, budget, limits, clock)
        )
        return Outcome(instance, "impossible", settled.method, "ef", *reason, objective=aim, optimal=True)
    payments = dict(zip(instance.agents, map(problem.legend.amount, settled.payments), strict=True))
    fields = {"requirement": "ef", "payments": payments, "objective": aim, "optimal": settled.proved, **settled.reach}
    return success(instance, Goal(problem, (), Shares(problem)), Found(settled.held), settled.method, **fields)


def _evened(instance: Instance, cash: object, time_limit: float | None, limits: list[Number | None] | None) -> Outcome:
    """Points and ranks are no money, so the payments even out the appraised totals of the recommended division."""
    result, problem = recommend(instance, time_limit), space_of(instance)
    if (held := division_of(result)[0]) is None:
        return result
    market, weights = market_of(problem), problem.weights.tolist()
    totals = list(map(market.legend.amount, market.preferences.own(held)))
    level = Fraction(sum(totals) + (0 if cash is None else exact.number(cash, "The cash")), sum(weights))
    if cash is None and limits is None:  # nobody pays in, so outside cash lifts the others
        level = max(map(Fraction, totals, weights))
    due = [exact.simplify(level * weight - total) for weight, total in zip(weights, totals, strict=True)]
    for i, most in enumerate(limits or [0] * problem.n):
        if most is not None and -due[i] > problem.legend.amount(most):
            raise InputError(
                f"To even the appraised totals, {problem.legend.agent(i)} would pay {exact.enough(-due[i])}. Allow "
                "that "
                "with --pay-in or --can-pay, or go by values in money with --equal-by values."
            )
    kept = {APPRAISED_EF.name: "holds"} | {
        name: x for name, x in result.guarantees.items() if name == EF1.name and x == "holds"
    }
    payments = dict(zip(instance.agents, due, strict=True))
    return replace(result, payments=payments, guarantees=kept, requirement="+".join(kept), reason=None, alpha=None)


def _by_selling(
    instance: Instance, money: EstateMoney, budget: Number, limits: list[Number | None], clock: Clock
) -> Outcome:
    problem, legend = money.problem, money.problem.legend
    selling = Selling(money.rest, budget + money.amount, limits, clock)
    selling.search()
    if (sale := selling.best) is None:
        if not selling.proved:
            return undecided(instance, selling.method, "ef", optimal=False)
        text = (
            "No sale ends all envy: whatever is sold, the money does not make up for what is promised or cannot be "
            "sold. Let those who get more pay in, or count bequests on top of the shares."
        )
        return Outcome(instance, "impossible", "CP-SAT", "ef", text, {"kind": "limits"}, objective="sale", optimal=True)
    held, due = money.handed_out(sale.held, sale.terms.payments, limits)
    if any(most is not None and -paid > most for paid, most in zip(due, limits, strict=True)):
        money.leave_in_parts()
        return _by_selling(instance, money, budget, limits, clock)
    units = np.arange(problem.m) if legend.unit is None else legend.unit
    gap = float(selling.ceiling / Fraction(sale.total) - 1) * (1 + 1e-12) if sale.total > 0 else None
    return success(
        instance,
        Goal(problem, (), Shares(problem)),
        Found(held),
        selling.method,
        requirement="ef",
        payments=dict(zip(instance.agents, map(legend.amount, due), strict=True)),
        sold=stated_problem(instance).legend.items.pick(np.flatnonzero(np.isin(units, sale.sold))),
        objective="sale",
        optimal=selling.proved,
        gap=0 if selling.proved else gap,
    )


class Settled(NamedTuple):
    method: str
    proved: bool
    held: Pairs | None = None
    payments: Sequence[Fraction] = ()
    needed: Fraction | None = None
    reach: Mapping[str, Any] = {}  # how far from the best it may be
    rounded_up: bool = False  # the payments also make up for the odd cents of the estate's money


def _amount(given: object, place: str, problem: Space) -> Number:
    if (amount := exact.number(given, place)) < 0:
        raise InputError(f"{place} is {exact.spell(amount)}. Give an amount of 0 or more.")
    return amount * problem.legend.scale


def _limits(pay_in: object, problem: Space) -> list[Number | None] | None:
    if pay_in is None or isinstance(pay_in, bool):
        return [None] * problem.n if pay_in else None
    given = by_name(pay_in, problem.legend.agents, "pay_in", "True or {agent: amount}")
    return [_amount(given.get(i, 0), f"What {problem.legend.agent(i)} can pay", problem) for i in range(problem.n)]


def _settled(money: EstateMoney, budget: Number | None, limits: list[Number | None] | None, clock: Clock) -> Settled:
    problem, pot = money.rest, (budget or 0) + money.amount
    goal, weights = Goal(problem, (), Shares(problem)), problem.weights.tolist()
    if limits is not None:
        goal.alike = len(set(limits)) == 1
        optimum = Optimum(goal, buy_out := BuyOut(problem, pot, limits, clock), clock).search()
        if optimum.best is None or (terms := buy_out.terms(optimum.best.held)) is None:
            return Settled(optimum.method, optimum.proved)
        return Settled(
            optimum.method,
            optimum.proved,
            *money.handed_out(optimum.best.held, terms.payments, limits),
            reach={"gap": optimum.gap},
        )
    optimum = Optimum(goal, least := Cash(problem, clock, money.amount if budget is None else 0), clock).search()
    if optimum.best is None:
        return Settled(optimum.method, optimum.proved)
    needed = sum(due := least.payments(optimum.best.held), Fraction(0))
    if budget is not None and pot < needed:
        return Settled(optimum.method, optimum.proved, needed=needed - money.amount)
    each = max(pot - needed, Fraction(0)) / sum(weights)
    held, due = money.handed_out(
        optimum.best.held, [paid + each * w for paid, w in zip(due, weights, strict=True)], [0] * problem.n
    )
    odd = max(-paid / w for paid, w in zip(due, weights, strict=True))
    if budget is None and odd > 0:
        raised = [paid + odd * w for paid, w in zip(due, weights, strict=True)]
        return Settled(optimum.method, False, held, raised, rounded_up=True)
    lowest, extra = max(least.least_needed() - money.amount, Fraction(0)), max(needed - money.amount, Fraction(0))
    reach = {"bound": problem.legend.amount(lowest), "gap": float(extra / lowest - 1) * (1 + 1e-12) if lowest else None}
    return Settled(optimum.method, optimum.proved, held, due, reach={} if optimum.proved else reach)


def _no_buy_out(money: EstateMoney, budget: Number | None, limits: list[Number | None], clock: Clock) -> Reason:
    """Whether the limits are to blame shows when they are lifted."""
    problem, legend = money.problem, money.problem.legend
    if all(most is None for most in limits):
        return _too_little(problem, None, None)
    free = _settled(money, budget, [None] * problem.n, clock)
    if free.held is None:
        return (
            _too_little(problem, None, None)
            if free.proved
            else Reason("No buy-out within these limits removes all envy.", {"kind": "search"})
        )
    over, tried = _excess(free.payments, limits), [free.held]
    for i in sorted(range(problem.n), key=lambda i: -(limits[i] or 0))[
        : tuning.Settle.LIFTED
    ]:  # one limit alone may be in the way
        lifted = _settled(money, budget, [*limits[:i], None, *limits[i + 1 :]], clock.part(0.3))
        if lifted.held is not None:
            others, tried = _excess(lifted.payments, limits), [*tried, lifted.held]
            over = min(over, others, key=lambda paying: sum(paid - (limits[j] or 0) for j, paid in paying.items()))
    said = [
        f"{legend.agent(i)} would pay {exact.enough(legend.amount(paid))} but can pay "
        f"{exact.for_people(legend.amount(limits[i] or 0))}"
        for i, paid in over.items()
    ]
    text = f"The limits on paying in rule out every outcome without envy. In the nearest one found, {listing(said)}."
    if legend.task != "rent":
        text += ' A sale may do instead: add a column "Sale price", or sell at the appraisals with --selling-cost.'
    evidence = {"kind": "limits", "pays": {legend.agents[i]: legend.amount(paid) for i, paid in over.items()}}
    with suppress(*CUT_SHORT):
        sentence, nearest = _least_envy(money, budget, limits, tried, clock)
        return Reason(text + sentence, evidence | nearest)
    return Reason(text, evidence)


def _least_envy(
    money: EstateMoney, budget: Number | None, limits: list[Number | None], tried: list[Pairs], clock: Clock
) -> tuple[str, dict[str, Any]]:
    """Within the limits, over the divisions in hand and one that needs little cash."""
    rest, legend = money.rest, money.problem.legend
    frugal = Optimum(Goal(rest, (), Shares(rest)), Cash(rest, clock), clock.part(0.3), Depth.QUICK).search().best
    divisions = [held.with_parts(None) if money.rest is money.problem.whole else held for held in tried]
    buy_out = BuyOut(rest, (budget or 0) + money.amount, limits, clock)
    candidates = (held for held in (*divisions, *([frugal.held] if frugal else [])) if rest.obeys(held))
    if not (options := [(*least, held) for held in candidates if (least := buy_out.least_envy(held))]):
        return "", {}
    envy, terms, held = min(options, key=lambda option: option[0])
    held, due = money.handed_out(held, terms.payments, limits)
    in_order, drawn = legend.agents.as_given(range(rest.n)), legend.bundles(held)
    payments = {legend.agents[i]: legend.amount(due[i]) for i in in_order}
    bundles = {agent: drawn[agent] for agent in payments}
    lots = "; ".join(
        f"{agent} has {listing(items) or 'nothing'}"
        + f" and {'gets' if payments[agent] > 0 else 'pays'} {exact.in_cents(max(payments[agent], -payments[agent]))}"
        * bool(payments[agent])
        for agent, items in bundles.items()
    )
    sentence = f" Within the limits, the least envy found is {exact.enough(legend.amount(envy))}: {lots}."
    return sentence, {"least_envy": {"envy": legend.amount(envy), "allocation": bundles, "payments": payments}}


def _excess(payments: Sequence[Fraction], limits: list[Number | None]) -> dict[int, Fraction]:
    """What each would pay who cannot."""
    return {i: -paid for i, (paid, most) in enumerate(zip(payments, limits, strict=True)) if -paid > (most or 0)}


def _too_little(problem: Space, needed: Number | None, budget: Number | None) -> Reason:
    if needed is None or budget is None:
        cause = "the items already assigned" if len(problem.frozen) else "the rules"
        text = (
            f"No sum of money removes all envy, because of {cause}. An exhaustive search shows that however the "
            "remaining items are divided, some people would gain in total by passing their bundles round, and paying "
            "one only moves the envy on to the next."
        )
        return Reason(text, {"kind": "search"})
    offered, needed = problem.legend.amount(budget), problem.legend.amount(needed)
    text = f"{exact.for_people(offered)} is too little: removing all envy takes {exact.enough(needed)}."
    return Reason(text, {"kind": "cash", "needed": needed})


def _hopeless_pair(problem: Space, clock: Clock) -> Reason | None:
    """Two agents whose envy of each other adds up to more than nothing in every completion."""
    legend = problem.legend
    if not problem.has_table or problem.divisible or not len(problem.frozen):
        return None
    worth, values = problem.preferences.views(problem.frozen).worth, problem.values[:, problem.free]
    weights = problem.weights.tolist()
    for i in itertools.takewhile(lambda _: clock.left, range(problem.n)):
        keener = np.maximum(values - values[i], 0).sum(axis=1), np.maximum(values[i] - values, 0).sum(axis=1)
        for j in range(i):
            of_j, of_i = int(worth[i, j] - worth[j, j]), int(worth[j, i] - worth[i, i])
            envy = Fraction(of_j * weights[i] + of_i * weights[j], max(weights[i], weights[j]))
            relief = Fraction(
                int(keener[0][j]) * weights[i] + int(keener[1][j]) * weights[j], max(weights[i], weights[j])
            )
            if envy > relief:
                text = (
                    f"No sum of money removes all envy. {legend.some_agents([j, i])} would together gain "
                    f"{legend.figure(envy)} by swapping what they already have, and the remaining items can offset "
                    f"at most {legend.figure(relief)} of that. Paying one of them only moves the envy to the other."
                )
                figures = {"envy": legend.amount(envy), "relief": legend.amount(relief)}
                return Reason(text, {"kind": "cycle", "agents": [legend.agents[j], legend.agents[i]]} | figures)
    return None
