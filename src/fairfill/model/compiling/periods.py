"""Periods and dates come to occurrences and limits, so that no solver needs to know of them."""

from __future__ import annotations

import itertools
from bisect import bisect_right
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from fairfill.base import InputError, count, fold, listing, quote, size_limits, suggestion
from fairfill.model.compiling.limits import ONE_SECTION
from fairfill.model.compiling.numbers import Numbers, Occurrence
from fairfill.model.compiling.scoring import in_scores
from fairfill.model.document import Document, Fact, Misstated
from fairfill.model.document.dates import RANGE, as_date, in_words

PER_PERIOD, REPEAT, REST = "The most in one period", "The most repeats", "The rest between duties"
_BY_ITEM = ("item_capacities", "item_minimums", "divisible", "sale_prices", "appraisals")


def spread(numbers: Numbers) -> None:
    document = numbers.document
    numbers.periods = periods_of(document)
    if not numbers.periods:
        flags = [
            f"--{key.replace('_', '-')}"
            for key in ("per_period", "repeat", "rest")
            if getattr(document, key) is not None
        ]
        flags += ["--from"] * (document.since is not None)
        if needing := flags + [quote(fact.heading) for fact in document.having("away") if fact.cells]:
            raise InputError(
                f'{listing(needing)} needs periods, and there are none. Add --periods, or a column "Date".'
            )
        return
    if numbers.kind == "rankings":
        in_scores(numbers, "Over several periods")  # an item that comes round again ties with itself
    _occur(numbers)
    _spread_rules(numbers)
    _keep_away(numbers)
    _limit_turns(numbers)
    if document.rest:
        _let_rest(numbers, document.rest)
    if document.since is not None:
        _leave_the_past(numbers, document.since)
    _check_staffing(numbers)


def periods_of(document: Document) -> list[str]:
    dates = {str(day) for day in document.cells("date").values()}
    if dates and (odd := [period for period in document.periods if as_date(period) is None]):
        raise InputError(f"The items have dates, so the periods must be dates too, and not {quote(odd[0])}.")
    if dates:
        return sorted(dates | set(document.periods))
    named = (entry for entries in document.lists("periods").values() for entry in entries if RANGE not in entry)
    return document.periods or list({fold(entry): entry for entry in named}.values())


def _within(entries: Sequence[str], periods: list[str], fact: Fact, name: str) -> set[str]:
    """A date outside the schedule says nothing of it, but an unknown name is a slip."""
    place, chosen = {fold(period): k for k, period in enumerate(periods)}, set[str]()
    dated = as_date(periods[0]) is not None
    weekdays = {period: f"{day:%A}".casefold() for period in periods if (day := as_date(period))}
    for entry in entries:
        whole = fold(entry) in place or as_date(entry)
        first, _, last = (entry, "", entry) if whole else entry.partition(RANGE if RANGE in entry else "-")
        on_weekday = [p for p, day in weekdays.items() if len(entry) > 2 and f"{day}s".startswith(fold(entry))]
        if dated and as_date(first) and as_date(last) and first <= last:
            chosen.update(period for period in periods if first <= period <= last)
        elif fold(first) in place and fold(last) in place and place[fold(first)] <= place[fold(last)]:
            chosen.update(periods[place[fold(first)] : place[fold(last)] + 1])
        elif on_weekday:
            chosen.update(on_weekday)
        else:
            advice = suggestion(entry, periods) or f" The periods are {listing(periods)}, and a range is first..last."
            raise Misstated(f"{fact.heading} of {quote(name)}: {quote(entry)} is no period.{advice}", fact, name)
    return chosen


def _occur(numbers: Numbers) -> None:
    document, periods = numbers.document, numbers.periods
    dates = {item: str(day) for item, day in document.cells("date").items()}
    only = {g: _within(x, periods, fact, g) for fact in document.having("periods") for g, x in fact.lists().items()}
    rows = list(map(str, numbers.items))
    if dates and not document.periods and (undated := [g for g in rows if g not in dates and g not in only]):
        text = (
            f"{quote(undated[0])} has no date, and the others have. Give it one, or --periods for it to come round in."
        )
        raise Misstated(text, document.having("date")[0], undated[0])
    size_limits.check_cells(len(numbers.agents), len(periods) * (len(rows) - len(dates)) + len(dates))
    recurring, dated = [g for g in rows if g not in dates], dict[str, list[str]]()
    for item, day in dates.items():
        dated.setdefault(day, []).append(item)
    for period in periods:
        for row in dated.get(period, ()):
            numbers.occurrences[row] = Occurrence(row.replace(f" ({period})", ""), period, row)
        for row in (row for row in recurring if period in only.get(row, (period,))):
            numbers.occurrences[f"{row} ({period})"] = Occurrence(row, period, row)
    columns = np.array(numbers.columns(each.row for each in numbers.occurrences.values()), np.int64)
    numbers.table = numbers.table.dense().picked(np.arange(len(numbers.agents)), columns)
    numbers.items = list(numbers.occurrences)


def _grouped(numbers: Numbers, field: str) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    for name, occurrence in numbers.occurrences.items():
        found.setdefault(getattr(occurrence, field), []).append(name)
    return found


def _spread_rules(numbers: Numbers) -> None:
    """Sets, clashes and sections hold within each period. Any other limit counts over the whole schedule."""
    rules, of_row = numbers.rules, _grouped(numbers, "row")
    in_period = {(each.row, each.period): name for name, each in numbers.occurrences.items()}

    def everywhere(items: Any) -> Any:
        if isinstance(items, dict):
            return {name: entry for row, entry in items.items() for name in of_row.get(row, ())}
        return [name for row in items for name in of_row.get(row, ())] if isinstance(items, list) else items

    def in_each_period(rows: Iterable[str]) -> list[list[str]]:
        rows = list(rows)
        periods = dict.fromkeys(numbers.occurrences[name].period for name in everywhere(rows))
        return [[in_period[row, p] for row in rows if (row, p) in in_period] for p in periods]

    rules |= {key: everywhere(rules[key]) for key in (*_BY_ITEM, "on_top", "paid_first") if key in rules}
    rules |= {key: {a: everywhere(x) for a, x in rules.get(key, {}).items()} for key in ("frozen", "forbidden")}
    rules["together"] = [members for rows in rules["together"] for members in in_each_period(rows)]
    for row, others in rules.pop("item_conflicts", {}).items():
        for pair in (pair for other in others for pair in in_each_period([row, other]) if len(pair) > 1):
            numbers.add_pair("item_conflicts", *pair)
    for limit in rules.pop("limits", []):
        sections = (limit.get("name") or "").startswith(ONE_SECTION)
        for items in in_each_period(limit["items"]) if sections else [everywhere(limit.get("items"))]:
            numbers.add_limit(**limit | {"items": items})
    numbers.appraised = everywhere(numbers.appraised)


def _keep_away(numbers: Numbers) -> None:
    of_period = _grouped(numbers, "period")
    for fact in numbers.document.having("away"):
        for person, entries in fact.lists().items():
            absent = [
                name for period in _within(entries, numbers.periods, fact, person) for name in of_period.get(period, ())
            ]
            numbers.rules["forbidden"].setdefault(person, []).extend(absent)
            if standing := numbers.rules["frozen"].get(person):  # a chore that is always hers falls to others then
                numbers.rules["frozen"][person] = [name for name in standing if name not in absent]


def _limit_turns(numbers: Numbers) -> None:
    document = numbers.document
    for name, most, field in (PER_PERIOD, document.per_period, "period"), (REPEAT, document.repeat, "item"):
        for items in _grouped(numbers, field).values() if most is not None else ():
            if len(items) > (most or 0):
                numbers.add_limit(name=name, each="agent", items=items, most=most)


def _let_rest(numbers: Numbers, days: int) -> None:
    """At most one of any dates that lie too close. Where one date can bring two duties, it takes a clash a pair."""
    of_period = _grouped(numbers, "period")
    periods = [period for period in numbers.periods if period in of_period]
    dates = [as_date(period) for period in periods]
    times = [day.toordinal() if day else numbers.periods.index(p) for day, p in zip(dates, periods, strict=True)]
    if None in dates:
        numbers.note(f"The periods are no dates, so --rest leaves {count(days, 'period')} free.")
    single = numbers.document.per_period == 1 or all(len(items) == 1 for items in of_period.values())
    covered = 0
    for first, period in enumerate(periods):
        end = bisect_right(times, times[first] + days)
        later = [name for other in periods[first + 1 : end] for name in of_period[other]]
        if single and later and end > covered:
            numbers.add_limit(name=REST, each="agent", items=of_period[period] + later, most=1)
        for name, other in () if single else itertools.product(of_period[period], later):
            numbers.add_pair("item_conflicts", name, other)
        covered = end


def _leave_the_past(numbers: Numbers, since: str) -> None:
    """An earlier occurrence has exactly its agreed holders, less any who have left, whatever today's rules say."""
    agreed, rules, periods = numbers.stated.agreed, numbers.rules, numbers.periods
    if agreed is None:
        raise InputError("--from keeps the past as it was agreed, and nothing is. Give it with --agreed.")
    if as_date(since) and as_date(periods[0]):
        earlier = {period for period in periods if period < since}
    elif fold(since) in (known := list(map(fold, periods))):
        earlier = set(periods[: known.index(fold(since))])
    else:
        raise InputError(f"--from is {quote(since)}, which is no period. The periods are {listing(periods)}.")
    holders = {name: list[str]() for name, each in numbers.occurrences.items() if each.period in earlier}
    for key in "frozen", "forbidden":
        rules[key] = {person: [g for g in items if g not in holders] for person, items in rules[key].items()}
    present = set(map(str, numbers.agents))
    past = [(str(a), str(g)) for a, items in agreed.with_leavers.items() for g in items if str(g) in holders]
    for person, item in past:
        if person in present:
            holders[item].append(person)
            numbers.add_pair("frozen", person, item)
        else:
            numbers.done_by_leavers.setdefault(item, []).append(person)
    for key in "item_capacities", "item_minimums":
        stated = rules[key] if isinstance(rules[key], dict) else dict.fromkeys(numbers.items, rules[key])
        rules[key] = {item: number for item, number in stated.items() if item not in holders}
    rules["item_capacities"] |= {item: len(people) for item, people in holders.items()}
    for limit in (limit for limit in rules.get("limits", ()) if limit.get("each") == "item"):
        items = numbers.items if limit.get("items") is None else limit["items"]
        limit["items"] = (
            {g: items[g] for g in items if g not in holders}
            if isinstance(items, dict)
            else [g for g in items if g not in holders]
        )
    numbers.note(f"Before {in_words(since, year=True)} all stays as it was agreed, and counts towards each share.")


def _check_staffing(numbers: Numbers) -> None:
    """Name the period in which too few are there for the minimums."""
    document, fewest = numbers.document, numbers.rules["item_minimums"]
    if not fewest or document.or_cancel:
        return
    barred = {person: set(items) for person, items in numbers.rules["forbidden"].items()}
    for period, items in _grouped(numbers, "period").items():
        needs = {item: fewest.get(item, 0) if isinstance(fewest, dict) else fewest for item in items}
        wanted = [item for item in items if needs[item]]
        for some in [*([item] for item in wanted), wanted] if document.per_period else ([item] for item in wanted):
            able = [name for name in map(str, numbers.agents) if not barred.get(name, set()).issuperset(some)]
            each = min(len(some), document.per_period or 1)
            if (needed := sum(needs[item] for item in some)) > len(able) * each:
                raise InputError(_understaffed(numbers, period, some, able, -(-needed // each)))


def _understaffed(numbers: Numbers, period: str, items: list[str], able: list[str], needed: int) -> str:
    when = f"On {in_words(period, year=True)}" if as_date(period) else f"In period {period}"
    away = {
        person
        for fact in numbers.document.having("away")
        for person, entries in fact.lists().items()
        if period in _within(entries, numbers.periods, fact, person)
    }
    if len(away) + len(able) == len(numbers.agents):
        who = f"only {listing(able)} {'is' if len(able) == 1 else 'are'} not away" if able else "everybody is away"
    else:
        who = f"only {listing(able)} can take part" if able else "nobody can take part"
    what = listing(dict.fromkeys(numbers.occurrences[item].item for item in items))
    need = f"{needed:,} {'is' if needed == 1 else 'are'} needed for {what}"
    return f"{when} {who}, and {need}. Bring somebody in for it, or lower its minimum."
