"""The methods that decide a requirement. `portfolio` says which runs when."""

from fairfill.methods.answers import Found, Refuted
from fairfill.methods.goal import Goal
from fairfill.methods.portfolio import Decision, decide

__all__ = ["Decision", "Found", "Goal", "Refuted", "decide"]
