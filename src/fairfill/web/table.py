"""The page's editable table, as typed, to an instance. Errors carry the cell that caused them."""

import re
from dataclasses import replace
from typing import Any

from fairfill.base import InputError, Number, count, exact, fold, listing, quote, tidy
from fairfill.files.adjusting import adjusted, cancelling
from fairfill.files.cells import numerals
from fairfill.files.cells.marks import BLANK, is_yes
from fairfill.files.draft import Draft, Options
from fairfill.files.limits_table import limit_of
from fairfill.files.money import with_cash
from fairfill.files.reading_plan import Part
from fairfill.files.roles import state
from fairfill.files.roles.facts import Fact, Facts
from fairfill.files.scales import scoring
from fairfill.files.slips import slips
from fairfill.model import Instance
from fairfill.model.instance import annotate
from fairfill.model.names import Names
from fairfill.model.notes import Origin
from fairfill.web.refusal import Refusal

KINDS = ("values", "chores", "ticks", "ranks")
TASKS = ("estate", "chores", "courses", "reviews", "rent")
PERSON_COUNTS = {"load": "agent_capacities", "least": "agent_minimums"}
ITEM_COUNTS = {"copies": "item_capacities", "least": "item_minimums", "parts": "divisible"}
# Fields that are read as a sheet's lines are, each with its role and heading.
_ITEM_ROLES = {
    "set": ("set", "Set"),
    "slot": ("slot", "Time"),
    "clashes": ("clashes", "Clashes"),
    "credits": ("credits", "Credits"),
    "appraisal": ("appraisal", "Appraisal"),
    "price": ("sale-price", "Sale price"),
    "top": ("on-top", "On top"),
    "first": ("paid-first", "Paid first"),
    "group": ("description", "Group"),
}
_PERSON_ROLES = {
    "credits": ("max-credits", "Max credits"),
    "priority": ("highest-first", "Priority"),
    "had": ("already-had", "Already had"),
    "friends": ("with", "Together with"),
    "group": ("description", "Group"),
}
_SETTINGS = ("cash", "rent", "bequests", "selling_cost", "or_cancel", "only_wanted", "fair_to")  # options of `read`
MONEY = "money"  # in place of a number of parts
Cell = tuple[str, int | None, int | None]  # field, item, person


class CellError(Refusal):
    def __init__(self, message: str, cell: Cell) -> None:
        super().__init__(message, {"cell": dict(zip(("field", "item", "person"), cell, strict=True))})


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
    draft = Draft(Options.of({key: str(table[key]).strip() for key in _SETTINGS if table.get(key)}))
    draft.topic = table.get("task") if table.get("task") in TASKS else None
    values = _numbers({("value", g, i): items[g]["values"][i] for g in rows for i in columns}, draft)
    draft.document["divisible"] = {
        item: _cents(values, g, columns) for g, item in zip(rows, goods, strict=True) if _is_money(items[g])
    }
    if silent := [
        agents[k]
        for k, i in enumerate(columns)
        if not any(("value", g, i) in values for g in rows if not _is_money(items[g]))
    ]:
        draft.note(f"No values are given for {listing(silent)}, so everything counts as 0 to them.")
    for cell, value in values.items():
        if kind in ("chores", "ranks") and value < 0:
            raise CellError(f"Type {'how much it costs' if kind == 'chores' else 'a rank'}, with no minus sign.", cell)
    integers, scale = exact.common_scale([values.get(("value", g, i), 0) for i in columns for g in rows])
    matrix = exact.integers(integers).reshape(len(columns), len(rows))
    if kind == "ticks":
        scoring.state_approvals(draft, agents, goods, matrix)
    elif kind == "ranks":
        scoring.state_ranks(Draft(draft.options, draft.document), agents, goods, matrix)
    else:
        scoring.state_values(draft, agents, goods, -matrix if kind == "chores" else matrix, scale)
    draft.signed = kind == "chores"
    _state_rules(draft, people, items, dict(zip(columns, agents, strict=True)), dict(zip(rows, goods, strict=True)))
    _state_limits(draft, table.get("limits") or [])
    cancelling(draft)
    paid_first = draft.document.pop("paid_first", None)  # it waits for the money
    instance = Instance(**draft.document)
    if draft.options.cash is not None:
        try:
            instance = with_cash(instance, draft)
        except InputError as error:
            raise CellError(str(error).replace("--cash", "The money"), ("cash", None, None)) from None
    if paid_first:
        draft.document["paid_first"] = paid_first
        instance = Instance(**draft.document)
    if draft.topic == "rent" and draft.options.rent is None:
        raise CellError("Type the rent that they pay between them.", ("rent", None, None))
    instance = adjusted(instance, draft)
    appraisals = draft.details.get("appraisals", {})
    for slip in slips(instance, appraisals) if draft.topic in ("estate", "rent") else ():
        draft.warn(f"{slip} It is used as it stands.")
    as_appraised = all(
        values.get(("value", g, i)) == appraisals.get(x) for g, x in zip(rows, goods, strict=True) for i in columns
    )
    draft.details |= {"stand_in_values": bool(appraisals) and as_appraised, "grades": _grades(table)}
    origin = Origin(tuple(replace(note, advice="") for note in draft.notes), **draft.details)
    annotate(instance, origin, draft.topic, str(table.get("currency") or "").strip() or draft.currency)
    return instance


def _grades(table: Any) -> dict[Number, str]:
    grades = table.get("grades") if isinstance(table.get("grades"), dict) else {}
    return {exact.number(score, "grades"): str(word) for score, word in grades.items()}


def _state_limits(draft: Draft, rows: object) -> None:
    if not isinstance(rows, list) or not all(isinstance(row, dict) for row in rows):
        raise InputError("The table does not have the shape that docs/page.md describes.")
    for k, row in enumerate(rows):
        cells = {heading: str(text) for heading, text in row.items()}
        try:
            if any(map(str.strip, cells.values())):
                draft.limit(**limit_of(cells, f"Limit {k + 1}", *draft.names(), draft))
        except InputError as error:
            raise CellError(str(error), ("limit", k, None)) from None


def descriptions(table: Any) -> dict[str, str]:
    return {tidy(item["name"]): tidy(item["about"]) for item in _shaped(table)[2]}


def _is_money(item: dict[str, Any]) -> bool:
    return is_yes(fold(item["parts"])) or fold(item["parts"]) in (MONEY, "cash")


def _cents(values: dict[Cell, Number], g: int, columns: list[int]) -> int:
    """Money is worth the same to all, so its amount need be typed only once."""
    amounts = {values[cell] for i in columns if (cell := ("value", g, i)) in values}
    if len(amounts) != 1 or (amount := amounts.pop()) <= 0 or (amount * 100).denominator != 1:
        raise CellError(
            "Type the one amount of this money, to the cent. It is the same for all.", ("value", g, columns[0])
        )
    values.update({("value", g, i): amount for i in columns})
    return int(amount * 100)


def _shaped(table: Any) -> tuple[str, list[dict[str, Any]], list[dict[str, Any]]]:
    try:
        optional = (*ITEM_COUNTS, *_ITEM_ROLES, "about")  # version 1 of the table has only the copies
        kind, people = (
            table["kind"],
            [dict.fromkeys(("least", *_PERSON_ROLES), "") | person for person in table["people"]],
        )
        items = [dict.fromkeys(optional, "") | item for item in table["items"]]
        texts = [person[key] for person in people for key in ("name", "share", *PERSON_COUNTS, *_PERSON_ROLES)]
        texts += [cell for item in items for cell in (item["name"], *map(item.get, optional), *item["values"])]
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
    typed: dict[Cell, str] = {(field, None, i): people[i][field] for field in PERSON_COUNTS for i in agents}
    typed |= {(field, g, None): items[g][field] for field in ITEM_COUNTS for g in goods}
    money = {("parts", g, None) for g in goods if _is_money(items[g])}
    counts = _numbers({cell: text for cell, text in typed.items() if cell not in money}, draft)
    for cell, value in counts.items():
        if value < 0 or value.denominator != 1:
            raise CellError("Type a whole number, or leave it empty.", cell)
        field, row, column = cell
        key, name = (PERSON_COUNTS[field], agents[column or 0]) if row is None else (ITEM_COUNTS[field], goods[row])
        draft.document.setdefault(key, {})[name] = value
    _state_lines(draft, people, items, agents, goods)
    for i, agent in agents.items():
        if shares and shares.get(("share", None, i), 0) <= 0:
            raise CellError(f"Give {agent} a share above 0, or leave all the shares empty.", ("share", None, i))
        if (promised := sum(i in items[g]["assigned"] for g in goods)) > counts.get(("load", None, i), promised):
            raise CellError(f"{agent} already has {count(promised, 'item')}. Raise the limit.", ("load", None, i))
    for g, item in goods.items():
        assigned, forbidden = set(items[g]["assigned"]), set(items[g]["forbidden"]) & set(agents)
        if both := assigned & forbidden:
            raise CellError(
                f"{item} is both promised to {agents[min(both)]} and not for them. Remove one.", ("assigned", g, None)
            )
        if len(assigned) > counts.get(("copies", g, None), 1):
            raise CellError(
                f"{item} is promised to more people than it has copies. Remove a promise.", ("assigned", g, None)
            )
        for key, holders in ("frozen", assigned), ("forbidden", forbidden):
            for i in sorted(holders):
                draft.add(key, agents[i], item)
    draft.document["weights"] = {agents[i]: value for (_, _, i), value in shares.items() if i is not None}


def _state_lines(
    draft: Draft,
    people: list[dict[str, Any]],
    items: list[dict[str, Any]],
    agents: dict[int, str],
    goods: dict[int, str],
) -> None:
    facts, blamed = Facts(draft, Names(agents.values(), "person"), Names(goods.values(), "item"), ","), list[Cell]()
    firsts: list[Cell] = []

    def add(role: str, heading: str, subjects: Names, texts: list[str], cells: list[Cell]) -> None:
        def where(k: int) -> str:
            blamed.append(cells[k])
            return "This cell"

        if any(map(str.strip, texts)):
            facts.listed.append(Fact(Part(f"“{heading}”", heading, role), subjects, texts, where))
            firsts.append(cells[0])

    for field, line in _ITEM_ROLES.items():
        add(*line, facts.items, [items[g][field] for g in goods], [(field, g, None) for g in goods])
    for field, line in _PERSON_ROLES.items():
        add(*line, facts.people, [people[i][field] for i in agents], [(field, None, i) for i in agents])
    for fact, first in zip(facts.listed, firsts, strict=True):
        blamed[:] = [first]
        state(facts, fact)
        if draft.faults:
            raise CellError(str(draft.faults[0]), blamed[-1])
