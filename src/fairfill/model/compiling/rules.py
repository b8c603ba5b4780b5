"""The facts and defaults that become rules of the numbers."""

from __future__ import annotations

import itertools
from collections.abc import Iterable

import numpy as np

from fairfill.base import Array, InputError, Number, exact, quote, size_limits, suggestion, tidy
from fairfill.model.compiling.limits import groups, labelled, selected
from fairfill.model.compiling.meetings import labels_in, meeting
from fairfill.model.compiling.numbers import Numbers
from fairfill.model.document import KINDS, Document, Misstated
from fairfill.model.document.plain import DEFAULTS


def state_facts(numbers: Numbers) -> None:
    document, rules = numbers.document, numbers.rules
    rules |= {kind.key: document.numbers(role) for role, kind in KINDS.items() if kind.key}
    rules["already_had"] = {
        name: x * (-1 if document.chores else 1) for name, x in document.numbers("already-had").items()
    }
    for key, role in ("frozen", "assigned"), ("forbidden", "forbidden"):
        for item, people in document.lists(role).items():
            for person in people:
                numbers.add_pair(key, person, item)
    for fact in document.having("open-to"):
        for item, entries in fact.lists().items():
            try:
                allowed = set(selected(numbers, entries, "person", f"{fact.heading} of {quote(item)}"))
            except InputError as error:
                raise Misstated(str(error), fact, item) from None
            for person in (str(name) for name in document.people if str(name) not in allowed):
                numbers.add_pair("forbidden", person, item)
    _check_shares(document)
    _state_bequests(numbers)
    rules["together"] = groups(_joined_items(document))
    for item, others in [*document.lists("clashes").items(), *_at_one_time(document)]:
        for other in others:
            numbers.add_pair("item_conflicts", item, other)


def _check_shares(document: Document) -> None:
    shares = document.numbers("share")
    for name in (str(name) for name in document.people if shares and shares.get(str(name), 0) <= 0):
        said = f"needs a share above 0, not {exact.spell(shares[name])}" if name in shares else "has no share"
        raise Misstated(f"{quote(name)} {said}. Give everyone a share, or nobody.", document.having("share")[0], name)


def _state_bequests(numbers: Numbers) -> None:
    """What an earlier round gave is no bequest."""
    document = numbers.document
    promised, on_top = list(document.lists("assigned")), document.marked("on-top")
    freed = set(numbers.stated.lists("assigned")) - set(promised)
    if document.bequests and not promised:
        numbers.note("Nothing is promised, so --bequests changes nothing.")
    chosen = {"on-top": promised, "counted": [], None: [item for item in on_top if item not in freed]}
    numbers.rules["on_top"] = chosen[document.bequests]


def _joined_items(document: Document) -> Iterable[list[str]]:
    for fact in document.having("set"):
        yield from labelled(fact).values()
    for item, others in [*document.lists("with", "item").items(), *document.lists("tie").items()]:
        yield [*others, item]


def meeting_labels(document: Document) -> dict[str, list[str]]:
    """A day, a start and an end make one meeting, and so do a day and a slot."""
    days, starts, ends = (document.cells(role) for role in ("day", "start", "end"))
    slots, labels = document.lists("slot"), dict[str, list[str]]()
    for item in map(str, document.items if days or starts or slots else ()):
        hours = "-".join(str(cells[item]) for cells in (starts, ends) if item in cells)
        times = [label for cell in slots.get(item, ()) for label in labels_in(cell)] + [hours] * bool(hours)
        labels[item] = [text for time in times or [""] if (text := tidy(f"{days.get(item, '')} {time}"))]
    return labels


def _at_one_time(document: Document) -> Iterable[tuple[str, list[str]]]:
    """Items on different dates never clash."""
    dates, labels = document.cells("date"), meeting_labels(document)
    meetings = [(item, meeting(label)) for item, each in labels.items() for label in each]
    for (item, when), (other, then) in itertools.combinations(meetings, 2):
        if item != other and dates.get(item) == dates.get(other) and when.overlaps(then):
            yield item, [other]


def state_defaults(numbers: Numbers) -> None:
    """Whoever has no number of her own takes the one for all, so those who join later do too."""
    document, rules = numbers.document, numbers.rules
    unsized = document.copies is None and not rules["item_capacities"]
    for key, field in DEFAULTS.items():
        usual = (document.min_copies or None) if field == "copies" and unsized else getattr(document, field)
        if usual is None or not isinstance(rules[key], dict):
            continue
        whole = [g for g in map(str, numbers.items) if g not in rules["divisible"]]
        names = whole if key.startswith("item") else list(map(str, numbers.agents))
        rules[key] = dict.fromkeys(names, usual) | rules[key] if rules[key] else usual


def forbid_unwanted(numbers: Numbers) -> None:
    """By what was said, before any score was raised. A set is judged whole, and what is assigned stays."""
    document, rules = numbers.document, numbers.rules
    if not document.only_wanted:
        return
    size_limits.check_cells(len(numbers.agents), len(numbers.items))
    if numbers.kind != "rankings" and numbers.table.cells.max(initial=0) <= 0 and numbers.table.cells.any():
        raise InputError(
            '--only-wanted is for things that are wanted, and these are chores. Drop it, or type "forbidden".'
        )
    wanted = _wanted(numbers)
    people = {str(name): i for i, name in enumerate(numbers.agents)}
    for person, items in [*rules.get("frozen", {}).items(), *document.lists("kept").items()]:
        wanted[people[person], numbers.columns(g for g in items if g in map(str, numbers.items))] = True
    for members in map(numbers.columns, rules["together"]):
        wanted[:, members] = wanted[:, members].any(axis=1, keepdims=True)
    if wanted.all():
        numbers.note("Everybody wants everything at least a little, so --only-wanted changes nothing.")
    names = np.array(list(map(str, numbers.items)), object)
    for person, i in people.items():
        rules.setdefault("forbidden", {}).setdefault(person, []).extend(names[~wanted[i]].tolist())


def _wanted(numbers: Numbers) -> Array:
    document = numbers.document
    if document.scale in ("ranks", "scores", "ticks"):
        wanted = np.asarray(document.answers.dense().cells > 0, bool)
    elif document.scale == "grades":
        scores = [exact.number(each, "") for each in (document.blank_score, *document.grades.values())]
        wanted = np.array([score != 0 for score in scores])[document.answers.dense().cells]
    else:
        first = numbers.table if document.second is None else document.answers
        wanted = np.asarray(first.dense().cells != 0, bool)
    return np.pad(wanted, ((0, 0), (0, len(numbers.items) - wanted.shape[1])), constant_values=True)


def keep_earlier(numbers: Numbers) -> None:
    known = set(map(str, numbers.items)) if numbers.document.having("kept") else set()
    gone = {name for name in numbers.stated.without for name in (name, *(f"{name} ({p})" for p in numbers.periods))}
    for fact in numbers.document.having("kept"):
        for person, items in fact.lists().items():
            for item in (item for item in items if item not in gone):
                if item not in known:
                    text = f"{fact.heading} of {quote(person)}: unknown item {quote(item)}.{suggestion(item, known)}"
                    raise Misstated(text, fact, person)
                if item not in numbers.rules.get("frozen", {}).get(person, ()):
                    numbers.add_pair("frozen", person, item)


def let_cancel(numbers: Numbers) -> None:
    """The minimums of items, as limits that allow nobody too."""
    if not numbers.document.or_cancel:
        return
    stated, by_least = numbers.rules.pop("item_minimums"), dict[Number, list[str]]()
    whole = [item for item in map(str, numbers.items) if item not in numbers.rules["divisible"]]
    for item in whole:
        by_least.setdefault(stated.get(item, 0) if isinstance(stated, dict) else stated, []).append(item)
    if not set(by_least) - {0}:
        raise InputError('--or-cancel is for items with a minimum. Add a column "Min copies", or --min-copies.')
    for least in sorted(set(by_least) - {0}):
        numbers.add_limit(name=f"Runs with {least}", each="item", items=by_least[least], least=least, or_none=True)
