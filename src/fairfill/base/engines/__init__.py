"""Thin exact wrappers round OR-Tools. They know arrays, not fair division."""

from fairfill.base.engines.program import Program, Sum

__all__ = ["Program", "Sum"]
