"""`check`: the judges' findings on an allocation that somebody else made."""

from fairfill.base import CUT_SHORT, Clock
from fairfill.model import Bundles, Instance, problem_of
from fairfill.model.allocations import read_allocation, reopened, split_sets
from fairfill.model.outcome import Finding, Findings
from fairfill.notions import Envy, parse_requirement
from fairfill.notions.proportional import Proportional
from fairfill.solve.explain.witnesses import broken_rules, examine
from fairfill.solve.methods.goal import case_of
from fairfill.solve.shares.known import Shares


def judged(
    instance: Instance,
    allocation: object,
    requirement: str | None,
    clock: Clock,
    released: Bundles,
    parts: object = None,
) -> Findings:
    """For an allocation that was allowed to move the `released` items. Shares stay as they were."""
    problem, conditions = problem_of(instance, clock), parse_requirement(requirement)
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
    findings = [Finding("rules", False, " ".join(broken[:5]))] if broken else []
    findings += [examine(case_of(problem, shares, clock), condition, held) for condition in conditions]
    return Findings(tuple(findings), full)
