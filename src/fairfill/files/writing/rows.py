"""Divisions and results as the rows of a sheet."""

from collections.abc import Callable

from fairfill.base import InputError, Number, exact, quote
from fairfill.files.exports.hotcrp_actions import assignment_rows
from fairfill.files.lists import (
    CAN_PAY,
    DONE_BY_LEAVER,
    EXACTLY,
    IS_PAID,
    PAYS_IN,
    REOPENED,
    RESULT_HEADER,
    REVIEW,
    SOLD,
)
from fairfill.files.writing.serial import Rows
from fairfill.model import Bundles, Name, problem_of
from fairfill.model.amounts import in_whole_cents, money_in
from fairfill.model.document import Division
from fairfill.model.instance import numbers_of, said, stated_problem
from fairfill.model.outcome import Outcome
from fairfill.model.rules import OnTop, PaidFirst

Cell = str | Number


def division_rows(division: Division, about: Callable[[Name, Name], tuple[Cell, str]] = lambda *_: ("", "")) -> Rows:
    """`about` gives a holding's value and a remark on it."""
    rows: Rows = [list(RESULT_HEADER)]
    moved: dict[Name, list[str]] = {}
    for agent, items in division.released.items():
        for item in items:
            moved.setdefault(item, []).append(str(agent))
    reviews = {
        (x.person, x.item): f"{REVIEW}{x.action}" + f" in round {x.round}" * bool(x.round) for x in division.reviews
    }
    paid, rounded = division.paid, in_whole_cents(division.paid)
    for agent in dict.fromkeys([*division.allocation, *paid]):
        for item in division.allocation.get(agent, ()):
            value, remark = about(agent, item)
            parts, of = (
                division.parts.get(agent, {}).get(item),
                sum(x.get(item, 0) for x in division.parts.values() if x),
            )
            status = [f"{parts} of {of} parts" if parts else "", reviews.get((str(agent), str(item)), ""), remark]
            status += [REOPENED + "; ".join(moved[item])] if item in moved and not remark else []
            rows.append([str(agent), str(item), value, "; ".join(filter(None, status))])
        if agent in paid and (paid[agent] or not any(paid.values())):
            rows.append(payment_row(str(agent), exact.simplify(rounded[agent]), paid[agent]))
        elif not division.allocation.get(agent):
            rows.append([str(agent), "", "", "gets nothing"])
    rows += [[person, item, "", DONE_BY_LEAVER] for person, done in division.done_by_leavers.items() for item in done]
    rows += [
        ["", str(item), "" if price is None else exact.number(price, ""), SOLD] for item, price in division.sold.items()
    ]
    return rows + [
        [str(agent), "", exact.number(most, ""), CAN_PAY] for agent, most in (division.can_pay or {}).items()
    ]


def payment_row(person: str, rounded: Number, paid: Number | None = None) -> list[Cell]:
    precise = "" if paid in (None, rounded) else f"{EXACTLY}{exact.spell(paid or 0)}"
    return [person, "", rounded, (IS_PAID if (paid or rounded) >= 0 else PAYS_IN) + precise]


def result_rows(result: Outcome) -> Rows:
    if (division := result.division) is None:
        return [["Status", "Reason"], [result.status, result.reason or ""]]
    instance, problem, stated = result.instance, problem_of(result.instance), stated_problem(result.instance)
    frozen = {agent: set(items) for agent, items in instance.frozen.items()}
    on_top, place = set(stated.rule(OnTop).write(stated.legend)), {agent: i for i, agent in enumerate(instance.agents)}
    values: dict[Name, dict[Name, Cell]] = {}
    for agent, items in division.allocation.items() if instance.kind != "rankings" else ():
        row = stated.preferences.row(place[agent], stated.legend.items.find_all(items, ""))
        values[agent] = dict(zip(items, map(stated.legend.amount, row), strict=True))
        for item, parts in division.parts.get(agent, {}).items():
            d = problem.legend.divisible.index(item)
            own = problem.legend.amount(int(problem.part_values[place[agent], d]) * parts)
            values[agent][item] = money_in(problem, d, parts) or own

    def about(agent: Name, item: Name) -> tuple[Cell, str]:
        if item in on_top:
            return "", "already assigned; on top of the share"
        return values.get(agent, {}).get(item, ""), "already assigned" * (item in frozen.get(agent, ()))

    rows = division_rows(division, about)
    rows += [["", str(item), "", "paid from the money"] for item in stated.rule(PaidFirst).write(stated.legend)]
    return rows + [
        ["", str(item), "", f"{left['copies']} left over: {left['why']}"] for item, left in result.left_over.items()
    ]


def template_rows(people: list[str], items: list[str]) -> Rows:
    rows: Rows = [["Item", *people, "Assigned to"]]
    rows.extend([item, *[""] * (len(people) + 1)] for item in items)
    return rows


def review_rows(result: Outcome, layout: str, person: str | None = None) -> Rows:
    """For upload to a conference system, which changes only the pairs that are named. So it is told what to clear."""
    if result.allocation is None:
        raise InputError("There is no assignment to write.")
    published = result.previous or numbers_of(result.instance).stated.agreed or Division()
    swapped = said(result.instance).fair_to is not None  # which the document's own agreed division is not
    pairs = _by_paper(result, result.allocation, swapped)
    before = _by_paper(result, published.allocation, swapped and result.previous is not None)
    now, then = set(pairs), set(before)
    withdrawn = [pair for pair in before if pair not in now]
    pairs = [pair for pair in pairs if result.changes is None or pair not in then]
    pairs, withdrawn = ([pair for pair in some if person in (None, *pair)] for some in (pairs, withdrawn))
    if layout == "pairs" and result.changes is not None:
        changes = [[*pair, "remove"] for pair in withdrawn] + [[*pair, "add"] for pair in pairs]
        return [list(row) for row in (("paper", "reviewer", "change"), *changes)]
    if layout == "pairs":
        return [list(row) for row in (("paper", "reviewer"), *pairs)]
    if layout != "hotcrp":
        raise InputError(f'Unknown layout {quote(layout)}. Use "hotcrp", "pairs", "changes" or "people".')
    if odd := next((pair for pair in pairs + withdrawn if not pair[0].isdigit() or "@" not in pair[1]), None):
        raise InputError(
            f"HotCRP needs paper numbers and email addresses, not {quote(odd[0])} and "
            f"{quote(odd[1])}. Write pairs instead."
        )
    kinds = {(review.person, review.item): (review.action, review.round) for review in published.reviews}
    return [list(row) for row in assignment_rows(pairs, kinds, withdrawn)]


def _by_paper(result: Outcome, bundles: Bundles, swapped: bool) -> list[tuple[str, str]]:
    instance = result.instance
    order = {str(paper): k for k, paper in enumerate(instance.agents if said(instance).fair_to else instance.items)}
    held = [(agent, item) if swapped else (item, agent) for agent, bundle in bundles.items() for item in bundle]
    return sorted(((str(paper), str(who)) for paper, who in held), key=lambda pair: order.get(pair[0], len(order)))
