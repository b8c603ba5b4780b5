"""Further tables. Each is about people, about items or about pairs, and its keys say which."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from fairfill.base import InputError, count, fold, listing, quote
from fairfill.files import earlier, limits_table, lists
from fairfill.files.cells.numerals import numeral
from fairfill.files.draft import Draft, within
from fairfill.files.exports import hotcrp, openreview
from fairfill.files.exports.hotcrp_actions import is_assignments
from fairfill.files.frame import Frame
from fairfill.files.joining.absences import by_person
from fairfill.files.joining.groups import join_groups
from fairfill.files.joining.keys import Key, find_key
from fairfill.files.joining.pairs import join_grid, join_pairs, role_in_words, role_of_pairs
from fairfill.files.joining.single import is_a_result
from fairfill.files.joining.subjects import join_subjects, roll_of
from fairfill.files.joining.table import FurtherTable, tables_in
from fairfill.files.proposing.columns import stated_roles
from fairfill.model.notes import Setting

__all__ = ["FurtherTable", "join_all", "tables_in"]

_SAMPLE = 200  # cells of a column
_PLURALS = {"person": "people", "item": "items"}


def join_all(tables: list[FurtherTable], draft: Draft) -> None:
    """Limits, pairs and groups may name what only another table brings, so they wait for it."""
    limits: list[FurtherTable] = []
    others: list[FurtherTable] = []
    for table in tables:
        (limits if limits_table.is_limits(table.grid) else others).append(table)
    waiting = []
    for table in sorted(others, key=lambda table: not roll_of(table)):
        with draft.going_on():
            waiting += [] if _join(table, draft) else [table]
    for table in waiting + limits:
        with draft.going_on():
            if not _join(table, draft):
                _skip(table, draft)


def _join(table: FurtherTable, draft: Draft) -> bool:
    """Whether it could be joined. One note says what it gave."""
    try:
        gave = _joined(table, draft)
    except InputError as error:
        raise within("" if str(error).startswith(table.label) else f"{table.label}, ", error) from None
    draft.honoured |= {"role", "same"}
    if gave is None:
        return False
    draft.met |= table.seen.met
    draft.notes += [
        replace(note, text=f"in {table.label}, {note.text}") for note in table.seen.notes if note.kind == "warning"
    ]
    draft.note(f"From {table.label}: {gave}.")
    return True


def _skip(table: FurtherTable, draft: Draft) -> None:
    if table.asked:
        raise InputError(
            f"{table.label} shares no names with the preferences. It needs a column with the people's or the items' "
            "names, or with a number that the first table has too."
        )
    numbers = table.frame and sum(bool(numeral(cell)) for cells in table.frame.columns for cell in cells[:_SAMPLE])
    text = f"{table.label} shares no names with the preferences, and is skipped."
    return draft.warn(text) if numbers else draft.note(text[0].upper() + text[1:])


def _joined(table: FurtherTable, draft: Draft) -> str | None:
    grid, frame = table.grid, table.frame
    if limits_table.is_limits(grid):
        limits_table.state_rows(rows := limits_table.rows_in(grid, table.label), draft)
        return count(len(rows), "limit")
    if is_assignments(grid) or is_a_result(frame) or openreview.is_constraints(grid):
        earlier.state(
            lists.from_grids([grid], *earlier.known_names(draft), newcomers=draft.open_ended), "assigned", draft
        )
        return "what is already assigned, and any conflicts"
    if openreview.recognise(grid) or hotcrp.recognise(grid):
        return join_grid(table, None, draft)
    if frame is None:
        return _bare_roll(table, draft)
    who = find_key(frame, "person", draft)
    if who and (absences := by_person(table, frame, who, draft)):
        return _of_subjects(table, *absences, draft, whole=False)
    what = find_key(frame, "item", draft, who.columns if who else ())
    if who and not what and frame.hints[who.columns[0]] in ("assigned", "forbidden"):
        # Such a table is about items even if none of them is known, and they are then refused by name.
        what = next((Key("item", [c], frame.columns[c], {}) for c in frame.having("item")), None)
    keys = sorted(filter(None, (who, what)), key=lambda key: (_is_gappy(key), key.columns[0]))
    if not keys:
        return join_groups(table, frame, draft)
    if _heads_the_other_side(frame, keys[0], draft):
        stated = stated_roles(draft.options).get(fold(table.name))
        draft.met.add(fold(table.name))
        return join_grid(table, stated or role_in_words(table.name), draft)
    return _of_pairs(table, frame, keys, draft) if len(keys) > 1 else _of_subjects(table, frame, keys[0], draft)


def _is_gappy(key: Key) -> bool:
    """Then the rows are not named by it, wherever it stands. A footer may leave one gap."""
    return sum(not cell.strip() for cell in key.cells) > 1


def _bare_roll(table: FurtherTable, draft: Draft) -> str | None:
    people, roll = draft.document.names("person"), roll_of(table)
    if not any(people.get(name) is not None for name in roll):
        return None
    frame = Frame(table.grid, -1, ["Name"], ["name"], range(len(roll)), [roll])
    return _of_subjects(table, frame, Key("person", [0], roll, {fold(x): str(x) for x in people.all}), draft)


def _heads_the_other_side(frame: Frame, key: Key, draft: Draft) -> bool:
    others = draft.document.names("item" if key.about == "person" else "person")
    headings = [text for c, text in enumerate(frame.header) if text and c not in key.columns]
    return 2 * sum(others.get(text) is not None for text in headings) > len(headings)


def _of_subjects(
    table: FurtherTable, frame: Frame, key: Key, draft: Draft, used: Sequence[int] = (), whole: bool = True
) -> str:
    gave = join_subjects(table, frame, key, draft, used, whole=whole and not used)
    return f"{listing(gave, _SAMPLE)} for each {key.about}" if gave else f"the list of {_PLURALS[key.about]}"


def _of_pairs(table: FurtherTable, frame: Frame, keys: list[Key], draft: Draft) -> str:
    (first, second), role = keys, role_of_pairs(table, frame, keys, draft)
    rest = [c for c, cells in enumerate(frame.columns) if c not in (*first.columns, *second.columns) and any(cells)]
    labels = [fold(cell) for cell in first.cells if cell.strip()]
    once = len(set(labels)) == len(labels)
    scored = any(all(numeral(cell) for cell in frame.columns[c][:_SAMPLE]) for c in rest)
    if role is not None:
        gave = [join_pairs(frame, first, second, role, draft)]
        if once and rest:
            return listing([*gave, _of_subjects(table, frame, first, draft, second.columns)])
        return gave[0] + f"; not used: {listing(map(frame.column, rest))}" * bool(rest)
    if scored and not once:
        return join_grid(table, None, draft)
    heading = frame.header[second.columns[0]]
    if once and (rest or fold(heading) in stated_roles(draft.options)):
        text = (
            f"In {table.label}, {frame.column(second.columns[0])} names {_PLURALS[second.about]}, but does not say why."
        )
        if fold(heading) not in stated_roles(draft.options):
            rival, then = ("forbidden", "ruled out") if draft.task == "reviews" else ("assigned", "already assigned")
            taken, other = (Setting("role", f"{heading}={each}") for each in ("description", rival))
            draft.guess(f"{text} It is taken as a description.", taken, f"they are {then}", other)
        return _of_subjects(table, frame, first, draft)
    raise InputError(
        "it pairs people with items, but does not say why. If they are promised, head "
        f"{frame.column(second.columns[0])} "
        f'"Assigned to", or add --role {quote(f"{heading}=assigned")}; if they are ruled out, "Forbidden to" or '
        f"--role {quote(f'{heading}=forbidden')}. In a workbook, --sheet names the sheets to read."
    )
