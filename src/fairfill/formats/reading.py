"""`read`: any supported file to an instance, with notes on how it was understood."""

import warnings
from typing import Any

from fairfill.base import InputError, count, listing, quote
from fairfill.formats import documents, lists, sheets, source
from fairfill.formats.cells.encoding import decode
from fairfill.formats.draft import Draft, Options
from fairfill.formats.exports import preflib
from fairfill.formats.money import state_money, with_cash
from fairfill.model import Bundles, Instance, Legend, problem_of
from fairfill.model.instance import annotate, stated_problem
from fairfill.model.rules import AgentMinimums, Divisible, ItemMinimums, Together
from fairfill.model.tables import Scaled

_SHEETS_ONLY = ("layout", "decimal", "assigned", "people", "ignore", "role", "ranks", "scores", "approve")


def read(source: Any, **options: Any) -> Instance:
    """Read a CSV, TSV, xlsx, xls, ods, JSON or PrefLib file, or a fairpyx `Instance`.

    The options are the command's flags (docs/formats.md), such as `ranks=True` or `frozen="earlier.json"`.
    `instance.notes` says how the file was understood, and a doubtful reading also raises a warning.
    Raises `InputError`, naming the cell and the fix, for whatever is wrong or truly ambiguous.
    """
    instance = load(source, Options.of(options))
    for note in instance.notes:
        if note.startswith("Warning: "):
            warnings.warn(note.removeprefix("Warning: "), stacklevel=2)
    return instance


def load(given: Any, options: Options) -> Instance:
    return understand(given, options)[0]


def understand(given: Any, options: Options) -> tuple[Instance, Draft]:
    """The instance, and all that was decided on the way to it."""
    draft, name = Draft(options), "the fairpyx instance"
    fetched = None if hasattr(given, "agent_item_value") else source.fetch(given)
    try:
        if fetched is None:
            documents.read_fairpyx(given, draft)
        else:
            name = fetched.name
            _parse(fetched, draft)
        instance = _with_flags(draft)
        if options.cash is not None:
            instance = with_cash(instance, draft)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    for key, extra in ("forbidden", options.forbidden), ("frozen", options.frozen):
        if extra is not None:
            listed = lists.read(extra, instance, options)
            legend = stated_problem(instance).legend
            shared = dict.fromkeys(item for parts in listed.parts.values() for item in parts or ())
            whole = {agent: [item for item in items if item not in shared] for agent, items in listed.bundles.items()}
            _merge(draft, legend, key, whole, listed.released)
            if shared:
                draft.notes.append(f"The list shares out {listing(map(quote, shared))}, which is divided afresh.")
            _merge(draft, legend, "forbidden", listed.forbidden, {})
            draft.notes += listed.notes
            instance = Instance(**draft.document)
    annotate(instance, (_summary(name, instance), *draft.notes), draft.topic, draft.currency)
    return instance, draft


def _parse(fetched: source.Source, draft: Draft) -> None:
    if not fetched.is_workbook:
        text = decode(fetched.data, draft)
        if fetched.suffix == ".json" or documents.recognise(text):
            if flag := next((flag for flag in _SHEETS_ONLY if getattr(draft.options, flag)), None):
                raise InputError(f"--{flag} is for sheets, and a JSON file says what it holds. Drop the flag.")
            return documents.read(text, draft)
        if fetched.suffix in preflib.SUFFIXES or preflib.recognise(text):
            return preflib.read(text, fetched.suffix, draft)
    return sheets.read_workbook(fetched.data, draft) if fetched.is_workbook else sheets.read_text(text, draft)


def _with_flags(draft: Draft) -> Instance:
    options, document = draft.options, draft.document
    counts = {
        "item_capacities": options.copies,
        "agent_capacities": options.load,
        "item_minimums": options.min_copies,
        "agent_minimums": options.min_load,
    }
    document |= {key: number for key, number in counts.items() if number is not None}
    if options.min_copies and "item_capacities" not in document:
        document["item_capacities"] = options.min_copies
    if options.drop_item_conflicts and document.pop("item_conflicts", None):
        draft.warn("the clashes were dropped, so someone may get two items that clash.")
    state_money(draft)
    if odd := [entry for entry in options.weights if "=" not in entry]:
        raise InputError(f"--weights has {quote(odd[0])}. Write it like Ana=50,Ben=25,Chloé=25.")
    if options.weights:
        document["weights"] = {
            name.strip(): w.strip(" %") for name, _, w in (e.rpartition("=") for e in options.weights)
        }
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
    draft.notes.append("The numbers are costs, so each item is a chore.")
    return Instance(**document)


def _merge(draft: Draft, legend: Legend, key: str, added: Bundles, released: Bundles) -> None:
    present = legend.bundles(legend.pairs(draft.document.get(key) or {}, key, repeats=True), everyone=False)
    kept = {agent: [item for item in items if item not in released.get(agent, ())] for agent, items in present.items()}
    draft.document[key] = {
        agent: list(dict.fromkeys(kept.get(agent, []) + added.get(agent, []))) for agent in kept | added
    }


def _summary(name: str, instance: Instance) -> str:
    problem = stated_problem(instance)
    extras = {
        count(len(problem.forbidden), "forbidden pair"): len(problem.forbidden),
        "unequal shares": not problem.equal,
        "several copies of items": (problem.copies > 1).any(),
        "limits on loads": (problem.loads < problem.m).any(),
        "minimums": not problem.in_force.isdisjoint((AgentMinimums, ItemMinimums)),
        "clashes": problem.clashes,
        count(len(problem.rule(Together).sets), "set"): problem.rule(Together).sets,
        f"{len(problem.rule(Divisible).counts)} divisible": problem.divisible,
        "chores or debts": not problem.goods,
    }
    rules = listing(text for text, present in extras.items() if present)
    return (
        f"Read {name}: {instance.kind} of {count(problem.n, 'person', 'people')} "
        f"({listing(instance.agents[:10_000], 12)}) "
        f"for {count(problem.m, 'item')}, {len(problem.frozen):,} already assigned{f'; {rules}' if rules else ''}."
    )
