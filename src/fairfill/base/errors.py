"""The one exception that users see."""


class InputError(ValueError):
    """The input cannot be used. The message names the place and the fix."""
