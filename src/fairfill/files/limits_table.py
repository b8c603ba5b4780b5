"""A table with a row for each limit: from `--limits`, a sheet called Limits, or the page."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Literal

from fairfill.base import InputError, Number, exact, fold, listing, quote, suggestion, tidy
from fairfill.files import source, words
from fairfill.files.cells import numerals
from fairfill.files.cells.encoding import decode
from fairfill.files.cells.grid import Grid, delimited
from fairfill.files.cells.marks import BLANK, is_no, is_yes
from fairfill.files.cells.numerals import typed
from fairfill.files.cells.sheet import as_seen
from fairfill.files.cells.workbook import sheets_of
from fairfill.files.draft import Draft
from fairfill.files.options import Options
from fairfill.files.roles.mentions import selectors
from fairfill.model.compiling import Numbers
from fairfill.model.compiling.limits import fact_headed, selected
from fairfill.model.document import KINDS, StatedLimit
from fairfill.model.document.kinds import Amount, spelled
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


def is_limits(grid: Grid) -> bool:
    header = {fold(cell) for cell in next((row for row in grid.rows if any(row)), ())}
    return fold(grid.title) == fold(SHEET) or ("for each" in header and not header.isdisjoint({"at least", "at most"}))


def limit_of(row: Mapping[str, str], place: str, draft: Draft) -> StatedLimit:
    cells, document = {heading: tidy(row.get(heading, "")) for heading in HEADER}, draft.document
    least, most = (_number(row.get(key, ""), f"{place}, {key}", draft) for key in ("At least", "At most"))
    if least is None and most is None:
        raise InputError(f'{place} bounds nothing. Type a number under "At least" or "At most".')
    if least is not None and most is not None and least > most:
        raise InputError(f'{place}: "At least" is above "At most". Swap them, or change one.')
    or_none = fold(cells["Or none"])
    if not (or_none in BLANK or is_yes(or_none) or is_no(or_none)):
        raise InputError(f'{place}: "Or none" is {quote(or_none)}. Type "yes", or leave it empty.')
    items, sizes = _sized(row.get("Items", ""), document.names("item"), f"{place}, Items")
    limit = StatedLimit(
        name=cells["Name"],
        each=_each(cells["For each"], place),
        people=selectors(row.get("People", ""), document.names("person"), f"{place}, People"),
        items=items,
        sizes=sizes,
        counting=cells["Counting"] and _counting(cells["Counting"], f"{place}, Counting", draft),
        least=None if least is None else exact.for_json(least),
        most=None if most is None else exact.for_json(most),
        or_none=is_yes(or_none),
    )
    selected(Numbers(document), limit.people or (), "person", f"{place}, People")
    selected(Numbers(document), limit.items or (), "item", f"{place}, Items")
    return limit


def _number(cell: str, place: str, draft: Draft) -> Number | None:
    if fold(cell) in BLANK:
        return None
    if numerals.numeral(cell) is None or (amount := numerals.read_all([cell], lambda _: place, draft, ",")[cell]) < 0:
        raise InputError(f"{place}: {quote(cell)} is no number of 0 or more. Type one, or leave it empty.")
    return amount


def _each(cell: str, place: str) -> Literal["agent", "item"] | None:
    if fold(cell) in (*BLANK, "all", "in all", "total"):
        return None
    if (kind := words.hint(cell)) not in ("person", "people", "item"):
        raise InputError(
            f'{place}: "For each" is {quote(cell)}. Type "person" or "item", or nothing for one sum in all.'
        )
    return "item" if kind == "item" else "agent"


def _sized(cell: str, items: Names, place: str) -> tuple[list[str] | None, dict[str, Amount]]:
    """An entry may have its size, as in "Statistics*4"."""
    entries, sizes = [] if items.get(tidy(cell)) is not None else re.split("[;\n]", cell), dict[str, Amount]()
    for k, entry in enumerate(map(tidy, entries)):
        name, star, size = entry.rpartition("*")
        if star and items.get(entry) is None:
            entries[k] = str(items[items.find(tidy(name), place)])
            sizes[entries[k]] = exact.for_json(exact.number(size.strip(), place))
    return selectors(";".join(entries) or cell, items, place), sizes


def _counting(heading: str, place: str, draft: Draft) -> str:
    """A description that a limit counts turns out to hold sizes."""
    fact = fact_headed(draft.document, heading, "item", place)
    if KINDS[fact.role].holds not in ("number", "amount", "count"):
        sizes = {g: _number(spelled(x), f"{place}: {heading} of {quote(g)}", draft) for g, x in fact.cells.items()}
        fact.role, fact.cells = "credits", {g: exact.for_json(size) for g, size in sizes.items() if size is not None}
    return fact.heading


def row_of(limit: StatedLimit) -> Row:
    items = [f"{item}*{spelled(limit.sizes[item])}" if item in limit.sizes else item for item in limit.items or ()]
    cells = (
        limit.name,
        {"agent": "person", "item": "item", None: ""}[limit.each],
        "nobody" if limit.people == [] else "; ".join(limit.people or ()),
        "nobody" if limit.items == [] else "; ".join(items),
        limit.counting,
        *("" if bound is None else typed(exact.number(bound, "")) for bound in (limit.least, limit.most)),
        "yes" * limit.or_none,
    )
    return dict(zip(HEADER, cells, strict=True))


def state_rows(rows: list[tuple[str, Row]], draft: Draft) -> None:
    for place, row in rows:
        with draft.going_on():
            draft.document.limits.append(limit_of(row, place, draft))
    draft.refuse_if_faulty()
