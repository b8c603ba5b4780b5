"""The `fairfill` command."""

import gc
import io
import os
import sys

import click

import fairfill
from fairfill.base.engines.threads import any_running
from fairfill.base.errors import InputError
from fairfill.cli import asking, deciding, files, proving, questions, research
from fairfill.cli.terminal import ReaderGone, say


@click.group(
    commands=[
        *deciding.COMMANDS,
        *questions.COMMANDS,
        *proving.COMMANDS,
        *asking.COMMANDS,
        *files.COMMANDS,
        *research.COMMANDS,
    ],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)
@click.version_option(fairfill.__version__, message="fairfill %(version)s")
def _fairfill() -> None:
    """Divide indivisible items fairly when some are already assigned.

    Start with `fairfill solve FILE`, or with `fairfill serve` for a page. FILE is a spreadsheet, JSON or
    PrefLib file, or - for standard input.

    Exit status: 0 found or holds, 1 impossible or fails, 2 bad input, 3 unknown.
    """


def main(arguments: list[str] | None = None) -> None:
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    if (
        arguments is None
    ):  # the process is ours, and what it has loaded need not be searched for garbage, now or at exit
        gc.freeze()
    status = _status(arguments)
    if arguments is None and any_running():  # HiGHS cannot be interrupted, and Python would wait for it
        os._exit(status)
    sys.exit(status)


def _status(arguments: list[str] | None) -> int:
    """Every failure gets a status of its own, since the usual 1 would read as "impossible"."""
    try:
        return int(_fairfill.main(arguments, "fairfill", standalone_mode=False) or 0)
    except click.ClickException as error:
        error.show()
        return 2
    except InputError as error:
        say(f"Error: {error}")
        return 2
    except (ReaderGone, SystemExit):  # Click exits with 1 when the pipe closes on its own help
        return 141
    except click.Abort:
        say("Stopped.")
        return 130
    except MemoryError:
        say("Error: out of memory, so nothing is proved. Try a smaller instance or a machine with more.")
        return 3
    except Exception as error:
        if os.environ.get("FAIRFILL_DEBUG"):
            raise
        say(f"Error: a fault in fairfill ({error!r}). Set FAIRFILL_DEBUG=1 to see where, and please report it.")
        return 70
