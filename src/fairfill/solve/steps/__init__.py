"""Ways to move through completions. They propose; the notions judge."""

from fairfill.solve.steps.enumeration import Listing
from fairfill.solve.steps.local_search import climb, repair
from fairfill.solve.steps.moves import Board, Moves

__all__ = ["Board", "Listing", "Moves", "climb", "repair"]
