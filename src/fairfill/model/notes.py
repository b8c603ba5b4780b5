"""What a reader says of how it understood a file. Notes are data, so that nothing need pick them out by wording."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, NamedTuple


class Setting(NamedTuple):
    """A value for one of the options of `read`."""

    option: str
    value: str | None = None  # None for a switch

    def __str__(self) -> str:
        flag = f"--{self.option.replace('_', '-')}"
        if self.value is None:
            return flag
        return f"{flag} {self.value}" if re.fullmatch(r"\w[\w=,-]*", self.value) else f'{flag} "{self.value}"'


def spell_settings(settings: Iterable[Setting]) -> str:
    """With one --role for all."""
    listed = list(dict.fromkeys(settings))
    roles = ",".join(str(each.value) for each in listed if each.option == "role")
    merged = [each for each in listed if each.option != "role"] + [Setting("role", roles)] * bool(roles)
    return " ".join(map(str, merged))


@dataclass(frozen=True)
class Note:
    kind: Literal["summary", "detail", "unused", "warning", "guess"]
    text: str
    advice: str = ""  # how to change it on a command line
    of_values: bool = False  # whether it is about the values, which a mere inventory does not have yet
    # For a guess: the options that state what was taken, the likeliest other reading, and the options for that.
    taken: tuple[Setting, ...] = ()
    otherwise: str = ""
    instead: tuple[Setting, ...] = ()

    @property
    def sentence(self) -> str:
        if self.kind != "guess":
            return f"{self.text} {self.advice}".strip()
        other = f" If {self.otherwise}, use {spell_settings(self.instead)}." if self.instead else ""
        return f"{self.text} {spell_settings(self.taken)} confirms it.{other} {self.advice}".strip()

    def __str__(self) -> str:
        return {"warning": "Warning: ", "guess": "Guess: "}.get(self.kind, "") + self.sentence
