"""The roles that a row or column can have, and the user's say in them."""

from fairfill.base import InputError, fold, listing, quote
from fairfill.formats.cells.grid import letters
from fairfill.formats.draft import Options
from fairfill.formats.roles.frame import Frame

# Rules that have a cell for each item, and for each person, with the document's key for each.
PER_ITEM = {
    "assigned": "frozen",
    "forbidden": "forbidden",
    "copies": "item_capacities",
    "min-copies": "item_minimums",
    "divisible": "divisible",
    "set": "together",
    "slot": "item_conflicts",
    "clashes": "item_conflicts",
}
PER_PERSON = {
    "assigned": "frozen",
    "forbidden": "forbidden",
    "share": "weights",
    "load": "agent_capacities",
    "min-load": "agent_minimums",
}
ROLES = ("person", "item", "names", "appraisal", "description", "total", "unused", *(PER_ITEM | PER_PERSON))


class Overrides:
    """--role, with --ignore and --assigned as short forms of it."""

    def __init__(self, options: Options) -> None:
        self._roles = {fold(name): "unused" for name in options.ignore}
        self._unmet: dict[str, str] = {}
        entries = [*options.role, *([f"{options.assigned}=assigned"] if options.assigned else [])]
        for target, _, role in (entry.rpartition("=") for entry in entries):
            if not target or fold(role) not in ROLES:
                raise InputError(
                    f'--role has {quote(f"{target}={role}".lstrip("="))}. Write it like Max=person or "row 7=unused", '
                    f"with one of {listing(ROLES, most=len(ROLES), word='or')}."
                )
            self._roles[fold(target)], self._unmet[fold(target)] = fold(role), target

    def __bool__(self) -> bool:
        return bool(self._roles)

    def of_column(self, frame: Frame, c: int) -> str | None:
        return self._of(f"column {letters(c)}", frame.header[c])

    def of_row(self, frame: Frame, r: int, label: str) -> str | None:
        return self._of(f"row {frame.numbers[r] + 1}", label)

    def _of(self, *names: str) -> str | None:
        for key in map(fold, names) if self._roles else ():
            if key in self._roles:
                self._unmet.pop(key, None)
                return self._roles[key]
        return None

    def check_all_met(self) -> None:
        for target in self._unmet.values():
            raise InputError(
                f"there is no row or column {quote(target)}. Give --role or --assigned a heading, "
                'or a place such as "column C" or "row 7".'
            )
