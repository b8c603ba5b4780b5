"""The role of one row or column. The heading suggests, the cells must agree, and a conflict is refused."""

import re

import numpy as np

from fairfill.base import InputError, fold, listing, quote
from fairfill.formats.cells.marks import BARRED
from fairfill.formats.roles import headings
from fairfill.formats.roles.evidence import Line

_PLAIN_SUM = 50  # below this, a row may equal the sum of others by chance
_NOTES = re.compile(
    r"notes?|comments?|remarks?|title|source|link|status|size|type|condition|category|details?|location"
)


def conflict(line: Line, *readings: str) -> InputError:
    roles = [{"a person": "person", "an item": "item"}.get(reading, reading) for reading in readings]
    options = listing((f"--role {quote(f'{line.heading or line.place}={role}')}" for role in roles), word="or")
    return InputError(f"{line} could be {listing(readings, word='or')}. Say which, with {options}.")


def plainly_a_person(line: Line) -> bool:
    """The lines against which the doubtful ones are measured."""
    unworded = line.hint is None and not headings.states_a_fact(line.heading) and headings.could_name(line.heading)
    return unworded and bool(line.heading) and line.has_entries


def beside_items(line: Line, peers: list[Line], topic: str | None) -> str:
    """For a line with a cell for each item. `peers` are the other lines that are plainly people."""
    hint = line.hint
    if hint in ("assigned", "forbidden", "copies", "divisible", "set", "slot", "clashes", "total", "appraisal"):
        return hint
    if hint == "person":
        return "assigned"
    if hint in ("capacity", "most", "fewest"):
        return _count_or_person(line, peers, topic)
    if hint == "quantity" and set(line.filled) - {"1"}:
        raise InputError(
            f"{line} could count copies, of which nobody gets two, or pieces of one lot. "
            f'Head it "Copies" or "Divisible", or skip it with --ignore {quote(line.heading)}.'
        )
    if hint is not None:
        worded = _NOTES.fullmatch(fold(line.heading)) and len(line.numbers) == len(line.filled) > 2
        if worded and line.resembles(peers) and line.keeps_budget(peers) is not False:  # numbers are no remarks
            if line.keeps_budget(peers):
                return "person"
            raise conflict(line, "a person", "description")
        return "description"
    if not line.has_entries:
        # Amounts that cannot be read, such as "about 200" or a smiley, are a person's, and reported as such.
        rough = all(re.search(r"\d", cell) and len(cell) < 25 for cell in line.filled) and _near_peers(line, peers)
        pictures = not peers and not any(re.search(r"\w", cell) for cell in line.filled)
        named = line.heading and headings.could_name(line.heading) and not headings.states_a_fact(line.heading)
        return "person" if named and (not line.filled or rough or pictures) else "description"
    return _person_or_fact(line, peers)


def _near_peers(line: Line, peers: list[Line]) -> bool:
    """Whether cells such as "about 200" hold amounts like the peers'."""
    amounts = [float(re.findall(r"\d{1,15}", cell.replace(",", ""))[0]) for cell in line.filled]
    return bool(amounts) and any(peer.typical / 4 <= sum(amounts) / len(amounts) <= peer.typical * 4 for peer in peers)


def _count_or_person(line: Line, peers: list[Line], topic: str | None) -> str:
    """ "Max" and "Min" are names too, and so is "Max Weber"."""
    rule = "min-copies" if line.hint == "fewest" else "copies"
    first, *rest = line.heading.split()
    surname = rest and rest[0].istitle() and not rest[0].endswith("s") and any(" " in p.heading for p in peers)
    if fold(first) not in ("max", "min") or (rest and not surname):
        return rule
    if not line.counts or line.keeps_budget(peers) or surname:
        return "person"
    few = line.numbers.max() <= len(peers) + 1
    if line.keeps_budget(peers) is False or (not line.resembles(peers) and (few or topic in ("courses", "reviews"))):
        return rule
    if few or (topic in ("courses", "reviews") and len(set(line.filled)) <= len(line.filled) // 2):
        raise conflict(line, "a person", rule)
    return "person"


def _person_or_fact(line: Line, peers: list[Line]) -> str:
    if headings.states_a_fact(line.heading):
        words = line.heading.split()
        # "Ann Price" and "Per" are people among people; "Year made" and "Credits" are not.
        like_peers = line.heading.istitle() and all(len(peer.heading.split()) == len(words) for peer in peers)
        if line.keeps_budget(peers):
            return "person"
        if (
            like_peers
            and line.resembles(peers)
            and not line.years
            and re.search(r"(?i)\b(price|page|per|miles|box)$", line.heading)
        ):
            return "person"
        return "description"
    if line.numeric and len(line.numbers) > 2 and len({tuple(peer.cells) for peer in peers}) > 1:
        if line.sums_up(peers):
            return "total"
        if line.sums_up(peers, mean=True) and line.typical > _PLAIN_SUM and not line.keeps_budget(peers):
            raise conflict(line, "a person", "total")
    odd_years = line.years and not any(peer.years for peer in peers) and not line.resembles(peers)
    odd_run = line.running and not line.resembles(peers)
    worded_alone = (
        not line.numeric and all(peer.numeric for peer in peers) and not set(map(fold, line.filled)) <= BARRED
    )
    if peers and worded_alone and not len(line.numbers):
        return "description"  # "Fragile: yes" or "Good" beside amounts
    # Among capitalised names, "Dealer offer" is a phrase.
    odd_case = bool(re.fullmatch(r".* [a-z]{3,}", line.heading)) and sum(peer.heading.istitle() for peer in peers) > 1
    if peers and (odd_years or odd_run or odd_case or not headings.could_name(line.heading)):
        raise conflict(line, "a person", "description")
    return "person"


def beside_people(line: Line, above: list[Line], items: int) -> str:
    """For a line with a cell for each person. `above` are the items since the last total, and before that."""
    hint = line.hint
    if hint in ("assigned", "forbidden", "total"):
        return hint
    if hint in ("most", "fewest", "load", "capacity"):
        modest = not line.filled or (line.counts and line.numbers.max() <= max(items, 20))
        if modest or not line.numeric or fold(line.heading).endswith("s"):
            return "min-load" if hint == "fewest" else "load"
        if " " not in line.heading:
            raise conflict(line, "an item", "load")
    if hint == "weight" or (
        line.portions
        and not any(other.portions or "%" in "".join(other.filled) for other in above)
        and _shares_likely(line, above)
    ):
        return "share"
    if hint == "weights" and line.numeric:
        if line.portions or line.numbers.sum() == 100:
            return "share"
        if line.counts and line.numbers.max() <= 10:
            raise InputError(f'{line} could be entitlements or an item. Call it "Entitlement", or rename the item.')
    if headings.is_personal(line.heading) or hint in ("time", "contact"):
        return "description"
    return _item_or_total(line, above)


def _shares_likely(line: Line, above: list[Line]) -> bool:
    """Scores between 0 and 1 can add up to 1 by chance."""
    return bool(above) and (all(re.search("[%/]", cell) for cell in line.filled) or all(o.typical > 1 for o in above))


def _item_or_total(line: Line, above: list[Line]) -> str:
    says_total = re.search(r"(?i)\b(sub-?)?totals?\b|\bsum\b", line.heading)
    varied = len(set(line.numbers.tolist())) > 1 and line.typical >= _PLAIN_SUM
    if not (says_total or varied or not line.heading):
        return "item"
    runs = (
        np.nancumsum([other.amounts for other in reversed(above)], axis=0) if above else np.zeros((0, len(line.cells)))
    )
    spans = np.flatnonzero(np.isclose(runs, np.nan_to_num(line.amounts), rtol=1e-9, atol=0.005).all(axis=1)) + 1
    if line.numeric and len(spans) and (says_total or (not line.heading and spans[-1] > 1)):
        return "total"
    if line.numeric and len(spans) and spans[-1] > 1 and (spans[-1] > 2 or len(set(line.numbers.tolist())) > 2):
        if spans[-1] == len(above) > 3:
            return "total"
        raise conflict(line, "an item", "total")
    if line.numeric and re.search(r"(?i)\b(sub-?)?total$", line.heading):
        raise conflict(line, "an item", "total")
    return "item"
