"""What the users said, in their own units. Files, forms and the page are views of it; `compiling` derives the rest."""

from fairfill.model.document.answers import Answers
from fairfill.model.document.division import Division, Review
from fairfill.model.document.document import Document, Fact, Misstated, StatedLimit
from fairfill.model.document.kinds import KINDS, MONEY, NO, YES, About, Cell

__all__ = [
    "KINDS",
    "MONEY",
    "NO",
    "YES",
    "About",
    "Answers",
    "Cell",
    "Division",
    "Document",
    "Fact",
    "Misstated",
    "Review",
    "StatedLimit",
]
