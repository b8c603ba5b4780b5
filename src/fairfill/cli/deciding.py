"""The commands that answer a question about one instance. Each returns the exit status."""

import json
import re
from typing import Any

import click

from fairfill.api import questions, searches
from fairfill.api.result import Result
from fairfill.api.searches import TIME_LIMIT
from fairfill.api.writing import RESULTS
from fairfill.base import InputError, listing, quote
from fairfill.cli import flags
from fairfill.cli.answering import STATUS, answer, answering
from fairfill.cli.helping import SEARCH, command, option
from fairfill.cli.terminal import progress, say, show
from fairfill.files import lists
from fairfill.files.draft import Draft
from fairfill.files.money import amount_of_money
from fairfill.files.options import Options
from fairfill.files.writing.saving import check_destination
from fairfill.model import Instance, Name, problem_of
from fairfill.model.document import Division
from fairfill.model.instance import said
from fairfill.model.outcome import jsonable
from fairfill.notions import NOTIONS
from fairfill.present import text

# "Lee, Ann=5,000": a comma may be part of the name, or group the amount's digits.
_BUDGET = re.compile(r"[^,=](?:[^,=]|, )*=(?:[^,]|,(?=\d{3}\b(?!.?=)))*|[^,]+")


@command
@flags.solving
@flags.pins
@option(SEARCH, "--beside", metavar="RESULT", help="What if: say how the answer differs from this earlier one.")
@answering
def solve(require: str | None, maximize: str | None, time_limit: float | None, beside: str | None, **rest: Any) -> int:
    """Recommend a division, or find one that meets --require."""
    rest["details"] |= bool(require or maximize)

    pins = flags.pins_in(rest)
    if rest["output"]:
        check_destination(rest["output"], RESULTS, [beside])

    def search(instance: Instance, seed: str) -> Result:
        earlier = beside and questions.written_result(beside, instance)
        result = searches.solve(instance, require, maximize, time_limit, seed, **pins)
        return questions.beside(result, earlier) if earlier else result

    return answer(search, **rest)


@command
@flags.require()
@flags.time_limit(searches.EVERYDAY_LIMIT)
@flags.pins
@answering
@click.argument("previous", required=False)
def revise(previous: str | None, require: str | None, time_limit: float, **rest: Any) -> int:
    """Change an earlier division as little as today's table allows.

    PREVIOUS is a result that fairfill wrote, HotCRP's assignments, or a list of (person, item). By default it is the
    division that FILE has as agreed.
    """
    if rest["output"]:
        check_destination(rest["output"], RESULTS, [previous])
    pins = flags.pins_in(rest)
    if rest["since"] is not None:
        rest["agreed"] = previous or rest["agreed"]

    def search(instance: Instance, seed: str) -> Result:
        listed = previous and lists.for_instance(previous, instance, Options(encoding=rest["encoding"]), earlier=True)
        if listed and listed.forbidden and not rest["forbidden"]:
            raise InputError(f"{previous} also lists conflicts. To have them count, pass it as --forbidden too.")
        return searches.revise(instance, listed.division if listed else None, require, time_limit, seed=seed, **pins)

    return answer(search, **rest)


@command
@flags.require("ef1", f"One of {listing(name for name, notion in NOTIONS.items() if notion.part_of)}.")
@flags.time_limit(TIME_LIMIT)
@answering
def closest(require: str, time_limit: float, **rest: Any) -> int:
    """Come as close to a guarantee as the assigned items allow."""
    return answer(lambda instance, seed: searches.closest(instance, require, time_limit, seed=seed), **rest)


@command
@flags.require("ef1")
@flags.time_limit(TIME_LIMIT)
@answering
def release(require: str, time_limit: float, **rest: Any) -> int:
    """Find the fewest assigned items to reopen."""
    return answer(lambda instance, seed: searches.release(instance, require, time_limit, seed=seed), **rest)


@command
@click.option("--pay-in", is_flag=True, help="A buy-out: those who get more pay the others.")
@click.option("--can-pay", metavar="Ana=5000,Ben=0", help="A buy-out with these limits; 0 for anyone not named.")
@click.option("--no-sale", is_flag=True, help="Sell nothing, whatever it would fetch.")
@flags.time_limit(TIME_LIMIT)
@answering
def settle(pay_in: bool, can_pay: str | None, no_sale: bool, time_limit: float, **rest: Any) -> int:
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
        if cash is not None and said(instance).rent is not None:
            raise InputError("There is a rent to pay and --cash to share. Take the cash off the rent.")
        settling = searches.settle_unsold if no_sale else searches.settle
        return settling(instance, cash, time_limit, pay_in=limits, seed=seed)

    return answer(search, cash_apart=True, **rest)


@command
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
    division = Division(allocation=instance.frozen)
    if allocation is not None:
        division = lists.for_instance(allocation, instance, Options.of(options)).division
    if reopened := [item for items in division.released.values() for item in items]:
        say(f"Taking as reopened, as the result says: {listing(reopened)}.")
    with progress():
        verdict = searches.check(instance, division, require, time_limit)
    show(json.dumps(verdict.to_dict()) if as_json else str(verdict))
    return STATUS[verdict.holds]


@command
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
    return STATUS["found" if all(share.lower == share.upper for share in found.values()) else "unknown"]


COMMANDS = (solve, check, shares, closest, release, settle, revise)
