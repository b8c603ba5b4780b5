"""The preferences of a long file, which has a cell for only some of the pairs."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from fairfill.base import Array, quote, size_limits
from fairfill.files.cells.stored import Numbers
from fairfill.files.draft import Draft
from fairfill.files.scales import scoring
from fairfill.files.scales.block import Block, Read
from fairfill.files.scales.direction import Direction, direction
from fairfill.model import Pairs
from fairfill.model.tables import Scaled, is_sparse

_SAMPLED_PEOPLE = 200  # whose rows show which way is better


class Entries(Block):
    """A block of one line: the cell of each listed pair, and then a blank that stands for all the other pairs."""

    def __init__(
        self, draft: Draft, listed: Pairs, cells: Sequence[str], place: Callable[[int], str], separator: str
    ) -> None:
        self.listed, self.unlisted = listed, listed.n * listed.m - len(listed)
        line = cells
        if self.unlisted:
            line = Numbers(np.append(cells.array, np.nan)) if isinstance(cells, Numbers) else [*cells, ""]
        super().__init__(draft, [line], lambda _, k: place(min(k, len(cells) - 1)), separator)

    def state(self, agents: list[str], items: list[str], lift: bool = False) -> None:
        """A large table stays a list if the pairs left out are worth nothing and no entry is worth less."""
        draft, listed, read = self.draft, self.listed, self._read(exactly=lift)
        line = read.table[0]
        for i, g in () if read.barred is None else listed.where(read.barred[0, : len(listed)]):
            draft.add("forbidden", agents[i], items[g])
        draft.honoured.add("unlisted")
        if draft.options.unlisted == "forbidden":
            size_limits.check_cells(listed.n, listed.m)
            scoring.state_barred(draft, agents, items, ~listed.matrix)
        if not (is_sparse(listed.n, listed.m, len(listed)) and line[-1] == line.min() == 0 and self._as_they_are(read)):
            size_limits.check_cells(listed.n, listed.m)
            self._state_table(agents, items, read._replace(table=self._spread(line, listed.n)), lift)
        elif read.words == "ticks":
            liked = listed.where(line[:-1] > 0)
            rows = {agent: [items[g] for g in liked.bundle(i).tolist()] for i, agent in enumerate(agents)}
            draft.document |= {"items": items, "approvals": rows}
        else:
            draft.document |= {"items": items, "valuations": Scaled(agents, line[:-1], read.scale, listed)}

    def _as_they_are(self, read: Read) -> bool:
        """Whether higher is better. If so, the notes say it."""
        draft = self.draft
        if read.words is not None:
            return read.words != "ranks" and (
                draft.options.values or not (draft.options.chores or draft.topic == "chores")
            )
        trial, people = (
            replace(draft, notes=[]),
            min(_SAMPLED_PEOPLE, self.listed.n, 1 + size_limits.CELLS // 10 // self.listed.m),
        )
        if direction(self._spread(read.table[0], people), read.whole, trial) is not Direction.VALUES:
            return False
        draft.notes, draft.direction = draft.notes + trial.notes, trial.direction
        self._note_blanks()
        return True

    def _spread(self, line: Array, people: int) -> Array:
        """The rows of the first so many people."""
        table, kept = np.full((people, self.listed.m), line[-1], line.dtype), self.listed.agents < people
        table[self.listed.agents[kept], self.listed.items[kept]] = line[: len(self.listed)][kept]
        return table

    def _blanks(self) -> int:
        return super()._blanks() + max(self.unlisted - 1, 0)

    def _cell(self, i: int, g: int) -> str:
        k = int((self.listed.keys == i * self.listed.m + g).argmax())
        return f"{self.place(0, k)}: {quote(self.lines[0][k])}"
