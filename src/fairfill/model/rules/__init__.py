"""What an allocation must respect. Each rule is one class, and `RULES` lists them by their keys in the document."""

from fairfill.model.rules.capacities import Copies, Loads
from fairfill.model.rules.forbidden import Forbidden
from fairfill.model.rules.rule import Rule
from fairfill.model.rules.weights import Weights

RULES: dict[str, type[Rule]] = {rule.key: rule for rule in (Forbidden, Weights, Copies, Loads)}
# Those that `Problem` shows as arrays. Under these the completions are the largest flows of one network.
BASIC_RULES = frozenset({Forbidden, Weights, Copies, Loads})

__all__ = ["BASIC_RULES", "RULES", "Copies", "Forbidden", "Loads", "Rule", "Weights"]
