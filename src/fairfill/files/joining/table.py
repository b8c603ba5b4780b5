"""A further table: a workbook's other sheet, or a file from --with."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from fairfill.base import InputError, quote
from fairfill.files import documents
from fairfill.files.cells.encoding import decode
from fairfill.files.cells.grid import Grid, NoTable, delimited
from fairfill.files.cells.sheet import as_seen
from fairfill.files.cells.workbook import sheets_of
from fairfill.files.draft import Draft, within
from fairfill.files.frame import Frame, locate
from fairfill.files.source import Source


@dataclass
class FurtherTable:
    label: str  # for messages
    name: str  # of its sheet or file, which may say what it holds
    grid: Grid
    seen: Draft  # what was left out of it as hidden, and the like
    asked: bool  # whether it was given on purpose, so that it must not go unused

    @cached_property
    def frame(self) -> Frame | None:
        try:
            return locate(self.grid, self.seen)
        except NoTable:
            return None


def tables_in(fetched: Source, draft: Draft, asked: bool) -> list[FurtherTable]:
    """`asked` is false for the main file, in whose workbook --sheet chooses."""
    stem = Path(fetched.name).stem.replace("-", " ").replace("_", " ")
    try:
        if fetched.is_workbook:
            sheets = sheets_of(fetched.data, None if asked else draft.options.sheet)
            tables, prefix = list[FurtherTable](), f"{fetched.name}, " * asked
            for sheet in sheets:
                seen, alone = Draft(draft.options), asked and len(sheets) == 1
                label = fetched.name if alone else f"{prefix}sheet {quote(sheet.title)}"
                name = f"{sheet.title} {stem}" if alone else sheet.title
                tables.append(FurtherTable(label, name, as_seen(sheet, seen), seen, alone or bool(draft.options.sheet)))
            return tables
        text = decode(fetched.data, seen := Draft(draft.options))
        if documents.recognise(text):
            raise InputError("--with takes tables. Give JSON as the first file, or a result as --frozen or --agreed.")
        return [FurtherTable(fetched.name, stem, delimited(text), seen, True)]
    except InputError as error:
        raise within(f"{fetched.name}: " * asked, error) from None
