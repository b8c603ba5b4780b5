"""The page's editable table, as typed, to an instance and back. Errors carry the cell that caused them."""

import re
from typing import Any

from fairfill.base import InputError, Number, count, exact, fold, quote, tidy
from fairfill.formats.cells import numerals
from fairfill.formats.cells.marks import BLANK
from fairfill.formats.draft import Draft, Options
from fairfill.formats.scales import scoring
from fairfill.model import Instance, problem_of
from fairfill.model.rules import Copies, Weights

KINDS = ("values", "chores", "ticks", "ranks")
Cell = tuple[str, int | None, int | None]  # field, item, person


class CellError(InputError):
    def __init__(self, message: str, cell: Cell) -> None:
        super().__init__(message)
        self.cell = dict(zip(("field", "item", "person"), cell, strict=True))


def from_instance(instance: Instance) -> dict[str, Any]:
    problem, document = problem_of(instance), instance.to_dict()
    chores = not problem.goods and problem.values.max() <= 0
    kind = {"approvals": "ticks", "rankings": "ranks"}.get(instance.kind, "chores" if chores else "values")
    if kind == "ranks" and problem.rankings:
        cells = (problem.rankings.place.T + 1).astype(str).tolist()
    else:
        table = (-problem.values if chores else problem.values).T.tolist()
        spelled = {
            value: _typed(problem_of(instance).legend.amount(value)) if value else "" for row in table for value in row
        }
        cells = [[spelled[value] for value in row] for row in table]
    weights, loads = document.get("weights", {}), document.get("agent_capacities", {})
    people = [
        {"name": str(agent), "share": _typed(weight) if weights else "", "load": str(loads.get(agent, ""))}
        for agent, weight in zip(instance.agents, problem_of(instance).rule(Weights).stated, strict=True)
    ]
    items: list[dict[str, Any]] = [
        {
            "name": str(item),
            "values": row,
            "copies": "" if copies == 1 else str(copies),
            "assigned": [],
            "forbidden": [],
        }
        for item, row, copies in zip(
            instance.items, cells, problem_of(instance).rule(Copies).most.tolist(), strict=True
        )
    ]
    for key, pairs in ("assigned", problem.frozen), ("forbidden", problem.forbidden):
        for i, g in zip(pairs.agents.tolist(), pairs.items.tolist(), strict=True):
            items[g][key].append(i)
    return {"kind": kind, "people": people, "items": items}


def _typed(value: Number) -> str:
    """A fourth decimal keeps 1.125 from looking like a thousand and more."""
    return re.sub(r"(\.\d{3})$", r"\g<1>0", exact.spell(value))


def to_instance(table: Any) -> Instance:
    """Rows and columns that are wholly empty are left out."""
    kind, people, items = _shaped(table)
    rows = [g for g, item in enumerate(items) if item["name"].strip() or any(item["values"]) or item["assigned"]]
    used = {i for g in rows for i, cell in enumerate(items[g]["values"]) if cell.strip() or i in items[g]["assigned"]}
    columns = [i for i, person in enumerate(people) if person["name"].strip() or i in used]
    if not columns:
        raise CellError("Type the name of each person who takes part.", ("name", None, 0))
    if not rows:
        raise CellError("Type the name of each item to divide.", ("name", 0, None))
    agents = _names({("name", None, i): people[i]["name"] for i in columns}, "person")
    goods = _names({("name", g, None): items[g]["name"] for g in rows}, "item")
    draft = Draft(Options())
    values = _numbers({("value", g, i): items[g]["values"][i] for g in rows for i in columns}, draft)
    for cell, value in values.items():
        if kind in ("chores", "ranks") and value < 0:
            raise CellError(f"Type {'how much it costs' if kind == 'chores' else 'a rank'}, with no minus sign.", cell)
    integers, scale = exact.common_scale([values.get(("value", g, i), 0) for i in columns for g in rows])
    matrix = exact.integers(integers).reshape(len(columns), len(rows))
    if kind == "ticks":
        scoring.state_approvals(draft, agents, goods, matrix)
    elif kind == "ranks":
        scoring.state_ranks(draft, agents, goods, matrix)
    else:
        scoring.state_values(draft, agents, goods, -matrix if kind == "chores" else matrix, scale)
    _state_rules(draft, people, items, dict(zip(columns, agents, strict=True)), dict(zip(rows, goods, strict=True)))
    instance = Instance(**draft.document)
    instance.notes = tuple(re.sub(r" \(--.*?\)", "", note) for note in draft.notes)
    return instance


def _shaped(table: Any) -> tuple[str, list[dict[str, Any]], list[dict[str, Any]]]:
    try:
        kind, people, items = table["kind"], list(table["people"]), list(table["items"])
        texts = [person[key] for person in people for key in ("name", "share", "load")]
        texts += [cell for item in items for cell in (item["name"], item["copies"], *item["values"])]
        indices = [i for item in items for i in item["assigned"] + item["forbidden"]]
        if (
            kind in KINDS
            and all(len(item["values"]) == len(people) for item in items)
            and all(isinstance(text, str) for text in texts)
            and all(type(i) is int and 0 <= i < len(people) for i in indices)
        ):
            return kind, people, items
    except (KeyError, TypeError):
        pass
    raise InputError("The table does not have the shape that docs/page.md describes.")


def _names(cells: dict[Cell, str], noun: str) -> list[str]:
    seen: dict[str, str] = {}
    for cell, text in cells.items():
        if not (key := fold(text)):
            raise CellError(f"This {noun} needs a name.", cell)
        if key in seen:
            raise CellError(f"Another {noun} is called {quote(seen[key])} too. Make the names differ.", cell)
        seen[key] = tidy(text)
    return list(seen.values())


def _numbers(cells: dict[Cell, str], draft: Draft) -> dict[Cell, Number]:
    homes = {text: cell for cell, text in reversed(cells.items())}
    filled = [text for text in dict.fromkeys(cells.values()) if fold(text) not in BLANK]
    if odd := next((text for text in filled if numerals.numeral(text) is None), None):
        raise CellError(f"{quote(odd)} is not a number. Type a number, or leave it empty.", homes[odd])
    blamed: list[Cell] = []

    def where(text: str) -> str:
        blamed.append(homes[text])
        return "This cell" if len(blamed) == 1 else "another"

    try:
        values = numerals.read_all(filled, where, draft, ",")
    except InputError as error:
        raise CellError(
            re.sub(r"Name the decimal mark.*", "Type it without the mark, or with two decimals.", str(error)), blamed[0]
        ) from None
    return {cell: values[text] for cell, text in cells.items() if text in values}


def _state_rules(
    draft: Draft,
    people: list[dict[str, Any]],
    items: list[dict[str, Any]],
    agents: dict[int, str],
    goods: dict[int, str],
) -> None:
    shares = _numbers({("share", None, i): people[i]["share"] for i in agents}, draft)
    loads = _numbers({("load", None, i): people[i]["load"] for i in agents}, draft)
    copies = _numbers({("copies", g, None): items[g]["copies"] for g in goods}, draft)
    for cell, value in (loads | copies).items():
        if value < 0 or value.denominator != 1:
            raise CellError("Type a whole number, or leave it empty.", cell)
    for i, agent in agents.items():
        if shares and shares.get(("share", None, i), 0) <= 0:
            raise CellError(f"Give {agent} a share above 0, or leave all the shares empty.", ("share", None, i))
        if (promised := sum(i in items[g]["assigned"] for g in goods)) > loads.get(("load", None, i), promised):
            raise CellError(f"{agent} already has {count(promised, 'item')}. Raise the limit.", ("load", None, i))
    for g, item in goods.items():
        assigned, forbidden = set(items[g]["assigned"]), set(items[g]["forbidden"]) & set(agents)
        if both := assigned & forbidden:
            raise CellError(
                f"{item} is both promised to {agents[min(both)]} and not for them. Remove one.", ("assigned", g, None)
            )
        if len(assigned) > copies.get(("copies", g, None), 1):
            raise CellError(
                f"{item} is promised to more people than it has copies. Remove a promise.", ("assigned", g, None)
            )
        for key, holders in ("frozen", assigned), ("forbidden", forbidden):
            for i in sorted(holders):
                draft.add(key, agents[i], item)
    draft.document["weights"] = {agents[i]: value for (_, _, i), value in shares.items() if i is not None}
    draft.document["agent_capacities"] = {agents[i]: value for (_, _, i), value in loads.items() if i is not None}
    draft.document["item_capacities"] = {goods[g]: value for (_, g, _), value in copies.items() if g is not None}
