"""Fair and efficient division of indivisible items when some are already assigned."""

from fairfill.api.result import Result, Verdict
from fairfill.api.searches import check, closest, complete, maximin_shares, recommend, release, revise, settle
from fairfill.api.writing import write
from fairfill.base.errors import InputError
from fairfill.files.reading import read
from fairfill.model.instance import Instance
from fairfill.model.shares import Share

__version__ = "0.3.0"
__all__ = [
    "InputError",
    "Instance",
    "Result",
    "Share",
    "Verdict",
    "check",
    "closest",
    "complete",
    "maximin_shares",
    "read",
    "recommend",
    "release",
    "revise",
    "settle",
    "write",
]
