"""A dated rota as an iCalendar file."""

from __future__ import annotations

import datetime
import uuid
from collections.abc import Iterator

from fairfill.base import InputError
from fairfill.model.document.dates import as_date
from fairfill.model.instance import numbers_of
from fairfill.model.outcome import Outcome

_EPOCH = datetime.datetime(2020, 1, 1, tzinfo=datetime.UTC)


def as_calendar(result: Outcome, person: str | None, title: str | None) -> bytes:
    """An event for each duty. Its id comes from the duty and the day alone, so a revision replaces it."""
    import icalendar

    numbers = numbers_of(result.instance)
    if result.allocation is None:
        raise InputError("There is no rota to write.")
    if not numbers.periods or not all(map(as_date, numbers.periods)):
        raise InputError('A calendar needs dates. Add a column "Date", or give --periods as dates.')
    calendar, now = icalendar.Calendar(), datetime.datetime.now(datetime.UTC).replace(microsecond=0)
    for key, value in ("prodid", "-//fairfill//rota//EN"), ("version", "2.0"), ("x-wr-calname", title or "Rota"):
        calendar.add(key, value)
    for item, day, holders, is_off in _duties(result, person):
        event = icalendar.Event()
        event.add("uid", f"{uuid.uuid5(uuid.NAMESPACE_URL, f'fairfill:{item}:{day}:{person or str()}')}@fairfill")
        event.add("summary", item if person else f"{item}: {', '.join(holders) or 'nobody'}")
        event.add("dtstart", day)
        event.add("dtend", day + datetime.timedelta(days=1))
        event.add("dtstamp", now)
        event.add("sequence", int((now - _EPOCH).total_seconds()))  # programs take only a higher one as an update
        event.add("status", "CANCELLED" if is_off else "CONFIRMED")
        calendar.add_component(event)
    return bytes(calendar.to_ical())


def _duties(result: Outcome, person: str | None) -> Iterator[tuple[str, datetime.date, list[str], bool]]:
    """For one person, also those that a revision took from her, which are cancelled."""
    numbers = numbers_of(result.instance)
    occurrences, holders = numbers.occurrences, {item: list(names) for item, names in numbers.done_by_leavers.items()}
    for name, items in (result.allocation or {}).items():
        for item in items:
            holders.setdefault(item, []).append(str(name))
    changes = {str(name): change for name, change in (result.changes or {}).items()}
    lost = [item for name, change in changes.items() if person in (None, name) for item in change["loses"]]
    for name, (item, period, _) in occurrences.items():
        hers = person is None or person in holders.get(name, ())
        if (day := as_date(period)) and (hers or name in lost):
            yield item, day, holders.get(name, []), not hers
    for name in (str(name) for name in dict.fromkeys(lost) if name not in occurrences):
        item, _, period = name.removesuffix(")").rpartition(" (")
        if day := as_date(period):
            yield item, day, [], True
