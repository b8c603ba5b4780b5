"""Fair and efficient division of indivisible items when some are already assigned."""

from fairfill.api import check, complete, maximin_shares
from fairfill.base.errors import InputError
from fairfill.formats.reading import read
from fairfill.formats.writing.files import write
from fairfill.model.instance import Instance
from fairfill.outcome import Share
from fairfill.remedies.approximation import closest
from fairfill.remedies.recommendation import recommend
from fairfill.remedies.reopening import release
from fairfill.remedies.revision import revise
from fairfill.remedies.subsidy import settle
from fairfill.result import Result, Verdict

__version__ = "0.2.0"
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
