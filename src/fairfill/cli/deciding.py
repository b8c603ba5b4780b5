"""The commands that answer a question about one instance. Each returns the exit status."""

import json
import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from fairfill.api import searches
from fairfill.api.result import Result
from fairfill.api.searches import TIME_LIMIT
from fairfill.api.writing import RESULTS, write
from fairfill.base import InputError, listing, quote
from fairfill.cli import flags
from fairfill.cli.terminal import progress, say, show
from fairfill.files import lists
from fairfill.files.draft import Draft, Options
from fairfill.files.lists import Listed
from fairfill.files.money import amount_of_money
from fairfill.files.writing.saving import check_destination
from fairfill.model import Instance, Name, problem_of
from fairfill.model.instance import annotate, origin_of
from fairfill.model.lot import SEED
from fairfill.model.outcome import jsonable
from fairfill.notions import NOTIONS
from fairfill.present import text
from fairfill.present.cover import Cover

_STATUS = {"found": 0, True: 0, "impossible": 1, False: 1, "unknown": 3, None: 3}
# "Lee, Ann=5,000": a comma may be part of the name, or group the amount's digits.
_BUDGET = re.compile(r"[^,=](?:[^,=]|, )*=(?:[^,]|,(?=\d{3}\b(?!.?=)))*|[^,]+")
_answering = flags.together(
    click.argument("file"),
    flags.as_json,
    flags.output("Also write the result as .json, .csv or .xlsx, or the report as .html."),
    click.option("--person", metavar="NAME", help="Write it for one person, with nobody else's values."),
    click.option("--without-values", is_flag=True, help="Write it with nobody's values, for all to sign."),
    flags.heading,
    click.option("--date", metavar="TEXT", help="The report's date. Default: today."),
    click.option(
        "--as",
        "write_as",
        type=click.Choice(["hotcrp", "pairs", "changes"]),
        help="Write a file for upload, or just what changed.",
    ),
    click.option("--details", is_flag=True, help="Also print each notion, the method and the gap."),
    flags.seed,
    flags.reading,
)


def _answer(
    search: Callable[[Instance, str], Result],
    file: str,
    as_json: bool,
    output: Path | None,
    person: str | None,
    without_values: bool,
    title: str | None,
    date: str | None,
    currency: str | None,
    write_as: str | None,
    details: bool,
    seed: str,
    cash_apart: bool = False,
    **options: Any,
) -> int:
    if output:
        check_destination(output, RESULTS, flags.inputs(file, options))
    if (person or without_values) and not output:
        raise InputError("--person and --without-values shape the file that is written. Add -o report.html.")
    if write_as and not (output and output.suffix.lower() in (".csv", ".xlsx" if write_as == "changes" else ".csv")):
        raise InputError("--as lays out a CSV file. Add -o assignments.csv.")
    cash, options["cash"] = options["cash"], None if cash_apart else options["cash"]
    instance = flags.open_instance(file, options)
    options["cash"] = cash
    if person:
        problem_of(instance).legend.agents.find(person, "--person")
    with progress() as watcher:
        result = search(instance, seed)
    if watcher.cancelled:
        if result.status == "unknown":
            raise click.Abort
        say("Stopped early. This is the best answer so far.")
    remedies = text.describe_remedies(
        result, flags.as_typed(file, options | {"seed": None if seed == SEED else seed}), options["cash"] is not None
    )
    try:
        show(json.dumps(result.to_dict()) if as_json else f"{text.describe(result, details)}\n\n{remedies}".rstrip())
    finally:  # a closed pipe must not cost the file
        if output:
            write(
                result,
                output,
                person,
                layout=write_as,
                values=not without_values,
                title=title,
                date=date,
                currency=currency,
            )
            reveals = Cover(person=person, values=not without_values).reveals
            say(f"Wrote {output}." if write_as else f"Wrote {output}. {reveals}")
    return 130 if watcher.cancelled else _STATUS[result.status]


@click.command()
@flags.solving
@_answering
def solve(require: str | None, maximize: str | None, time_limit: float | None, **rest: Any) -> int:
    """Recommend a division, or find one that meets --require."""
    rest["details"] |= bool(require or maximize)

    def search(instance: Instance, seed: str) -> Result:
        if origin_of(instance).rent is not None and not (require or maximize):
            return searches.share_rent(instance, None, time_limit or TIME_LIMIT, seed)
        return searches.solve(instance, require, maximize, time_limit, seed)

    return _answer(search, **rest)


@click.command()
@flags.require()
@flags.time_limit(searches.EVERYDAY_LIMIT)
@_answering
@click.argument("previous")
def revise(previous: str, require: str | None, time_limit: float, **rest: Any) -> int:
    """Change an earlier allocation as little as today's table allows.

    PREVIOUS is a result that fairfill wrote, HotCRP's assignments, or a list of (person, item).
    """
    if rest["output"]:
        check_destination(rest["output"], RESULTS, [previous])

    def search(instance: Instance, seed: str) -> Result:
        listed = lists.previous(previous, instance, Options(encoding=rest["encoding"]))
        if problem_of(instance).divisible:
            say("Divisible items are shared out afresh.")
        if listed.forbidden and not rest["forbidden"]:
            raise InputError(f"{previous} also lists conflicts. To have them count, pass it as --forbidden too.")
        annotate(instance, replace(origin_of(instance), review_kinds=listed.kinds), *_wording(instance))
        return searches.revise(instance, listed.bundles, require, time_limit, seed=seed)

    return _answer(search, **rest)


def _wording(instance: Instance) -> tuple[str | None, str | None]:
    return problem_of(instance).legend.topic, problem_of(instance).legend.currency


@click.command()
@flags.require("ef1", f"One of {listing(name for name, notion in NOTIONS.items() if notion.part_of)}.")
@flags.time_limit(TIME_LIMIT)
@_answering
def closest(require: str, time_limit: float, **rest: Any) -> int:
    """Come as close to a guarantee as the assigned items allow."""
    return _answer(lambda instance, seed: searches.closest(instance, require, time_limit, seed=seed), **rest)


@click.command()
@flags.require("ef1")
@flags.time_limit(TIME_LIMIT)
@_answering
def release(require: str, time_limit: float, **rest: Any) -> int:
    """Find the fewest assigned items to reopen."""
    return _answer(lambda instance, seed: searches.release(instance, require, time_limit, seed=seed), **rest)


@click.command()
@click.option("--pay-in", is_flag=True, help="A buy-out: those who get more pay the others.")
@click.option("--can-pay", metavar="Ana=5000,Ben=0", help="A buy-out with these limits; 0 for anyone not named.")
@flags.time_limit(TIME_LIMIT)
@_answering
def settle(pay_in: bool, can_pay: str | None, time_limit: float, **rest: Any) -> int:
    """Find payments that remove all envy."""
    typed = Draft(Options(decimal=rest["decimal"]))
    cash = None if rest["cash"] is None else amount_of_money(rest["cash"], "--cash", typed)
    limits: object = pay_in or None
    if can_pay is not None:
        entries = [entry.rpartition("=") for entry in _BUDGET.findall(can_pay) or [can_pay]]
        if odd := [amount for name, _, amount in entries if not name.strip()]:
            raise InputError(f"--can-pay has {quote(odd[0])}. Write it like Ana=5000,Ben=0.")
        limits = {name.strip(): amount_of_money(amount.strip(), "--can-pay", typed) for name, _, amount in entries}

    def search(instance: Instance, seed: str) -> Result:
        if origin_of(instance).rent is None:
            return searches.settle(instance, cash, time_limit, pay_in=limits, seed=seed)
        if cash is not None:
            raise InputError("There is a rent to pay and --cash to share. Take the cash off the rent.")
        return searches.share_rent(instance, limits if isinstance(limits, dict) else None, time_limit, seed)

    return _answer(search, cash_apart=True, **rest)


@click.command()
@click.argument("file")
@click.argument("allocation", required=False)
@flags.require("ef1")
@flags.time_limit(TIME_LIMIT)
@flags.as_json
@flags.reading
def check(file: str, allocation: str | None, require: str, time_limit: float, as_json: bool, **options: Any) -> int:
    """Judge an allocation, which may be partial.

    ALLOCATION is a written result or a list of (person, item). Without it, the assigned items are judged alone.
    """
    instance = flags.open_instance(file, options)
    listed = Listed(instance.frozen) if allocation is None else lists.read(allocation, instance, Options.of(options))
    bundles, released = listed.bundles, listed.released
    if released:
        say(
            f"Taking as reopened, as the result says: {listing(item for items in released.values() for item in items)}."
        )
    if listed.has_payments:
        say(f"The payments in {allocation} are not counted: this judges the items alone.")
    with progress():
        verdict = searches.check_reopened(instance, bundles, require, time_limit, released, listed.parts)
    show(json.dumps(verdict.to_dict()) if as_json else str(verdict))
    return _STATUS[verdict.holds]


@click.command()
@click.argument("file")
@click.option("--classic", is_flag=True, help="As if nothing were assigned.")
@flags.time_limit(TIME_LIMIT)
@flags.as_json
@flags.reading
def shares(file: str, classic: bool, time_limit: float, as_json: bool, **options: Any) -> int:
    """Work out everyone's maximin share."""
    instance = flags.open_instance(file, options)
    with progress():
        found = searches.maximin_shares(instance, classic, time_limit)
    if as_json:
        rows: dict[Name, dict[str, Any]] = {
            agent: {"lower": s.lower, "upper": s.upper, "partition": s.partition} for agent, s in found.items()
        }
        for agent, share in found.items() if problem_of(instance).divisible else ():
            rows[agent]["parts"] = share.parts
        show(json.dumps(jsonable({"shares": rows})))
    else:
        show(text.describe_shares(instance, found))
    return _STATUS["found" if all(share.lower == share.upper for share in found.values()) else "unknown"]


COMMANDS = (solve, check, shares, closest, release, settle, revise)
