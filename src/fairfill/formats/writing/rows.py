"""Results and instances as the rows of a sheet."""

from fairfill.base import InputError, Number, quote
from fairfill.formats.exports import hotcrp
from fairfill.formats.lists import REOPENED
from fairfill.formats.sheets import RESULT_HEADER
from fairfill.formats.writing.serial import Rows
from fairfill.model import Instance, problem_of
from fairfill.model.rules import Copies, Weights
from fairfill.outcome import division_of
from fairfill.result import Result


def result_rows(result: Result) -> Rows:
    instance, held = result.instance, division_of(result)[0]
    if held is None:
        return [["Status", "Reason"], [result.status, result.reason or ""]]
    problem, rows = problem_of(instance), list[list[str | Number]]([list(RESULT_HEADER)])
    moved = problem.frozen.without(held)
    for i, agent in enumerate(instance.agents):
        bundle, frozen = held.bundle(i), set(problem.frozen.bundle(i).tolist())
        values = (
            [""] * len(bundle)
            if instance.kind == "rankings"
            else map(problem_of(instance).legend.amount, problem.preferences.row(i, bundle))
        )
        for g, value in zip(bundle.tolist(), values, strict=True):
            status = "already assigned" if g in frozen else ""
            if moved.counts[g]:
                status = REOPENED + "; ".join(
                    map(str, problem_of(instance).legend.agents.pick(moved.agents[moved.items == g]))
                )
            rows.append([str(agent), str(instance.items[g]), value, status])
        if result.payments and result.payments[agent]:
            rows.append([str(agent), "", result.payments[agent], "cash"])
        elif not len(bundle):
            rows.append([str(agent), "", "", "gets nothing"])
    return rows + [
        ["", str(item), "", f"{left['copies']} left over: {left['why']}"] for item, left in result.left_over.items()
    ]


def instance_rows(instance: Instance) -> Rows:
    """The standard sheet."""
    document, problem, agents = instance.to_dict(), problem_of(instance), instance.agents
    columns: Rows = [["Item (ranks)" if instance.kind == "rankings" else "Item", *map(str, instance.items)]]
    for i, agent in enumerate(agents):
        if instance.kind == "rankings" and problem.rankings:
            cells = (problem.rankings.place[i] + 1).tolist()
        elif instance.kind == "approvals":
            cells = ["yes" if value else "no" for value in problem.values[i]]
        else:
            cells = list(map(problem_of(instance).legend.amount, problem.values[i]))
        columns.append([str(agent), *cells])
    for heading, pairs in ("Assigned to", problem.frozen), ("Forbidden to", problem.forbidden):
        if len(pairs) or pairs is problem.frozen:
            names: list[list[str]] = [[] for _ in instance.items]
            for i, g in zip(pairs.agents.tolist(), pairs.items.tolist(), strict=True):
                names[g].append(str(agents[i]))
            columns.append([heading, *map("; ".join, names)])
    if "item_capacities" in document:
        columns.append(["Copies", *problem_of(instance).rule(Copies).most.tolist()])
    rows = [list(row) for row in zip(*columns, strict=True)]
    if "weights" in document:
        rows.append(["Entitlement", *problem_of(instance).rule(Weights).stated])
    if "agent_capacities" in document:
        rows.append(["Max items", *(document["agent_capacities"].get(agent, "") for agent in agents)])
    return rows


def template_rows(people: list[str], items: list[str]) -> Rows:
    rows: Rows = [["Item", *people, "Assigned to"]]
    rows.extend([item, *[""] * (len(people) + 1)] for item in items)
    return rows


def review_rows(result: Result, layout: str) -> Rows:
    """For upload to a conference system. The people are the reviewers, and the items the papers."""
    if result.allocation is None:
        raise InputError("There is no assignment to write.")
    order = {item: k for k, item in enumerate(result.instance.items)}
    held = sorted(
        ((item, agent) for agent, bundle in result.allocation.items() for item in bundle),
        key=lambda pair: order[pair[0]],
    )
    pairs = [(str(paper), str(reviewer)) for paper, reviewer in held]
    if layout == "pairs":
        return [list(row) for row in (("paper", "reviewer"), *pairs)]
    if layout != "hotcrp":
        raise InputError(f'Unknown layout {quote(layout)}. Use "hotcrp" or "pairs".')
    if odd := next((pair for pair in pairs if not pair[0].isdigit() or "@" not in pair[1]), None):
        raise InputError(
            f"HotCRP needs paper numbers and email addresses, not {quote(odd[0])} and "
            f"{quote(odd[1])}. Write pairs instead."
        )
    return [list(row) for row in hotcrp.assignment_rows(pairs)]
