"""Which end of a table of numbers is best, from the options, the words round the table and the numbers."""

import re
from enum import Enum

import numpy as np

from fairfill.base import Array, InputError, fold
from fairfill.formats.draft import Draft

_FIRST = r"(best|first|top|favou?rite|highest|most (wanted|preferred))"
_RANKS = re.compile(
    rf"\brank|\bchoice\b|order of preference|\b1 ?(=|is|for|means|being|:) ?(the |my |your )?{_FIRST}|lower is better"
)
_HIGH_IS_GOOD = re.compile(
    r"(higher|more|bigger) ?(is|=) ?(better|keener)|\b([2-9]|10+) ?(=|is|for|means"
    rf"|being) ?(the |my |your )?({_FIRST}|love)"
    r"|\b(like|enjoy|want|keen|love|worth|stars|willing)"
)
_COSTS = re.compile(
    r"\b(dislike|hate|burden|unpleasant|dread|annoy|disutility|(do ?n.?t|not) (like|want)|how much .* mind)"
)
_TIME = re.compile(r"\b(minutes|mins?|hrs|hours|effort|how long|time|costs?)\b")
_WORK = re.compile(r"\b(chore|task|job|dut(y|ies)|errand)")
_WILD = 20  # a larger factor between two people's totals suggests points beside money


class Direction(Enum):
    VALUES = "Higher numbers are taken as better"
    RANKS = "The numbers are taken as ranks, so 1 is best"
    COSTS = "The numbers are taken as costs, so lower is better and each item is a chore"


def direction(table: Array, whole: bool, draft: Draft) -> Direction:
    """`table` has a row for each person and 0 for a blank. The choice always goes into the notes."""
    options, said = draft.options, fold(" | ".join(draft.context))
    if options.values and (options.ranks or options.chores):
        raise InputError("--values says that higher is better, unlike --ranks and --chores. Drop one.")
    if options.ranks or options.chores or options.values:
        chosen = Direction.RANKS if options.ranks else Direction.COSTS if options.chores else Direction.VALUES
        draft.notes.append(f"{chosen.value}.")
        return chosen
    unsigned = table.min(initial=0) >= 0
    could_rank = whole and unsigned and table.max(initial=0) <= max(table.shape[1], 10)
    liked = _HIGH_IS_GOOD.search(said) and not _COSTS.search(said)
    if could_rank and _RANKS.search(said) and not re.search(r"([2-9]|10) ?(=|is|for) ?(the )?(best|top|fav)", said):
        draft.notes.append(f"{Direction.RANKS.value} (--values if higher is better).")
        return Direction.RANKS
    if could_rank and not liked and (top := _top_few(table)) is not None:
        if top or re.search(r"\b(preference|priority|order)\b", said):
            draft.warn(
                "each person's numbers run 1, 2, 3 and so on, so they are taken as ranks, and 1 is best. If "
                "higher is better, use --values."
            )
            return Direction.RANKS
        draft.warn(
            "these numbers look like ranks, but were read as values, so higher is better. If 1 is best, use --ranks."
        )
        return Direction.VALUES
    if (
        unsigned
        and not liked
        and (_COSTS.search(said) or draft.topic == "chores" or (_WORK.search(said) and _TIME.search(said)))
    ):
        draft.warn(
            f"{Direction.COSTS.value[0].lower()}{Direction.COSTS.value[1:]}, as with --chores. If "
            "higher is better, use --values."
        )
        return Direction.COSTS
    advice = " (--chores if they are costs)" if unsigned and _WORK.search(said) else ""
    draft.notes.append(f"{Direction.VALUES.value}{advice}.")
    return Direction.VALUES


def _top_few(table: Array) -> bool | None:
    """If each row holds 1, 2, ..., k once each: whether some item is left blank. Otherwise None."""
    if table.shape[1] < 3 or table.max() < 2:
        return None
    if len(table) > 1 and table[0].max() >= 2 and _top_few(table[:1]) is None:  # one row usually settles it
        return None
    falling = -np.sort(-table, axis=1)
    expected = np.maximum(falling[:, :1] - np.arange(table.shape[1]), 0)
    return bool((table == 0).any()) if (falling == expected).all() and (falling[:, -1] <= 1).all() else None


def warn_of_scales(table: Array, agents: list[str], draft: Draft) -> None:
    sizes = np.asarray(np.abs(table).max(axis=1, initial=0) / (np.abs(table).max(initial=0) or 1), float)
    if len(agents) <= 50 and (sizes > 0).any() and sizes.max() > _WILD * (least := sizes[sizes > 0].min()):
        small, large = agents[int((sizes == least).argmax())], agents[int(sizes.argmax())]
        draft.warn(
            f"the numbers of {large} are about {sizes.max() / least:,.0f} times those of "
            f"{small}. If they use different "
            "scales, such as money and points, envy is still judged rightly, but totals and cash mean nothing."
        )
