"""JSON documents: our own, and fairpyx's."""

import json
import re
from collections import Counter
from itertools import chain
from typing import Any

import numpy as np

from fairfill.base import InputError, exact, fold, listing, quote, size_limits
from fairfill.files.draft import Draft
from fairfill.files.options import changes_nothing
from fairfill.model import Instance
from fairfill.model.document.plain import document_of_numbers
from fairfill.model.instance import document_of, notes_of
from fairfill.model.statement import checked_keys, stated_of

_CATEGORY_KEYS = ("item_categories", "agent_category_capacities", "category_capacities")


def recognise(text: str) -> bool:
    return bool(re.match(r'\s*(\{\s*["}]|\[\s*[\[{\]])', text[:1000]))


def parse(text: str) -> Any:
    """Strict JSON with exact numbers."""
    bare = np.frombuffer(re.sub(r'"(?:[^"\\]++|\\.)*+"', "", text).encode(errors="replace"), np.uint8)
    opening, closing = (bare | 32) == ord("{"), (bare | 32) == ord("}")
    if np.where(opening, 1, -1)[opening | closing].cumsum().max(initial=0) > size_limits.JSON_DEPTH:
        raise InputError(
            f"the JSON is nested more than {size_limits.JSON_DEPTH} deep. See docs/formats.md for its shape."
        )
    try:
        return json.loads(text, object_pairs_hook=_object, parse_float=_decimal, parse_int=_integer)
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}, column {error.colno}: {error.msg}. Correct the JSON there.") from None
    except RecursionError:
        raise InputError("the JSON is nested too deeply. See docs/formats.md for its shape.") from None


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(pairs)
    if len(found) < len(pairs):
        twice = Counter(key for key, _ in pairs).most_common(1)[0][0]
        raise InputError(f"the key {quote(twice)} appears twice in one JSON object. Keep one.")
    return found


def _decimal(text: str) -> float | str:
    """A decimal that survives as a float becomes one. Anything else is kept as written, for `exact.number` to judge."""
    short = len(text) <= 15 and "e" not in text and "E" not in text
    return float(text) if short or repr(float(text)) == text else text


def _integer(text: str) -> int:
    if len(text) > size_limits.DIGITS:
        raise InputError(f"the number {quote(text)} has more than {size_limits.DIGITS} digits. Change the unit.")
    return int(text)


def read(text: str, draft: Draft) -> None:
    document = parse(text)
    if not isinstance(document, dict):
        raise InputError('the JSON must be an object such as {"valuations": {"Ana": {"Piano": 1200}}}.')
    if "allocation" in document and "status" in document:
        raise InputError("this is a result, not an instance. Pass it to `check`, or to `solve` as --frozen.")
    _translate(document, draft)


def read_fairpyx(instance: Any, draft: Draft) -> None:
    agents, items = list(instance.agents), list(instance.items)
    size_limits.check_cells(len(agents), len(items))
    document = {
        "items": items,
        "valuations": {agent: {item: instance.agent_item_value(agent, item) for item in items} for agent in agents},
        "agent_capacities": {agent: instance.agent_capacity(agent) for agent in agents},
        "item_capacities": {item: instance.item_capacity(item) for item in items},
        "agent_entitlements": {agent: instance.agent_entitlement(agent) for agent in agents},
        "agent_conflicts": {agent: instance.agent_conflicts(agent) for agent in agents},
        "item_conflicts": {item: instance.item_conflicts(item) for item in items},
    }
    if hasattr(instance, "agent_target_weight"):
        document["item_weights"] = {item: getattr(instance, "item_weight", lambda _: 1)(item) for item in items}
        document["agent_target_weights"] = {agent: instance.agent_target_weight(agent) for agent in agents}
    for key in _CATEGORY_KEYS:
        if isinstance(given := getattr(instance, key, None), dict) and given:
            document[key] = given
    _translate(document, draft)


def _state_credits(document: dict[str, Any], draft: Draft) -> None:
    sizes, targets = (_mapping(document, key) for key in ("item_weights", "agent_target_weights"))
    if not targets:
        if any(size != 1 for size in sizes.values()):
            raise InputError("item_weights bound nothing without agent_target_weights. Add those, or remove these.")
        return
    most = {agent: exact.number(target, f"agent_target_weights of {quote(agent)}") for agent, target in targets.items()}
    if all(size == 1 for size in sizes.values()):
        loads = document.get("agent_capacities") or {}
        loads = loads if isinstance(loads, dict) else dict.fromkeys(document.get("valuations", ()), loads)
        counts = {a: exact.number(load, f"agent_capacities of {quote(a)}") for a, load in loads.items()}
        document["agent_capacities"] = loads | {a: min(x // 1, counts.get(a, x)) for a, x in most.items()}
        return
    rows = document.get("valuations")
    valued = chain(*(row for row in rows.values() if isinstance(row, dict))) if isinstance(rows, dict) else ()
    items = {g: size for g, size in (dict.fromkeys(document.get("items") or valued, 1) | sizes).items() if size != 0}
    for amount in dict.fromkeys(most.values()):
        agents = [agent for agent in most if most[agent] == amount]
        document.setdefault("limits", []).append(
            {"name": "Credits", "each": "agent", "agents": agents, "items": items, "most": amount}
        )
    draft.note("Each agent_target_weights is taken as the most credits that she may have.")


def _state_categories(document: dict[str, Any]) -> None:
    listed, personal, shared = (_mapping(document, key) for key in _CATEGORY_KEYS)
    members: dict[Any, list[Any]] = {}
    for key, entry in listed.items():  # either a category's items, or an item's category
        members.setdefault(key if isinstance(entry, list) else str(entry), []).extend(
            entry if isinstance(entry, list) else [key]
        )
    if bool(members) != bool(personal or shared) or not all(isinstance(caps, dict) for caps in personal.values()):
        raise InputError("item_categories go with agent_category_capacities, as {agent: {category: most}}. Give both.")
    for agents, caps in [(None, shared), *(([agent], caps) for agent, caps in personal.items())]:
        for category, most in caps.items():
            if category not in members:
                raise InputError(
                    f"there is no category {quote(category)} in item_categories. Add it, or drop its capacity."
                )
            limit = {"name": str(category), "each": "agent", "agents": agents, "items": members[category], "most": most}
            document.setdefault("limits", []).append(limit)


def _mapping(document: dict[str, Any], key: str) -> dict[Any, Any]:
    if not isinstance(given := document.pop(key, None) or {}, dict):
        raise InputError(f"{key} must be an object with an entry for each name, not {quote(given)}.")
    return given


def _translate(document: dict[str, Any], draft: Draft) -> None:
    """fairpyx's keys under our names."""
    given = set(document)
    _state_credits(document, draft)
    _state_categories(document)
    for theirs, ours in ("agent_conflicts", "forbidden"), ("agent_entitlements", "weights"):
        if theirs in document and ours in document:
            raise InputError(f"{theirs} and {ours} mean the same. Keep one.")
        if theirs in document:
            document[ours] = document.pop(theirs)
    rows, seats = document.get("valuations"), document.get("item_capacities")
    if isinstance(rows, dict) and isinstance(seats, dict) and all(isinstance(r, dict) for r in rows.values()):
        valued = dict.fromkeys(chain(*rows.values()))
        known = set(map(fold, valued))
        if document.get("items") is None and (unvalued := [item for item in seats if fold(item) not in known]):
            draft.warn(f"nobody gives a value for {listing(map(quote, unvalued))}, so that counts as 0 for all.")
            document["items"] = [*valued, *unvalued]
    timetable = "agent_conflicts" in given and document.get("item_conflicts")
    if not timetable and changes_nothing(draft.options):
        draft.bare = Instance(**document)
    elif "stated" in document:
        draft.document = document_of(saved := Instance(**document))
        draft.notes += [note for note in notes_of(saved) if note.kind == "warning"]
    else:  # not yet an instance, since a flag may mend rules that contradict each other
        draft.document = document_of_numbers(stated_of(checked_keys(document)))
        draft.task = "places" if timetable else None
