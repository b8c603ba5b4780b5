"""Chores and rent: a sheet to pin up."""

from __future__ import annotations

from fairfill.base import exact
from fairfill.model import Pairs, problem_of
from fairfill.model.amounts import in_whole_cents
from fairfill.model.instance import numbers_of
from fairfill.model.outcome import Outcome
from fairfill.model.rules import AlreadyHad
from fairfill.present.copies import Said
from fairfill.present.cover import Cover
from fairfill.present.envy_left import envy_when_paid
from fairfill.present.tasks.view import Table, View


def fill_chores(view: View, result: Outcome, held: Pairs, cover: Cover) -> None:
    problem, values = problem_of(result.instance), result.values or {}
    if problem.legend.kind != "valuations" or result.payments is not None or numbers_of(result.instance).periods:
        return
    carried = problem.rule(AlreadyHad).amounts
    header = ["Who", "Chores", *["Carried over"] * bool(carried and cover.full), *["In all"] * cover.full]
    rows = [
        [str(agent), ", ".join(map(str, items)) or "nothing"]
        + [exact.for_people(-carried.get(i, 0))] * bool(carried and cover.full)
        + [exact.for_people(-values[agent])] * cover.full
        for i, (agent, items) in enumerate((result.allocation or {}).items())
    ]
    view.overview.append(Table("Who does what", header, rows, "lists"))


def fill_rent(view: View, result: Outcome, held: Pairs, cover: Cover) -> None:
    rents, legend = in_whole_cents(result.payments or {}), problem_of(result.instance).legend
    rows = [
        [
            str(agent),
            ", ".join(map(str, rooms)),
            cover.money(-rents[agent]) if rents[agent] <= 0 else cover.payment(rents[agent]),
        ]
        for agent, rooms in (result.allocation or {}).items()
    ]
    total = ["In all", "", cover.money(-sum(rents.values()))]
    view.overview.append(Table("Rooms and rents", ["Who", "Room", "Rent"], [*rows, total], "lists"))
    envy, i, j = envy_when_paid(result)
    view.guaranteed, view.troubled = [], bool(envy)
    if envy:
        view.lead.append(
            f"{legend.agent(i)} would rather have the room of {legend.agent(j)} at its rent, by {legend.figure(envy)}."
        )
    if result.method == "by hand":
        return
    least = (
        "These rents leave the least envy that any do."
        if result.optimal
        else "These rents leave the least envy that was found."
    )
    envious = least if result.objective == "envy" else "At these rents some envy is left."
    view.headline = Said("outcome", envious if envy else "At these rents, nobody would rather have another's room.")
