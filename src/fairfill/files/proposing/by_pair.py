"""Proposes a list with one row for each (person, item)."""

from __future__ import annotations

from fairfill.base import InputError, fold
from fairfill.files import words
from fairfill.files.proposing import lines
from fairfill.files.proposing.columns import Columns
from fairfill.files.proposing.evidence import SAMPLE
from fairfill.files.reading_plan import Part, Reading

_LOOKED_AT = 50 * SAMPLE  # rows, in which one of the names must come again


def proposed(columns: Columns, insist: bool) -> Reading | None:
    lines_of = columns.lines
    if not insist and (columns.asked or columns.having("names") or columns.having("choice")):
        return None
    if not insist and any(lines_of[c].has_entries for c in columns.having("person") + columns.having("item")):
        return None
    people = columns.having("person") or columns.naming_people()
    items = columns.having("item") or columns.hinted("item", "item-id", "description")[:1]
    reading = Reading("long", "evident")
    if not (people and items):
        texts = [c for c in columns.open() if c not in (*people, *items) and lines_of[c].filled]
        texts = texts if insist else [c for c in texts if not lines_of[c].has_entries and _comes_again(columns, c)]
        if len(texts) < (not people) + (not items):
            if insist:
                raise InputError("--layout long needs columns for person, item and value.")
            return None
        if not people and not items and not insist and _named(columns, texts[1]) > _named(columns, texts[0]):
            texts[:2] = texts[1::-1]
        if not people and not insist and _names_none_of_the_people(columns, texts[0]):
            return None
        people, items, reading.basis = people or [texts.pop(0)], items or [texts.pop(0)], "guessed"
    rest = [c for c in columns.open() if c not in (*people, *items) and lines_of[c].filled]
    entries = [c for c in rest if lines_of[c].has_entries]
    unknown = [c for c in entries if lines_of[c].hint is None and not lines_of[c].factual]
    ordering = [c for c in entries if any(words.mentions(k, lines_of[c].heading) for k in ("order", "ranks", "choice"))]
    appraised = [c for c in entries if lines_of[c].hint == "appraisal"]
    values = (
        columns.having("values")
        or [c for c in appraised if not lines_of[c].factual]
        or ordering
        or unknown
        or appraised
    )
    if not insist and not _is_a_list(columns, people, items[0], unknown, ordering, reading.basis == "guessed"):
        return None
    reading.columns = {c: _beside(columns, c, items[0]) for c in rest}
    for role, chosen in ("person", people), ("item", items), ("values", values[:1]):
        reading.columns |= {c: lines_of[c].evidently(role) for c in chosen}
    if len(values) > 1 or (values and values[0] in unknown and values[0] not in ordering and len(entries) > 1):
        reading.columns[values[0]] = lines_of[values[0]].perhaps("values", "other columns hold numbers too", "unused")
    reading.columns |= columns.stated
    reading.rows = _odd_rows(columns, reading)
    if (task := words.task(lines_of[items[0]].heading)) in ("places", "reviews"):
        columns.draft.task = columns.draft.task or task
    return reading


def _named(columns: Columns, c: int) -> int:
    return sum(map(words.names_a_person, columns.lines[c].filled))


def _names_none_of_the_people(columns: Columns, c: int) -> bool:
    """Of those whom a flag or a further table lists."""
    known = set(map(fold, columns.draft.options.people or columns.draft.roll))
    return bool(known) and known.isdisjoint(map(fold, columns.lines[c].filled))


def _comes_again(columns: Columns, c: int) -> bool:
    cells = [cell for cell in columns.frame.columns[c][:_LOOKED_AT] if cell]
    return len(set(cells)) < len(cells)


def _is_a_list(
    columns: Columns, people: list[int], item: int, unknown: list[int], order: list[int], unsure: bool
) -> bool:
    """Otherwise it has items in rows beside a column that says who has them, or people in rows beside their class."""
    frame, lines_of = columns.frame, columns.lines
    choices = [line for line in lines_of.values() if words.mentions("choice", line.heading) and not line.has_entries]
    if len(choices) > 1 or len(unknown) > 1 or (unknown and lines_of[unknown[0]].named) or len(people) > 2:
        return False
    if unsure:
        pairs = list(zip(lines_of[people[0]].cells, lines_of[item].cells, strict=True))
        valued = sum(line.has_entries for line in lines_of.values()) == 1
        return (
            valued
            and len(set(pairs)) == len(pairs)
            and _comes_again(columns, people[0])
            and _comes_again(columns, item)
            and not columns.draft.options.people
        )
    if words.is_a("cohort", frame.header[item]) and not _comes_again(columns, people[0]):
        return False
    return _comes_again(columns, item) or bool(order) or not (unknown or "" in frame.columns[people[0]][:-1])


def _beside(columns: Columns, c: int, item: int) -> Part:
    """A further column is about the item if it never differs for one item, and otherwise about the person."""
    line, items = columns.lines[c], columns.lines[item]
    if line.hint in ("contact", "person-id", "item-id"):
        return line.evidently("item-id" if line.hint == "item-id" else "person-id")
    pairs = {(name, cell) for name, cell in zip(items.cells, line.cells, strict=True) if cell}
    of_items = len(pairs) == len({name for name, _ in pairs}) and not words.mentions(
        "reviews", line.heading.partition(" ")[2]
    )
    for about in ("item", "person") if of_items and line.hint not in ("most", "fewest") else ("person", "item"):
        if (rule := lines.rule_of(line, about)) not in (None, "appraisal"):
            return line.evidently(rule or "")
    return line.evidently("description")


def _odd_rows(columns: Columns, reading: Reading) -> dict[int, Part]:
    frame, parts = columns.frame, {}
    people, items = (frame.columns[reading.having(role)[0]] for role in ("person", "item"))
    values = [frame.columns[c] for c in reading.having("values")]
    gappy = any(not name.strip() for names in (people, items) for name in set(names))
    ignored = {name for names in (people, items) for name in set(names) if columns.roles.get(fold(name)) == "unused"}
    columns.draft.met.update(map(fold, ignored))
    for r in range(len(people)) if gappy or columns.roles else ():
        place, label = f"row {frame.numbers[r] + 1}", (people[r] or items[r]).strip()
        if role := "unused" if people[r] in ignored or items[r] in ignored else columns.said_of(place):
            parts[r] = Part(place, label, role, "stated")
        elif not (people[r].strip() and items[r].strip()):
            remark = words.hint(label) == "total" or not any(cells[r].strip() for cells in values)
            alone = remark and not words.hint(label) and words.names_a_person(people[r].strip())
            parts |= {r: Part(place, label, "person" if alone else "unused")} if remark else {}
    return parts
