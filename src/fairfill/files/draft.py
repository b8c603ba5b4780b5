"""A document as it takes shape, with all that the reader decided on the way."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from fairfill.base import InputError
from fairfill.files.options import Options
from fairfill.files.reading_plan import Reading
from fairfill.model import Instance
from fairfill.model.document import Document
from fairfill.model.notes import Note, Setting, spell_settings


class Alternative(NamedTuple):
    """Another reading of a file, which has been tried and works."""

    settings: tuple[Setting, ...]
    text: str


class Unreadable(InputError):
    """A refusal that an option would end. `option` names it, so that a page can ask for just that."""

    def __init__(self, message: str, option: str = "", readings: Sequence[Alternative] = ()) -> None:
        offers = "".join(f" With {spell_settings(each.settings)}: {each.text}." for each in readings)
        works = " This reading works." if len(readings) == 1 else " These readings work."
        super().__init__(message + works + offers if readings else message)
        self.cause, self.option, self.readings = message, option, readings


def within(place: str, fault: InputError) -> Unreadable:
    return Unreadable(f"{place}{fault}", fault.option if isinstance(fault, Unreadable) else "")


@dataclass
class Draft:
    options: Options
    document: Document = field(default_factory=Document)
    bare: Instance | None = None  # in its place: numbers that no flag changes
    notes: list[Note] = field(default_factory=list)
    faults: list[InputError] = field(default_factory=list)  # gathered, so that one refusal names them all
    honoured: set[str] = field(default_factory=set)  # the options that have taken effect
    met: set[str] = field(default_factory=set)  # what --role, --ignore and --people name, once it has been found
    reading: Reading | None = None
    top: dict[int, list[str]] = field(default_factory=dict)  # the first cells of each column, its heading included
    direction: str | None = None  # "values", "ranks" or "chores", if the cells are numbers
    context: list[str] = field(default_factory=list)  # titles and questions, which may say which way is better
    proved_mark: str | None = None  # the decimal mark, once some cells have shown it
    date_order: str | None = None  # likewise
    years: set[int] = field(default_factory=set)  # of the dates so far, for one that has none
    whole: set[str] = field(default_factory=set)  # rows that are said to be plain items, whatever their names
    untied: set[str] = field(default_factory=set)  # debts of which --tie speaks
    elsewhere: set[str] = field(
        default_factory=set
    )  # the folded cells of the further tables, which spell names rightly
    roll: list[str] = field(default_factory=list)  # the people of a further table, for a list that names none
    about: dict[str, list[str]] = field(default_factory=dict)  # each item's description and appraisal, as typed
    unread: dict[tuple[str, str], str] | None = None  # if given, it takes the cells that are no numbers
    lacks_copies: bool = False  # whether seats or reviews are plainly meant, and nothing says how many

    @property
    def task(self) -> Any:
        return self.document.task

    @task.setter
    def task(self, task: Any) -> None:
        self.document.task = task

    @property
    def unvalued(self) -> bool:
        """Whether it is an inventory, with no values yet."""
        return self.document.stand_in == "one"

    @property
    def open_ended(self) -> bool:
        """Whether the preferences leave out whoever made no bid, and whatever got none."""
        return self.task == "reviews" or (self.reading is not None and self.reading.layout in ("long", "choices"))

    def note(self, text: str, advice: str = "", of_values: bool = False) -> None:
        self.notes.append(Note("detail", text, advice, of_values))

    def warn(self, text: str, advice: str = "", of_values: bool = False) -> None:
        self.notes.append(Note("warning", text, advice, of_values))

    def guess(
        self, text: str, taken: Setting, otherwise: str = "", instead: Setting | None = None, of_values: bool = False
    ) -> None:
        self.notes.append(Note("guess", text, "", of_values, (taken,), otherwise, (instead,) if instead else ()))

    @contextmanager
    def going_on(self) -> Iterator[None]:
        """A fault in this step is kept for `refuse_if_faulty`."""
        try:
            yield
        except InputError as fault:
            self.faults.append(fault)

    def refuse_if_faulty(self) -> None:
        faults, self.faults = self.faults, []
        if len(faults) == 1:
            raise faults[0]
        if faults:
            option = next((fault.option for fault in faults if isinstance(fault, Unreadable)), "")
            raise Unreadable(" Also: ".join(dict.fromkeys(map(str, faults))), option)
