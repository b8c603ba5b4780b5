"""Preferences and bequests that are spread over the sheets of a workbook."""

import re
from functools import partial

from fairfill.base import fold, quote, tidy
from fairfill.formats.cells.grid import letters
from fairfill.formats.cells.numerals import numeral
from fairfill.formats.draft import Casting, Draft
from fairfill.formats.layouts.rule_cells import distinct, state_pairs
from fairfill.formats.roles import headings, orientation
from fairfill.formats.roles.frame import Frame
from fairfill.formats.roles.overrides import PER_ITEM
from fairfill.formats.scales.block import Block
from fairfill.model.names import Names
from fairfill.model.tables import Scaled


def sheet_for_each_person(frames: list[Frame], draft: Draft) -> bool:
    """Read sheets that each value the same items in one column, under their people's names."""
    labels = [(frame.having("item") or frame.having("description", "name") or [0])[0] for frame in frames]
    valued = [_values_column(frame, label, draft) for frame, label in zip(frames, labels, strict=True)]
    if len(frames) < 2 or None in valued:
        return False
    cells: list[dict[str, tuple[int, str]]] = []
    names: dict[str, str] = {}
    for frame, label, c in zip(frames, labels, valued, strict=True):
        rows = [r for r, text in enumerate(frame.columns[label]) if text.strip() and headings.hint(text) != "total"]
        listed = distinct(
            [tidy(frame.columns[label][r]) for r in rows], "item", partial(_cell, frame, rows, label), draft
        )
        for name in listed.all:
            names.setdefault(fold(name), name)
        cells.append({fold(name): (r, frame.columns[c or 0][r]) for name, r in zip(listed.all, rows, strict=True)})
    if any(2 * len(own) <= len(names) for own in cells):  # rooms of one house, perhaps
        return False
    people, items = Names([tidy(frame.grid.title) for frame in frames], "person"), Names(names.values(), "item")
    keys = list(names)

    def place(i: int, g: int) -> str:
        return (
            f"sheet {quote(people[i])}, "
            f"{frames[i].cell(cells[i].get(keys[g], (0, ''))[0], valued[i] or 0)} ({items[g]})"
        )

    draft.topic = headings.topic(frames[0].header[labels[0]])
    draft.context += [frames[0].header[labels[0]], frames[0].header[valued[0] or 0]]
    draft.notes.append("Each sheet holds one person's values, and is named after them.")
    Block(draft, [[own.get(key, (0, ""))[1] for key in keys] for own in cells], place, "").state(
        list(people.all), list(items.all)
    )
    for frame, label, column, own in zip(frames, labels, valued, cells, strict=True):
        listed_in = {r: key for key, (r, _) in own.items()}
        for c in (c for c, texts in enumerate(frame.columns) if c not in (label, column) and any(texts)):
            role = frame.hints[c] if frame.hints[c] in ("assigned", "forbidden") else "description"
            if role in PER_ITEM:
                subjects = Names([names[key] for key in listed_in.values()], "item")
                state_pairs(
                    draft,
                    PER_ITEM[role],
                    [frame.columns[c][r] for r in listed_in],
                    subjects,
                    people,
                    partial(_cell, frame, list(listed_in), c),
                )
            draft.roles.append(
                Casting(f"sheet {quote(frame.grid.title)}, column {letters(c)}", frame.header[c], role or "")
            )
        for r in (r for r in range(len(frame.numbers)) if r not in listed_in):
            draft.roles.append(
                Casting(
                    f"sheet {quote(frame.grid.title)}, row {frame.numbers[r] + 1}", frame.columns[label][r], "total"
                )
            )
    return True


def _cell(frame: Frame, rows: list[int], c: int, k: int) -> str:
    return f"sheet {quote(frame.grid.title)}, {frame.cell(rows[k], c)}"


def _values_column(frame: Frame, label: int, draft: Draft) -> int | None:
    filled = [c for c in range(len(frame.header)) if c != label and orientation.holds_entries(frame, c, draft)]
    own = [
        c
        for c in filled
        if re.match(r"(?i)(my|your)\b|.* to (me|you)$", frame.header[c])
        or fold(frame.header[c]) == fold(frame.grid.title)
    ]
    general = [c for c in filled if frame.hints[c] == "appraisal"]
    unknown = [
        c for c in filled if frame.hints[c] is None and c not in own and not headings.states_a_fact(frame.header[c])
    ]
    candidates = own or general
    return candidates[0] if len(candidates) == 1 and not unknown else None


def pairs_sheet(frame: Frame) -> tuple[str | None, int, int] | None:
    """For a sheet that only pairs items with people: the rule, if it says which, and the two columns."""
    items = frame.having("item") or frame.having("description")
    who = frame.having("assigned", "forbidden") or frame.having("person", "people", "name")
    who = who or [c for c, heading in enumerate(frame.header) if headings.speaks_of_bequests(heading)]
    numbers = any(
        hint is None and any(map(numeral, cells[:20])) for hint, cells in zip(frame.hints, frame.columns, strict=True)
    )
    if not items or not who or numbers:
        return None
    said = {frame.hints[who[0]], headings.hint(frame.grid.title)}
    promised = "assigned" in said or any(map(headings.speaks_of_bequests, (frame.grid.title, frame.header[who[0]])))
    if not promised and "forbidden" not in said and frame.having("appraisal"):
        return None
    return "forbidden" if "forbidden" in said else "frozen" if promised else None, items[0], who[0]


def state_pairs_sheet(frame: Frame, key: str, item: int, who: int, draft: Draft) -> None:
    document = draft.document
    table = document.get("valuations") or document.get("approvals") or document["rankings"]
    people, items = (
        Names(table.agents if isinstance(table, Scaled) else table, "person"),
        Names(document["items"], "item"),
    )
    rows = [r for r, cell in enumerate(frame.columns[who]) if cell.strip()]
    for k, r in enumerate(rows):
        name = items[items.find(tidy(frame.columns[item][r]), _cell(frame, rows, item, k))]
        state_pairs(draft, key, [frame.columns[who][r]], Names([name], "item"), people, partial(_cell, frame, [r], who))
    draft.notes.append(
        f"Sheet {quote(frame.grid.title)} says what is {'already assigned' if key == 'frozen' else key}."
    )
