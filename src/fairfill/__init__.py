"""Fair and efficient division of indivisible items when some are already assigned."""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from fairfill.api.certificates import certify, verify
    from fairfill.api.questions import Why, completions, options, why
    from fairfill.api.result import Result, Verdict
    from fairfill.api.searches import check, closest, complete, maximin_shares, recommend, release, revise, settle
    from fairfill.api.writing import write
    from fairfill.base.errors import InputError
    from fairfill.files.reading import read
    from fairfill.model.instance import Instance
    from fairfill.model.shares import Share

__version__ = "0.4.0"
__all__ = [
    "InputError",
    "Instance",
    "Result",
    "Share",
    "Verdict",
    "Why",
    "certify",
    "check",
    "closest",
    "complete",
    "completions",
    "maximin_shares",
    "options",
    "read",
    "recommend",
    "release",
    "revise",
    "settle",
    "verify",
    "why",
    "write",
]
# Names load on first use, so that the command is running, and hears Ctrl-C, before NumPy is imported.
_HOMES = {
    "InputError": "base.errors",
    "Instance": "model.instance",
    "Result": "api.result",
    "Share": "model.shares",
    "Verdict": "api.result",
    "read": "files.reading",
    "write": "api.writing",
}
_HOMES |= dict.fromkeys(("Why", "completions", "options", "why"), "api.questions")
_HOMES |= dict.fromkeys(("certify", "verify"), "api.certificates")

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in __all__:
            raise AttributeError(f"module 'fairfill' has no attribute {name!r}")
        globals()[name] = getattr(importlib.import_module(f"fairfill.{_HOMES.get(name, 'api.searches')}"), name)
        return globals()[name]


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
