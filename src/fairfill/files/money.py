"""Amounts of money, as they are typed after a flag or into a box."""

import re

from fairfill.base import InputError, Number, exact, quote
from fairfill.files.cells import numerals
from fairfill.files.cells.numerals import numeral
from fairfill.files.draft import Draft, Unreadable

_THOUSANDS_OR_DECIMALS = re.compile(r"[1-9]\d{0,2}\.\d{3}")


def amount_of_money(given: object, flag: str, draft: Draft) -> Number:
    """60000, 60,000 or $60k. Money has no three decimals, so 2.500 is read as the table's numbers were, or asked
    about."""
    text, mark = str(given).strip(), draft.options.decimal or draft.proved_mark
    if isinstance(given, str) and _THOUSANDS_OR_DECIMALS.fullmatch(text):
        if mark is None:
            raise Unreadable(
                f"{flag}: {quote(text)} could be in the thousands. Type it without the mark, or with two decimals."
            )
        amount = exact.number(text.replace(".", "") if mark == "," else text, flag)
    elif "," in text or (numeral(text) and not re.fullmatch(r"[\d.]+", text)):
        amount = numerals.read_all([text], lambda _: flag, Draft(draft.options), ",")[text]
    else:
        amount = exact.number(given, flag)
    if amount < 0:
        raise InputError(f"{flag} is {quote(given)}. Give an amount of 0 or more.")
    return amount
