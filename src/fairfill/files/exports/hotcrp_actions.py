"""HotCRP's bulk-assignment CSV, both ways. Its rows are applied in order, as HotCRP applies them."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from fairfill.base import InputError, fold, quote
from fairfill.files.cells.grid import Grid
from fairfill.files.exports.header import frame_under, header_row

_TYPES = {
    "primary": "pri|primary",
    "secondary": "sec|secondary",
    "optional": "opt|optional|pc|optionalpc",
    "external": "ext|external",
    "meta": "meta",
}
_CLEARING = re.compile(r"(?:clear|no|unassign|remove|delete)(review|conflict)")
# These say nothing of who reviews or may review.
_IDLE = re.compile(
    r"(clear|no|un|set|next|seq|nextseq|seqnext|copy|move|rename)?"
    r"(none|null|lead|shepherd|admin|administrator|manager|tags?|(rev)?pref(erence)?|decision|submit(review)?|withdraw"
    r"|revive|follow|contact|topics?|accept|reject|(topic)?interest|error|warning|errormessage)"
)
_UNCONFLICTED = re.compile(r"(?i)no(ne| ?conflict)?|n|off|false|.*unconflicted|0")
_EVERYONE = ("", "#pc", "pc", "any", "all", "#any")
_LONGEST_RANGE = 100_000


class Marked(NamedTuple):
    """What one row of a list says of a pair."""

    row: int
    reviewer: str
    paper: str
    key: str | None  # "frozen", "forbidden", or None for neither
    kind: tuple[str, str] = ("", "")  # of a review: its action and round


def is_assignments(grid: Grid) -> bool:
    return any(
        header_row(grid, "paper", who, what) == 0 for who in ("email", "user") for what in ("action", "conflicttype")
    )


def assignments(grid: Grid, known: Sequence[str]) -> list[Marked] | None:
    """What stands once all the rows are applied, if the grid is a list of assignments or of conflicts."""
    if not is_assignments(grid):
        return None
    frame, idle = frame_under(grid, 0), list[Marked]()
    standing: dict[str, dict[str, dict[str, Marked]]] = {"frozen": {}, "forbidden": {}}
    for k, r in enumerate(frame.numbers):
        row = {fold(text): cells[k].strip() for text, cells in zip(frame.header, frame.columns, strict=True)}
        if row["paper"].startswith("#") and not row["paper"][1:].isdigit() and not row.get("action"):
            continue  # a comment
        key, clears, action = _meaning(row, r)
        reviewer = row.get("email") or row.get("user", "")
        if key is None:
            idle.append(Marked(r, reviewer, row["paper"], None))
            continue
        everyone = fold(reviewer) in _EVERYONE
        if (everyone or reviewer[0] == "#") and not (
            everyone and (clears or ":" in row.get("round", "") + row.get("reviewtype", ""))
        ):
            raise InputError(f"row {r + 1}: {quote(reviewer)} is no reviewer's address. Give a row to each of them.")
        for paper in _papers(row["paper"], [*known, *standing[key]], r):
            pairs = standing[key].setdefault(paper, {})
            _apply(pairs, Marked(r, reviewer, paper, key, (action, row.get("round", ""))), row, clears, everyone)
    return [marked for papers in standing.values() for pairs in papers.values() for marked in pairs.values()] + idle


def _type(word: str) -> str | None:
    word = word.removesuffix("review")
    return next((name for name, pattern in _TYPES.items() if re.fullmatch(pattern, word)), None)


def _meaning(row: Mapping[str, str], r: int) -> tuple[str | None, bool, str]:
    """The rule that the row is about, whether it takes that back, and a review's action, to be written again."""
    action = re.sub(r"[\s_-]", "", fold(row.get("action", "conflict")))
    if undoing := _CLEARING.fullmatch(action):
        return "frozen" if undoing[1] == "review" else "forbidden", True, ""
    if action == "conflict":
        kind = (row.get("conflict") or row.get("conflicttype") or "").rpartition(":")[2]
        return "forbidden", bool(_UNCONFLICTED.fullmatch(kind.strip())), ""
    if action in ("review", "assignreview"):
        stated = fold(row.get("reviewtype", "")).rpartition(":")[2]
        return "frozen", stated == "none", _type(stated) or "review"
    if _type(action):
        return "frozen", False, action
    if _IDLE.fullmatch(action) or not action:
        return None, False, ""
    raise InputError(f"row {r + 1}: {quote(row['action'])} is no action that we know. Use primary, or remove the row.")


def _papers(field: str, known: Sequence[str], r: int) -> list[str]:
    """Numbers, ranges, or all. Any other search needs the site itself."""
    if fold(field) in ("all", "any") or field in known:
        return [field] if field in known else list(dict.fromkeys(known))
    papers: list[str] = []
    for piece in re.split(r"[\s,]+", re.sub(r"\s*[-–]\s*", "-", field.replace("#", ""))):
        first, dash, last = piece.partition("-")
        if not first.isdecimal() or (dash and not (last.isdecimal() and int(last) - int(first) < _LONGEST_RANGE)):
            raise InputError(f"row {r + 1}: the papers {quote(field)} are a search. List their numbers instead.")
        papers += [x for x in map(str, range(int(first), int(last) + 1)) if x in known] if dash else [first]
    return papers


def _apply(pairs: dict[str, Marked], new: Marked, row: Mapping[str, str], clears: bool, everyone: bool) -> None:
    """A round or a type picks the reviews that are cleared, and "old:new" those that are changed."""
    old_round, changes_round, new_round = fold(row.get("round", "")).partition(":")
    old_type, changes_type, _ = fold(row.get("reviewtype", "")).partition(":")
    if not (clears or changes_round or changes_type):
        earlier = pairs.get(fold(new.reviewer), new).kind
        pairs[fold(new.reviewer)] = new._replace(kind=(new.kind[0], new.kind[1] or earlier[1]))
        return
    for who, held in list(pairs.items()):
        in_round = (
            old_round in ("", "any") or not (clears or changes_round) or (fold(held.kind[1]) or "unnamed") == old_round
        )
        of_type = (
            old_type in ("", "any", "none") or not (clears or changes_type) or _type(old_type) == _type(held.kind[0])
        )
        if (everyone or who == fold(new.reviewer)) and (new.key == "forbidden" or (in_round and of_type)):
            turn = row["round"].partition(":")[2] if new_round else held.kind[1]
            pairs[who] = held._replace(kind=(held.kind[0] if new.kind[0] == "review" else new.kind[0], turn))
            if clears:
                del pairs[who]


def assignment_rows(
    pairs: list[tuple[str, str]], kinds: Mapping[tuple[str, str], tuple[str, str]], withdrawn: list[tuple[str, str]]
) -> list[list[str]]:
    """A review that exists keeps its kind and its round."""
    rows = [[paper, "clearreview", "", reviewer] for paper, reviewer in withdrawn]
    rows += [[paper, *kinds.get((reviewer, paper), ("primary", "")), reviewer] for paper, reviewer in pairs]
    width = 4 if any(row[2] for row in rows) else 3
    return [
        [paper, action, email, turn][:width]
        for paper, action, turn, email in [["paper", "action", "round", "email"], *rows]
    ]
