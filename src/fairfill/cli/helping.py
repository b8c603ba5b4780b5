"""Help in sections, with the few options that most people need first."""

from collections.abc import Callable
from typing import Any, TypeVar

import click

Command = TypeVar("Command", bound=Callable[..., Any])

FIRST = "Most often"
ESTATES, PLACES, ROTAS = "Estates and rent", "Places and reviews", "Rotas"
SEARCH, OUTPUT, READING = "What to search for", "What is written", "If the file is misread"
_ORDER = (FIRST, ESTATES, PLACES, ROTAS, SEARCH, OUTPUT, READING)


class _Option(click.Option):
    def __init__(self, *names: Any, section: str, **settings: Any) -> None:
        super().__init__(*names, **settings)
        self.section = section


def option(section: str, *names: str, **settings: Any) -> Callable[[Command], Command]:
    return click.option(*names, cls=_Option, section=section, **settings)


class Sectioned(click.Command):
    """An option that names no section is the command's own, and goes first."""

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        sections: dict[str, list[tuple[str, str]]] = {name: [] for name in _ORDER}
        for parameter in self.get_params(ctx):
            if isinstance(parameter, click.Option) and (record := parameter.get_help_record(ctx)):
                sections[getattr(parameter, "section", FIRST)].append(record)
        for name, records in sections.items():
            if records:
                with formatter.section(name):
                    formatter.write_dl(records)


def command(function: Callable[..., Any]) -> click.Command:
    """A new decorator each time, since Click's keeps the first docstring that it sees."""
    return click.command(cls=Sectioned)(function)
