"""The commands that help with input: the local page, a blank sheet, conversion and the schema."""

from pathlib import Path
from typing import Any

import click

from fairfill.api.writing import write_for
from fairfill.base import InputError
from fairfill.base.words import printable
from fairfill.cli import flags
from fairfill.cli.helping import command
from fairfill.cli.terminal import say, show
from fairfill.files.options import entries
from fairfill.files.writing.instances import DATA, instance_bytes
from fairfill.files.writing.rows import template_rows
from fairfill.files.writing.saving import check_destination, save
from fairfill.files.writing.serial import as_csv, as_json, as_xlsx
from fairfill.model import Instance
from fairfill.model.document import saved
from fairfill.present.cover import Cover

instance_output = flags.output("Write .json, .csv or .xlsx. Default: JSON on standard output.")


def deliver(instance: Instance, output: Path | None) -> None:
    if output is None:
        show(instance_bytes(instance, ".json"))
    else:
        write_for(instance, output, Cover(), None, lambda text: say(f"Warning: {text}"))
        say(f"Wrote {output}.")


@command
@click.argument("file")
@instance_output
@flags.reading
def convert(file: str, output: Path | None, **options: Any) -> None:
    """Write any input as JSON, as a workbook, or as the standard sheet."""
    if output:
        check_destination(output, DATA, flags.inputs(file, options))
    deliver(flags.open_instance(file, options), output)


@command
@click.option("--people", metavar="Ana,Ben", default="Person 1,Person 2,Person 3", help="Who takes part.")
@click.option("--items", metavar="Piano,Car", default="Item 1,Item 2,Item 3,Item 4", help="What is divided.")
@flags.output("Write .csv or .xlsx. Default: CSV on standard output.")
def template(people: str, items: str, output: Path | None) -> None:
    """Write a sheet to fill in."""
    rows = template_rows(entries("people", people), entries("items", items))
    if output is None:
        show("\n".join(map(printable, as_csv(rows).decode("utf-8-sig").split("\r\n")[:-1])))
        return
    check_destination(output, (".csv", ".xlsx"))
    if output.exists():
        raise InputError(f"{output} exists, and may be filled in already. Remove it, or choose another name.")
    save(output, as_csv(rows) if output.suffix.lower() == ".csv" else as_xlsx({"Values": rows}))
    say(f'Wrote {output}. Fill in what each item is worth to each person, and any promise under "Assigned to".')


@command
def schema() -> None:
    """Print the JSON Schema of an instance."""
    show(as_json(saved.schema()))


@command
@click.option("--port", type=click.IntRange(0, 65535), help="Default: 8642, or a free one if that is taken.")
@click.option("--no-browser", is_flag=True, help="Only print the address.")
def serve(port: int | None, no_browser: bool) -> None:
    """Open a page for dividing without a terminal. Nothing leaves this machine."""
    from fairfill.web.server import run

    run(port, not no_browser, say)


COMMANDS = (serve, template, convert, schema)
