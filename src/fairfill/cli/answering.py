"""What the commands that give a division share: open the file, search, print the answer, and write it."""

import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from fairfill.api.result import Result, advised
from fairfill.api.writing import RESULTS, SHEETS, write_for
from fairfill.base import InputError
from fairfill.cli import flags
from fairfill.cli.helping import OUTPUT, option
from fairfill.cli.terminal import progress, say, show
from fairfill.files.options import entries
from fairfill.files.writing.saving import check_destination
from fairfill.model import Instance, problem_of
from fairfill.model.lot import SEED
from fairfill.present import text
from fairfill.present.cover import Cover

STATUS = {"found": 0, True: 0, "impossible": 1, False: 1, "unknown": 3, None: 3}
INTERRUPTED = 130

answering = flags.together(
    click.argument("file"),
    flags.output("Also write the result as .json, .csv or .xlsx, the report as .html, or a calendar as .ics."),
    flags.as_json,
    option(OUTPUT, "--person", metavar="NAME", help="Write it for one person, with nothing of anybody else's."),
    option(OUTPUT, "--without-values", is_flag=True, help="Write it with nobody's values, for all to sign."),
    flags.listed(OUTPUT, "--show", "Class", "Columns about people that such a copy may show."),
    option(
        OUTPUT,
        "--as",
        "layout_of_file",
        type=click.Choice(["hotcrp", "pairs", *SHEETS]),
        help="Write a file for upload, just what changed, or one row a person for mail merge.",
    ),
    option(OUTPUT, "--date", metavar="TEXT", help="The report's date. Default: today."),
    option(OUTPUT, "--details", is_flag=True, help="Also print each notion, the method and the gap."),
    flags.seed,
    flags.reading,
)


def answer(
    search: Callable[[Instance, str], Result],
    file: str,
    as_json: bool,
    output: Path | None,
    layout_of_file: str | None,
    details: bool,
    seed: str,
    cash_apart: bool = False,
    **options: Any,
) -> int:
    """With `cash_apart`, --cash is the search's own business, and no item."""
    person, values, shown = options.pop("person"), not options.pop("without_values"), options.pop("show")
    cover = Cover(date=options.pop("date"), person=person, values=values, shown=tuple(entries("show", shown or "")))
    _check_output(output, cover, layout_of_file, flags.inputs(file, options))
    cash, options["cash"] = options["cash"], None if cash_apart else options["cash"]
    instance = flags.open_instance(file, options)
    options["cash"] = cash
    if person:
        problem_of(instance).legend.agents.find(person, "--person")
    cover = cover.for_instance(instance)
    with progress() as watcher:
        result = search(instance, seed)
    if watcher.cancelled:
        if result.status == "unknown":
            raise click.Abort
        say("Stopped early. This is the best answer so far.")
    typed = flags.as_typed(file, options | {"seed": None if seed == SEED else seed})
    try:
        if as_json:
            show(json.dumps(result.to_dict()))
        else:
            result = advised(result)
            remedies = text.describe_remedies(result, typed, cash is not None)
            show(f"{text.describe(result, details)}\n\n{remedies}".rstrip())
    finally:  # a closed pipe must not cost the file
        if output:
            _write(result, output, cover, layout_of_file)
    return INTERRUPTED if watcher.cancelled else STATUS[result.status]


def _check_output(output: Path | None, cover: Cover, layout: str | None, inputs: list[object]) -> None:
    if output:
        check_destination(output, RESULTS, inputs)
    if not (cover.full or output):
        raise InputError("--person and --without-values shape the file that is written. Add -o report.html.")
    if layout and not (output and output.suffix.lower() in ((".csv", ".xlsx") if layout in SHEETS else (".csv",))):
        raise InputError("--as lays out a CSV file. Add -o assignments.csv.")


def _write(result: Result, output: Path, cover: Cover, layout: str | None) -> None:
    if result.allocation is None and output.exists():
        say(f"There is no division to write, so {output} is left as it was.")
        return
    write_for(result, output, cover, layout, say)
    plain = layout or output.suffix.lower() == ".ics"
    say(f"Wrote {output}." if plain else f"Wrote {output}. {cover.reveals}")
