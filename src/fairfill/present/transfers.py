"""Payments as transfers that people can make: in whole cents, and adding up."""

from collections.abc import Callable, Mapping
from typing import Any

from fairfill.base import Number
from fairfill.base.exact import in_cents
from fairfill.model import Name
from fairfill.model.amounts import in_whole_cents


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
