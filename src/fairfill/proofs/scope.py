"""What proofs cover."""

from fairfill.base import InputError, listing
from fairfill.model import Instance
from fairfill.model.instance import stated_problem
from fairfill.model.rules import Appraisals, EqualBy, Forbidden, SalePrices, Weights
from fairfill.notions import EF, EF1, EFX, MMS, PO, PO_REST, PROP, PROP1, Condition

_NOTIONS = (EF, EF1, EFX, PROP, PROP1, MMS, PO, PO_REST)
_RULES = (Forbidden, Weights, Appraisals, EqualBy, SalePrices)  # the last three bind no completion


def uncovered(instance: Instance, conditions: tuple[Condition, ...]) -> list[str]:
    stated = stated_problem(instance)
    rules = [rule.key for rule in stated.rules if not isinstance(rule, _RULES) and rule.write(stated.legend)]
    return [*rules, *(str(each) for each in conditions if each.notion not in _NOTIONS or not each.whole)]


def check_covered(instance: Instance, conditions: tuple[Condition, ...]) -> None:
    if outside := uncovered(instance, conditions):
        notions = listing((notion.name for notion in _NOTIONS), len(_NOTIONS))
        raise InputError(
            f"Proofs do not cover {listing(outside)}. They cover frozen, forbidden and weights, with {notions}."
        )
