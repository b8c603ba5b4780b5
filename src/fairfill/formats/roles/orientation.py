"""Which column of a wide table names its rows, and whether those rows are items or people."""

from fairfill.base import InputError, fold
from fairfill.formats.cells import numerals
from fairfill.formats.cells.grid import NoTable, address
from fairfill.formats.cells.marks import is_entry
from fairfill.formats.draft import Draft
from fairfill.formats.roles import headings
from fairfill.formats.roles.frame import Frame
from fairfill.formats.roles.overrides import Overrides

NO_VALUES = "found no values. The table needs a column of numbers, ranks or ticks for each person."


def holds_entries(frame: Frame, c: int, draft: Draft) -> bool:
    return any(is_entry(cell, draft) for cell in dict.fromkeys(frame.columns[c][:50]) if cell)


def is_margin(frame: Frame, c: int) -> bool:
    """Row numbers, times and the like, to the left of the names."""
    counting = not frame.header[c] and all(cell.strip(" .").isdigit() for cell in filter(None, frame.columns[c][:5]))
    return counting or frame.hints[c] in ("number", "time", "contact", "note")


def label_column(frame: Frame, draft: Draft) -> int:
    chosen = Overrides(draft.options)
    if named := [c for c in range(len(frame.header)) if chosen.of_column(frame, c) == "names"]:
        return named[0]
    present = [c for c in range(len(frame.header)) if chosen.of_column(frame, c) is None]
    used = [c for c in present if any(frame.columns[c])]
    if not used:
        raise NoTable("found no table with anything in it. Check --ignore.")
    start = next((k for k, c in enumerate(used) if not is_margin(frame, c)), 0)
    first = used[start]
    survey = ("person", "name") if draft.options.layout == "people" or frame.having("time") else ()
    for role in (*survey, "item", "name", "description", "person", "people"):
        for c in (c for c in frame.having(role) if c in present):
            if role in survey and c not in used:  # an anonymous form still exports a column for the name
                continue
            if c == first or role in survey:
                return c
            if role in ("person", "people"):  # beside other names, it says who has each item
                if holds_entries(frame, first, draft) and c in used and not frame.having("item", "description"):
                    return c
            elif (c in used or c < first) and (role == "item" or not holds_entries(frame, c, draft)):
                return c
    if survey and (addresses := frame.having("contact")):
        return addresses[0]
    return used[start - 1] if start and holds_entries(frame, first, draft) else first


def items_down(frame: Frame, label: int, labels: list[str], draft: Draft) -> bool:
    options, corner = draft.options, frame.hints[label]
    others = [cell for c, cell in enumerate(frame.header) if cell and c != label]
    if corner is None and frame.header[label] and all(map(numerals.numeral, others[:2])):
        raise NoTable(f"row {frame.top + 1} holds numbers, not names. Add a header such as Item,Ana,Ben above it.")
    if options.layout:
        return options.layout == "items"
    if not others:
        return True
    if corner is None and frame.header[label] and all(map(numerals.numeral, labels[:5])):
        raise InputError(f'{frame.column(label)} holds numbers, not names. Add a column of names, or head it "Item".')
    if corner in ("person", "people") or frame.having("time", "contact"):
        return False
    if corner in ("item", "description") or frame.having("assigned", "copies", "appraisal") or options.assigned:
        return True
    if any(headings.hint(name) in ("assigned", "copies") for name in labels[-4:] + labels[:2]):
        return False
    if options.people:
        return fold(options.people[0]) not in map(fold, labels)
    if not any(holds_entries(frame, c, draft) for c in range(len(frame.columns)) if c != label):
        raise NoTable(NO_VALUES)
    taller = len(labels) >= len(others)
    if taller == (corner == "name"):
        raise InputError(
            f"cell {address(frame.top, label)} does not say whether the rows are items or people. "
            'Type "Item" or "Person" there, or use --layout items or --layout people.'
        )
    draft.warn(f"the rows were taken to be {'items' if taller else 'people'}. If they are not, set --layout.")
    return taller
