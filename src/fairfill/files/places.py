"""What a sheet about places suggests, and does not say: one place each, and who is asked for by whom."""

from __future__ import annotations

from fairfill.base import fold, quote
from fairfill.files.draft import Draft
from fairfill.files.proposing.columns import stated_roles
from fairfill.files.roles.mentions import mentioned
from fairfill.model.document import Document
from fairfill.model.notes import Setting

_LOOKED_AT = 200  # cells of a column


def suggest(draft: Draft) -> None:
    _one_place_each(draft)
    _doubt_mentions(draft)


def _seats(document: Document) -> list[int]:
    stated, usual = document.numbers("copies"), 1 if document.copies is None else document.copies
    return [int(stated.get(str(item), usual)) for item in document.items]


def _one_place_each(draft: Draft) -> None:
    """A second choice is for when the first is full, so spare seats give nobody a second place unasked.

    A grid or a list of ranks may be for several places, but hardly where the seats would not give everybody two.
    """
    document, reading = draft.document, draft.reading
    seated = (document.copies or 0) > 1 or document.having("copies") or document.task == "places"
    if reading is None or document.scale != "ranks" or not seated or document.chores:
        return
    seats = _seats(document)
    classes = max(seats, default=0) > 1 and not document.having("appraisal") and document.task in (None, "places")
    if reading.layout != "choices" and not (classes and sum(seats) < 2 * len(document.people)):
        return
    document.task = "places" if classes else document.task
    personal = any(limit.each == "agent" for limit in document.limits)
    bounded = personal or document.having("load", "min-load", "max-credits", "date")
    if bounded or document.load is not None or document.min_load or document.per_period is not None:
        return
    flag = "per_period" if document.periods or document.having("periods") else "load"
    setattr(document, flag, 1)
    text = f"Each is taken to want one place{' in each period' * (flag != 'load')}."
    draft.guess(text, Setting(flag, "1"), "they may have more", Setting(flag, "2"))


def _doubt_mentions(draft: Draft) -> None:
    """A column that only names others who take part says something of them, whatever it is called."""
    people, stated = draft.document.names("person"), stated_roles(draft.options)
    for fact in draft.document.having("description", about="person"):
        cells = list(fact.cells.items())[:_LOOKED_AT]
        named = [(name, [i for _, i in mentioned(str(cell), people)]) for name, cell in cells]
        others = [None not in found and people.get(name) not in found for name, found in named if found]
        if others and all(others) and fold(fact.heading) not in stated:
            text = f"{quote(fact.heading)} names other people, but does not say why. It is taken as a description."
            taken, together = (Setting("role", f"{fact.heading}={role}") for role in ("description", "with"))
            draft.guess(text, taken, "they are to stay together", together)
