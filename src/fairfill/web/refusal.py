"""Bad input, with more for the page to show than the message."""

from typing import Any

from fairfill.base import InputError

Json = dict[str, Any]


class Refusal(InputError):
    def __init__(self, message: str, more: Json) -> None:
        super().__init__(message)
        self.more = more
