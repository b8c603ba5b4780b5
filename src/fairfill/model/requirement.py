"""Requirements such as `ef1+po`, parsed into conditions."""

from __future__ import annotations

import re
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from fairfill.base import exact
from fairfill.base.errors import InputError
from fairfill.base.exact import Array
from fairfill.base.words import listing, quote, suggestion

ENVY = ("ef", "ef1", "efx")
PROPORTIONAL = ("prop", "prop1")
MAXIMIN = ("mms", "mms-classic")
PARETO = ("po", "po-rest")
NOTIONS = ENVY + PROPORTIONAL + MAXIMIN + PARETO

MEANINGS = {
    "ef": "nobody envies anybody",
    "ef1": "nobody envies anybody once one item is set aside",
    "efx": "nobody envies anybody once any one item is set aside",
    "prop": "everyone gets a proportional share",
    "prop1": "everyone is within one item of a proportional share",
    "mms": "everyone gets at least what they could be sure of by making the lots and choosing last",
    "mms-classic": "everyone gets at least what they could be sure of by choosing last, were nothing assigned",
    "po": "no reshuffle, even of assigned items, helps someone and hurts nobody",
    "po-rest": "no reshuffle of the remaining items helps someone and hurts nobody",
}


@dataclass(frozen=True)
class Condition:
    """One notion. Remedies and explanations weaken it through the other fields."""

    notion: str
    alpha: Fraction = Fraction(1)  # the part of a claim that must be met
    slack: int = 0  # envy that is tolerated, in scaled units
    agents: tuple[int, ...] | None = None  # whose claims count; None for all

    def __str__(self) -> str:
        return self.notion if self.alpha == 1 else f"{Fraction(self.alpha)}-{self.notion}"

    @property
    def whole(self) -> bool:
        return self.alpha == 1 and not self.slack and self.agents is None

    def mask(self, n: int) -> Array:
        return np.ones(n, bool) if self.agents is None else np.isin(np.arange(n), self.agents)


def parse(requirement: str | None) -> tuple[Condition, ...]:
    if requirement is None:
        return ()
    if not isinstance(requirement, str):
        raise InputError(f'A requirement is text such as "ef1+po", not {quote(requirement)}.')
    return tuple(dict.fromkeys(_condition(part.strip().lower()) for part in requirement.split("+")))


def spell(conditions: tuple[Condition, ...]) -> str:
    return "+".join(map(str, conditions))


def jargon(name: str) -> str:
    return name.upper().replace("PROP", "Prop").replace("-REST", "-rest").replace("-CLASSIC", "-classic")


def _condition(text: str) -> Condition:
    if text in NOTIONS:
        return Condition(text)
    if match := re.fullmatch(r"([0-9./]+)-(mms|mms-classic)", text):
        alpha = Fraction(exact.number(match[1], f"Requirement {quote(text)}"))
        if not 0 < alpha <= 1:
            raise InputError(f"Requirement {quote(text)}: the fraction must be above 0 and at most 1.")
        return Condition(match[2], alpha)
    raise InputError(
        f"Unknown requirement {quote(text)}.{suggestion(text, NOTIONS)} "
        f'Join any of {listing([*NOTIONS, "3/4-mms"], most=12)} with "+".'
    )
