"""The commands for experiments: make instances, and solve many."""

import itertools
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import click

from fairfill.base import InputError, listing, quote, suggestion
from fairfill.cli import flags
from fairfill.cli.files import deliver, instance_output
from fairfill.cli.helping import command
from fairfill.cli.terminal import say, status_line

_FAMILIES = (
    "additive, binary, lexicographic, partition, three-partition, equitable-coloring, rainbow-coloring, "
    "no-alpha-mms-binary, no-alpha-mms-additive"
)


@click.command(epilog=f"FAMILY is one of {_FAMILIES}.")
@click.argument("family")
@click.option("--agents", type=int, help="Random families: default 5. partition: 2 or 3.")
@click.option("--items", default=20, show_default=True, help="Random families.")
@click.option("--frozen", default=0.3, show_default=True, help="Random families: the part that is assigned.")
@click.option("--efficient", is_flag=True, help="Random families: assign that part efficiently.")
@click.option("--seed", default=0, show_default=True, help="Random families.")
@click.option("--numbers", metavar="3,1,2", default="", help="Partitions: the numbers to split.")
@flags.require("ef1", "Partitions: the notion to reduce to.")
@click.option("--vertices", default=0, help="Colorings: how many, numbered from 0.")
@click.option("--edges", metavar="0-1,1-2", default="", help="Colorings: edges, or hyperedges such as 0-1-2.")
@click.option("--colors", default=2, show_default=True, help="Colorings.")
@click.option("--alpha", default="1/2", show_default=True, help="The part of the maximin share that cannot be had.")
@instance_output
def generate(family: str, agents: int | None, output: Path | None, **given: Any) -> None:
    """Make a random instance, or one of the paper's hard ones."""
    from fairfill import generators

    name = family.lower().replace("-", "_")
    if name not in generators.__all__:
        raise InputError(
            f"Unknown family {quote(family)}.{suggestion(family, _FAMILIES.split(', '))} Use one of {_FAMILIES}."
        )
    arguments: tuple[Any, ...] = (
        5 if agents is None else agents,
        *(given[key] for key in ("items", "frozen", "seed", "efficient")),
    )
    if name.endswith("partition"):
        arguments = (
            _integers(given["numbers"], ",", "--numbers"),
            given["require"],
            *[agents or 2] * (name == "partition"),
        )
    elif name.endswith("coloring"):
        arguments = (
            given["vertices"],
            [_integers(e, "-", "--edges") for e in given["edges"].split(",") if e],
            given["colors"],
        )
    elif "alpha" in name:
        arguments = (given["alpha"],)
    deliver(getattr(generators, name)(*arguments), output)


def _integers(text: str, separator: str, flag: str) -> list[int]:
    try:
        return [int(part) for part in text.split(separator)]
    except ValueError:
        raise InputError(
            f"{flag} has {quote(text)}. Give whole numbers with {quote(separator)} between them."
        ) from None


@command
@click.argument("files", nargs=-1, required=True)
@flags.output("The .jsonl file to fill, or to go on with.", required=True)
@flags.solving
@click.option("--workers", type=click.IntRange(1), help="Files in flight. Default: one for each core.")
@click.option("--scheduler", metavar="ADDRESS", help="Use this Dask cluster.")
@flags.seed
@flags.reading
def batch(
    files: tuple[str, ...], output: Path, require: str | None, workers: int | None, scheduler: str | None, **rest: Any
) -> int:
    """Solve many files, and resume where an earlier run stopped.

    Exits with 2 if any row is an error, 3 if any is unknown, and otherwise 0.
    """

    from fairfill.batch import run

    with ExitStack() as stack:
        executor = None
        if scheduler:
            client = stack.enter_context(_connect(scheduler))
            executor, workers = client.get_executor(pure=False), workers or max(sum(client.nthreads().values()), 1)
        done, total = itertools.count(1), len(set(files))
        stack.callback(status_line, "")
        tally = run(
            files,
            output,
            require,
            executor=executor,
            workers=workers,
            on_row=lambda _: status_line(f"Solved {next(done):,} of {total:,}"),
            **rest,
        )
    say(f"{output}: {listing(f'{number} {status}' for status, number in sorted(tally.items()))}.")
    return 2 if "error" in tally else 3 if "unknown" in tally else 0


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError('--scheduler needs Dask. Install fairfill with its extra: pip install ".[dask]"') from None
    try:
        return Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError):
        raise InputError(f"No Dask scheduler answers at {quote(address)}. Check the address.") from None


COMMANDS = (generate, batch)
