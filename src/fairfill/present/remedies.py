"""What to try next, for the terminal and the page."""

from fractions import Fraction
from typing import NamedTuple

from fairfill.model import problem_of
from fairfill.model.amounts import in_money
from fairfill.model.market import market_of
from fairfill.model.outcome import Outcome, advice_of, division_of
from fairfill.model.rules import AlreadyHad, EqualBy, SalePrices
from fairfill.notions import PO, parse_requirement
from fairfill.notions.requirement import at_stake, with_the_rest
from fairfill.present.summary import offers_buy_out


class Remedy(NamedTuple):
    command: str
    requirement: str | None
    title: str
    text: str
    pay_in: bool = False


_EVENING = Remedy("settle", None, "Even the lots", "Add the payments that make them equal at the appraisals.", True)


def remedies(result: Outcome, any_envy: bool = False) -> list[Remedy]:
    """What to try next, after an impossible or undecided answer or one that leaves much envy, or any."""
    problem = problem_of(result.instance)
    unfair = result.status == "found" and bool(result.reason) and result.method != "by hand"
    paying = result.objective in ("cash", "buy-out", "sale")
    requirement = at_stake(result)
    notions = [condition.notion for condition in parse_requirement(requirement or None)]
    buy_out = Remedy(
        "settle", None, "Buy the others out", "Let those who get more pay the others, so that nobody envies.", True
    )
    selling = [Remedy("settle", None, "Sell something", "Sell as little as ends all envy, and share the money.")]
    selling *= problem.rule(SalePrices).is_stated
    weaker = with_the_rest(requirement)
    options = [Remedy("solve", weaker, "Be efficient with the rest", "Accept the assigned items as they are.")] * (
        PO in notions and not advice_of(result).rest_is_hopeless
    )
    if result.status == "unknown":
        return options
    if not (unfair or result.status == "impossible"):
        return [buy_out, *selling] * offers_buy_out(result, any_envy) + [_EVENING] * _can_be_evened(result)
    payable = in_money(problem) and not paying and advice_of(result).money_would_do
    if result.evidence.get("kind") in ("limits", "cash") or payable:
        options.append(buy_out)
    if (
        result.instance.frozen
        and result.objective != "released"
        and not problem.rule(AlreadyHad).is_stated
        and not advice_of(result).reopening_is_hopeless
    ):
        options.append(
            Remedy("release", requirement, "Reopen a promise", "Find the fewest assigned items that must move.")
        )
    if payable:
        options += selling or [
            Remedy("settle", None, "Settle with outside cash", "Find the least money that removes all envy.")
        ]
    near = next((notion.name for notion in notions if notion.part_of), None)
    if near and problem.goods and not unfair and not paying:
        options.append(
            Remedy("closest", near, "Come as close as possible", "Keep every promise and share the shortfall.")
        )
    elif not unfair:
        options.append(Remedy("solve", None, "Take the best available", "Keep whichever guarantees can be had."))
    return options


def _can_be_evened(result: Outcome) -> bool:
    """`settle` starts afresh, so it would undo picks, moves by hand and an earlier plan."""
    problem, held = problem_of(result.instance), division_of(result)[0]
    made_otherwise = result.method == "by hand" or result.evidence.get("picks") or result.changes is not None
    if held is None or not problem.rule(EqualBy).appraisals or result.payments is not None or made_otherwise:
        return False
    market = market_of(problem)
    levels = list(map(Fraction, market.preferences.own(held).tolist(), problem.weights.tolist()))
    return max(levels) - min(levels) >= market.legend.scale
