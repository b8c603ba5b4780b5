"""The preferences of a long file, which has a cell for only some of the pairs."""

from collections.abc import Callable, Sequence

import numpy as np

from fairfill.base import Array, quote, size_limits
from fairfill.files.draft import Draft
from fairfill.files.scales import scoring
from fairfill.files.scales.block import Block, Read
from fairfill.model import Pairs
from fairfill.model.document import Answers

_SAMPLED_PEOPLE = 200  # whose rows show which way is better


class Entries(Block):
    """A block of one line: the cell of each listed pair."""

    def __init__(
        self, draft: Draft, listed: Pairs, cells: Sequence[str], place: Callable[[int], str], separator: str
    ) -> None:
        self.listed = listed
        super().__init__(draft, [cells], lambda _, k: place(k), separator)

    def _set_aside_unreadable(self, agents: list[str], items: list[str], unread: dict[tuple[str, str], str]) -> None:
        """A list is refused whole."""

    def _answers(self, read: Read) -> Answers:
        if read.blank is None:
            return Answers(read.table[0], read.scale, self.listed)
        return Answers(read.table[0, ~read.blank[0]], read.scale, self.listed.where(~read.blank[0]))

    def _state_barred(self, agents: list[str], items: list[str], read: Read) -> None:
        draft, listed = self.draft, self.listed
        barred = () if read.barred is None else listed.where(read.barred[0])
        draft.document.pair("forbidden", ((agents[i], items[g]) for i, g in barred))
        draft.honoured.add("unlisted")
        if draft.options.unlisted == "forbidden":
            size_limits.check_cells(listed.n, listed.m)
            scoring.state_barred(draft, agents, items, ~listed.matrix)

    def _sample(self, read: Read) -> Array:
        """The rows of the first people."""
        listed = self.listed
        people = min(_SAMPLED_PEOPLE, listed.n, 1 + size_limits.CELLS // 10 // listed.m)
        table, kept = np.zeros((people, listed.m), read.table.dtype), listed.agents < people
        table[listed.agents[kept], listed.items[kept]] = read.table[0, kept]
        return table

    def _blanks(self) -> int:
        return super()._blanks() + self.listed.n * self.listed.m - len(self.listed)

    def _cell(self, i: int, g: int) -> str:
        return f"{self.place(0, g)}: {quote(self.lines[0][g])}"
