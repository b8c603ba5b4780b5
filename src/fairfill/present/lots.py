"""Who gets what, by person and by item."""

from fairfill.base import fold
from fairfill.model import Bundles, Instance, Name, problem_of
from fairfill.model.amounts import share_of
from fairfill.model.document import KINDS
from fairfill.model.document.kinds import spelled
from fairfill.model.instance import said
from fairfill.model.outcome import Outcome
from fairfill.model.rules import Copies
from fairfill.present.cover import Cover


def labelled(instance: Instance, bundles: Bundles, parts: dict[Name, dict[Name, int]]) -> dict[Name, dict[Name, str]]:
    """Each agent's items with their labels, which for a divisible item say how much of it."""
    problem = problem_of(instance)
    column = {item: d for d, item in enumerate(problem.legend.divisible)}

    def label(agent: Name, item: Name) -> str:
        return f"{item} ({share_of(problem, column[item], parts[agent][item])})" if item in column else str(item)

    return {agent: {item: label(agent, item) for item in items} for agent, items in bundles.items()}


def described(instance: Instance, cover: Cover) -> dict[str, dict[str, str]]:
    """What is known of each person, by heading. A copy to hand out has only what was asked for."""
    document, wanted = said(instance), set(map(fold, cover.shown))
    facts = [fact for fact in document.facts if fact.about == "person" and not document.fair_to]
    usual = [
        fact
        for fact in facts
        if fact.role == "description" or (fact.role == "priority" and fact.heading != KINDS["priority"].heading)
    ]
    chosen = [fact for fact in facts if fold(fact.heading) in wanted or (cover.full and fact in usual)]
    return {fact.heading: {name: spelled(cell) for name, cell in fact.cells.items()} for fact in chosen}


def by_item(result: Outcome) -> dict[str, list[str]]:
    """Who reviews each paper, or sits in each course. Empty unless some item has several copies."""
    if result.allocation is None or problem_of(result.instance).rule(Copies).most.max(initial=0) <= 1:
        return {}
    holders: dict[str, list[str]] = {str(item): [] for item in result.instance.items}
    for agent, items in result.allocation.items():
        for item in items:
            holders[str(item)].append(str(agent))
    return holders
