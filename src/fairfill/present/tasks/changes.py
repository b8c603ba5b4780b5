"""After a change of plan: who must be told what."""

from __future__ import annotations

from typing import Any

from fairfill.base import Number, count, exact, fold, listing
from fairfill.model import Name, problem_of
from fairfill.model.amounts import is_money
from fairfill.model.outcome import Outcome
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


def money_changes(result: Outcome, change: dict[str, Any], cover: Cover) -> list[str]:
    problem = problem_of(result.instance)
    column = {item: d for d, item in enumerate(problem.legend.divisible)}

    def share(item: Name, parts: int) -> str:
        if item in column and is_money(problem, column[item]):
            return cover.money(problem.legend.amount(int(problem.part_values[0, column[item]]) * parts))
        return count(parts, "part")

    def payment(paid: Number) -> str:
        return cover.payment(paid) if round(paid * 100) else "pays nothing"

    said = [
        f"{item}: {share(item, now)}, not {share(item, then)}" for item, (then, now) in change.get("parts", {}).items()
    ]
    if "payment" in change:
        then, now = (exact.number(paid, "payment") for paid in change["payment"])
        said.append(f"{payment(now)} (before: {payment(then)})")
    return said


def change_rows(result: Outcome, cover: Cover) -> list[list[str]]:
    rows = [["Who", "Change", "What"]]
    for name, change in (result.changes or {}).items():
        if cover.person is None or fold(name) == fold(cover.person):
            rows += [[str(name), key, str(item)] for key in ("loses", "gains") for item in change[key]]
            rows += [[str(name), "sum", text] for text in money_changes(result, change, cover)]
    return rows
