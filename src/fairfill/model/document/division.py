"""A division, by name: what is checked, revised, edited by hand, saved and signed."""

from __future__ import annotations

from msgspec import Struct, structs

from fairfill.base import Number, exact
from fairfill.model.document.kinds import Amount


class Review(Struct, omit_defaults=True, forbid_unknown_fields=True):
    """How a conference system holds one pair."""

    person: str
    item: str
    action: str = "primary"
    round: str = ""


class Division(Struct, kw_only=True, omit_defaults=True, forbid_unknown_fields=True):
    """It may name people and items that are gone."""

    allocation: dict[str | int, list[str | int]] = {}
    parts: dict[str | int, dict[str | int, int]] = {}
    payments: dict[str | int, Amount] | None = None  # to each person; below 0 she pays in
    sold: dict[str | int, Amount | None] = {}  # each with what it fetches, if that is known
    released: dict[str | int, list[str | int]] = {}  # assigned items that were allowed to move
    can_pay: dict[str | int, Amount] | None = None  # the limits on paying in that it was made under
    reviews: list[Review] = []
    done_by_leavers: dict[str, list[str]] = {}  # a rota's past occurrences, of people who take no part any more

    @property
    def with_leavers(self) -> dict[str | int, list[str | int]]:
        bundles = dict(self.allocation)
        for person, done in self.done_by_leavers.items():
            bundles[person] = [*bundles.get(person, ()), *done]
        return bundles

    @property
    def paid(self) -> dict[str | int, Number]:
        return {name: exact.number(due, f"The payment of {name}") for name, due in (self.payments or {}).items()}

    def tidied(self) -> Division:
        """Without the entries that say nothing, so that it reads the same from every kind of file."""
        paying = {name: exact.for_json(due) for name, due in self.paid.items() if due}
        return structs.replace(
            self,
            allocation={name: items for name, items in self.allocation.items() if items},
            parts={name: parts for name, parts in self.parts.items() if parts},
            payments=paying or self.payments,
            released={name: items for name, items in self.released.items() if items},
        )

    @property
    def has_money(self) -> bool:
        """Whether there is more to it than whole items."""
        return self.payments is not None or bool(self.sold) or any(self.parts.values())
