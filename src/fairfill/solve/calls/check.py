"""`check`: the judges' findings on an allocation that somebody else made."""

from fairfill.base import CUT_SHORT, Clock, InputError
from fairfill.model import Instance, Pairs
from fairfill.model.allocations import read_allocation, reopened, split_sets
from fairfill.model.document import Division
from fairfill.model.names import by_name
from fairfill.model.outcome import Finding, Findings
from fairfill.model.rules import EqualBy
from fairfill.notions import APPRAISED_EF, EF, PO, PO_REST, Envy, parse_requirement
from fairfill.notions.payments import envy_with_payments
from fairfill.notions.proportional import Proportional
from fairfill.solve.calls.revise_money import still_sold, without_sold
from fairfill.solve.explain.witnesses import broken_rules, examine
from fairfill.solve.methods.goal import case_of
from fairfill.solve.shares.known import Shares
from fairfill.space import Space, space_of

_CENTS_ROUNDED = 2  # a copy without values has each payment to the cent, so two of them may differ by less than this


def judged(instance: Instance, division: Division, requirement: str | None, clock: Clock) -> Findings:
    """It may have moved the items that it has as `released`; shares stay as they were. With payments, envy is judged
    with them, and nothing that leaves them out."""
    if division.sold:
        instance = without_sold(instance, still_sold(instance, division))
    problem, conditions = space_of(instance, clock), parse_requirement(requirement)
    allocation, released, parts = division.allocation, division.released, division.parts or None
    paying = any(division.paid.values())
    conditions = tuple(each for each in conditions if not paying or each.notion in (PO, PO_REST))
    if not problem.goods or not all(isinstance(condition.notion, Envy | Proportional) for condition in conditions):
        problem = problem.tabled(clock.part(0.5))
    held, shares = read_allocation(problem, allocation, "allocation", parts), Shares(problem)
    if released:
        problem = reopened(problem, read_allocation(problem, released, "released"))
    for condition in conditions:
        condition.notion.vet(problem)
    try:
        full = problem.is_full(held)
    except CUT_SHORT:
        return Findings(
            (Finding("rules", None, "Time ran out before it was settled how much the rules allow."),), False
        )
    broken = split_sets(problem, allocation) + broken_rules(problem, held)
    broken = broken or ([] if full else _dead_end(problem, held))
    findings = [Finding("rules", False, " ".join(broken[:5]))] if broken else []
    findings += [examine(case_of(problem, shares, clock), condition, held) for condition in conditions]
    return Findings((*findings, *([_with_payments(problem, held, division)] if paying else [])), full)


def _dead_end(problem: Space, held: Pairs) -> list[str]:
    """Why no further items could meet the minimums any more."""
    if not any(limit.has_minimum for limit in problem.side_limits):
        return []
    try:
        missing = problem.frozen.without(held)
        problem.freezing(held.plus(missing.agents, missing.items).with_parts(None)).vet_minimums()
    except InputError as error:
        return [f"It can no longer be completed. {error}"]
    except CUT_SHORT:
        pass
    return []


def _with_payments(problem: Space, held: Pairs, division: Division) -> Finding:
    legend, paid = problem.legend, by_name(division.paid, problem.legend.agents, "payments", "{agent: amount}")
    envy, i, j = envy_with_payments(problem, held, [paid.get(k, 0) * legend.scale for k in range(problem.n)])
    holds = legend.amount(envy) * 100 < _CENTS_ROUNDED * max(problem.weights) / min(problem.weights)
    text = f"With the payments as they are, {legend.agent(i)} envies {legend.agent(j)} by {legend.figure(envy)}."
    content = f"With the payments, nobody envies anybody{', to the cent' * bool(envy)}."
    return Finding(
        APPRAISED_EF.name if problem.rule(EqualBy).appraisals else EF.name, bool(holds), content if holds else text
    )
