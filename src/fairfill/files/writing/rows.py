"""Results and instances as the rows of a sheet."""

from typing import Any

from fairfill.base import InputError, Number, exact, quote
from fairfill.files import words
from fairfill.files.exports import hotcrp
from fairfill.files.lists import IS_PAID, PAYS_IN, REOPENED
from fairfill.files.sheets import RESULT_HEADER
from fairfill.files.writing.serial import Rows
from fairfill.model import Bundles, Instance, Name, problem_of
from fairfill.model.amounts import in_whole_cents
from fairfill.model.instance import origin_of, stated_problem
from fairfill.model.outcome import Outcome, division_of
from fairfill.model.rules import AlreadyHad, Divisible, OnTop, PaidFirst, Priorities, Weights


def payment_row(person: str, paid: Number) -> list[Any]:
    return [person, "", paid, IS_PAID if paid > 0 else PAYS_IN]


def result_rows(result: Outcome) -> Rows:
    instance, held = result.instance, division_of(result)[0]
    if held is None:
        return [["Status", "Reason"], [result.status, result.reason or ""]]
    problem, stated, rows = (
        problem_of(instance),
        stated_problem(instance),
        list[list[str | Number]]([list(RESULT_HEADER)]),
    )
    frozen, parts, moved = instance.frozen, result.parts or {}, dict[Name, list[str]]()
    for agent, items in (result.released or {}).items():
        for item in items:
            moved.setdefault(item, []).append(str(agent))
    paid, on_top = in_whole_cents(result.payments or {}), set(stated.rule(OnTop).write(stated.legend))
    for i, (agent, items) in enumerate((result.allocation or {}).items()):
        indices, fixed = stated.legend.items.find_all(items, ""), set(frozen.get(agent, ()))
        values = (
            [""] * len(items)
            if instance.kind == "rankings"
            else list(map(stated.legend.amount, stated.preferences.row(i, indices)))
        )
        for item, value in zip(items, values, strict=True):
            status = "already assigned" if item in fixed else REOPENED + "; ".join(moved[item]) if item in moved else ""
            if item in on_top:
                status, value = f"{status}; on top of the share", ""
            if item in parts[agent]:
                d = problem.legend.divisible.index(item)
                total = int(problem.rule(Divisible).counts[d])
                status = f"{parts[agent][item]} of {total} parts" + f"; {status}" * bool(status)
                value = (
                    value
                    if isinstance(value, str)
                    else problem.legend.amount(int(problem.part_values[i, d]) * parts[agent][item])
                )
            rows.append([str(agent), str(item), value, status])
        if paid.get(agent):
            rows.append(payment_row(str(agent), exact.simplify(paid[agent])))
        elif not items:
            rows.append([str(agent), "", "", "gets nothing"])
    rows += [["", str(item), "", "paid from the money"] for item in stated.rule(PaidFirst).write(stated.legend)]
    rows += [["", str(item), "", "sold"] for item in result.sold or ()]
    return rows + [
        ["", str(item), "", f"{left['copies']} left over: {left['why']}"] for item, left in result.left_over.items()
    ]


def instance_rows(instance: Instance) -> Rows:
    """The standard sheet."""
    document, problem, agents = instance.to_dict(), stated_problem(instance), instance.agents
    columns: Rows = [["Item (ranks)" if instance.kind == "rankings" else "Item", *map(str, instance.items)]]
    for i, agent in enumerate(agents):
        if instance.kind == "rankings" and problem.rankings:
            cells = (problem.rankings.place[i] + 1).tolist()
        elif instance.kind == "approvals":
            cells = ["yes" if value else "no" for value in problem.values[i]]
        else:
            cells = list(map(problem.legend.amount, problem.values[i]))
        columns.append([str(agent), *cells])
    for heading, pairs in ("Assigned to", problem.frozen), ("Forbidden to", problem.forbidden):
        if len(pairs) or pairs is problem.frozen:
            names: list[list[str]] = [[] for _ in instance.items]
            for i, g in zip(pairs.agents.tolist(), pairs.items.tolist(), strict=True):
                names[g].append(str(agents[i]))
            columns.append([heading, *map("; ".join, names)])
    if "item_capacities" in document:
        in_sets, copies = {g for members in document.get("together", ()) for g in members}, document["item_capacities"]
        columns.append(["Copies", *(copies.get(item, "" if item in in_sets else 1) for item in instance.items)])
    columns += _further_columns(instance, document)
    rows = [list(row) for row in zip(*columns, strict=True)]
    if "weights" in document:
        rows.append(["Entitlement", *problem.rule(Weights).stated])
    if "agent_capacities" in document:
        rows.append(["Max items", *(document["agent_capacities"].get(agent, "") for agent in agents)])
    if "agent_minimums" in document:
        rows.append(["Min items", *(document["agent_minimums"].get(agent, "") for agent in agents)])
    if "priorities" in document:
        rows.append(
            ["Priority (highest first)", *(problem.rule(Priorities).stated.get(i, 0) for i in range(problem.n))]
        )
    if "already_had" in document:
        rows.append(["Already had", *(problem.rule(AlreadyHad).amounts.get(i, 0) for i in range(problem.n))])
    return rows


def _further_columns(instance: Instance, document: dict[str, Any]) -> Rows:
    whole = {item: "no" for item in instance.items if words.is_money(str(item))}
    entries: dict[str, dict[Name, Any]] = {
        "Appraisal": dict(origin_of(instance).appraisals),
        "Min copies": document.get("item_minimums", {}),
        "Divisible": whole | document.get("divisible", {}),
        "Set": {item: f"Set {k}" for k, members in enumerate(document.get("together", ()), 1) for item in members},
        "On top": dict.fromkeys(document.get("on_top", ()), "yes"),
        "Paid first": dict.fromkeys(document.get("paid_first", ()), "yes"),
        "Sale price": {item: exact.number(price, "") for item, price in document.get("sale_prices", {}).items()},
        "Clashes with": {
            item: "; ".join(map(str, others)) for item, others in document.get("item_conflicts", {}).items()
        },
    }
    return [[heading, *(cells.get(item, "") for item in instance.items)] for heading, cells in entries.items() if cells]


def template_rows(people: list[str], items: list[str]) -> Rows:
    rows: Rows = [["Item", *people, "Assigned to"]]
    rows.extend([item, *[""] * (len(people) + 1)] for item in items)
    return rows


def review_rows(result: Outcome, layout: str) -> Rows:
    """For upload to a conference system. The people are the reviewers, and the items the papers."""
    if result.allocation is None:
        raise InputError("There is no assignment to write.")
    pairs, withdrawn = _by_paper(result, result.allocation), []
    if result.changes is not None:
        gains, losses = ({agent: change[key] for agent, change in result.changes.items()} for key in ("gains", "loses"))
        pairs, withdrawn = _by_paper(result, gains), _by_paper(result, losses)
        if layout == "pairs":
            changes = [[*pair, "remove"] for pair in withdrawn] + [[*pair, "add"] for pair in pairs]
            return [list(row) for row in (("paper", "reviewer", "change"), *changes)]
    if layout == "pairs":
        return [list(row) for row in (("paper", "reviewer"), *pairs)]
    if layout != "hotcrp":
        raise InputError(f'Unknown layout {quote(layout)}. Use "hotcrp" or "pairs".')
    if odd := next((pair for pair in pairs + withdrawn if not pair[0].isdigit() or "@" not in pair[1]), None):
        raise InputError(
            f"HotCRP needs paper numbers and email addresses, not {quote(odd[0])} and "
            f"{quote(odd[1])}. Write pairs instead."
        )
    return [list(row) for row in hotcrp.assignment_rows(pairs, origin_of(result.instance).review_kinds, withdrawn)]


def _by_paper(result: Outcome, bundles: Bundles) -> list[tuple[str, str]]:
    instance, swapped = result.instance, origin_of(result.instance).swapped
    order = {paper: k for k, paper in enumerate(instance.agents if swapped else instance.items)}
    held = [(agent, item) if swapped else (item, agent) for agent, bundle in bundles.items() for item in bundle]
    return [(str(paper), str(who)) for paper, who in sorted(held, key=lambda pair: order.get(pair[0], len(order)))]


def change_rows(result: Outcome) -> Rows:
    """Who must be told what."""
    changes = (result.changes or {}).items()
    rows: Rows = [
        [str(agent), key, str(item)] for agent, change in changes for key in ("loses", "gains") for item in change[key]
    ]
    return [["Who", "Change", "What"], *rows]
