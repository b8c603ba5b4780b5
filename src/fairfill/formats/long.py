"""A table with one row for each (person, item): survey exports, bids, and plain lists."""

from fairfill.base import InputError, fold, limits, quote, tidy
from fairfill.formats import headings, rules
from fairfill.formats.cells import Block, is_entry
from fairfill.formats.draft import Draft
from fairfill.formats.frame import Frame
from fairfill.model.names import Names


def columns(frame: Frame, draft: Draft) -> tuple[int, int, int | None] | None:
    """The person, item and value columns, if the table is in long form."""
    layout = draft.options.layout
    people, items = frame.having("person") or frame.having("name"), frame.having("item") or frame.having("description")
    ignored = {fold(name) for name in draft.options.ignore}
    usable = [c for c, cells in enumerate(frame.columns) if any(cells) and fold(frame.header[c]) not in ignored]
    if layout == "long" and not (people and items):
        if len(usable) < 2:
            raise InputError("--layout long needs columns for person, item and value.")
        return usable[0], usable[1], usable[2] if len(usable) > 2 else None
    if layout not in (None, "long") or not people or not items or not any(frame.columns[people[0]]):
        return None
    person, item = people[0], items[0]
    unknown = [
        c for c in usable if frame.roles[c] is None and any(is_entry(x, draft) for x in frame.columns[c][:50] if x)
    ]
    values = [c for c in frame.having("appraisal") if c in usable] or unknown
    repeats = len(set(frame.columns[item])) < len(frame.numbers)
    if layout is None and (len(unknown) > 1 or (not repeats and (unknown or "" in frame.columns[person][:-1]))):
        return None  # items in rows, beside a column that says who has them
    if len(values) > 1:
        raise InputError(
            f"{frame.column(values[0])} and {frame.column(values[1])} both hold values. Skip one with --ignore."
        )
    return person, item, values[0] if values else None


def _indexed(frame: Frame, c: int, rows: list[int], noun: str) -> tuple[Names, list[int]]:
    """The names in a column, each under its first spelling, and the index of the name in each row."""
    cells, names, by_key, index = frame.columns[c], list[str](), dict[str, int](), dict[str, int]()
    for cell in dict.fromkeys(cells[r] for r in rows):
        if not (key := fold(cell)):
            r = next(r for r in rows if cells[r] == cell)
            raise InputError(f"{frame.cell(r, c)} is empty. Name the {noun} there, or remove the row.")
        if key not in by_key:
            if (twin := by_key.get(key.rstrip(".,;:"), by_key.get(f"{key}."))) is not None:
                raise InputError(
                    f"{frame.column(c)} has both {quote(names[twin])} and {quote(cell)}. Spell them one way."
                )
            by_key[key] = len(names)
            names.append(tidy(cell))
        index[cell] = by_key[key]
    return Names(names, noun), [index[cells[r]] for r in rows]


def read(frame: Frame, draft: Draft, person: int, item: int, value: int | None) -> None:
    def is_remark(r: int) -> bool:
        first, second = frame.columns[person][r].strip(), frame.columns[item][r].strip()
        if first and second:
            return False
        valued = value is not None and frame.columns[value][r].strip()
        return headings.role(first or second) == "total" or not valued

    skipped = {r for r in range(len(frame.numbers)) if is_remark(r)}
    rows = [r for r in range(len(frame.numbers)) if r not in skipped]
    if not rows:
        raise InputError("no row names both a person and an item. Fill in both columns.")
    (people, who), (items, what) = _indexed(frame, person, rows, "person"), _indexed(frame, item, rows, "item")
    limits.check_cells(len(people), len(items))
    lines, origin = [[""] * len(items) for _ in people.all], dict[tuple[int, int], int]()
    for r, i, g in zip(rows, who, what, strict=True):
        cell = "yes" if value is None else frame.columns[value][r]
        if (i, g) in origin and fold(lines[i][g]) != fold(cell):
            raise InputError(
                f"rows {frame.numbers[origin[i, g]] + 1} and {frame.numbers[r] + 1} both give {quote(people[i])} "
                f"a value for {quote(items[g])}. Keep one."
            )
        lines[i][g], origin[i, g] = cell, r

    def place(i: int, g: int) -> str:
        return f"{frame.cell(origin.get((i, g), 0), item if value is None else value)} ({people[i]}, {items[g]})"

    draft.notes.append("Each row is one person's view of one item.")
    ranks = draft.options.ranks or (value is not None and fold(frame.header[value]).startswith("rank"))
    Block(draft, lines, place, frame.grid.separator).state(list(people.all), list(items.all), ranks)
    used = {person, item, value}
    for c, role in enumerate(frame.roles):
        named = draft.options.assigned is not None and fold(frame.header[c]) == fold(draft.options.assigned)
        if named or role in ("assigned", "forbidden"):
            key = "forbidden" if role == "forbidden" and not named else "frozen"
            marks = [(r, i, g) for r, i, g in zip(rows, who, what, strict=True) if frame.columns[c][r]]
            _state_marks(frame, draft, c, key, marks, people, items)
        elif role in _NUMBERS:
            subjects, index = (items, what) if role == "copies" else (people, who)
            _state_numbers(frame, draft, c, _NUMBERS[role], subjects, list(zip(rows, index, strict=True)))
        else:
            continue
        used.add(c)
    frame.note_skipped(
        draft, list(skipped), [c for c, cells in enumerate(frame.columns) if c not in used and any(cells)]
    )


_NUMBERS = {"copies": "item_capacities", "weight": "weights", "load": "agent_capacities"}


def _state_marks(
    frame: Frame, draft: Draft, c: int, key: str, marks: list[tuple[int, int, int]], people: Names, items: Names
) -> None:
    """A tick means the row's own person; otherwise the cell names somebody."""
    pairs: dict[tuple[int, int], None] = {}
    for r, i, g in marks:
        mark = fold(cell := frame.columns[c][r])
        if mark in headings.YES | {"1", key, fold(frame.header[c])}:
            pairs[i, g] = None
        elif mark not in headings.NO | headings.NOBODY | {"0"}:
            pairs[people.find(tidy(cell), frame.cell(r, c)), g] = None
    for i, g in pairs:
        draft.add(key, people[i], items[g])


def _state_numbers(frame: Frame, draft: Draft, c: int, key: str, subjects: Names, rows: list[tuple[int, int]]) -> None:
    cells, origin = [""] * len(subjects), {k: r for r, k in rows}
    for r, k in rows:
        if cell := frame.columns[c][r].strip():
            if cells[k] not in ("", cell):
                raise InputError(
                    f"{frame.cell(origin[k], c)} and {frame.cell(r, c)} disagree about {quote(subjects[k])}. Keep one."
                )
            cells[k], origin[k] = cell, r
    rules.state_numbers(draft, key, cells, subjects, lambda k: frame.cell(origin[k], c), frame.grid.separator)
