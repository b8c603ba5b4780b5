"""Picking in turn: why a pick is marked, and the order of picks for the copy to sign."""

from typing import Any

from fairfill.base import listing
from fairfill.present.tasks.view import Table


def order_of_picks(picks: list[dict[str, Any]]) -> Table:
    warned = any(pick.get("overruled") for pick in picks)
    header = ["Turn", "Who", "Picked", *["Note"] * warned]
    rows = [
        [str(turn), str(pick["person"]), str(pick["item"]), "against the warning" if pick.get("overruled") else ""]
        for turn, pick in enumerate(picks, 1)
    ]
    return Table("The order of picks", header, [row[: len(header)] for row in rows], "picks")


def warning(guard: str, needy: list[str], by_appraisal: bool) -> str | None:
    """It is shown to all who pick, so it has no values. `needy` are those of whom somebody would be left short."""
    if guard != "cannot":
        return "There was no time to find out whether a fair ending would remain." if guard == "unknown" else None
    who = "somebody" if not needy else needy[0] if len(needy) == 1 else f"one of {listing(needy)}"
    short = "have less than another, by the appraisal," if by_appraisal else "envy another"
    return f"However the rest is divided, {who} would {short} by more than one item."
