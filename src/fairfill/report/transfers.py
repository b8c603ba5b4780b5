"""Payments as transfers that people can make: in whole cents, and adding up."""

import math
from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any

from fairfill.base import Number
from fairfill.base.exact import in_cents
from fairfill.model import Name


def in_whole_cents(payments: Mapping[Name, Number]) -> dict[Name, Fraction]:
    """The largest remainders are rounded up, so the total is the exact total to the nearest cent."""
    cents = {agent: math.floor(paid * 100) for agent, paid in payments.items()}
    by_remainder = sorted(payments, key=lambda agent: cents[agent] - payments[agent] * 100)
    for agent in by_remainder[: round(sum(payments.values()) * 100) - sum(cents.values())]:
        cents[agent] += 1
    return {agent: Fraction(amount, 100) for agent, amount in cents.items()}


def transfers(payments: Mapping[Name, Number], spell: Callable[[Number], str] = in_cents) -> list[str]:
    """Who pays whom, the largest debts first, in fewer transfers than there are people."""
    rounded = in_whole_cents(payments)
    if all(paid >= 0 for paid in rounded.values()):
        return []
    payers: list[list[Any]] = sorted(([-paid, str(agent)] for agent, paid in rounded.items() if paid < 0), reverse=True)
    payers.append([sum(rounded.values()), "The estate"])
    sentences = []
    for agent, due in sorted(rounded.items(), key=lambda entry: -entry[1]):
        for payer in payers:
            if (amount := min(payer[0], due)) > 0:
                payer[0], due = payer[0] - amount, due - amount
                sentences.append(f"{payer[1]} pays {agent} {spell(amount)}.")
    return sentences
