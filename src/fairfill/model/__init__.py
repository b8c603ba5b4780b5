"""The vocabulary: names and decimals at the edge, indices and integers within."""

from fairfill.model.instance import Instance, problem_of
from fairfill.model.legend import Legend
from fairfill.model.names import Bundles, Name
from fairfill.model.pairs import Pairs
from fairfill.model.preferences import Approvals, Rankings, Valuations
from fairfill.model.problem import Kind, Problem
from fairfill.model.views import Views

__all__ = [
    "Approvals",
    "Bundles",
    "Instance",
    "Kind",
    "Legend",
    "Name",
    "Pairs",
    "Problem",
    "Rankings",
    "Valuations",
    "Views",
    "problem_of",
]
