"""Arguments that several commands share."""

import os
import re
import shlex
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import click

from fairfill.cli.confirming import opened
from fairfill.files.draft import TASKS, Options
from fairfill.model import Instance
from fairfill.model.lot import SEED
from fairfill.notions.requirement import notion_names

Command = TypeVar("Command", bound=Callable[..., Any])
_ANY_NOTIONS = f"Any of {notion_names()}, joined by +."


def together(*decorators: Callable[[Any], Any]) -> Callable[[Command], Command]:
    def apply(command: Command) -> Command:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return apply


def require(default: str | None = None, text: str = _ANY_NOTIONS) -> Callable[[Command], Command]:
    return click.option("--require", metavar="ef1+po", default=default, show_default=True, help=text)


def time_limit(default: float | None, text: str = "Stop searching after this long.") -> Callable[[Command], Command]:
    return click.option("--time-limit", type=float, metavar="SECONDS", default=default, show_default=True, help=text)


def output(text: str, required: bool = False) -> Callable[[Command], Command]:
    return click.option("-o", "--output", type=click.Path(path_type=Path), metavar="OUT", required=required, help=text)


def _listed(name: str, metavar: str, text: str) -> Callable[[Command], Command]:
    """Given twice, such a flag adds to itself."""
    return click.option(
        name, metavar=metavar, help=text, multiple=True, callback=lambda _, __, given: ",".join(given) or None
    )


as_json = click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
seed = click.option("--seed", metavar="TEXT", default=SEED, show_default=True, help="Ties go by a lot drawn from this.")
heading = together(
    click.option("--title", metavar="TEXT", help="The heading of the report or form."),
    click.option("--currency", metavar="$|EUR", help="Default: the sign in the sheet, if it has one."),
)
solving = together(
    require(),
    click.option("--maximize", metavar="nash|leximin|total", help="Find the best completion by this measure."),
    time_limit(None, "Default: 10 for a recommendation, and otherwise 60."),
)
reading = together(
    click.option("--frozen", metavar="FILE", help="A list of (person, item), or an earlier result, to keep."),
    click.option("--forbidden", metavar="FILE", help="A list of (person, item) that may never be assigned."),
    _listed("--weights", "Ana=2,Ben=1", "Unequal shares."),
    click.option("--copies", type=int, metavar="N", help="Copies of every item: reviews a paper, seats a course."),
    click.option("--load", type=int, metavar="N", help="The most items that any person takes."),
    click.option("--min-copies", type=int, metavar="N", help="The fewest copies of every item to hand out."),
    click.option("--min-load", type=int, metavar="N", help="The fewest items that any person takes."),
    click.option("--limits", metavar="FILE", help="A table of further limits: quotas, credits, one senior reviewer."),
    click.option("--or-cancel", is_flag=True, help="An item that misses its minimum goes to nobody."),
    click.option("--only-wanted", is_flag=True, help="Nobody gets what is worth 0 to them."),
    _listed("--without", "Ana,Ben", "People or items that have dropped out."),
    click.option("--fair-to", metavar="people|items", help="With items, it is the papers that are treated fairly."),
    click.option("--bequests", metavar="on-top|counted", help="Whether what is assigned counts towards a share."),
    _listed("--debts", "Mortgage", "Rows that are owed, whatever their sign."),
    _listed("--tie", "Mortgage=House", "A debt that stays with an asset, or with none."),
    click.option("--selling-cost", metavar="15%", help="Let settle sell at the appraisals, less this."),
    click.option("--rent", metavar="AMOUNT", help="A room each, and rents that add up to this."),
    click.option("--task", metavar="|".join(TASKS), help="How the answer is put. Default: as the file suggests."),
    click.option("--cash", metavar="AMOUNT", help="The estate's money, to be divided in full."),
    click.option("--chores", is_flag=True, help="The numbers are costs."),
    click.option("--ranks", is_flag=True, help="The numbers are ranks, and 1 is best."),
    click.option("--values", is_flag=True, help="Higher numbers are better, whatever the headings suggest."),
    _listed("--role", "Max=person", 'What a row or column is, by heading or as "row 7".'),
    click.option("--sheet", metavar="NAME", help="The workbook's sheet to read."),
    click.option("--layout", metavar="items|people|long|choices", help="What each row is."),
    click.option("--decimal", metavar=".|,", help="The decimal mark."),
    click.option("--encoding", metavar="NAME", help="The text encoding, such as cp1251."),
    _listed("--people", "Ana,Ben", "Who the people are, if the sheet leaves doubt."),
    click.option("--assigned", metavar="HEADING", help="The column that says who already has each item."),
    _listed("--ignore", "HEADINGS", "Columns or rows to skip."),
    _listed("--scores", "3,2,1,0", "A score for each category of bid."),
    _listed("--approve", "yes,maybe", "Categories of bid that count as approval."),
    click.option("--unlisted", metavar="zero|forbidden", help="What an item in no PrefLib category means."),
    click.option("--drop-item-conflicts", is_flag=True, help="Ignore clashes between items."),
    click.option("--yes", is_flag=True, help="Go on with the reader's guesses, unasked."),
)


def as_typed(file: str, options: dict[str, Any], windows: bool = os.name == "nt") -> str:
    """The file and its flags, for a command that the user can copy."""
    words = [f"./{file}" if file.startswith("-") and file != "-" else file]
    for name, value in options.items():
        flag = f"--{name.replace('_', '-')}"
        if value is True:
            words.append(flag)
        elif value is not None and value is not False:
            words += [flag, str(value)]
    return " ".join(map(_quoted_for_windows, words)) if windows else shlex.join(words)


def _quoted_for_windows(word: str) -> str:
    """Double quotes work in both cmd and PowerShell, where even a comma has a meaning."""
    if re.fullmatch(r"[\w./\\:+-]+", word):
        return word
    return '"' + word.replace('"', '""') + '"'


def inputs(file: str, options: dict[str, Any]) -> list[object]:
    return [file, options["frozen"], options["forbidden"], options["limits"]]


def open_instance(file: str, options: dict[str, Any]) -> Instance:
    """What the user answers about guesses joins `options`, so that a command offered next need not ask again."""
    instance, _, settings = opened(file, Options.of(options))
    for option, value in settings:
        options[option] = (
            ",".join(filter(None, [options[option], value])) if option in ("role", "debts", "tie") else value or True
        )
    return instance
