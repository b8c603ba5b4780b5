"""Errors, limits, time, exact numbers and wording: what every other layer leans on."""

from fairfill.base.clock import CUT_SHORT, Clock, GaveUp, OutOfTime
from fairfill.base.errors import InputError
from fairfill.base.exact import Array, Number
from fairfill.base.words import count, fold, listing, quote, suggestion, tidy

__all__ = [
    "CUT_SHORT",
    "Array",
    "Clock",
    "GaveUp",
    "InputError",
    "Number",
    "OutOfTime",
    "count",
    "fold",
    "listing",
    "quote",
    "suggestion",
    "tidy",
]
