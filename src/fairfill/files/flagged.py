"""The flags that change the document once it is read. Each sets what it names, and `compiling` does the rest."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from fairfill.base import InputError, exact, listing, quote
from fairfill.files import earlier, limits_table, lists
from fairfill.files.cells import dates
from fairfill.files.draft import Draft
from fairfill.files.estates import state_debts
from fairfill.files.money import amount_of_money
from fairfill.files.options import COUNTS
from fairfill.model.document import KINDS
from fairfill.model.document.dates import RANGE, as_date
from fairfill.model.names import Names

_AS_GIVEN = ("bequests", "equal_by", "task", "title", "currency", "or_cancel", "only_wanted")
_MOST_PERIODS = 5000  # some years of days


def state_flags(draft: Draft) -> None:
    document, options = draft.document, draft.options
    if "people" not in draft.honoured and (options.people or options.ignore):
        _keep_those_named(draft)
    for name in _AS_GIVEN:
        setattr(document, name, getattr(options, name) or getattr(document, name))
    document.fair_to = document.fair_to if options.fair_to is None else "items" if options.fair_to == "items" else None
    if options.chores and not document.chores:
        if document.scale not in ("numbers", "scores"):
            raise InputError("--chores needs a cost of 0 or more for each task, not ticks, ranks or negative numbers.")
        document.chores = True
        draft.note("The numbers are costs, so each item is a chore.")
    _state_counts(draft)
    _state_weights(draft)
    _state_amounts(draft)
    state_debts(draft)
    if options.periods is not None:
        document.periods = read_periods(options.periods, "--periods", draft)
    if options.since is not None:
        document.since = read_periods([options.since], "--from", draft)[0]
    if options.drop_item_conflicts and (timed := document.having("clashes", "slot", "day", "start", "end")):
        for fact in timed:
            fact.role, fact.cells = "description", {item: "; ".join(entries) for item, entries in fact.lists().items()}
        draft.warn("the clashes were dropped, so someone may get two items that clash.")


def _keep_those_named(draft: Draft) -> None:
    """--people and --ignore, for a file that is no sheet."""
    document, options = draft.document, draft.options
    people, items = document.names("person"), document.names("item")
    kept = {people[people.find(name, "--people")] for name in _rejoined(options.people, people)} or set(people.all)
    skipped = set()
    for name in _rejoined(options.ignore, people, items):
        if (i := people.get(name)) is not None:
            kept.discard(people[i])
        else:
            skipped.add(items[items.find(name, "--ignore")])
    document.resize([name for name in people.all if name in kept], [name for name in items.all if name not in skipped])


def _state_counts(draft: Draft) -> None:
    document, replaced = draft.document, list[str]()
    for name in (name for name in COUNTS if getattr(draft.options, name) is not None):
        role, flag = name.replace("_", "-"), f"--{name.replace('_', '-')}"
        if (number := exact.number(getattr(draft.options, name), flag)) < 0 or number.denominator != 1:
            raise InputError(f"{flag} is {quote(getattr(draft.options, name))}. Use a whole number, 0 or more.")
        setattr(document, name, int(number))
        replaced += [quote(fact.heading) for fact in document.having(role)] if role in KINDS else []
        document.facts = [fact for fact in document.facts if fact.role != role]
    if replaced:
        draft.warn(f"the flags take the place of the file's own {listing(replaced)}.")


def _state_weights(draft: Draft) -> None:
    document, entries = draft.document, draft.options.weights
    if odd := [entry for entry in entries if "=" not in entry]:
        raise InputError(f"--weights has {quote(odd[0])}. Write it like Ana=50,Ben=25,Chloé=25.")
    if not entries:
        return
    people = document.names("person")
    shares = {
        str(people[people.find(name.strip(), "--weights")]): exact.for_json(
            exact.number(share.strip(" %"), "--weights")
        )
        for name, _, share in (entry.rpartition("=") for entry in entries)
    }
    if {*map(str, people.all)} - {*shares, *document.without, *draft.options.without}:
        raise InputError(f"--weights must give a share to each of {listing(people.all)}.")
    document.facts = [fact for fact in document.facts if fact.role != "share"]
    document.add("person", "share", cells={**shares})


def _state_amounts(draft: Draft) -> None:
    document, options = draft.document, draft.options
    for name in ("cash", "rent"):
        if getattr(options, name) is not None:
            setattr(document, name, exact.for_json(amount_of_money(getattr(options, name), f"--{name}", draft)))
    if options.selling_cost is not None:
        percent = str(options.selling_cost).strip().removesuffix("%").strip()
        document.selling_cost = exact.for_json(exact.number(percent, "--selling-cost"))
    if options.mix is not None:
        if document.second is None:
            raise InputError("--mix weighs in a second table of scores, and there is none. Add it with --with.")
        text = str(options.mix).strip()
        document.mix = exact.for_json(exact.number(f"{text[:-1]}e-2" if text.endswith("%") else text, "--mix"))


def read_periods(given: object, place: str, draft: Draft) -> list[str]:
    """A count, or a list of names, dates and ranges of dates."""
    text = ";".join(map(str, given)) if isinstance(given, list | tuple) else str(given).strip()
    if text.isdecimal() and not isinstance(given, list | tuple):
        periods = [str(k) for k in range(1, min(int(text), _MOST_PERIODS + 1) + 1)]
    else:
        periods = []
        for entry in dates.read_spans({0: text}, lambda _: place, draft).get(0, ()):
            first, _, last = entry.partition(RANGE)
            if as_date(first) and as_date(last):
                periods += dates.days_between(first, last)
            else:
                periods += (
                    map(str, range(int(first), int(last[:6]) + 1))
                    if first.isdecimal() and last.isdecimal()
                    else [entry]
                )
    if not 0 < len(periods) <= _MOST_PERIODS:
        raise InputError(f"{place} is {quote(given)}. Give from 1 to {_MOST_PERIODS:,} periods, such as 4 or Mon,Tue.")
    return [*Names(sorted(periods) if all(map(as_date, periods)) else periods, "period").all]


def state_files(draft: Draft) -> None:
    """The flags that name files, and then --without, so that those may name people who have dropped out."""
    document, options = draft.document, draft.options
    for role, given in ("forbidden", options.forbidden), ("assigned", options.frozen):
        if given is not None:
            earlier.state(lists.read(given, *earlier.known_names(draft), options, draft.open_ended), role, draft)
    if options.agreed is not None:
        document.agreed = lists.previous(options.agreed, *earlier.known_names(draft), options).division
    if options.limits is not None:
        limits_table.state_rows(limits_table.rows_of_file(options.limits, options), draft)
    people, items = document.names("person"), document.names("item")
    for name in _rejoined(options.without, people, items):
        side = items if people.get(name) is None and items.get(name) is not None else people
        document.without = list(dict.fromkeys([*document.without, str(side[side.find(name, "--without")])]))


def _rejoined(pieces: Sequence[str], *known: Names) -> Iterator[str]:
    """The flag was split at its commas, and "Lee, Ann" is one name."""
    longest = max((str(name).count(",") for names in known if pieces for name in names.all), default=0) + 1
    while pieces:
        runs = {size: ", ".join(pieces[:size]) for size in range(1, min(longest, len(pieces)) + 1)}
        size = max((size for size, run in runs.items() if any(x.get(run) is not None for x in known)), default=1)
        yield runs[size]
        pieces = pieces[size:]
