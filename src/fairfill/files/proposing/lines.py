"""The role of one row or column of a table. The heading suggests, the cells must agree, and a doubt is a guess."""

from __future__ import annotations

import re

import numpy as np

from fairfill.base import InputError, fold, quote
from fairfill.files import words
from fairfill.files.proposing.evidence import Line
from fairfill.files.reading_plan import Part
from fairfill.files.roles import ROLES

_PLAIN_SUM = 50  # below this, a row may equal the sum of others by chance
_MARKS = 10  # numbers no higher than this are marks on one scale
_SPREAD = 20  # the prices of things that are divided together differ by such a factor, and seldom by more
_FEW_ITEMS = 20  # a load of up to this many is plausible however short the list
_BY_SUBJECT = {  # headings whose role depends on what they are said of
    "item": {"most": "copies", "fewest": "min-copies"},
    "person": {"most": "load", "fewest": "min-load", "clashes": "apart"},
}
_IDENTITIES = {"contact": "person-id", "person-id": "person-id", "time": "time"}


def rule_of(line: Line, about: str) -> str | None:
    """The role that the heading names, if it is for such subjects and the cells bear it out."""
    role = ROLES.get(_BY_SUBJECT[about].get(line.hint or "", line.hint or ""))
    return role.name if role and about in role.about and getattr(line, role.cells) else None


def beside_items(line: Line, peers: list[Line], vouched: bool, task: str | None) -> Part:
    """For a line with a cell for each item. `peers` are surely people, and `vouched` says that this is one too."""
    rule = rule_of(line, "item")
    if rule is None and line.numeric and words.mentions("debt", line.heading) and not (vouched or line.named):
        return line.perhaps("owed", "it holds amounts, and its heading speaks of debt", "description")
    if line.hint in (None, "with") and not line.factual and rule is None:
        return _person_unless_odd(line, peers, vouched or line.named)
    if line.has_entries and (line.named or line.hint == "note") and (part := _name_or_word(line, peers, rule, task)):
        return part
    if (
        line.hint is None
        and re.fullmatch("[A-Z]{2,3}", line.heading)
        and line.has_entries
        and (not peers or line.resembles(peers))
    ):
        return line.perhaps("person", "it could be initials as well as a unit", "description")
    if line.hint == "section" and line.filled:
        return line.evidently("section")
    if line.hint == "person":
        return line.evidently("assigned")
    if line.hint == "quantity" and set(line.filled) - {"1"}:
        return line.perhaps("description", "each row is taken as one lot, whatever the quantity", "copies")
    if line.hint == "item" and words.task(line.heading) == "places" and line.wordy and line.repeats:
        return line.evidently("course" if fold(line.heading) != "class" else "description")
    if line.hint == "each" and line.filled:
        raise InputError(
            f"{line.place} ({quote(line.heading)}) gives amounts of an item for each person, which cannot be divided "
            "here. Give each amount a row of its own, or skip it with --ignore."
        )
    if line.hint == "duration":
        return line.evidently("appraisal" if line.numeric else "description")
    return line.evidently(rule or ("total" if line.hint == "total" else "description"))


def _name_or_word(line: Line, peers: list[Line], rule: str | None, task: str | None) -> Part | None:
    """ "Max", "Min" and "Ann Price" are people, if their cells are like people's."""
    budget, like = line.keeps_budget(peers), not peers or line.resembles(peers)
    if budget or (line.named and " " in line.heading and line.heading.istitle() and like and rule is None):
        return line.evidently("person")
    if line.hint == "note":
        odd = line.numeric and like and budget is None and len(line.numbers) > 2
        return line.perhaps("description", "its heading says so, though it holds numbers", "person") if odd else None
    surname = " " in line.heading and line.heading.istitle() and not line.heading.endswith("s")
    if budget is False or (" " in line.heading and not (surname and any(" " in peer.heading for peer in peers))):
        return None
    if rule is None:
        return line.perhaps("person", "it is a name as well as a word", "description") if like else None
    few = line.counts and line.numbers.max() <= len(peers) + 1
    seats = line.counts and (few or task in ("places", "reviews"))
    if seats and not like:
        return None
    return line.perhaps("person", "it is a name as well as a word", rule) if seats else line.evidently("person")


def _person_unless_odd(line: Line, peers: list[Line], vouched: bool) -> Part:
    if not line.filled:
        return line.evidently("person") if vouched else line.perhaps("person", "it is empty", "unused")
    if not line.has_entries:
        # Amounts that cannot be read, such as "about 200" or a smiley, are a person's, and reported as such.
        rough = 2 * sum(bool(re.search(r"\d|^\W+$", cell)) for cell in line.filled) > len(line.filled)
        return line.evidently("person" if vouched and (rough or not peers) and not line.timed else "description")
    if vouched or line.keeps_budget(peers):
        return line.evidently("person")
    if len(line.numbers) > 2 and any(peer.cells != peers[0].cells for peer in peers):
        if line.sums_up(peers):
            return line.evidently("total")
        if line.sums_up(peers, mean=True) and line.typical > _PLAIN_SUM:
            return line.perhaps("total", "it is the average of the others", "person")
    if line.years and not any(peer.years for peer in peers):
        return line.perhaps("description", "it seems to hold years", "person")
    if peers and not line.numeric and all(peer.numeric for peer in peers):
        return line.perhaps("description", "it holds words where the people give numbers", "person")
    if peers and line.typical and not line.resembles(peers, _SPREAD if line.unit == peers[0].unit else 1.5):
        return line.perhaps("description", "its cells are unlike the people's", "person")
    if peers and line.numeric and words.mentions("appraising", line.heading):
        return line.perhaps("appraisal", "its heading speaks of one", "person")
    if peers and ("?" in line.heading or re.fullmatch(r"[A-Z].* [a-z]+", line.heading)):
        return line.perhaps("description", "its heading is a phrase, and no name", "person")
    priced = peers and line.unit not in ("", "%")
    doubt = "its cells could be values, but its heading is no name that we know"
    return line.perhaps("person", doubt, "appraisal" if priced else "description")


def of_a_person(line: Line, items: int) -> Part | None:
    """For a line with a cell for each person, if its heading says what it is."""
    rule = rule_of(line, "person")
    if rule in ("load", "min-load"):
        modest = not line.filled or (line.counts and line.numbers.max() <= max(items, _FEW_ITEMS))
        if modest or not line.numeric or fold(line.heading).endswith("s"):
            return line.evidently(rule)
        return None if " " in line.heading else line.perhaps("item", "its numbers are large for a limit", rule)
    if line.hint == "away" and rule is None and fold(line.heading) == "away":
        return line.evidently("away")
    if rule == "share" and line.unit not in ("", "%"):
        return line.evidently("total")  # a share in money follows from the values
    if line.hint == "shares" and line.numeric:
        if line.portions or line.numbers.sum() == 100:
            return line.evidently("share")
        small = line.counts and line.numbers.max() <= _MARKS
        return line.perhaps("share", "its numbers are small for a holding of stock", "item") if small else None
    if line.hint == "copies" and line.counts and line.numbers.max() <= items:
        return line.perhaps("load", "it has a small count for each person", "item")
    if rule not in (None, "appraisal", "description") or line.hint == "total":
        return line.evidently(rule or "total")
    if line.hint in _IDENTITIES:
        return line.evidently(_IDENTITIES[line.hint])
    return line.evidently("description") if words.is_a("personal", line.heading) else None


def item_row(line: Line, above: list[Line]) -> Part:
    """For a row under a heading that says it lists items. `above` are the items so far."""
    alone = line.portions and above and not any(other.portions or other.unit == "%" for other in above)
    # Scores between 0 and 1 can add up to 1 by chance.
    if alone and (all(re.search("[%/]", cell) for cell in line.filled) or all(other.typical > 1 for other in above)):
        return line.evidently("share")
    if line.numeric and len(above) > 1 and words.has_heading("already-had", line.heading):
        return line.perhaps("already-had", "its label speaks of what went before", "item")
    says_total = re.search(r"(?i)\b(sub-?)?totals?\b|\bsum\b", line.heading)
    distinct = len(set(line.numbers.tolist()))
    if not line.numeric or not (says_total or not line.heading or (distinct > 1 and line.typical >= _PLAIN_SUM)):
        counting = line.factual or re.search(r"(?i)\bbid\b", line.heading)
        return (
            line.perhaps("total", "it counts the cells above it", "item")
            if counting and line.counts_up(above)
            else line.evidently("item")
        )
    sums = np.nancumsum([other.amounts for other in reversed(above)] or np.zeros((0, len(line.cells))), axis=0)
    spans = np.flatnonzero(np.isclose(sums, np.nan_to_num(line.amounts), rtol=1e-9, atol=0.005).all(axis=1)) + 1
    span = int(spans.max(initial=0))
    if (span and says_total) or (span > 1 and not line.heading) or span == len(above) > 3:
        return line.evidently("total")
    if span > 2 or (span == 2 and distinct > 2):
        return line.perhaps("total", f"it is the sum of the {span} rows above it", "item")
    if re.search(r"(?i)\b(sub-?)?total$", line.heading):
        return line.perhaps("total", "it is called one, though it does not add up", "item")
    return line.evidently("item")


def item_column(line: Line, others: list[Line]) -> Part:
    """For a column beside people's names, which is an item only if its cells are like its neighbours'."""
    if not line.filled:
        return line.evidently("item" if line.hint is None and not line.factual else "description")
    if not line.has_entries or line.hint in ("number", "item-id"):
        return line.evidently("description")
    if not others:
        return line.evidently("item")
    if line.sums_up(others) and len(line.numbers) > 2 and len(others) > 2:
        return line.evidently("total")
    if line.years and not any(other.years for other in others):
        return line.perhaps("description", "it seems to hold years", "item")
    numeric = [other for other in others if other.numeric]
    if line.numeric != (2 * len(numeric) > len(others)) and len(others) > 1 and (len(line.numbers) or numeric):
        return line.perhaps("description", "its cells are of another kind than its neighbours'", "item")
    top = max((other.sizes.max(initial=0) for other in numeric), default=0)
    if line.numeric and len(others) > 1 and top <= _MARKS < np.median(line.numbers):
        return line.perhaps("description", f"its neighbours hold marks up to {top:g}, and it does not", "item")
    if words.mentions("thing", line.heading) or not line.numeric:
        return line.evidently("item")
    if (
        len(numeric) > 1
        and top <= _MARKS
        and np.median(line.numbers % 1)
        and not any((x.numbers % 1).any() for x in numeric)
    ):
        return line.perhaps("description", "its neighbours hold whole marks, and it does not", "item")
    if line.factual or line.hint in ("appraisal", "note", "duration"):
        off_the_scale = top <= _MARKS and line.numbers.max() > max(top, len(others) + 1)
        thing = (" " in line.heading and not off_the_scale) or (line.hint == "note" and top > _MARKS)
        role, rival = ("item", "description") if thing else ("description", "item")
        return line.perhaps(role, "its heading could state a fact about each person", rival)
    if top > _MARKS and not line.resembles(numeric) and not line.unit:
        return line.perhaps("item", "its numbers are of another size than its neighbours'", "description")
    return line.evidently("item")
