"""A table about pairs of a person and an item: conflicts, earlier assignments, or a second score."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from fairfill.base import InputError, count, fold, quote, tidy
from fairfill.files import words
from fairfill.files.cells.grid import Grid
from fairfill.files.draft import Draft
from fairfill.files.frame import Frame
from fairfill.files.joining.keys import Key, identify
from fairfill.files.joining.single import read_alone
from fairfill.files.joining.table import FurtherTable
from fairfill.files.options import Options
from fairfill.files.proposing.columns import stated_roles
from fairfill.files.roles.mentions import mentioned
from fairfill.model.document import About, Document

_PAIRED = ("assigned", "forbidden")


def gives_scores(table: FurtherTable) -> bool:
    return words.mentions("second-score", table.name)


def role_in_words(*texts: str) -> str | None:
    """What a heading, or the name of a sheet or a file, says of the pairs under it."""
    for text in texts:
        if words.hint(text) in ("forbidden", "clashes") or words.mentions("barring", text):
            return "forbidden"
        if words.hint(text) == "assigned" or (words.mentions("bequest", text) and words.hint(text) != "people"):
            return "assigned"
    return None


def role_of_pairs(table: FurtherTable, frame: Frame, keys: list[Key], draft: Draft) -> str | None:
    headings, stated = [frame.header[key.columns[0]] for key in reversed(keys)], stated_roles(draft.options)
    said = [fold(text) for text in (*headings, table.name) if fold(text) in stated]
    draft.met.update(said)
    if said:
        return stated[said[0]] if stated[said[0]] in _PAIRED else None
    titles = [cell for row in table.grid.rows[: frame.top] for cell in row if cell.strip()]
    return role_in_words(*headings, table.name, *titles[:1])


def join_pairs(frame: Frame, first: Key, second: Key, role: str, draft: Draft) -> str:
    """Either cell of a row may list several names. Returns what it gave."""
    rows = [r for r, cell in enumerate(second.cells) if not words.names_nobody(cell)]
    sides = []
    for key in first, second:
        names = draft.document.names(key.about)
        cells = [
            [x] if key.name(x) else [text for text, _ in mentioned(x, names)] for x in (key.cells[r] for r in rows)
        ]
        flat = [(r, text) for r, texts in zip(rows, cells, strict=True) for text in texts]
        for r in (r for r, texts in zip(rows, cells, strict=True) if not texts):
            raise InputError(
                f"{frame.cell(r, key.columns[0])} is empty, but its row is not. Name the {key.about} there."
            )
        listed = replace(frame, numbers=[frame.numbers[r] for r, _ in flat])
        texts = key._replace(cells=[text for _, text in flat])
        found = iter(
            identify(texts, range(len(flat)), listed, draft, draft.open_ended and not key.by_id, listing_all=False)
        )
        sides.append([[next(found) for _ in texts] for texts in cells])
    people, items = sides if first.about == "person" else reversed(sides)
    pairs = {(a, g): None for who, what in zip(people, items, strict=True) for a in who for g in what}
    draft.document.pair(role, pairs)
    return f"{count(len(pairs), 'pair')} that {'is' if len(pairs) == 1 else 'are'} {role}"


def join_grid(table: FurtherTable, role: str | None, draft: Draft) -> str:
    """A table that reads as preferences by itself: marks for pairs, or a second score for each."""
    alone = Draft(Options(values=True, decimal=draft.options.decimal))
    read_alone(table.grid, alone)
    alone.refuse_if_faulty()
    other, document = alone.document, draft.document
    if not any(document.names("person").get(name) is not None for name in other.people):  # it was read the other way
        answers = other.answers.dense()
        turned = replace(answers, cells=answers.cells.T, blank=None if answers.blank is None else answers.blank.T)
        other = Document(people=other.items, items=other.people, answers=turned, scale=other.scale)
    people, items = (_as_named(other, about, draft) for about in ("person", "item"))
    barred = other.lists("forbidden")
    place = dict(zip([*other.people, *other.items], [*people, *items], strict=True))
    document.pair("forbidden", ((place[a], place[g]) for g, who in barred.items() for a in who))
    if role is not None or (barred and not other.answers.cells.any()):
        marked = np.argwhere(other.answers.dense().cells != 0).tolist()
        document.pair(role or "forbidden", ((people[i], items[g]) for i, g in marked))
        return f"{count(len(marked) + sum(map(len, barred.values())), 'pair')} that are {role or 'forbidden'}"
    if other.scale not in ("numbers", "scores") or document.second is not None:
        what = "a third score" if document.second is not None else "marks or words"
        raise InputError(
            f"it has {what} for pairs of people and items. If they are forbidden or assigned, say so with "
            f"--role {quote(f'{table.name}=forbidden')}. Otherwise leave the table out."
        )
    rows, columns = ({name: k for k, name in enumerate(names)} for names in (people, items))
    document.second = other.answers.picked(
        np.array([rows.get(str(name), -1) for name in document.people]),
        np.array([columns.get(str(name), -1) for name in document.items]),
    )
    return "a second score for each pair"


def _as_named(other: Document, about: About, draft: Draft) -> list[str]:
    texts = [tidy(str(name)) for name in other.names(about).all]
    frame = Frame(Grid([]), 0, [about], [about], range(len(texts)), [texts], lambda *_: "a heading")
    key = Key(about, [0], texts, {fold(name): str(name) for name in draft.document.names(about).all})
    return identify(key, range(len(texts)), frame, draft, draft.open_ended, listing_all=True)
