"""Results as plain text. Users' names never carry control characters into a terminal."""

import textwrap

from fairfill.base import count, exact, listing
from fairfill.base.words import printable
from fairfill.model import Instance, Name, problem_of
from fairfill.notions import parse_requirement
from fairfill.outcome import Findings, Outcome, Share
from fairfill.report import summary

_WIDTH = 100
_MARKS = {"holds": "yes", "fails": "no", "impossible": "impossible", "undecided": "undecided"}


def _wrap(text: str, lead: str = "") -> str:
    lines = textwrap.wrap(printable(text), max(_WIDTH - len(lead), 40), break_on_hyphens=False, break_long_words=False)
    return lead + f"\n{' ' * len(lead)}".join(lines)


def _table(rows: list[tuple[str, str]], indent: str = "") -> str:
    labels = [printable(label) for label, _ in rows]
    width = min(max(map(len, labels), default=0), 30)
    return "\n".join(_wrap(text, f"{indent}{label:{width}}  ") for label, (_, text) in zip(labels, rows, strict=True))


def describe(result: Outcome) -> str:
    opening = [summary.headline(result), result.reason, summary.closeness(result)]
    blocks = ["\n".join(_wrap(text) for text in opening if text)]
    if result.allocation is not None:
        blocks.append(_bundles(result, result.allocation))
        blocks.append(_table([(_MARKS[outcome], text) for outcome, text in summary.guarantees(result)]))
    blocks.append(_wrap(f"{summary.optimality(result) or ''} Method: {result.method}.".strip()))
    return "\n\n".join(filter(None, blocks))


def _bundles(result: Outcome, allocation: dict[Name, list[Name]]) -> str:
    instance, rows, marked = result.instance, [], False
    frozen, values = instance.frozen, result.values or {}
    for agent, items in allocation.items():
        fixed = set(frozen.get(agent, ()))
        names = [f"{item}*" if item in fixed else str(item) for item in items]
        marked |= not fixed.isdisjoint(items)
        text = ", ".join(names[:200]) + (f" and {len(names) - 200:,} more" if len(names) > 200 else "") or "nothing"
        if instance.kind == "rankings" and items:
            best = len(instance.items) + 1 - int(values[agent]).bit_length()
            text += f"  (best is their choice no. {best})"
        elif instance.kind == "approvals" and items:
            text += f"  ({values[agent]} approved)"
        elif items:
            kind, amount = ("a burden of", -values[agent]) if values[agent] < 0 else ("worth", values[agent])
            text += f"  ({kind} {exact.for_people(amount)} to them)"
        if result.payments and result.payments[agent]:
            text = f"{text} + " * bool(items) + f"{exact.for_people(result.payments[agent])} in cash"
        rows.append((str(agent), text))
    lines = [_table(rows), *["* already assigned"] * marked]
    lines += [
        _wrap(f"Reopened: {listing(items, 40)}, from {agent}.") for agent, items in (result.released or {}).items()
    ]
    reasons: dict[str, list[str]] = {}
    for item, left in result.left_over.items():
        reasons.setdefault(left["why"], []).append(f"{item} ({count(left['copies'], 'copy', 'copies')})")
    return "\n".join(
        lines + [_wrap(f"Left over because {why}: {listing(items, 30)}.") for why, items in reasons.items()]
    )


def describe_remedies(result: Outcome, arguments: str) -> str:
    """The commands to try next, on the same input."""
    lines = []
    for remedy in summary.remedies(result):
        command = f"fairfill {remedy.command} {arguments}" + (
            f" --require {remedy.requirement}" if remedy.requirement else ""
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
    lines = [_table(rows), *map(_wrap, cures[:5]), *[f"There are {len(cures) - 5} more like these."] * (len(cures) > 5)]
    partial = "This allocation is partial: shares are of all the items, and efficiency is among those given out."
    return "\n".join(lines + [partial] * (not verdict.complete))


def describe_shares(instance: Instance, shares: dict[Name, Share]) -> str:
    rows = []
    for i, (agent, share) in enumerate(shares.items()):
        low, high = exact.for_people(share.lower), exact.for_people(share.upper)
        text = low if share.lower == share.upper else f"between {low} and {high} (time ran out)"
        if instance.kind == "rankings" and problem_of(instance).plain:
            bits = f"{int(share.lower):0{len(instance.items)}b}"
            ranking = problem_of(instance).legend.items.pick(problem_of(instance).preferences.wish_list(i))
            text = (
                "as good as "
                f"{listing(item for item, bit in zip(ranking, bits, strict=False) if bit == '1') or 'nothing'}"
            )
        elif len(instance.agents) <= 8 and len(instance.items) <= 40:
            text += ", from the split " + " | ".join(
                ", ".join(map(str, b)) or "nothing" for b in share.partition.values()
            )
        rows.append((str(agent), text))
    return (
        f"Maximin share: the most that each could be sure of by making the bundles and choosing last.\n\n{_table(rows)}"
    )
