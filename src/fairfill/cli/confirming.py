"""Opening a file: say how it was understood, and in a terminal ask once about all that had to be guessed."""

from __future__ import annotations

import re
import sys

import click

from fairfill.base import InputError
from fairfill.base.words import printable
from fairfill.cli.terminal import say
from fairfill.files import source
from fairfill.files.draft import Draft, Unreadable
from fairfill.files.options import Options
from fairfill.files.reading import understand
from fairfill.model import Instance
from fairfill.model.instance import notes_of
from fairfill.model.notes import Note, Setting, spell_settings

_WIDTH, _CELL = 110, 18  # characters
_STOP = ("q", "quit", "n", "no")


def opened(
    file: str | source.Source, options: Options, inventory: bool = False
) -> tuple[Instance, Draft, list[Setting]]:
    """Also returns the settings that the user's answers stand for. An `inventory` has no values to be asked about."""
    fetched, settings = source.fetch(file), list[Setting]()
    can_ask = not options.yes and sys.stdin.isatty() and sys.stderr.isatty()
    try:
        instance = understand(fetched, draft := Draft(options))
    except Unreadable as refusal:
        if not (can_ask and refusal.readings):
            raise
        settings += _picked(refusal)
        instance = understand(fetched, draft := Draft(options.stating(settings)))

    def notes() -> list[Note]:
        return [note for note in notes_of(instance) if not (inventory and note.of_values)]

    guesses, unsized = [note for note in notes() if note.kind == "guess"], draft.lacks_copies and not inventory
    if (guesses or unsized) and can_ask:
        settings += (_asked(draft, guesses) if guesses else []) + ([_copies_asked(draft)] if unsized else [])
        instance = understand(fetched, draft := Draft(options.stating(settings)))
    if settings:
        say(f"To save being asked again, add: {spell_settings(settings)}")
    for note in notes():
        say(str(note))
    return instance, draft, settings


def _picked(refusal: Unreadable) -> tuple[Setting, ...]:
    say(refusal.cause)
    offered = {str(number): reading for number, reading in enumerate(refusal.readings, 1)}
    for number, reading in offered.items():
        say(f"{number}. {reading.text}.")
    while True:
        say("Type the number of the reading that is right, or q to stop.")
        if (answer := _typed()) in offered:
            return offered[answer].settings
        if answer in _STOP:
            raise refusal


def _asked(draft: Draft, guesses: list[Note]) -> list[Setting]:
    for line in picture(draft):
        say(line)
    for number, guess in enumerate(guesses, 1):
        say(f"{number}. {guess.text}" + f" Type {number} if {guess.otherwise}." * bool(guess.instead))
    while True:
        say("Press Enter if all that is right, type the numbers of what is not, or q to stop.")
        if (answer := _typed()) in _STOP:
            raise InputError(f"Stopped. To say otherwise: {' '.join(guess.sentence for guess in guesses)}")
        wrong = set() if answer in ("y", "yes") else set(re.split(r"[\s,]+", answer)) - {""}
        if wrong <= {str(number) for number, guess in enumerate(guesses, 1) if guess.instead}:
            return [
                x for k, guess in enumerate(guesses, 1) for x in (guess.instead if str(k) in wrong else guess.taken)
            ]


def _copies_asked(draft: Draft) -> Setting:
    while True:
        say("How many seats has each?" if draft.task == "places" else "How many reviews should each paper get?")
        if (answer := _typed()).isdecimal():
            return Setting("copies", answer)


def _typed() -> str:
    try:
        return input().strip().lower()
    except (EOFError, KeyboardInterrupt):
        raise click.Abort from None


def picture(draft: Draft) -> list[str]:
    """The top of the sheet, under each column's role. A wide sheet is shown in bands."""
    bands, widths = list[list[list[str]]](), list[int]()
    for c, part in sorted(draft.reading.columns.items()) if draft.reading else ():
        if c not in draft.top:
            break
        cells = [part.role + "?" * (part.basis == "guessed"), part.place.removeprefix("column "), *draft.top[c]]
        cells = [text if len(text) <= _CELL else f"{text[: _CELL - 1]}…" for text in map(printable, cells)]
        width = max(map(len, cells)) + 2
        if not bands or widths[-1] + width > _WIDTH:
            bands, widths = [*bands, []], [*widths, 0]
        bands[-1].append([text.ljust(width) for text in cells])
        widths[-1] += width
    return [line for band in bands for line in (*("".join(row).rstrip() for row in zip(*band, strict=True)), "")]
