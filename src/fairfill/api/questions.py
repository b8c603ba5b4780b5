"""The questions that follow an answer, as users call them."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fairfill.api.result import Result, result_of
from fairfill.api.searches import TIME_LIMIT, Pinned, check, division_in
from fairfill.base import CUT_SHORT, Array, Clock, InputError, exact
from fairfill.files import lists
from fairfill.files import options as reading
from fairfill.files.writing.serial import Rows
from fairfill.model import Bundles, Instance, Name, problem_of
from fairfill.model.allocations import read_allocation
from fairfill.model.document import Division
from fairfill.model.instance import stated_problem
from fairfill.model.outcome import with_division
from fairfill.model.pins import NamedPins, columns, holdings
from fairfill.notions import parse_requirement, spell_requirement
from fairfill.solve.methods import Goal
from fairfill.solve.shares.known import Shares
from fairfill.space import space_of

_LOOK_SECONDS = 5
_LEAST_SECONDS = 2  # for each of many questions, so that none is left without an alternative
_OBJECTIVES = ("nash", "leximin", "total", "choices")


@dataclass(frozen=True)
class Why:
    """The answer of `why`."""

    cause: str  # "rule", "fairness", "cost", "lot", "none" or "unknown"
    reason: str
    discreet: str  # the same, naming nobody else
    alternative: Result | None = None  # its `changes` are from the answer

    def __str__(self) -> str:
        return self.reason


def _goal(instance: Instance, requirement: str | None, pins: NamedPins, clock: Clock) -> Goal:
    problem = space_of(instance, clock, pins).tabled(clock)
    return Goal(problem, parse_requirement(requirement), Shares(problem))


def options(
    instance: Instance,
    requirement: str | None = "ef1",
    time_limit: float | None = TIME_LIMIT,
    *,
    given: Pinned = None,
    withheld: Pinned = None,
) -> dict[Name, dict[Name, str]]:
    """For each agent and item: whether all ("must"), some ("can") or none ("cannot") of the completions that meet
    `requirement` and the pins give it to her. It is "unknown" where time ran out.
    """
    from fairfill.questions.options import Options

    clock = Clock.start(time_limit)
    goal = _goal(instance, requirement, NamedPins(given, withheld), clock)
    words = Options(goal, clock).words[:, columns(goal.problem)].tolist()
    return {a: dict(zip(instance.items, row, strict=True)) for a, row in zip(instance.agents, words, strict=True)}


def completions(
    instance: Instance,
    requirement: str | None = None,
    time_limit: float | None = None,
    *,
    given: Pinned = None,
    withheld: Pinned = None,
) -> Iterator[Bundles]:
    """Every allocation that meets `requirement` and the pins, once. Past `time_limit` it raises `TimeoutError`."""
    from fairfill.questions.completions import every_completion

    clock = Clock.start(time_limit)
    goal = _goal(instance, requirement, NamedPins(given, withheld), clock)

    def named() -> Iterator[Bundles]:
        try:
            yield from map(goal.problem.legend.bundles, every_completion(goal, clock))
        except CUT_SHORT:
            raise TimeoutError("Time ran out, and there may be more completions.") from None

    return named()


def why(
    instance: Instance,
    answer: Mapping[Name, Iterable[Name]] | Result | Division,
    agent: Name,
    item: Name,
    requirement: str | None = None,
    maximize: str | None = None,
    time_limit: float | None = TIME_LIMIT,
) -> Why:
    """Why `agent` did not get `item` in `answer`. A result's guarantees and objective are the defaults.

    Raises `InputError` if she has it, or if `answer` is no completion of `instance`.
    """
    from fairfill.present.reasons_why import Wording
    from fairfill.questions.why import Question, reply
    from fairfill.solve.calls.outcomes import success
    from fairfill.solve.calls.revise import recounted
    from fairfill.solve.objectives.choice import default_welfare, welfare_named

    clock, division, legend = Clock.start(time_limit), division_in(answer, "answer"), stated_problem(instance).legend
    problem = space_of(instance, clock)
    i, column = legend.agents.find(agent, "why"), int(columns(problem)[legend.items.find(item, "why")])
    if division.payments or division.sold or division.released:
        raise InputError(
            "This answer has payments, sales or reopened items, which `why` does not weigh. Pin the item instead."
        )
    held = read_allocation(problem, division.allocation, "answer", division.parts or None)
    if broken := next(problem.violations(held), None):
        raise InputError(f"The answer breaks a rule: {broken} Ask about one that keeps them.")
    if holdings(held)[i, column]:
        raise InputError(f"{legend.agent(i)} has {item} in this answer. Ask about something else.")
    known = answer if isinstance(answer, Result) else Result(instance, "found", "by hand")
    conditions = parse_requirement(known.requirement or None if requirement is None else requirement or None)
    objective = known.objective if known.objective in _OBJECTIVES else default_welfare(problem)
    if maximize is not None:
        welfare_named(maximize, problem)  # refuses any other name
        objective = maximize.lower()
    found = reply(problem, Question(held, i, column, conditions, objective, _prices(known)), clock)
    alternative = None
    if found.alternative is not None:
        other = success(instance, found.goal, found.alternative, "why", objective=objective, optimal=found.proved)
        alternative = result_of(recounted(replace(other, previous=division)))
    asked = with_division(replace(known, instance=instance), held)
    facts = found.cause, spell_requirement(conditions), objective, alternative
    reason, discreet = (Wording(asked, i, column, discreet).reason(*facts) for discreet in (False, True))
    return Why(found.cause, reason, discreet, alternative)


def _prices(answer: Result) -> Array | None:
    prices = answer.evidence.get("prices") if answer.evidence.get("kind") == "prices" else None
    if not isinstance(prices, dict):
        return None
    by_name = {str(agent): price for agent, price in prices.items()}
    return exact.integers([max(int(by_name.get(str(agent), 1)), 1) for agent in answer.instance.agents])


def written_result(given: object, instance: Instance) -> Result:
    """From a file or its JSON. It may name people and items that are gone, so its division is its `previous`."""
    listed = lists.for_instance(given, instance, reading.Options(), earlier=True)
    return Result(instance, "found", "a file", previous=listed.division, **listed.stated)


def as_answered(written: Result, requirement: str | None) -> Result:
    """A result that was read back, as one that can be asked about.

    A sheet does not say what it guarantees, so those of the usual guarantees count that it is seen to meet.
    """
    instance, division = written.instance, written.previous or Division()
    held = read_allocation(problem_of(instance), division.allocation, "the result", division.parts or None)
    if requirement is None and not written.guarantees:
        usual = "fef1+ef1+po-rest+ef" if problem_of(instance).goods else "ef1+po-rest+ef"
        findings = check(instance, division, usual, _LOOK_SECONDS).findings
        requirement = "+".join(each.requirement for each in findings if each.holds)
    money: dict[str, Any] = {
        "payments": division.paid or None,
        "sold": list(division.sold) or None,
        "released": division.released or None,
    }
    answered = replace(
        written, previous=None, requirement=written.requirement if requirement is None else requirement, **money
    )
    return with_division(answered, held)


def reason_rows(answer: Result, maximize: str | None, time_limit: float) -> Rows:
    """For mail merge: a row for everybody who missed a first choice. Each reason names nobody but its reader.

    The questions share the time, though each may take a few seconds.
    """
    instance, rows, clock = answer.instance, [["Name", "Asked for", "Gets", "Reason"]], Clock.start(time_limit)
    missed = _missed_favourites(answer)
    for done, (agent, item) in enumerate(missed):
        seconds = max(clock.left / (len(missed) - done), min(_LEAST_SECONDS, time_limit))
        reason = why(instance, answer, agent, item, None, maximize, seconds).discreet
        rows.append([str(agent), str(item), "; ".join(map(str, (answer.allocation or {})[agent])), reason])
    return [[*row] for row in rows]


def _missed_favourites(answer: Result) -> list[tuple[Name, Name]]:
    """Everybody who got none of the items that she values most, with the first of those."""
    instance, problem = answer.instance, problem_of(answer.instance)
    stated, missed = stated_problem(instance), []
    for i, (agent, items) in enumerate((answer.allocation or {}).items()):
        row = stated.preferences.row(i, np.arange(stated.m))
        favourites = stated.legend.items.pick(np.flatnonzero((row == row.max(initial=0)) & (row > 0)))
        if favourites and not {*favourites} & {*items, *problem.legend.divisible}:
            missed.append((agent, favourites[0]))
    return missed


def beside(result: Result, earlier: Result) -> Result:
    """`result`, with who moves, who gains and loses, and which guarantees go, counted from an `earlier` one."""
    from fairfill.solve.calls.revise import recounted

    if result.allocation is None:
        return result
    lost = [name for name, x in earlier.guarantees.items() if x == "holds" and result.guarantees.get(name) != "holds"]
    evidence = result.evidence | {"what_if": {"no_longer_shown": lost}}
    return result_of(recounted(replace(result, previous=earlier.previous or earlier.division, evidence=evidence)))
