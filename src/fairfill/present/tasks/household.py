"""Chores and rent: a sheet to pin up."""

from __future__ import annotations

from fairfill.base import exact
from fairfill.model import Pairs, problem_of
from fairfill.model.amounts import in_whole_cents
from fairfill.model.outcome import Outcome
from fairfill.present.cover import Cover
from fairfill.present.tasks.view import Table, View


def fill_chores(view: View, result: Outcome, held: Pairs, cover: Cover) -> None:
    if cover.person is not None:
        return
    legend, values = problem_of(result.instance).legend, result.values or {}
    rows = [
        [str(agent), ", ".join(map(str, items)) or "nothing", *[exact.for_people(-values[agent])] * cover.full]
        for agent, items in (result.allocation or {}).items()
    ]
    if legend.kind == "valuations" and result.payments is None:
        view.overview.append(Table("Who does what", ["Who", "Chores", *["In all"] * cover.full], rows))


def fill_rent(view: View, result: Outcome, held: Pairs, cover: Cover) -> None:
    rents = in_whole_cents(result.payments or {})
    rows = [
        [
            str(agent),
            ", ".join(map(str, rooms)),
            cover.money(-rents[agent]) if rents[agent] <= 0 else cover.payment(rents[agent]),
        ]
        for agent, rooms in (result.allocation or {}).items()
    ]
    if cover.person is None:
        view.overview.append(
            Table(
                "Rooms and rents", ["Who", "Room", "Rent"], [*rows, ["In all", "", cover.money(-sum(rents.values()))]]
            )
        )
    if result.method != "by hand":
        view.headline, view.guaranteed = "At these rents, nobody would rather have another's room.", []
