"""Brief searches on behalf of whoever presents an answer. This module is the `Adviser` of every result."""

from fairfill.model import Problem
from fairfill.solve.advice.alternatives import bequests_matter, buy_out, sale
from fairfill.solve.advice.prospects import money_would_do, out_of_reach
from fairfill.solve.shares.known import Shares

__all__ = ["bequests_matter", "buy_out", "money_would_do", "out_of_reach", "sale", "shares_of"]


def shares_of(problem: Problem) -> Shares:
    return Shares(problem)
