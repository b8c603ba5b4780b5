"""The commands for proofs of impossibility."""

import json
from pathlib import Path
from typing import Any

import click

from fairfill.api import certificates
from fairfill.api.searches import TIME_LIMIT
from fairfill.base import InputError, count
from fairfill.base.words import printable
from fairfill.cli import flags
from fairfill.cli.helping import command
from fairfill.cli.terminal import progress, say, show
from fairfill.files import source
from fairfill.files.writing.saving import check_destination, save

_NO_PROOF = {
    "found": (1, "There is nothing to prove: a completion meets the requirement. `fairfill solve` finds one."),
    "impossible": (3, "It is impossible, but no proof was put together in time. A longer time limit may give one."),
    "unknown": (3, "Time ran out before it was settled. A longer time limit may settle it."),
}


@command
@click.argument("file")
@flags.require("ef1")
@flags.output("The .json file to write. Default: standard output.")
@flags.time_limit(TIME_LIMIT)
@flags.reading
def certify(file: str, require: str, output: Path | None, time_limit: float, **options: Any) -> int:
    """Write a proof that no completion meets a requirement.

    Exit status: 0 if a proof was written, 1 if a completion exists, 3 if time ran out.
    """
    if output:
        check_destination(output, (".json",), flags.inputs(file, options))
    instance = flags.open_instance(file, options)
    with progress():
        status, proof = certificates.decided(instance, require, time_limit)
    if proof is None:
        say(_NO_PROOF[status][1])
        return _NO_PROOF[status][0]
    if output is None:
        show(certificates.proof_bytes(proof))
    else:
        save(output, certificates.proof_bytes(proof))
        say(f"Wrote {output}, in {count(len(proof['steps']), 'step')}. `fairfill verify` checks it.")
    return 0


@command
@click.argument("file")
@click.argument("proof")
@flags.reading
def verify(file: str, proof: str, **options: Any) -> int:
    """Check a proof. Exit status: 0 if it is sound, and 1 if not."""
    instance, data = flags.open_instance(file, options), source.fetch(proof).data
    try:
        steps = json.loads(data, parse_float=str)
    except (ValueError, RecursionError):
        steps = None
    complaint = certificates.complaint_about(instance, steps)
    show(
        printable(f"Rejected: {complaint}." if complaint else f"Verified: no completion meets {steps['requirement']}.")
    )
    return int(complaint is not None)


@command
@flags.output("The .py file to write. Default: standard output.")
def checker(output: Path | None) -> None:
    """Write the checker, one file that needs only Python."""
    if output is None:
        show(certificates.checker_source())
        return
    check_destination(output, (".py",))
    if output.exists() and not output.read_bytes().startswith(certificates.checker_source()[:40]):
        raise InputError(f"{output} exists, and is no checker. Choose another name.")
    save(output, certificates.checker_source())
    say(f"Wrote {output}. Run it with: python {output} INSTANCE.json PROOF.json")


COMMANDS = (certify, verify, checker)
