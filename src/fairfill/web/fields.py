"""The fields of a request, which may hold anything."""

import base64
import binascii
from typing import Any

import msgspec

from fairfill.api.searches import EVERYDAY_LIMIT
from fairfill.base import Clock, InputError, quote
from fairfill.files.source import Source
from fairfill.model import Instance
from fairfill.present import page
from fairfill.web import table
from fairfill.web.refusal import Json

MOST_CELLS, MOST_SECONDS = 500_000, 120


def field(body: Json, key: str, kind: type, default: Any = None) -> Any:
    value = body.get(key)
    if value is not None and not isinstance(value, kind):
        raise InputError(f"{quote(key)} must be a JSON {'object' if kind is dict else kind.__name__}.")
    return default if value is None else value


def converted(body: Json, key: str, kind: Any) -> Any:
    try:
        return msgspec.convert(body.get(key), kind)
    except msgspec.ValidationError as error:
        raise InputError(f"{quote(key)} does not have the shape that docs/page.md describes: {error}.") from None


def seconds_in(body: Json) -> float:
    Clock.start(seconds := body.get("time_limit") or EVERYDAY_LIMIT)  # refuses what is no time
    return min(seconds, MOST_SECONDS)


def objects_in(body: Json, key: str) -> list[Json]:
    """Files, each as /api/read takes one."""
    listed: list[Json] = field(body, key, list, [])
    if not all(isinstance(each, dict) for each in listed):
        raise InputError(f"{quote(key)} must be a list of objects, each with a name and text or base64.")
    return listed


def sized(instance: Instance) -> Instance:
    page.check_size(len(instance.agents))
    if len(instance.agents) * len(instance.items) > MOST_CELLS:
        raise InputError(f"The page takes up to {MOST_CELLS:,} values. For more, use the fairfill command.")
    return instance


def instance_in(body: Json) -> Instance:
    return sized(table.to_instance(body["table"]) if "table" in body else Instance(**field(body, "instance", dict, {})))


def source_in(body: Json) -> Source:
    try:
        data = base64.b64decode(field(body, "base64", str, ""))
    except (binascii.Error, ValueError):
        raise InputError('"base64" is not valid Base64.') from None
    return Source(field(body, "name", str, "the text"), data or field(body, "text", str, "").encode(errors="replace"))


def as_file(data: bytes) -> Json:
    return {"base64": base64.b64encode(data).decode()}
