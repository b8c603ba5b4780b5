"""After a change of plan: who must be told what."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

import numpy as np

from fairfill.base import Number, count, exact, fold, listing
from fairfill.model import Name, problem_of
from fairfill.model.amounts import money_in
from fairfill.model.instance import said, stated_problem
from fairfill.model.outcome import Outcome
from fairfill.model.rules import Divisible
from fairfill.notions import NOTIONS
from fairfill.present import summary
from fairfill.present.copies import Said
from fairfill.present.cover import Cover
from fairfill.present.tasks.view import Table, View


def add_changes(view: View, result: Outcome, cover: Cover) -> None:
    changes = result.changes or {}
    told = {name: x for name, x in changes.items() if cover.person is None or fold(name) == fold(cover.person)}
    sums = {name: "; ".join(money_changes(result, change, cover)) for name, change in told.items()}
    header = ["Who", "No longer has", "Now has", *["Sums"] * any(sums.values())]
    rows = [
        [str(name), *(listing(change[key], len(change[key])) for key in ("loses", "gains")), sums[name]][: len(header)]
        for name, change in told.items()
    ]
    if (supposed := result.evidence.get("what_if")) is not None:
        _add_what_if(view, result, cover, Table("What would change", header, rows, "changes"), supposed)
        return
    topic = "changes" if cover.person is None else "own"
    view.overview[:0] = [Table("Who must be told", header, rows, topic)] * bool(rows)
    if cover.person is not None:
        return
    lost, gained = (sum(len(change[key]) for change in changes.values()) for key in ("loses", "gains"))
    view.lead.insert(0, view.headline)
    moved = f"{lost:,} taken away, and {gained:,} newly given"
    if paid := sum(map(bool, sums.values())):
        moved = f"{lost:,} taken away, {gained:,} newly given, and other sums for {paid:,}"
    headline = (
        f"{count(len(changes), 'person', 'people')} must be told: {moved}." if changes else "Nothing need change."
    )
    view.headline = Said("outcome", headline)


def _add_what_if(view: View, result: Outcome, cover: Cover, table: Table, supposed: dict[str, Any]) -> None:
    if cover.person is not None:
        return
    if cover.full and said(result.instance).scale == "numbers" and result.instance.kind == "valuations":
        gains = [_gain(result, name, change, cover) for name, change in (result.changes or {}).items()]
        table = Table(
            table.title,
            [*table.header, "By their own figures"],
            [[*x, g] for x, g in zip(table.rows, gains, strict=True)],
        )
    view.overview[:0] = [table] * bool(table.rows)
    lost = [name for name in supposed["no_longer_shown"] if name in NOTIONS]
    kept = f"It is no longer sure that {summary.in_words('+'.join(lost))}." if lost else "Every guarantee remains."
    view.lead[:0] = [Said("guarantees", kept), view.headline]
    moved = (
        f"it would change things for {count(len(table.rows), 'person', 'people')}"
        if table.rows
        else "nothing would change"
    )
    view.headline = Said("outcome", f"Beside the earlier answer, {moved}.")


def _gain(result: Outcome, name: Name, change: dict[str, Any], cover: Cover) -> str:
    stated = stated_problem(result.instance)
    if (i := stated.legend.agents.get(name)) is None:
        return ""
    parts, counts = change.get("parts", {}), stated.rule(Divisible).write(stated.legend)
    moved = dict.fromkeys(change["gains"], Fraction(1)) | dict.fromkeys(change["loses"], Fraction(-1))
    moved |= {item: Fraction(now - then, counts.get(item, 1)) for item, (then, now) in parts.items()}
    known = {g: share for item, share in moved.items() if (g := stated.legend.items.get(item)) is not None}
    gain = stated.legend.amount(sum(share * stated.preferences.value(i, np.array([g])) for g, share in known.items()))
    return f"{'gains' if gain > 0 else 'loses'} {cover.money(exact.magnitude(gain))}" if gain else "no change"


def money_changes(result: Outcome, change: dict[str, Any], cover: Cover) -> list[str]:
    problem = problem_of(result.instance)
    column = {item: d for d, item in enumerate(problem.legend.divisible)}

    def share(item: Name, parts: int) -> str:
        amount = money_in(problem, column[item], parts) if item in column else None
        return count(parts, "part") if amount is None else cover.money(amount)

    def payment(paid: Number) -> str:
        return cover.payment(paid) if round(paid * 100) else "pays nothing"

    texts = [
        f"{item}: {share(item, now)}, not {share(item, then)}" for item, (then, now) in change.get("parts", {}).items()
    ]
    if "payment" in change:
        then, now = (exact.number(paid, "payment") for paid in change["payment"])
        texts.append(f"{payment(now)} (before: {payment(then)})")
    return texts


def change_rows(result: Outcome, cover: Cover) -> list[list[str]]:
    rows = [["Who", "Change", "What"]]
    for name, change in (result.changes or {}).items():
        if cover.person is None or fold(name) == fold(cover.person):
            rows += [[str(name), key, str(item)] for key in ("loses", "gains") for item in change[key]]
            rows += [[str(name), "sum", text] for text in money_changes(result, change, cover)]
    return rows
