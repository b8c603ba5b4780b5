"""`read`: any supported file to an instance, with notes on how it was understood."""

import warnings
from collections.abc import Sequence
from typing import Any

from fairfill.base import InputError, count, listing, quote
from fairfill.files import documents, lists, sheets, source
from fairfill.files.adjusting import adjusted, cancelling
from fairfill.files.cells.encoding import decode
from fairfill.files.debts import paid_from_the_money, state_debts
from fairfill.files.draft import TASKS, Draft, Options, within
from fairfill.files.exports import preflib
from fairfill.files.money import state_money, with_cash
from fairfill.files.proposing.columns import stated_roles
from fairfill.files.reshaping import with_more, without
from fairfill.files.slips import slips
from fairfill.model import Bundles, Instance, Legend, Name, problem_of
from fairfill.model.instance import annotate, origin_of, stated_problem
from fairfill.model.notes import Note, Origin
from fairfill.model.rules import AgentMinimums, Clashes, Divisible, ItemMinimums, Limits, OnTop, Together
from fairfill.model.tables import Scaled

# These must be seen to take effect. Any other option applies to every file, or asks for what is so anyway.
_ONLY_FOR = {
    "layout": "sheets",
    "assigned": "sheets",
    "role": "sheets",
    "sheet": "workbooks",
    "ranks": "numbers in a sheet",
    "scores": "bids or other words",
    "approve": "bids or other words",
    "unlisted": "lists of bids",
}
_NAMED = 12  # people or items in the summary


def read(source: Any, **options: Any) -> Instance:
    """Read a CSV, TSV, xlsx, xls, ods, JSON or PrefLib file, or a fairpyx `Instance`.

    The options are the command's flags (docs/formats.md), such as `ranks=True` or `frozen="earlier.json"`.
    `instance.notes` says how the file was understood, and `instance.guesses` what had to be guessed. Each guess and
    each doubt also raises a warning. Raises `InputError`, naming the cells and the fix, for whatever is wrong.
    """
    instance = load(source, Options.of(options))
    for note in origin_of(instance).notes:
        if note.kind in ("warning", "guess"):
            warnings.warn(note.sentence, stacklevel=2)
    return instance


def load(given: Any, options: Options) -> Instance:
    return understand(given, Draft(options))


def understand(given: Any, draft: Draft) -> Instance:
    """`draft` is left holding all that was decided on the way, even if the file is refused."""
    options, name = draft.options, "the fairpyx instance"
    fetched = None if hasattr(given, "agent_item_value") else source.fetch(given)
    try:
        with draft.going_on():
            if fetched is None:
                documents.read_fairpyx(given, draft)
            else:
                name = fetched.name
                _parse(fetched, draft)
        if not draft.faults:
            _check_honoured(options, draft)
        draft.refuse_if_faulty()
        instance = _among_those_named(_with_flags(draft), draft)
        if options.cash is not None:
            instance = with_cash(instance, draft)
        instance = paid_from_the_money(instance, draft)
    except InputError as error:
        raise within(f"{name}: ", error) from None
    kinds = {}
    for key, extra in ("forbidden", options.forbidden), ("frozen", options.frozen):
        if extra is not None:
            listed = lists.read(extra, instance, options, newcomers=draft.topic == "reviews")
            instance, kinds = _with_list(instance, key, listed, draft), listed.kinds
    as_read, has_copies = instance, draft.document.get("item_capacities") not in (None, {})
    try:
        instance = adjusted(instance, draft)
    except InputError as error:
        raise within(f"{name}: ", error) from None
    draft.topic = TASKS[options.task] if options.task else draft.topic
    draft.lacks_copies = not has_copies and _calls_for_copies(as_read, draft)
    if draft.lacks_copies:
        wanted = "seats" if draft.topic == "courses" else "reviews"
        draft.warn(
            f"no number of {wanted} is given, so each has 1.", f'Add --copies N, or a column "{wanted.title()}".'
        )
    for slip in slips(instance, draft.details.get("appraisals", {})) if draft.topic in (None, "estate", "rent") else ():
        draft.warn(f"{slip} It is used as it stands.", of_values=True)
    notes = (
        Note("summary", _summary(name, instance, draft.details.get("swapped", False))),
        *dict.fromkeys(draft.notes),
    )
    annotate(instance, Origin(notes, kinds, **draft.details), draft.topic, draft.currency)
    return instance


def _calls_for_copies(instance: Instance, draft: Draft) -> bool:
    """Whether a sheet plainly means seats or reviews."""
    if draft.reading is None:
        return False
    return draft.topic == "reviews" or (draft.topic == "courses" and len(instance.agents) > len(instance.items))


def _parse(fetched: source.Source, draft: Draft) -> None:
    if fetched.is_workbook:
        return sheets.read_workbook(fetched.data, draft)
    text = decode(fetched.data, draft)
    if fetched.suffix == ".json" or documents.recognise(text):
        return documents.read(text, draft)
    if fetched.suffix in preflib.SUFFIXES or preflib.recognise(text):
        return preflib.read(text, fetched.suffix, draft)
    return sheets.read_text(text, draft)


def _check_honoured(options: Options, draft: Draft) -> None:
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


def _among_those_named(instance: Instance, draft: Draft) -> Instance:
    """--people and --ignore, for a file that is no sheet."""
    options, legend = draft.options, stated_problem(instance).legend
    if "people" in draft.honoured or not (options.people or options.ignore):
        return instance
    kept = {legend.agents[legend.agents.find(name, "--people")] for name in options.people} or set(instance.agents)
    people, items = set(instance.agents) - kept, set()
    for name in options.ignore:
        if (i := legend.agents.get(name)) is not None:
            people.add(legend.agents[i])
        else:
            items.add(legend.items[legend.items.find(name, "--ignore")])
    draft.document = without(instance, people, items)
    return Instance(**draft.document)


def _with_list(instance: Instance, key: str, listed: lists.Listed, draft: Draft) -> Instance:
    if listed.new_people or listed.new_items:
        draft.document = with_more(instance, listed.new_people, listed.new_items)
        draft.document |= _flagged_counts(draft.options)
        instance = Instance(**draft.document)
        added = listing([*listed.new_people, *listed.new_items], 40)
        draft.warn(f"the list names {added}, of whom the table says nothing. They take part, with values of 0.")
    legend = stated_problem(instance).legend
    shared = dict.fromkeys(item for parts in listed.parts.values() for item in parts or ())
    whole = {agent: [item for item in items if item not in shared] for agent, items in listed.bundles.items()}
    _merge(draft, legend, key, whole, listed.released)
    if shared:
        draft.note(f"The list shares out {listing(map(quote, shared))}, which is divided afresh.")
    _merge(draft, legend, "forbidden", listed.forbidden, {})
    draft.notes += listed.notes
    return Instance(**draft.document)


def _flagged_counts(options: Options) -> dict[str, int]:
    counts = {
        "item_capacities": options.copies,
        "agent_capacities": options.load,
        "item_minimums": options.min_copies,
        "agent_minimums": options.min_load,
    }
    return {key: number for key, number in counts.items() if number is not None}


def _with_flags(draft: Draft) -> Instance:
    options, document = draft.options, draft.document
    if replaced := [key for key in _flagged_counts(options) if document.get(key)]:
        draft.warn(f"the flags take the place of the file's own {listing(replaced)}.")
    document |= _flagged_counts(options)
    if options.min_copies and "item_capacities" not in document:
        document["item_capacities"] = options.min_copies
    if options.drop_item_conflicts and document.pop("item_conflicts", None):
        draft.warn("the clashes were dropped, so someone may get two items that clash.")
    state_debts(draft)
    state_money(draft)
    if odd := [entry for entry in options.weights if "=" not in entry]:
        raise InputError(f"--weights has {quote(odd[0])}. Write it like Ana=50,Ben=25,Chloé=25.")
    if options.weights:
        document["weights"] = {
            name.strip(): w.strip(" %") for name, _, w in (e.rpartition("=") for e in options.weights)
        }
    cancelling(draft)
    instance = Instance(**document)
    if options.weights and len(document["weights"]) < len(instance.agents):
        raise InputError(f"--weights must give a share to each of {listing(instance.agents)}.")
    if not options.chores or draft.signed:
        return instance
    if instance.kind != "valuations" or not problem_of(instance).goods:
        raise InputError("--chores needs a cost of 0 or more for each task, not ticks, ranks or negative numbers.")
    document |= {
        "items": instance.items,
        "valuations": Scaled(
            list(instance.agents), -stated_problem(instance).values, stated_problem(instance).legend.scale
        ),
    }
    draft.note("The numbers are costs, so each item is a chore.")
    return Instance(**document)


def _merge(draft: Draft, legend: Legend, key: str, added: Bundles, released: Bundles) -> None:
    present = legend.bundles(legend.pairs(draft.document.get(key) or {}, key, repeats=True), everyone=False)
    kept = {agent: [item for item in items if item not in released.get(agent, ())] for agent, items in present.items()}
    draft.document[key] = {
        agent: list(dict.fromkeys(kept.get(agent, []) + added.get(agent, []))) for agent in kept | added
    }


def _summary(name: str, instance: Instance, swapped: bool) -> str:
    problem = stated_problem(instance)
    extras = {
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
    who, what = (instance.items, instance.agents) if swapped else (instance.agents, instance.items)
    people = f"{count(len(who), 'person', 'people')} ({_some(who)})"
    assigned = f", {len(problem.frozen):,} already assigned" * bool(len(problem.frozen))
    items = f"{count(len(what), 'item')} ({_some(what)})"
    return f"Read {name}: {people} and {items}{assigned}{'; ' * bool(rules)}{rules}."


def _some(names: Sequence[Name]) -> str:
    return listing([*names[:_NAMED], f"{len(names) - _NAMED:,} more"] if len(names) > _NAMED + 1 else names, _NAMED)
