"""A reply, as text that survives a mail program or as a filled-in workbook. Nothing in it is trusted."""

import base64
import binascii
import json
import re
import zlib
from collections.abc import Iterator
from typing import Any, NamedTuple

from fairfill.base import InputError, Number, exact, fold, quote, tidy
from fairfill.files import documents
from fairfill.files.cells import numerals
from fairfill.files.cells.encoding import decode
from fairfill.files.cells.grid import Grid, address, delimited
from fairfill.files.cells.sheet import as_seen
from fairfill.files.cells.workbook import sheets_of
from fairfill.files.draft import Draft
from fairfill.files.forms.inventory import MOST_ITEMS, MOST_PEOPLE, MOST_POINTS, Inventory
from fairfill.files.options import Options
from fairfill.files.source import Source

VERSION = 1
OPENING, CLOSING = "BEGIN FAIRFILL REPLY", "END FAIRFILL REPLY"
ITEM, ANSWER, REFERENCE = "Item", "Your answer", "Form reference (leave as it is):"
_MOST_BYTES = 5 * 2**20
# Up to here a form carries everyone's names, so that `collect` needs no --people. In Base64 they must fit one cell of
# a workbook, which holds 32,767 characters.
_NAMES_BYTES = 16_000
_PLACES, _LARGEST = 20, 10**15  # of a value; more would only slow everything down
_DAMAGED = "is damaged or cut short. Ask for it to be sent again, whole."


class Reply(NamedTuple):
    source: str
    person: str
    inventory: str
    people: list[str]
    points: int | None
    values: dict[str, Number]  # an item left blank is absent


def heading(inventory: Inventory, person: str, points: int | None) -> dict[str, Any]:
    """What a form sends back beside the values."""
    people = inventory.people if len(json.dumps(inventory.people)) <= _NAMES_BYTES else []
    return {"version": VERSION, "person": person, "inventory": inventory.mark, "people": people, "points": points}


def packed(document: dict[str, Any]) -> str:
    """JSON in Base64, a full stop, and its CRC-32. The form's script does the same."""
    data = json.dumps(document).encode()
    return f"{base64.b64encode(data).decode()}.{zlib.crc32(data):08x}"


def _unpacked(text: str) -> Any:
    body, _, check = re.sub(r"[^A-Za-z0-9+/=.]", "", text).rpartition(".")
    try:
        data = base64.b64decode(body, validate=True)
    except (binascii.Error, ValueError):
        raise InputError(_DAMAGED) from None
    if f"{zlib.crc32(data):08x}" != check.lower():
        raise InputError(_DAMAGED)
    try:
        return documents.parse(data.decode(errors="replace"))
    except InputError:
        raise InputError(_DAMAGED) from None


def replies_in(source: Source) -> Iterator[Reply | InputError]:
    """Each reply in a file, or what is wrong with it. A message may quote several."""
    draft = Draft(Options())
    try:
        if len(source.data) > _MOST_BYTES:
            raise InputError("is too large to be a reply. Check that it is the right file.")
        if source.is_workbook:
            yield _from_grids(source.name, [as_seen(sheet, draft) for sheet in sheets_of(source.data, None)], draft)
            return
        text = decode(source.data, draft)
        if "<script" in text and "fairfill-form" in text:
            raise InputError("is the empty form itself. Ask for the reply that it makes when it is filled in.")
        if REFERENCE in text:
            yield _from_grids(source.name, [delimited(text)], draft)
            return
        if OPENING not in text:
            raise InputError(f'holds no reply. One starts with the line "{OPENING}".')
    except InputError as error:
        yield _about(source.name, error)
        return
    for block in text.split(OPENING)[1:]:
        label, _, rest = block.partition(":")
        name = tidy(label).removeprefix("from ") if len(label) < 200 else ""
        try:
            yield _vetted(source.name, _unpacked(block.partition(CLOSING)[0].rpartition(":")[2]))
        except InputError as error:
            yield _about(f"The reply marked {quote(name)} in {source.name}" if name and rest else source.name, error)


def _about(name: str, error: InputError) -> InputError:
    return InputError(f"{name}{' ' if re.match('(is|holds) ', str(error)) else ': '}{error}")


def _vetted(source: str, document: Any) -> Reply:
    if not isinstance(document, dict) or type(document.get("version")) is not int:
        raise InputError(_DAMAGED)
    if document["version"] > VERSION:
        raise InputError(f"is of version {document['version']}, and this fairfill reads up to {VERSION}. Upgrade it.")
    person, mark, people, points = map(document.get, ("person", "inventory", "people", "points"))
    values = document.get("values", {})
    if not (
        isinstance(person, str) and isinstance(mark, str) and isinstance(people, list) and isinstance(values, dict)
    ):
        raise InputError(_DAMAGED)
    sized = len(people) <= MOST_PEOPLE and len(values) <= MOST_ITEMS and all(isinstance(name, str) for name in people)
    if not sized or not (points is None or (type(points) is int and 1 <= points <= MOST_POINTS)):
        raise InputError(_DAMAGED)
    numbers = {item: _amount(value, f"the value of {quote(item)} to {quote(person)}") for item, value in values.items()}
    return Reply(source, person, mark, people, points, numbers)


def _amount(given: object, place: str) -> Number:
    value = exact.number(given, place)
    if isinstance(given, bool) or (value * 10**_PLACES).denominator != 1 or not -_LARGEST < value < _LARGEST:
        raise InputError(f"{place} is {quote(given)}. Ask for an ordinary amount.")
    return exact.simplify(value)


def _from_grids(source: str, grids: list[Grid], draft: Draft) -> Reply:
    for grid in grids:
        rows = grid.rows
        marked = next((cell for row in rows for cell in row if cell.startswith(REFERENCE)), None)
        top = next((r for r, row in enumerate(rows) if ITEM in row and ANSWER in row), None)
        if marked is None or top is None:
            continue
        reply = _vetted(source, _unpacked(marked.removeprefix(REFERENCE)))
        names, answers = rows[top].index(ITEM), rows[top].index(ANSWER)
        filled = [r for r in range(top + 1, len(rows)) if len(rows[r]) > max(names, answers) and rows[r][names].strip()]
        filled = [r for r in filled if rows[r][answers].strip()]
        if len({fold(rows[r][names]) for r in filled}) < len(filled):
            raise InputError(f"{quote(reply.person)} lists an item twice. Ask for one row for each.")
        places = {rows[r][answers]: f"cell {address(r, answers)}, from {quote(reply.person)}" for r in filled}
        if odd := next((cell for cell in places if numerals.numeral(cell) is None), None):
            raise InputError(f"{places[odd]}: {quote(odd)} is not a number. Ask what was meant.")
        numbers = numerals.read_all(places, places.__getitem__, draft, grid.separator)
        cells = {tidy(rows[r][names]): rows[r][answers] for r in filled}
        return reply._replace(values={item: _amount(numbers[cell], places[cell]) for item, cell in cells.items()})
    raise InputError("is not one of the forms, or its last line was removed. Ask for the form as it was sent.")
