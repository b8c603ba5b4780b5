"""Which end of a table of numbers is best, from the options, the words round the table and the numbers."""

import re
from enum import Enum

import numpy as np

from fairfill.base import Array, InputError, fold
from fairfill.files import words
from fairfill.files.cells.numerals import MINUTES
from fairfill.files.draft import Draft
from fairfill.model.notes import Setting

_FIRST = r"(best|first|top|favou?rite|highest|most (wanted|preferred))"
_ONE_IS_BEST = re.compile(rf"\b1 ?(=|is|for|means|being|:) ?(the |my |your )?{_FIRST}")
_MORE_IS_BEST = re.compile(rf"\b([2-9]|10+) ?(=|is|for|means|being) ?(the |my |your )?({_FIRST}|love)")
_LEGEND = re.compile(r"(\w+) ?= ?[^\W\d]")  # as in "1 = best", in any language
_WILD = 20  # a larger factor between two people's totals suggests points beside money
_RANKED = 10  # ranks may run this far even in a shorter list


class Direction(Enum):
    """Each is the option that states it."""

    VALUES = "values"
    RANKS = "ranks"
    COSTS = "chores"


_MEANINGS = {
    Direction.VALUES: "values, so higher is better",
    Direction.RANKS: "ranks, so 1 is best",
    Direction.COSTS: "costs, so lower is better and each item is a chore",
}


def direction(table: Array, whole: bool, draft: Draft) -> Direction:
    """`table` has a row for each person and 0 for a blank. Only plain values go without saying."""
    options = draft.options
    if options.values and (options.ranks or options.chores):
        raise InputError("--values says that higher is better, unlike --ranks and --chores. Drop one.")
    stated = [way for way in (Direction.RANKS, Direction.COSTS, Direction.VALUES) if getattr(options, way.value)]
    way, doubt, rival = (stated[0], "", stated[0]) if stated else _proposed(table, whole, draft)
    text, draft.direction = f"The numbers are taken as {_MEANINGS[way]}", way.value
    if doubt:
        otherwise = f"they are {_MEANINGS[rival].partition(',')[0]}"
        draft.guess(f"{text}: {doubt}.", Setting(way.value), otherwise, Setting(rival.value), of_values=True)
    elif stated or way is not Direction.VALUES:
        draft.note(f"{text}.", "" if stated else "Use --values if higher is better.", of_values=True)
    return way


def _proposed(table: Array, whole: bool, draft: Draft) -> tuple[Direction, str, Direction]:
    """The direction, why it is only a guess if it is, and the likeliest other one."""

    def said(kind: str) -> bool:
        return any(words.mentions(kind, text) for text in draft.context)

    text, unsigned = fold(" | ".join(draft.context)), table.min(initial=0) >= 0
    could_rank = whole and unsigned and table.max(initial=0) <= max(table.shape[1], _RANKED)
    liked = (said("liking") or _MORE_IS_BEST.search(text)) and not said("costs")
    legend = _LEGEND.findall(text)
    if could_rank and (said("ranks") or _ONE_IS_BEST.search(text)) and not _MORE_IS_BEST.search(text):
        return Direction.RANKS, "", Direction.VALUES
    if could_rank and not liked and (top := _top_few(table)) is not None:
        if top or said("order") or legend[:1] == ["1"]:
            return Direction.RANKS, "each person's run 1, 2, 3 and so on", Direction.VALUES
        return Direction.VALUES, "they run 1, 2, 3 as ranks do, but nothing says that they are", Direction.RANKS
    work = draft.task == "chores" or said("work")
    if unsigned and not liked and (said("costs") or (work and said("duration"))):
        return Direction.COSTS, "", Direction.VALUES
    if unsigned and not liked and (draft.task == "chores" or MINUTES in draft.context):
        return Direction.COSTS, "they seem to be about work", Direction.VALUES
    if unsigned and not liked and work:
        return Direction.VALUES, "nothing says that these tasks are unwanted", Direction.COSTS
    if unsigned and not liked and legend:
        return Direction.VALUES, "a heading explains them in words that we do not know", Direction.COSTS
    return Direction.VALUES, "", Direction.COSTS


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
            "scales, such as money and points, envy is still judged rightly, but totals and cash mean nothing.",
            of_values=True,
        )
