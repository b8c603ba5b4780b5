"""Ways to move through completions. They propose; the notions judge."""

from fairfill.search.assignment import Assignment
from fairfill.search.enumeration import Listing
from fairfill.search.local_search import climb, repair
from fairfill.search.moves import Board, Moves
from fairfill.search.target import TOLERANCE, Target

__all__ = ["TOLERANCE", "Assignment", "Board", "Listing", "Moves", "Target", "climb", "repair"]
