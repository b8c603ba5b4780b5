"""Results as plain text. Users' names never carry control characters into a terminal."""

import itertools
import math
import textwrap
from collections.abc import Callable

import numpy as np

from fairfill.base import Number, count, exact, listing
from fairfill.base.words import printable
from fairfill.model import Instance, Name, Pairs, problem_of
from fairfill.model.amounts import in_whole_cents
from fairfill.model.instance import said, stated_problem
from fairfill.model.outcome import Findings, Outcome
from fairfill.model.rules import AlreadyHad, EqualBy, OnTop, SalePrices
from fairfill.model.shares import Share
from fairfill.notions import parse_requirement
from fairfill.present import given, summary
from fairfill.present.cover import Cover
from fairfill.present.lots import by_item, labelled
from fairfill.present.remedies import remedies
from fairfill.present.tasks import Chart, Table, View, view_of
from fairfill.present.transfers import transfers

_WIDTH = 100
_MOST_NAMES = 200  # in one bundle; files have them all
_BAR, _WIDEST_COLUMN, _NARROWEST = 40, 36, 40  # characters
_OPTIONS = {"must": "must get", "can": "can get", "cannot": "cannot get", "unknown": "undecided:"}
_MARKS = {"holds": "yes", "fails": "no", "impossible": "impossible", "undecided": "undecided"}


def _broken(text: str, width: int) -> list[str]:
    return textwrap.wrap(text, max(width, 1), break_on_hyphens=False, break_long_words=False)


def wrapped(text: str, lead: str = "") -> str:
    lines = _broken(printable(text), max(_WIDTH - len(lead), _NARROWEST))
    return lead + f"\n{' ' * len(lead)}".join(lines)


def _table(rows: list[tuple[str, str]], indent: str = "") -> str:
    labels = [printable(label) for label, _ in rows]
    width = min(max(map(len, labels), default=0), 30)
    return "\n".join(wrapped(text, f"{indent}{label:{width}}  ") for label, (_, text) in zip(labels, rows, strict=True))


def describe(result: Outcome, details: bool = True) -> str:
    """With `details`, each notion, the method and the gap take the place of the plain guarantees."""
    view = view_of(result)
    blocks = ["\n".join(wrapped(guess, "Guess: ") for guess in result.instance.guesses)]
    blocks += ["\n".join(map(wrapped, [view.headline, *view.lead])), *map(_chart, view.charts)]
    if result.allocation is not None:
        blocks += _division(result, view)
        blocks.append("\n".join(map(wrapped, view.notes + view.advice + view.guaranteed * (not details))))
        blocks += [_table([(_MARKS[each.outcome], each.text) for each in summary.guarantees(result)])] * details
    if details or result.allocation is None:
        blocks.append(wrapped(f"{summary.optimality(result) or ''} Method: {result.method}.".strip()))
    return "\n\n".join(filter(None, blocks))


def _division(result: Outcome, view: View) -> list[str]:
    cover, overview = Cover().for_instance(result.instance), list(map(_columns, view.overview))
    if view.task == "places":
        lists = view.lists[:-1] if result.schedule else view.lists
        classes = _table([(each.title, ", ".join(row[0] for row in each.rows) or "nobody") for each in lists])
        if result.schedule:
            return [*overview, classes, _columns(view.lists[-1])]
        several = any(len(bundle) > 1 for bundle in (result.allocation or {}).values())
        timetables = [(str(a), ", ".join(map(str, x)) or "nothing") for a, x in (result.allocation or {}).items()]
        return [*overview, classes, _table(timetables) * several]
    if result.schedule:
        return [*overview, *_left_over(result)]
    if view.task in ("reviews", "rent"):
        return [*overview, *map(_columns, view.lists)]
    if view.task == "chores" and result.changes is None:
        overview = []  # the lots below say the same
    holders = [(item, listing(names, _MOST_NAMES) or "nobody") for item, names in by_item(result).items()]
    paying = "\n".join(map(wrapped, transfers(result.payments or {}, cover.money)))
    return [*overview, paying, _bundles(result, view.task == "estate"), f"By item:\n{_table(holders)}" * bool(holders)]


def _chart(chart: Chart) -> str:
    most, digits = max((size for _, size in chart.bars), default=1), len(f"{sum(size for _, size in chart.bars):,}")
    bars = [(label, f"{size:>{digits},} {'#' * math.ceil(size / most * _BAR)}") for label, size in chart.bars]
    return f"{chart.title}:\n{_table(bars, '  ')}"


def _columns(table: Table) -> str:
    """A long cell wraps within its column, and the last column takes the rest of the line."""
    rows = [list(map(printable, row)) for row in (table.header, *table.rows)]
    widths = [min(max(map(len, column)), _WIDEST_COLUMN) for column in zip(*rows, strict=True)][:-1]
    widths.append(max(_WIDTH - sum(widths) - 2 * len(widths) - 2, _NARROWEST))
    lines = [f"{printable(table.title)}:"]
    for row in rows:
        for cells in itertools.zip_longest(*map(_broken, row, widths), fillvalue=""):
            lines.append("".join(f"  {cell:{width}}" for cell, width in zip(cells, widths, strict=True)).rstrip())
    return "\n".join(lines)


def _bundles(result: Outcome, in_money: bool) -> str:
    instance, rows, marked = result.instance, [], False
    money = Cover().for_instance(instance).money
    figure = money if in_money and not stated_problem(instance).rule(EqualBy).appraisals else exact.for_people
    on_top = stated_problem(instance).rule(OnTop).write(stated_problem(instance).legend)
    frozen, values, paid = instance.frozen, result.values or {}, in_whole_cents(result.payments or {})
    earlier = stated_problem(instance).rule(AlreadyHad).amounts
    for i, (agent, items) in enumerate(labelled(instance, result.allocation or {}, result.parts or {}).items()):
        fixed = set(frozen.get(agent, ()))
        names = [label + "*" * (item in fixed) + " (on top)" * (item in on_top) for item, label in items.items()]
        marked |= not fixed.isdisjoint(items)
        text = ", ".join(names[:_MOST_NAMES]) + f" and {len(names) - _MOST_NAMES:,} more" * (len(names) > _MOST_NAMES)
        carried = f", with {figure(exact.magnitude(earlier[i]))} carried over" if i in earlier else ""
        if items or carried:
            text += f"{'' if items else 'nothing'}  ({_worth(result, i, values[agent], figure)}{carried})"
        if (amount := paid.get(agent, 0)) > 0:
            text += " + " * bool(items) + f"{money(amount)} in cash"
        elif amount:
            text += ", " * bool(items) + f"pays {money(-amount)}"
        rows.append((str(agent), text or "nothing"))
    lines = [_table(rows), *["* already assigned"] * marked]
    lines += [
        wrapped(f"Reopened: {listing(items, 40)}, from {agent}.") for agent, items in (result.released or {}).items()
    ]
    return "\n".join(lines + _left_over(result))


def _left_over(result: Outcome) -> list[str]:
    reasons: dict[str, list[str]] = {}
    for item, left in result.left_over.items():
        reasons.setdefault(left["why"], []).append(f"{item} ({count(left['copies'], 'copy', 'copies')})")
    return [wrapped(f"Left over because {why}: {listing(items, 30)}.") for why, items in reasons.items()]


def _worth(result: Outcome, agent: int, value: Number, figure: Callable[[Number], str]) -> str:
    instance, stated = result.instance, stated_problem(result.instance)
    if instance.kind == "rankings" or (said(instance).scale == "ranks" and not said(instance).chores):
        items = stated.legend.items.find_all((result.allocation or {})[instance.agents[agent]], "")
        ranks = given.answers(instance, Pairs(stated.n, stated.m, np.full(len(items), agent), items))[1]
        return f"best is their choice no. {min(filter(None, ranks))}" if any(ranks) else "none that they ranked"
    if instance.kind == "approvals":
        return f"{exact.for_people(value)} approved"
    whose = "" if given.stands_in(instance) else " to them"
    return f"a burden of {figure(-value)}{whose}" if value < 0 else f"worth {figure(value)}{whose}"


def describe_remedies(result: Outcome, arguments: str, with_cash: bool = False) -> str:
    """The commands to try next, on the same input. To `settle`, a --cash among them is all the money there is."""
    lines, for_sale = [], stated_problem(result.instance).rule(SalePrices).is_stated
    for remedy in remedies(result):
        if with_cash and remedy.command == "settle" and not remedy.pay_in:
            continue
        command = (
            f"fairfill {remedy.command} {arguments}"
            + " --pay-in" * remedy.pay_in
            + " --no-sale" * (remedy.pay_in and for_sale)
            + (f" --require {remedy.requirement}" if remedy.requirement else "")
        )
        lines += [f"  {printable(command)}", f"      {remedy.text}"]
    return "\n".join(["Try next:", *lines]) if lines else ""


def _label(name: str) -> str:
    return name.upper() if name == "rules" else parse_requirement(name)[0].label


def describe_verdict(verdict: Findings) -> str:
    words = {True: "yes", False: "no", None: "undecided"}
    rows = [(words[f.holds], f"{_label(f.requirement)}: {f.text}") for f in verdict.findings]
    cures = [
        f"{witness['agent']} prefers the bundle of {witness['envies']}, but not once {witness['without']} is set aside."
        for witness in verdict.witnesses
        if witness["kind"] == "cured envy"
    ]
    lines = [
        _table(rows),
        *map(wrapped, cures[:5]),
        *[f"There are {len(cures) - 5} more like these."] * (len(cures) > 5),
    ]
    partial = "This allocation is partial: shares are of all the items, and efficiency is among those given out."
    return "\n".join(lines + [partial] * (not verdict.complete))


def describe_shares(instance: Instance, shares: dict[Name, Share]) -> str:
    rows = []
    for i, (agent, share) in enumerate(shares.items()):
        low, high = exact.for_people(share.lower), exact.for_people(share.upper)
        text = low if share.lower == share.upper else f"between {low} and {high} (time ran out)"
        if instance.kind == "rankings" and problem_of(instance).in_papers_model:
            bits = f"{int(share.lower):0{len(instance.items)}b}"
            ranking = problem_of(instance).legend.items.pick(problem_of(instance).preferences.best_first(i))
            text = (
                "as good as "
                f"{listing(item for item, bit in zip(ranking, bits, strict=False) if bit == '1') or 'nothing'}"
            )
        elif len(instance.agents) <= 8 and len(instance.items) <= 40:
            lots = labelled(instance, share.partition, share.parts).values()
            text += ", from the split " + " | ".join(", ".join(lot.values()) or "nothing" for lot in lots)
        rows.append((str(agent), text))
    return (
        f"Maximin share: the most that each could be sure of by making the bundles and choosing last.\n\n{_table(rows)}"
    )


def describe_options(options: dict[Name, dict[Name, str]], requirement: str) -> str:
    meaning = summary.in_words(requirement)
    if {word for row in options.values() for word in row.values()} == {"cannot"}:
        return wrapped(f"No division exists in which {meaning}.")
    rows = []
    for agent, row in options.items():
        items = {word: [item for item in row if row[item] == word] for word in _OPTIONS}
        said_of = [f"{_OPTIONS[word]} {listing(items[word], _MOST_NAMES)}" for word in _OPTIONS if items[word]]
        rows += [(str(agent) * (not k), text) for k, text in enumerate(said_of)]
    return f"{wrapped(f'Among the divisions in which {meaning}:')}\n\n{_table(rows)}"
