"""An instance as the page's editable table."""

import itertools
import re
from typing import Any

from fairfill.base import Number, exact
from fairfill.files.draft import Draft
from fairfill.files.limits_table import row_of
from fairfill.files.roles.meetings import meeting
from fairfill.model import Instance, Name, problem_of
from fairfill.model.amounts import is_money
from fairfill.model.instance import origin_of, stated_problem
from fairfill.model.rules import Weights
from fairfill.web.table import ITEM_COUNTS, MONEY, PERSON_COUNTS


def from_instance(instance: Instance, draft: Draft | None = None) -> dict[str, Any]:
    problem, document = stated_problem(instance), instance.to_dict()
    chores = not problem.goods and problem.values.max() <= 0
    kind = {"approvals": "ticks", "rankings": "ranks"}.get(instance.kind, "chores" if chores else "values")
    if draft and draft.unvalued:
        kind = "chores" if draft.topic == "chores" else "values"
        cells = [[""] * problem.n for _ in instance.items]
    elif kind == "ranks" and problem.rankings:
        cells = (problem.rankings.place.T + 1).astype(str).tolist()
    elif draft and draft.direction == "ranks" and kind == "values" and not origin_of(instance).swapped:
        # With ties or gaps, they became Borda scores.
        kind, cells = "ranks", [[str(problem.m - x) if x else "" for x in row] for row in problem.values.T.tolist()]
    else:
        table = (-problem.values if chores else problem.values).T.tolist()
        spelled = {value: typed(problem.legend.amount(value)) for value in set(itertools.chain(*table))}
        cells = [[spelled[value] if value else "" for value in row] for row in table]
    shares = map(typed, problem.rule(Weights).stated) if "weights" in document else [""] * problem.n
    people = [
        {"name": str(agent), "share": share} | _counts(document, PERSON_COUNTS, agent)
        for agent, share in zip(instance.agents, shares, strict=True)
    ]
    items: list[dict[str, Any]] = [
        {"name": str(item), "values": row, "assigned": [], "forbidden": []} | _counts(document, ITEM_COUNTS, item)
        for item, row in zip(instance.items, cells, strict=True)
    ]
    for key, pairs in ("assigned", problem.frozen), ("forbidden", problem.forbidden):
        for i, g in pairs:
            items[g][key].append(i)
    for key, texts in _texts(instance, document, draft).items():
        for item, row in zip(instance.items, items, strict=True):
            row[key] = texts.get(item, row.get(key, ""))
    origin = origin_of(instance)
    for agent, person in zip(instance.agents, people, strict=True):
        had, details = (
            document.get("already_had", {}).get(agent),
            [cells.get(agent) for cells in origin.about_people.values()],
        )
        person["had"] = "" if had is None else typed(exact.number(had, "") * (-1 if chores else 1))
        person["priority"] = str(document["priorities"].get(agent, 0)) if "priorities" in document else ""
        person["group"] = "; ".join(filter(None, details))
    for (agent, item), text in ((draft and draft.unread) or {}).items():
        if agent in instance.agents and item in instance.items:
            items[instance.items.index(item)]["values"][instance.agents.index(agent)] = text
    if origin.rent is not None:
        people = [person | {"load": "", "least": ""} for person in people]
    task = (draft and draft.topic) or ("chores" if kind == "chores" else None)
    table = {"kind": kind, "people": people, "items": items, "task": task, "currency": (draft and draft.currency) or ""}
    further = {
        "limits": list(map(row_of, document.get("limits", ()))),
        "grades": {exact.spell(score): word for score, word in origin.grades.items()},
        "rent": None if origin.rent is None else typed(origin.rent),
    }
    return table | {key: entry for key, entry in further.items() if entry}


def _counts(document: dict[str, Any], keys: dict[str, str], name: Name) -> dict[str, str]:
    return {field: str(document.get(key, {}).get(name, "")) for field, key in keys.items()}


def _texts(instance: Instance, document: dict[str, Any], draft: Draft | None) -> dict[str, dict[Any, str]]:
    problem = problem_of(instance)
    to_the_cent = [
        item
        for d, item in enumerate(problem.legend.divisible)
        if is_money(problem, d) and problem.legend.amount(problem.part_values[0, d]) * 100 == 1
    ]
    clashes, slots = document.get("item_conflicts", {}), (draft and draft.slots) or {}
    meetings = {item: list(map(meeting, labels)) for item, labels in slots.items()}

    def overlap(item: Name, other: Name) -> bool:
        return any(when.overlaps(then) for when in meetings.get(item, ()) for then in meetings.get(other, ()))

    unexplained = {item: [other for other in others if not overlap(item, other)] for item, others in clashes.items()}
    return {
        "about": draft.descriptions if draft else {},
        "appraisal": {item: typed(amount) for item, amount in origin_of(instance).appraisals.items()},
        "price": {item: typed(exact.number(price, "")) for item, price in document.get("sale_prices", {}).items()},
        "first": dict.fromkeys(document.get("paid_first", ()), "yes"),
        "top": dict.fromkeys(document.get("on_top", ()), "yes"),
        "parts": dict.fromkeys(to_the_cent, MONEY),
        "set": {item: f"Set {k}" for k, members in enumerate(document.get("together", ()), 1) for item in members},
        "slot": {item: "; ".join(labels) for item, labels in slots.items() if clashes},
        "clashes": {item: "; ".join(map(str, others)) for item, others in unexplained.items()},
    }


def typed(value: Number) -> str:
    """A fourth decimal keeps 1.125 from looking like a thousand and more."""
    return re.sub(r"(\.\d{3})$", r"\g<1>0", exact.spell(value))
