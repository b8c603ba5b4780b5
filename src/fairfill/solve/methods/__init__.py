"""The methods that decide a requirement. `portfolio` says which runs when."""

from fairfill.solve.methods.answers import Found, Refuted
from fairfill.solve.methods.goal import Goal
from fairfill.solve.methods.portfolio import Decision, decide

__all__ = ["Decision", "Found", "Goal", "Refuted", "decide"]
