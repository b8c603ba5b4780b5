"""`read`: any supported file to a document, and so to an instance, with notes on how it was understood."""

import warnings
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from fairfill.base import InputError, count, listing, quote
from fairfill.files import documents, estates, flagged, gathering, places, source
from fairfill.files.alternatives import offering
from fairfill.files.draft import Draft, within
from fairfill.files.options import Options
from fairfill.files.proposing.columns import stated_roles
from fairfill.files.slips import slips
from fairfill.model import Instance, Name, problem_of
from fairfill.model.amounts import in_money, leaves_money_aside
from fairfill.model.instance import annotate, instance_of, notes_of, numbers_of, said, stated_problem
from fairfill.model.notes import Note
from fairfill.model.rules import AgentMinimums, Clashes, Divisible, ItemMinimums, Limits, OnTop, Together

# These must be seen to take effect. Any other option applies to every file, or asks for what is so anyway.
_ONLY_FOR = {
    "layout": "sheets",
    "assigned": "sheets",
    "role": "sheets",
    "same": "sheets of choices, and further tables",
    "sheet": "workbooks",
    "ranks": "numbers in a sheet",
    "scores": "bids or other words",
    "approve": "bids or other words",
    "unlisted": "lists of bids",
}
_NAMED = 12  # people or items in the summary


def read(source: Any, *more: Any, **options: Any) -> Instance:
    """Read a CSV, TSV, xlsx, xls, ods, JSON or PrefLib file, or a fairpyx `Instance`.

    The first has the preferences, and any `more` are further tables about its people, its items or pairs of them.
    The options are the command's flags (docs/formats.md), such as `ranks=True` or `frozen="earlier.json"`.
    `instance.notes` says how the file was understood, and `instance.guesses` what had to be guessed. Each guess and
    each doubt also raises a warning. Raises `InputError`, naming the cells and the fix, for whatever is wrong.
    """
    chosen = Options.of(options)
    instance = load(source, replace(chosen, more=(*more, *chosen.more)))
    for note in notes_of(instance):
        if note.kind in ("warning", "guess"):
            warnings.warn(note.sentence, stacklevel=2)
    return instance


def load(given: Any, options: Options) -> Instance:
    return understand(given, Draft(options))


def understand(given: Any, draft: Draft) -> Instance:
    """`draft` is left holding all that was decided on the way, even if the file is refused."""
    fetched = None if hasattr(given, "agent_item_value") else source.fetch(given)
    try:
        return _understood(fetched or given, draft)
    except InputError as error:
        raise (error if fetched is None else offering(error, fetched, draft, _understood)) from None


def _understood(given: Any, draft: Draft) -> Instance:
    fetched = given if isinstance(given, source.Source) else None
    name = "the fairpyx instance" if fetched is None else fetched.name
    try:
        with draft.going_on():
            documents.read_fairpyx(given, draft) if fetched is None else gathering.read_all(fetched, draft)
        if not draft.faults:
            _check_honoured(draft)
        draft.refuse_if_faulty()
        if draft.bare is None:
            flagged.state_flags(draft)
    except InputError as error:
        raise within(f"{name}: ", error) from None
    if draft.bare is None:
        flagged.state_files(draft)
    try:
        instance = draft.bare or _finished(draft)
    except InputError as error:
        raise within(f"{name}: ", error) from None
    query(instance, draft)
    annotate(instance, (Note("summary", _summary(name, instance)), *draft.notes, *notes_of(instance)))
    return instance


def _finished(draft: Draft) -> Instance:
    if draft.reading is not None:
        estates.suggest(draft)
        places.suggest(draft)
    instance = instance_of(draft.document)
    document = draft.document
    unsized = draft.reading is not None and document.copies is None and not document.having("copies")
    crowded = draft.task == "places" and len(document.people) > len(document.items)
    if unsized and not document.min_copies and (draft.task == "reviews" or crowded):
        draft.lacks_copies, wanted = True, "seats" if crowded else "reviews"
        draft.warn(
            f"no number of {wanted} is given, so each has 1.", f'Add --copies N, or a column "{wanted.title()}".'
        )
    many = [item for item, copies in document.numbers("copies").items() if copies > len(document.people)]
    if many and draft.task in (None, "estate") and document.having("appraisal"):
        text = f"nobody gets two copies of one row, so some of {listing(many)} will be left over."
        draft.warn(text, 'Give each piece a row, or value the lot and type its pieces under "Divisible".')
    added = draft.options.cash is not None and not document.stand_in and not leaves_money_aside(problem_of(instance))
    if added and not _speaks_of_money(draft):
        draft.warn("money is added to these numbers. If they are points or ratings, that has no meaning.")
    return instance


def _speaks_of_money(draft: Draft) -> bool:
    return in_money(problem_of(instance_of(draft.document.copy(cash=None, facts=[], limits=[]))))


def query(instance: Instance, draft: Draft) -> None:
    """Values that look like slips."""
    if stated_problem(instance).legend.task in (None, "estate", "rent") and not numbers_of(instance).periods:
        for slip in slips(instance):
            draft.warn(f"{slip} It is used as it stands.", of_values=True)


def _check_honoured(draft: Draft) -> None:
    options = draft.options
    for option, use in _ONLY_FOR.items():
        if getattr(options, option) and option not in draft.honoured:
            draft.faults.append(
                InputError(f"--{option} is for {use}, and has no meaning for this file. Drop the flag.")
            )
    if unmet := [target for target in stated_roles(options) if target not in draft.met and "role" in draft.honoured]:
        draft.faults.append(
            InputError(
                f"there is no row or column {listing(map(quote, unmet), word='or')}. Give --role, --ignore or "
                '--assigned a heading, or a place such as "column C" or "row 7".'
            )
        )


def _summary(name: str, instance: Instance) -> str:
    problem, numbers = stated_problem(instance), numbers_of(instance)
    extras = {
        count(len(numbers.periods), "period"): numbers.periods,
        count(len(problem.forbidden), "forbidden pair"): len(problem.forbidden),
        "unequal shares": not problem.equal,
        "several copies of items": (problem.copies > 1).any(),
        "limits on loads": (problem.loads < problem.m).any(),
        "minimums": not problem.in_force.isdisjoint((AgentMinimums, ItemMinimums)),
        "clashes": Clashes in problem.in_force,
        "limits": Limits in problem.in_force,
        count(len(problem.rule(Together).sets), "set"): problem.rule(Together).sets,
        f"{len(problem.rule(Divisible).counts)} divisible": problem.divisible,
        "priorities": problem.tiered,
        "bequests on top": problem.rule(OnTop).is_stated,
        "chores or debts": not problem.goods,
    }
    rules = listing(text for text, present in extras.items() if present)
    who, what = (instance.items, instance.agents) if said(instance).fair_to else (instance.agents, instance.items)
    what = list(dict.fromkeys(each.item for each in numbers.occurrences.values())) or what
    people = f"{count(len(who), 'person', 'people')} ({some(who)})"
    assigned = f", {len(problem.frozen):,} already assigned" * bool(len(problem.frozen))
    items = f"{count(len(what), 'item')} ({some(what)})"
    return f"Read {name}: {people} and {items}{assigned}{'; ' * bool(rules)}{rules}."


def some(names: Sequence[Name], most: int = _NAMED) -> str:
    return listing([*names[:most], f"{len(names) - most:,} more"] if len(names) > most + 1 else names, most)
