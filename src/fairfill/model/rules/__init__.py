"""What an allocation must respect. Each rule is one class, and `RULES` lists them by their keys in the document."""

from fairfill.model.rules.already_had import AlreadyHad
from fairfill.model.rules.appraisals import Appraisals, EqualBy
from fairfill.model.rules.capacities import Copies, Loads
from fairfill.model.rules.clashes import Clashes
from fairfill.model.rules.divisible import Divisible
from fairfill.model.rules.forbidden import Forbidden
from fairfill.model.rules.limits import Limits
from fairfill.model.rules.minimums import AgentMinimums, ItemMinimums
from fairfill.model.rules.priorities import Priorities
from fairfill.model.rules.rule import Rule
from fairfill.model.rules.sale_prices import SalePrices
from fairfill.model.rules.set_apart import OnTop, PaidFirst
from fairfill.model.rules.together import Together
from fairfill.model.rules.weights import Weights

# Under these the completions are the largest flows of one network, and moves and swaps keep to them.
BASIC_RULES = (Forbidden, Weights, Copies, Loads, ItemMinimums, AgentMinimums, Priorities)
RULES: dict[str, type[Rule]] = {
    rule.key: rule
    for rule in (*BASIC_RULES, Clashes, Together, Divisible, Limits, OnTop, PaidFirst, SalePrices, AlreadyHad)
} | {rule.key: rule for rule in (Appraisals, EqualBy)}

__all__ = [
    "BASIC_RULES",
    "RULES",
    "AgentMinimums",
    "AlreadyHad",
    "Appraisals",
    "Clashes",
    "Copies",
    "Divisible",
    "EqualBy",
    "Forbidden",
    "ItemMinimums",
    "Limits",
    "Loads",
    "OnTop",
    "PaidFirst",
    "Priorities",
    "Rule",
    "SalePrices",
    "Together",
    "Weights",
]
