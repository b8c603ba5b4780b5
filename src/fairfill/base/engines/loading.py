"""OR-Tools, imported on first use."""

import importlib
import importlib.util
import sys
from functools import cache
from pathlib import Path
from typing import Any

from fairfill.base import InputError


@cache
def ortools(module: str) -> Any:
    """The module `ortools.<module>`."""
    try:
        if "highspy" in sys.modules:
            _put_own_highs_first()
        return importlib.import_module(f"ortools.{module}")
    except (ImportError, OSError) as error:
        advice = "Reinstall it: pip install --force-reinstall ortools"
        if "highspy" in sys.modules:
            advice = "It clashes with highspy, which CVXPY also loads. Run fairfill in a process without that."
        raise InputError(f"The solver, OR-Tools, cannot be loaded ({error}). {advice}") from None


def _put_own_highs_first() -> None:
    """highspy and OR-Tools ship different builds of HiGHS under one name, and Linux reuses whichever came first.

    Loading OR-Tools' copy by its path lets each keep its own (google/or-tools#5246).
    """
    import ctypes

    package = importlib.util.find_spec("ortools")
    for folder in (package and package.submodule_search_locations) or ():
        for library in Path(folder).glob(".libs/libhighs.so*"):
            ctypes.CDLL(str(library), ctypes.RTLD_GLOBAL)
