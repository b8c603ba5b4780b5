"""Arguments that several commands share."""

import os
import re
import shlex
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from fairfill.base import InputError, quote
from fairfill.cli.confirming import opened
from fairfill.cli.helping import ESTATES, FIRST, OUTPUT, PLACES, READING, ROTAS, SEARCH, Command, option
from fairfill.files.options import FILES, LISTS, TASKS, Options
from fairfill.model import Instance
from fairfill.model.lot import SEED
from fairfill.notions.requirement import notion_names

_ANY_NOTIONS = f"Any of {notion_names()}, joined by +."


def together(*decorators: Callable[[Any], Any]) -> Callable[[Command], Command]:
    def apply(command: Command) -> Command:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return apply


def require(default: str | None = None, text: str = _ANY_NOTIONS) -> Callable[[Command], Command]:
    section = FIRST if default else SEARCH
    return option(section, "--require", metavar="ef1+po", default=default, show_default=True, help=text)


def time_limit(default: float | None, text: str = "Stop searching after this long.") -> Callable[[Command], Command]:
    return option(SEARCH, "--time-limit", type=float, metavar="SECONDS", default=default, show_default=True, help=text)


def output(text: str, required: bool = False) -> Callable[[Command], Command]:
    return click.option("-o", "--output", type=click.Path(path_type=Path), metavar="OUT", required=required, help=text)


def _text(section: str, name: str, metavar: str, text: str) -> Callable[[Command], Command]:
    return option(section, name, metavar=metavar, help=text)


def _count(section: str, name: str, text: str, metavar: str = "N") -> Callable[[Command], Command]:
    return option(section, name, type=int, metavar=metavar, help=text)


def _switch(section: str, name: str, text: str) -> Callable[[Command], Command]:
    return option(section, name, is_flag=True, help=text)


def listed(section: str, name: str, metavar: str, text: str) -> Callable[[Command], Command]:
    """Given twice, such a flag adds to itself."""
    return option(
        section, name, metavar=metavar, help=text, multiple=True, callback=lambda _, __, given: ",".join(given) or None
    )


as_json = option(OUTPUT, "--json", "as_json", is_flag=True, help="Print one JSON object.")
seed = option(
    SEARCH, "--seed", metavar="TEXT", default=SEED, show_default=True, help="Ties go by a lot drawn from this."
)
maximize = _text(SEARCH, "--maximize", "nash|leximin|total", "Find the best completion by this measure.")
pins = together(
    listed(SEARCH, "--give", "Ana=Car", "Only divisions in which she gets this."),
    listed(SEARCH, "--withhold", "Ben=Desk", "Only divisions in which he does not."),
)
solving = together(require(), maximize, time_limit(None, "Default: 10 for a recommendation, and otherwise 60."))
reading = together(
    option(FIRST, "--with", "more", metavar="FILE", multiple=True, help="A further table: a roster, seats, the will."),
    _switch(FIRST, "--chores", "The numbers are costs."),
    _count(FIRST, "--copies", "Copies of every item: reviews a paper, seats a course."),
    _count(FIRST, "--load", "The most items that any person takes."),
    _text(FIRST, "--frozen", "FILE", "A list of (person, item), or an earlier result, to keep."),
    listed(FIRST, "--without", "Ana,Ben", "People or items that have dropped out."),
    _text(ESTATES, "--cash", "AMOUNT", "The estate's money, to be divided in full."),
    listed(ESTATES, "--weights", "Ana=2,Ben=1", "Unequal shares."),
    _text(ESTATES, "--bequests", "on-top|counted", "Whether what is assigned counts towards a share."),
    _text(ESTATES, "--equal-by", "appraisals|values", "Default: appraisals, if the preferences are not money."),
    listed(ESTATES, "--debts", "Mortgage", "Rows that are owed, whatever their sign."),
    listed(ESTATES, "--tie", "Mortgage=House", "A debt that stays with an asset, or with none."),
    _text(ESTATES, "--selling-cost", "15%", "Let settle sell at the appraisals, less this."),
    _text(ESTATES, "--rent", "AMOUNT", "A room each, and rents that add up to this."),
    _count(PLACES, "--min-copies", "The fewest copies of every item to hand out."),
    _count(PLACES, "--min-load", "The fewest items that any person takes."),
    _switch(PLACES, "--or-cancel", "An item that misses its minimum goes to nobody."),
    _switch(PLACES, "--only-wanted", "Nobody gets what is worth 0 to them."),
    _text(PLACES, "--forbidden", "FILE", "A list of (person, item) that may never be assigned."),
    _text(PLACES, "--limits", "FILE", "A table of further limits: quotas, credits, one senior reviewer."),
    _text(PLACES, "--agreed", "FILE", "The published result, from which changes are counted."),
    _text(PLACES, "--fair-to", "people|items", "With items, it is the papers that are treated fairly."),
    _text(PLACES, "--mix", "0.3", "The weight of a second table of scores. Default: it breaks ties."),
    listed(PLACES, "--scores", "3,2,1,0", "A score for each category of bid."),
    listed(PLACES, "--approve", "yes,maybe", "Categories of bid that count as approval."),
    _switch(PLACES, "--drop-item-conflicts", "Ignore clashes between items."),
    _text(ROTAS, "--periods", "4|Mon,Tue", "Every item comes round in each: a count, names, dates or first..last."),
    _count(ROTAS, "--per-period", "The most items that a person has in one period."),
    _count(ROTAS, "--repeat", "The most times that a person has the same item."),
    _count(ROTAS, "--rest", "The free days between a person's duties.", "DAYS"),
    option(ROTAS, "--from", "since", metavar="PERIOD", help="What was agreed for earlier periods stays as it is."),
    _text(OUTPUT, "--title", "TEXT", "The heading of the report or form."),
    _text(OUTPUT, "--currency", "$|EUR", "Default: the sign in the sheet, if it has one."),
    _text(OUTPUT, "--task", "|".join(TASKS), "How the answer is put. Default: as the file suggests."),
    listed(READING, "--role", "Max=person", 'What a row or column is, by heading or as "row 7".'),
    _switch(READING, "--ranks", "The numbers are ranks, and 1 is best."),
    _switch(READING, "--values", "Higher numbers are better, whatever the headings suggest."),
    _text(READING, "--sheet", "NAME", "The workbook's sheet with the preferences."),
    _text(READING, "--layout", "items|people|long|choices", "What each row is."),
    listed(READING, "--people", "Ana,Ben", "Who the people are, if the sheet leaves doubt."),
    _text(READING, "--assigned", "HEADING", "The column that says who already has each item."),
    listed(READING, "--ignore", "HEADINGS", "Columns or rows to skip."),
    listed(READING, "--same", "Robtics=Robotics", "Two spellings of one name."),
    _text(READING, "--decimal", ".|,", "The decimal mark."),
    _text(READING, "--dates", "day-first|month-first", "How to read a date such as 3/4/2027."),
    _text(READING, "--encoding", "NAME", "The text encoding, such as cp1251."),
    _text(READING, "--unlisted", "zero|forbidden", "What an item in no PrefLib category means."),
    _switch(READING, "--yes", "Go on with the reader's guesses, unasked."),
)
_FLAGS = {"more": "--with", "since": "--from"}  # Python keeps these words for itself


def as_typed(file: str, options: dict[str, Any], windows: bool = os.name == "nt") -> str:
    """The file and its flags, for a command that the user can copy."""
    words = [f"./{file}" if file.startswith("-") and file != "-" else file]
    for name, given in options.items():
        flag = _FLAGS.get(name, f"--{name.replace('_', '-')}")
        for value in given if isinstance(given, tuple) else [given]:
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
    return [file, *options["more"], *(options[name] for name in FILES)]


def open_instance(file: str, options: dict[str, Any]) -> Instance:
    """What the user answers about guesses joins `options`, so that a command offered next need not ask again."""
    instance, _, settings = opened(file, Options.of(options))
    for name, value in settings:
        options[name] = ",".join(filter(None, [options[name], value])) if name in LISTS else value or True
    return instance


def pins_in(options: dict[str, Any]) -> dict[str, Any]:
    """Takes --give and --withhold out of the options, as the keywords of a search."""
    named: dict[str, dict[str, list[str]]] = {"given": {}, "withheld": {}}
    for bundles, flag in zip(named.values(), ("give", "withhold"), strict=True):
        for entry in filter(None, re.split(r",(?! )", options.pop(flag) or "")):
            person, equals, item = entry.partition("=")
            if not equals:
                raise InputError(f"--{flag} has {quote(entry)}. Write it like Ana=Car.")
            bundles.setdefault(person.strip(), []).append(item.strip())
    return named
