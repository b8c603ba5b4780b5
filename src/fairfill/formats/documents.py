"""JSON documents: our own, and fairpyx's."""

import json
import re
from collections import Counter
from itertools import chain
from typing import Any

import numpy as np

from fairfill.base import InputError, fold, limits, listing, quote
from fairfill.formats.draft import Draft


def recognise(text: str) -> bool:
    return bool(re.match(r'\s*(\{\s*["}]|\[\s*[\[{\]])', text[:1000]))


def parse(text: str) -> Any:
    """Strict JSON with exact numbers."""
    bare = np.frombuffer(re.sub(r'"(?:[^"\\]++|\\.)*+"', "", text).encode(errors="replace"), np.uint8)
    opening, closing = (bare | 32) == ord("{"), (bare | 32) == ord("}")
    if np.where(opening, 1, -1)[opening | closing].cumsum().max(initial=0) > limits.JSON_DEPTH:
        raise InputError(f"the JSON is nested more than {limits.JSON_DEPTH} deep. See docs/formats.md for its shape.")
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
    if len(text) > limits.DIGITS:
        raise InputError(f"the number {quote(text)} has more than {limits.DIGITS} digits. Change the unit.")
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
    limits.check_cells(len(agents), len(items))
    weight = getattr(instance, "item_weight", lambda item: 1)
    if getattr(instance, "item_categories", None) or any(weight(item) != 1 for item in items):
        raise InputError("fairpyx's item weights and categories are not modelled. Build the instance without them.")
    target = getattr(instance, "agent_target_weight", lambda agent: len(items))
    for agent in agents:
        if target(agent) < min(instance.agent_capacity(agent), len(items)):
            raise InputError(
                f"agent_target_weights (a load in credits) is not modelled, and it limits {quote(agent)}. "
                "Give each load as a number of items, in agent_capacities."
            )
    document = {
        "items": items,
        "valuations": {agent: {item: instance.agent_item_value(agent, item) for item in items} for agent in agents},
        "agent_capacities": {agent: instance.agent_capacity(agent) for agent in agents},
        "item_capacities": {item: instance.item_capacity(item) for item in items},
        "agent_entitlements": {agent: instance.agent_entitlement(agent) for agent in agents},
        "agent_conflicts": {agent: instance.agent_conflicts(agent) for agent in agents},
        "item_conflicts": {item: instance.item_conflicts(item) for item in items},
    }
    _translate(document, draft)


def _translate(document: dict[str, Any], draft: Draft) -> None:
    """fairpyx's keys under our names."""
    given = set(document)
    if unmodelled := [key for key in document if re.fullmatch(r"agent_target_weights|item_weights|\w*categor\w*", key)]:
        raise InputError(
            f"fairpyx's {unmodelled[0]} (credits or categories) is not modelled. Remove it, and give each load as a "
            "number of items, in agent_capacities."
        )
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
    draft.topic = "courses" if "agent_conflicts" in given and document.get("item_conflicts") else None
    draft.document |= document
