"""The commands that gather values in private: `ask` and `collect`."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from fairfill.base import InputError, count, listing
from fairfill.cli import flags
from fairfill.cli.confirming import opened
from fairfill.cli.files import deliver, instance_output
from fairfill.cli.helping import command
from fairfill.cli.terminal import say
from fairfill.files import estates, source
from fairfill.files.draft import Draft, Unreadable
from fairfill.files.options import Options
from fairfill.files.writing.instances import DATA
from fairfill.files.writing.saving import cannot_write, check_destination, save
from fairfill.model.instance import document_of, instance_of

if TYPE_CHECKING:  # the forms load on first use, so that the other commands start sooner
    from fairfill.files.forms.inventory import Inventory
    from fairfill.files.forms.reply import Reply

_points = click.option("--points", type=int, metavar="N", help="Each person shares out N points, in place of amounts.")


def _opened(file: str | source.Source, options: Options) -> tuple[Draft, Inventory]:
    from fairfill.files.forms.inventory import inventory_of

    instance, draft, _ = opened(file, options, inventory=True)
    draft.document = document_of(instance)
    draft.document.chores |= draft.unvalued and draft.task == "chores" and not options.values
    return draft, inventory_of(draft.document, draft.about)


@command
@click.argument("file")
@_points
@flags.output("The folder for the forms.", required=True)
@click.option("--organiser", metavar="NAME", help="To whom the replies go, such as a name and an address.")
@click.option("--deadline", metavar="TEXT", help="By when they are wanted.")
@flags.reading
def ask(
    file: str,
    points: int | None,
    output: Path,
    organiser: str | None,
    deadline: str | None,
    **options: Any,
) -> None:
    """Make a private form for each person.

    FILE lists the items, and needs no values. Name the people in it or with --people.
    """
    from fairfill.files.forms.asking import Request, forms

    _, inventory = _opened(file, Options.of(options))
    made = dict(forms(inventory, Request(None, None, points, organiser, deadline)))
    try:
        if present := [name for name in made if (output / name).exists()]:
            raise InputError(f"{output / present[0]} exists, and may be filled in already. Choose a new folder.")
        output.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise cannot_write(output, error) from None
    for name, data in made.items():
        save(output / name, data)
    say(f"Wrote forms for {listing(inventory.people)} in {output}. Send each person both of their files; one will do.")
    if described := next((entry for entry in inventory.entries if entry.about), None):
        say(f"The forms describe each item, like this: {described.name} ({described.about}).")
    say("No form holds anyone's values. As the organiser you will see them all, and the forms say so.")
    say(f"Then: fairfill collect {flags.as_typed(file, options)} REPLY... -o values.xlsx")


@command
@click.argument("file")
@click.argument("replies", nargs=-1, required=True, metavar="REPLY...")
@_points
@click.option("--accept-older", is_flag=True, help="Take replies to an earlier list, if they cover every item.")
@click.option("--allow-missing", is_flag=True, help="Use the values in FILE for anyone with no reply.")
@instance_output
@flags.reading
def collect(
    file: str,
    replies: tuple[str, ...],
    points: int | None,
    accept_older: bool,
    allow_missing: bool,
    output: Path | None,
    **options: Any,
) -> int:
    """Merge the replies into one table of values.

    Each REPLY is a file or a folder of them. Nothing is written until everyone has one reply that can be used.
    """
    from fairfill.files.forms.collecting import collected, merged
    from fairfill.files.forms.reply import Reply

    paths = [path for given in replies for path in _files(given)]
    if output:
        check_destination(output, DATA, [*flags.inputs(file, options), *paths])
    found = [reply for path in paths for reply in _replies(path)]
    sound = [reply for reply in found if isinstance(reply, Reply)]
    fetched, chosen = source.fetch(file), Options.of(options)
    try:
        draft, inventory = _opened(fetched, chosen)
    except Unreadable as error:
        rolls = {tuple(reply.people) for reply in sound}
        if error.option != "people" or chosen.people or len(rolls) != 1:
            raise
        draft, inventory = _opened(fetched, replace(chosen, people=rolls.pop()))
    inventory.vet(points)
    outcome = collected(inventory, found, points, accept_older)
    for line in (*(f"{person}: taken from {name}." for person, name in outcome.sources.items()), *outcome.notes):
        say(line)
    for problem in outcome.problems:
        say(f"Not used: {problem}")
    if outcome.missing:
        say(f"Still missing: {listing(outcome.missing, len(outcome.missing))}.")
        can_stand_in = draft.document.scale == "numbers" and not draft.unvalued and not any(r.points for r in sound)
        if not (allow_missing and can_stand_in):
            advice = f", or add --allow-missing to use the values in {file} for them" * can_stand_in
            waiting = count(len(outcome.missing), "reply", "replies")
            raise InputError(f"Nothing was written. Run this again with the other {waiting} as well{advice}.")
        say(f"Warning: the values in {file} stand in for theirs.")
    draft.document, draft.notes = merged(draft.document, outcome, inventory), []
    estates.suggest(draft)
    for note in draft.notes:
        say(str(note))
    deliver(instance_of(draft.document), output)
    say("It shows everyone's values, so keep it to yourself.")
    return 0


def _files(given: str) -> list[str]:
    try:
        inside = sorted(Path(given).iterdir())
    except (OSError, ValueError):
        return [given]
    return [str(path) for path in inside if path.is_file() and not path.name.startswith((".", "~$"))]


def _replies(path: str) -> list[Reply | InputError]:
    from fairfill.files.forms.reply import replies_in

    try:
        return list(replies_in(source.fetch(path)))
    except InputError as error:
        return [InputError(str(error).partition(" Fill in a sheet")[0])]


COMMANDS = (ask, collect)
