"""After a change of plan: who must be told what."""

from __future__ import annotations

from fairfill.base import count, fold, listing
from fairfill.model import Name
from fairfill.present.cover import Cover
from fairfill.present.tasks.view import Table, View


def add_changes(view: View, changes: dict[Name, dict[str, list[Name]]], cover: Cover) -> None:
    told = {
        agent: change for agent, change in changes.items() if cover.person is None or fold(agent) == fold(cover.person)
    }
    rows = [
        [str(agent), *(listing(change[key], len(change[key])) for key in ("loses", "gains"))]
        for agent, change in told.items()
    ]
    view.overview[:0] = [Table("Who must be told", ["Who", "No longer has", "Now has"], rows)] * bool(rows)
    if cover.person is None:
        lost, gained = (sum(len(change[key]) for change in changes.values()) for key in ("loses", "gains"))
        view.lead.insert(0, view.headline)
        view.headline = (
            f"{count(len(changes), 'person', 'people')} must be told: {lost:,} taken away, and {gained:,} newly given."
            if changes
            else "Nothing need change."
        )
