"""Thin exact wrappers round OR-Tools. They know arrays, not fair division."""
