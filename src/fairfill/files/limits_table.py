"""A table with a row for each limit: from `--limits`, a sheet called Limits, or the page."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from typing import Any

from fairfill.base import InputError, Number, exact, fold, listing, quote, suggestion, tidy
from fairfill.files import source, words
from fairfill.files.cells import numerals
from fairfill.files.cells.encoding import decode
from fairfill.files.cells.grid import Grid, delimited
from fairfill.files.cells.marks import BLANK, is_no, is_yes
from fairfill.files.cells.sheet import as_seen
from fairfill.files.cells.workbook import sheets_of
from fairfill.files.draft import Draft, Options
from fairfill.files.roles.mentions import mentioned
from fairfill.model.names import Names

SHEET = "Limits"
HEADER = ("Name", "For each", "People", "Items", "Counting", "At least", "At most", "Or none")
_SYNONYMS = {
    "Name": ("limit", "rule", "supervisor"),
    "For each": ("each", "per"),
    "People": ("person", "who", "agents", "students", "reviewers"),
    "Items": ("item", "projects", "courses", "classes", "papers"),
    "Counting": ("count", "sizes"),
    "At least": ("least", "min", "minimum"),
    "At most": ("most", "max", "maximum", "capacity", "quota"),
    "Or none": ("or cancel",),
}

Row = dict[str, str]


def rows_in(grid: Grid, title: str) -> list[tuple[str, Row]]:
    """Each with its place."""
    filled = [(r, row) for r, row in enumerate(grid.rows) if "".join(row).strip()]
    known = {fold(word): heading for heading, more in _SYNONYMS.items() for word in (heading, *more)}
    header = [known.get(fold(cell), "") for cell in filled[0][1]] if filled else []
    for c, cell in enumerate(filled[0][1] if filled else ()):
        if (tidy(cell) and not header[c]) or (header[c] and header[c] in header[:c]):
            advice = suggestion(cell, HEADER) or f" The headings are {listing(HEADER)}, once each."
            raise InputError(f"{title}, row {filled[0][0] + 1}: cannot use the heading {quote(cell)}.{advice}")
    for r, row in filled[1:]:
        if stray := [cell for c, cell in enumerate(row) if tidy(cell) and (c >= len(header) or not header[c])]:
            raise InputError(
                f"{title}, row {r + 1}: {quote(stray[0])} is under no heading. Part names with semicolons."
            )
    return [(f"{title}, row {r + 1}", dict(zip(header, row, strict=False))) for r, row in filled[1:]]


def rows_of_file(given: object, options: Options) -> list[tuple[str, Row]]:
    fetched, draft = source.fetch(given), Draft(Options(encoding=options.encoding))
    if not fetched.is_workbook:
        return rows_in(delimited(decode(fetched.data, draft)), fetched.name)
    grids = [as_seen(sheet, draft) for sheet in sheets_of(fetched.data, None)]
    return rows_in(next((grid for grid in grids if fold(grid.title) == fold(SHEET)), grids[0]), fetched.name)


def limit_of(row: Mapping[str, str], place: str, people: Names, items: Names, draft: Draft) -> dict[str, Any]:
    cells = {heading: tidy(row.get(heading, "")) for heading in HEADER}
    least, most = (_number(row.get(key, ""), f"{place}, {key}", draft) for key in ("At least", "At most"))
    if least is None and most is None:
        raise InputError(f'{place} bounds nothing. Type a number under "At least" or "At most".')
    if least is not None and most is not None and least > most:
        raise InputError(f'{place}: "At least" is above "At most". Swap them, or change one.')
    or_none = fold(cells["Or none"])
    if not (or_none in BLANK or is_yes(or_none) or is_no(or_none)):
        raise InputError(f'{place}: "Or none" is {quote(or_none)}. Type "yes", or leave it empty.')
    agents = _selected(row.get("People", ""), people, "person", f"{place}, People", draft)
    entry = {
        "name": cells["Name"],
        "each": _each(cells["For each"], place),
        "agents": None if agents is None else list(agents),
        "items": _counted(row.get("Items", ""), cells["Counting"], items, place, draft),
        "least": least,
        "most": most,
        "or_none": is_yes(or_none) or None,
    }
    return {key: value for key, value in entry.items() if value is not None and value != ""}


def _number(cell: str, place: str, draft: Draft) -> Number | None:
    if fold(cell) in BLANK:
        return None
    if numerals.numeral(cell) is None or (amount := numerals.read_all([cell], lambda _: place, draft, ",")[cell]) < 0:
        raise InputError(f"{place}: {quote(cell)} is no number of 0 or more. Type one, or leave it empty.")
    return amount


def _each(cell: str, place: str) -> str | None:
    if fold(cell) in (*BLANK, "all", "in all", "total"):
        return None
    if (kind := words.hint(cell)) not in ("person", "people", "item"):
        raise InputError(
            f'{place}: "For each" is {quote(cell)}. Type "person" or "item", or nothing for one sum in all.'
        )
    return "item" if kind == "item" else "agent"


def _line(heading: str, noun: str, place: str, draft: Draft) -> dict[Any, str]:
    lines = {fold(name): cells for (about, name), cells in draft.labels.items() if about == noun}
    if fold(heading) not in lines:
        known = listing(quote(name) for about, name in draft.labels if about == noun)
        advice = f"It has {known}." if known else "List the names instead."
        raise InputError(f"{place}: the main table says nothing of each {noun} under {quote(heading)}. {advice}")
    return lines[fold(heading)]


def _selected(cell: str, names: Names, noun: str, place: str, draft: Draft) -> dict[Any, Number | None] | None:
    """Each name with its size, if it is written like "Statistics*4". None stands for all."""
    if fold(cell) in (*BLANK, "all", "everyone") and names.get(tidy(cell)) is None:
        return None
    chosen: dict[Any, Number | None] = {}
    for entry in (
        [tidy(cell)] if names.get(tidy(cell)) is not None else filter(None, map(tidy, re.split("[;\n]", cell)))
    ):
        name, star, size = entry.rpartition("*")
        heading, equals, label = entry.partition("=")
        if (index := names.get(entry)) is not None:
            chosen[names[index]] = None
        elif star and noun == "item":
            chosen[names[names.find(tidy(name), place)]] = exact.number(size.strip(), place)
        elif equals:
            cells = _line(tidy(heading), noun, place, draft)
            if not (
                found := [
                    x for x in cells if fold(label) in map(fold, cells[x].split(";")) and names.get(x) is not None
                ]
            ):
                raise InputError(f"{place}: no {noun} has {quote(entry)}.{suggestion(label, set(cells.values()))}")
            chosen |= dict.fromkeys(found)
        elif re.fullmatch(r"[\d ]+", entry):
            chosen |= dict.fromkeys(_numbered(number, names, place) for number in entry.split())
        else:
            chosen |= {names[names.find(text, place) if k is None else k]: None for text, k in mentioned(entry, names)}
    return chosen


def _numbered(number: str, names: Names, place: str) -> Any:
    """PrefLib's supervisors list "Project 7" as 7."""
    ending = [name for name in names.all if str(name).rpartition(" ")[2] == number]
    return ending[0] if len(ending) == 1 else names[names.find(number, place)]


def _counted(cell: str, counting: str, items: Names, place: str, draft: Draft) -> Sequence[Any] | dict[Any, Any] | None:
    chosen = _selected(cell, items, "item", f"{place}, Items", draft)
    if not counting:
        sized = chosen and any(size is not None for size in chosen.values())
        return (
            {g: 1 if size is None else size for g, size in chosen.items()}
            if chosen and sized
            else chosen and list(chosen)
        )
    cells = _line(counting, "item", f"{place}, Counting", draft)
    sizes = {g: _number(cells.get(g, ""), f"{place}: {counting} of {quote(g)}", draft) for g in chosen or items.all}
    return {item: size for item, size in sizes.items() if size}


def row_of(limit: Mapping[str, Any]) -> Row:
    items = limit.get("items", ())
    spelled = [f"{item}*{size}" for item, size in items.items()] if isinstance(items, dict) else map(str, items)
    cells = (
        limit.get("name", ""),
        {"agent": "person", "item": "item"}.get(limit.get("each", ""), ""),
        "; ".join(map(str, limit.get("agents", ()))),
        "; ".join(spelled),
        "",
        str(limit.get("least", "")),
        str(limit.get("most", "")),
        "yes" * limit.get("or_none", False),
    )
    return dict(zip(HEADER, cells, strict=True))


def state_rows(rows: list[tuple[str, Row]], people: Names, items: Names, draft: Draft) -> None:
    for place, row in rows:
        with draft.going_on():
            draft.limit(**limit_of(row, place, people, items, draft))
    draft.refuse_if_faulty()
