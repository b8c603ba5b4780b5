"""The commands that follow an answer: `why` and `options`."""

import json
from pathlib import Path
from typing import Any

import click

from fairfill.api import questions
from fairfill.api.searches import TIME_LIMIT
from fairfill.base import InputError, count
from fairfill.cli import flags
from fairfill.cli.answering import STATUS
from fairfill.cli.helping import command
from fairfill.cli.terminal import progress, say, show
from fairfill.files.writing.saving import check_destination, save
from fairfill.files.writing.serial import as_csv, as_xlsx
from fairfill.present import text


@command
@click.argument("file")
@click.argument("result")
@click.argument("person", required=False)
@click.argument("item", required=False)
@flags.output("Without PERSON: the .csv or .xlsx to write, with a reason for everybody who missed a first choice.")
@click.option("--discreet", is_flag=True, help="Name nobody but the person who asked. A written table never does.")
@flags.require(None, "Default: the guarantees of RESULT, if it is JSON.")
@flags.maximize
@flags.time_limit(TIME_LIMIT, "Many questions share it, but each may take 2 seconds.")
@flags.as_json
@flags.reading
def why(
    file: str,
    result: str,
    person: str | None,
    item: str | None,
    output: Path | None,
    discreet: bool,
    require: str | None,
    maximize: str | None,
    time_limit: float,
    as_json: bool,
    **options: Any,
) -> int:
    """Say why somebody did not get an item."""
    if (person is None) != (item is None) or (person is None) == (output is None):
        raise InputError("Name a PERSON and an ITEM, or add -o reasons.csv for everybody who missed a first choice.")
    if output:
        check_destination(output, (".csv", ".xlsx"), [result, *flags.inputs(file, options)])
    instance = flags.open_instance(file, options)
    answer = questions.as_answered(questions.written_result(result, instance), require)
    with progress():
        if output:
            rows = questions.reason_rows(answer, maximize, time_limit)
        else:
            asked = questions.why(instance, answer, person, item, None, maximize, time_limit)
    if output:
        save(output, as_csv(rows) if output.suffix.lower() == ".csv" else as_xlsx({"Reasons": rows}))
        say(f"Wrote {output}, with {count(len(rows) - 1, 'reason')}. Each names nobody but its reader.")
        return 0
    reason, other = asked.discreet if discreet else asked.reason, None if discreet else asked.alternative
    fields = {"cause": asked.cause, "reason": reason, "alternative": other and other.to_dict()}
    show(json.dumps(fields) if as_json else text.wrapped(reason))
    return STATUS["unknown" if asked.cause == "unknown" else "found"]


@command
@click.argument("file")
@flags.require("ef1")
@flags.pins
@flags.time_limit(TIME_LIMIT)
@flags.as_json
@flags.reading
def options(file: str, require: str, time_limit: float, as_json: bool, **reading: Any) -> int:
    """Say who must, can and cannot get each item in a fair division."""
    pins = flags.pins_in(reading)
    instance = flags.open_instance(file, reading)
    with progress():
        found = questions.options(instance, require, time_limit, **pins)
    show(json.dumps({"requirement": require, "options": found}) if as_json else text.describe_options(found, require))
    words = {word for row in found.values() for word in row.values()}
    return STATUS["unknown" if "unknown" in words else "impossible" if words == {"cannot"} else "found"]


COMMANDS = (why, options)
