"""One form for each person: a page that needs nothing else, and the same as a workbook."""

import io
import unicodedata
from collections.abc import Iterator
from functools import cache
from typing import TYPE_CHECKING, NamedTuple

from fairfill.base import fold
from fairfill.files.forms import reply
from fairfill.files.forms.inventory import Entry, Inventory

if TYPE_CHECKING:
    from jinja2 import Environment

ORGANISER_SEES = "The organiser will see your answers. The others will not, unless the organiser shows them."
_LONGEST_NAME = 60  # letters of a person's name in a file's name


class Request(NamedTuple):
    """How the question is put."""

    title: str | None = None
    currency: str | None = None
    points: int | None = None
    organiser: str | None = None
    deadline: str | None = None


def forms(inventory: Inventory, request: Request) -> Iterator[tuple[str, bytes]]:
    """Each file's name and contents."""
    inventory.vet(request.points)
    request = request._replace(currency=request.currency or inventory.currency)
    taken: set[str] = set()
    for person in inventory.people:
        stem = name = "Form for " + _for_a_file(person)
        while fold(name) in taken:
            name = f"{stem} ({len(taken) + 1})"
        taken.add(fold(name))
        yield f"{name}.html", _page(inventory, person, request)
        yield f"{name}.xlsx", _workbook(inventory, person, request)


def _for_a_file(name: str) -> str:
    """Letters, digits and the marks that go with them, such as the vowel signs of Devanagari."""
    kept = (letter if unicodedata.category(letter)[0] in "LMN" or letter in "'-_" else " " for letter in name)
    return " ".join("".join(kept).split())[:_LONGEST_NAME] or "someone"


def _title(inventory: Inventory, request: Request) -> str:
    return (
        request.title or inventory.title or ("Sharing out the chores" if inventory.chores else "Dividing things fairly")
    )


def _instructions(inventory: Inventory, request: Request) -> list[str]:
    if request.points:
        how = "the more you would mind doing it" if inventory.chores else "the more you want it"
        lines = [f"Share out exactly {request.points:,} points: {how}, the more points. An empty box is 0."]
    elif inventory.chores:
        lines = ["Say how much of a burden each chore would be to you, in minutes or any one measure."]
    else:
        unit = f", in {request.currency}" if request.currency else ""
        lines = [
            f"Say what each thing is worth to you{unit}: the sum that you would be as glad to have instead. "
            "Put 0 if you have no use for it, and a minus sign if it would be a burden."
        ]
    if settled := [
        entry.name for entry in inventory.entries if any(fact.startswith("Already") for fact in entry.facts)
    ]:
        counted = [name for name in settled if name not in inventory.on_top]
        how = "but it counts in the shares" + ", unless it is marked as on top" * (counted != settled)
        how = how if counted else "and comes on top of the shares"
        lines.append(f"Please answer for what is already settled too. It stays where it is, {how}.")
    lines += [f"Also divided, with no need to value it: {item}, {amount}." for item, amount in inventory.money.items()]
    lines += [f"Owed, with no need to value it: {item}, {amount}." for item, amount in inventory.debts.items()]
    if request.organiser or request.deadline:
        whom = f"{request.organiser}, the organiser" if request.organiser else "the organiser"
        lines.append(
            f"Please send your reply to {whom}"
            + f"{',' * bool(request.organiser)} by {request.deadline}" * bool(request.deadline)
            + "."
        )
    return [*lines, ORGANISER_SEES]


@cache
def _templates() -> "Environment":
    from jinja2 import Environment, PackageLoader, StrictUndefined

    return Environment(loader=PackageLoader("fairfill.files.forms"), autoescape=True, undefined=StrictUndefined)


def _page(inventory: Inventory, person: str, request: Request) -> bytes:
    asked = inventory.asked(person)
    data = {
        "heading": reply.heading(inventory, person, request.points),
        "items": [entry.name for entry in asked],
        "appraisals": [None if request.points else _shown_appraisal(inventory, entry) for entry in asked],
        "title": _title(inventory, request),
        "signed": not (request.points or inventory.chores),
        "marks": [reply.OPENING, reply.CLOSING],
    }
    unit = "points" if request.points else "" if inventory.chores else request.currency or ""
    lines = _instructions(inventory, request)
    page = (
        _templates().get_template("form.html").render(data=data, person=person, entries=asked, lines=lines, unit=unit)
    )
    return page.encode(errors="replace")


def _shown_appraisal(inventory: Inventory, entry: Entry) -> float | None:
    return inventory.appraisals.get(entry.name) if entry.about else None


def _workbook(inventory: Inventory, person: str, request: Request) -> bytes:
    """The reference is in a visible cell, so that it survives saving in any other format."""
    import xlsxwriter

    data, asked = io.BytesIO(), inventory.asked(person)
    with xlsxwriter.Workbook(data, {"in_memory": True}) as book:
        sheet, wrapped = book.add_worksheet("Form"), book.add_format({"text_wrap": True, "valign": "top"})
        bold, box = book.add_format({"bold": True}), book.add_format({"border": 1, "bg_color": "#FFF8E1"})

        def put(row: int, column: int, text: str, style: object = wrapped) -> None:
            sheet.write_string(row, column, text.encode(errors="replace").decode(), style)

        put(0, 0, f"{_title(inventory, request)}: form for {person}", book.add_format({"bold": True, "font_size": 14}))
        lines = [*_instructions(inventory, request), "Fill in the yellow boxes, save this file, and send it back."]
        for row, line in enumerate(lines, 1):
            sheet.merge_range(row, 0, row, 2, "", wrapped)
            sheet.set_row(row, 16 * (1 + len(line) // 85))
            put(row, 0, line)
        top = len(lines) + 2
        for column, (text, width) in enumerate([(reply.ITEM, 28), (reply.ANSWER, 14), ("About", 48)]):
            put(top, column, text, bold)
            sheet.set_column(column, column, width)
        for row, entry in enumerate(asked, top + 1):
            put(row, 0, entry.name)
            sheet.write_blank(row, 1, None, box)
            put(row, 2, ". ".join(filter(None, [entry.about, *entry.facts])))
        last = top + max(len(asked), 1)
        allowed = {"validate": "integer" if request.points else "decimal", "criteria": ">="}
        least = 0 if request.points or inventory.chores else -(10**15)
        sheet.data_validation(top + 1, 1, last, 1, allowed | {"value": least, "error_message": "Please type a number."})
        if request.points:
            sheet.write_formula(last + 1, 1, f"={request.points}-SUM(B{top + 2}:B{last + 1})", bold, request.points)
            put(last + 1, 2, "points left to give; this must come to 0", bold)
        reference = reply.packed(reply.heading(inventory, person, request.points))
        put(last + 3, 0, f"{reply.REFERENCE} {reference}", book.add_format({"font_color": "#777777", "font_size": 8}))
        put(last + 3, 1, " ", None)  # keeps the reference from running across the sheet
    return data.getvalue()
