"""The completions of a problem: as a flow, a linear program and an integer program."""

from fairfill.space.space import Space, space_of

__all__ = ["Space", "space_of"]
