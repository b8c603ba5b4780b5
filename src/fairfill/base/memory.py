"""Results that are kept on the object that they are about, and so end with it. Nothing is kept between calls."""

from collections.abc import Callable, Hashable
from functools import wraps
from typing import Any, TypeVar, cast

Function = TypeVar("Function", bound=Callable[..., Any])


def remembered(function: Function) -> Function:
    """For a function whose first argument is that object. Any others must be hashable."""

    @wraps(function)
    def recall(owner: object, *arguments: Hashable) -> Any:
        known = vars(owner).setdefault("_remembered", {})
        if (key := (function, *arguments)) not in known:
            known[key] = function(owner, *arguments)
        return known[key]

    return cast(Function, recall)
