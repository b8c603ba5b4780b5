"""The table of notions, and requirements such as `ef1+po`."""

import re
from collections.abc import Iterable
from fractions import Fraction

from fairfill.base import InputError, exact, listing, quote, suggestion
from fairfill.model.outcome import Outcome
from fairfill.notions.appraised import APPRAISED_EF, APPRAISED_EF1
from fairfill.notions.envy import EF, EF1, EFM, EFX
from fairfill.notions.feasible_envy import FEF, FEF1
from fairfill.notions.maximin import MAXIMIN
from fairfill.notions.notion import Condition, Notion
from fairfill.notions.pareto import PARETO
from fairfill.notions.proportional import PROP, PROP1

# The cheapest to check comes first.
NOTIONS: dict[str, Notion] = {
    notion.name: notion
    for notion in (EF, EF1, EFX, EFM, FEF, FEF1, PROP, PROP1, APPRAISED_EF, APPRAISED_EF1, *MAXIMIN, *PARETO)
}


def parse_requirement(requirement: str | None) -> tuple[Condition, ...]:
    if requirement is None:
        return ()
    if not isinstance(requirement, str):
        raise InputError(f'A requirement is text such as "ef1+po", not {quote(requirement)}.')
    return tuple(dict.fromkeys(_condition(part.strip().lower()) for part in requirement.split("+")))


def spell_requirement(conditions: Iterable[Condition]) -> str:
    return "+".join(map(str, conditions))


def notion_names() -> str:
    return listing([*NOTIONS, "3/4-mms"], most=len(NOTIONS))


def _condition(text: str) -> Condition:
    if text in NOTIONS:
        return Condition(NOTIONS[text])
    part, _, name = text.partition("-")
    if re.fullmatch(r"[0-9./]+", part) and name in NOTIONS and NOTIONS[name].graded:
        alpha = Fraction(exact.number(part, f"Requirement {quote(text)}"))
        if not 0 < alpha <= 1:
            raise InputError(f"Requirement {quote(text)}: the fraction must be above 0 and at most 1.")
        return Condition(NOTIONS[name], alpha)
    raise InputError(
        f'Unknown requirement {quote(text)}.{suggestion(text, NOTIONS)} Join any of {notion_names()} with "+".'
    )


def first_graded(result: Outcome) -> str:
    """The first of its guarantees that can also be met in part."""
    return next((name for name in result.guarantees if name in NOTIONS and NOTIONS[name].part_of), "ef1")


def at_stake(result: Outcome) -> str:
    """The requirement that a remedy would have to meet."""
    unfair = result.status == "found" and bool(result.reason) and result.method != "by hand"
    return first_graded(result) if unfair or result.objective in ("cash", "buy-out", "sale") else result.requirement


def with_the_rest(requirement: str) -> str:
    return "+".join("po-rest" if part == "po" else part for part in requirement.split("+"))
