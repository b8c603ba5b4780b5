"""The largest envy that a division leaves, which the first lines must own up to."""

import time
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from fairfill.base import Clock, exact
from fairfill.base.clock import Watcher
from fairfill.base.memory import remembered
from fairfill.model import problem_of
from fairfill.model.amounts import coin
from fairfill.model.outcome import Outcome, division_of
from fairfill.notions import EF, EF1, FEF, FEF1, Case, Condition
from fairfill.notions.cure import cure
from fairfill.notions.payments import envy_with_payments
from fairfill.space import Space

_SECONDS = 3  # for the look; in a larger division the envy is not named
_LARGE = Fraction(1, 10)  # of the envied bundle's worth


class EnvyLeft(NamedTuple):
    agent: int
    other: int
    amount: Fraction
    item: str
    cured: bool  # by setting that item aside
    large: bool
    rounding: bool  # every envy ends if the envied lot has one cent less


def in_feasible_terms(result: Outcome) -> bool:
    return any(result.guarantees.get(notion.name) == "holds" for notion in (FEF, FEF1)) or [*result.guarantees][:1] in (
        [FEF.name],
        [FEF1.name],
    )


@remembered
def envy_left(result: Outcome) -> EnvyLeft | None:
    """Raises `OutOfTime` if the division is too large to look through."""
    problem, held, feasible = problem_of(result.instance), division_of(result)[0], in_feasible_terms(result)
    whole, up_to_one = (FEF, FEF1) if feasible else (EF, EF1)
    if held is None or result.payments is not None or result.guarantees.get(whole.name) == "holds":
        return None
    worst: tuple[Fraction, int, int] | None = None
    rounding, last_coin = True, exact.times(problem.weights, coin(problem))
    for views in whole.view_blocks(problem, held, Clock(time.monotonic() + _SECONDS, watcher=Watcher())):
        gaps = np.maximum(whole.gaps(Condition(whole), views, problem), 0)
        rounding &= bool((gaps <= last_coin[views.viewers, None]).all())
        rough = np.asarray(gaps / max(exact.largest(gaps), 1), float) / np.asarray(
            problem.weights[views.holders] / problem.weights.max(), float
        )
        row, column = np.unravel_index(rough.argmax(), rough.shape)
        j = int(views.holders[column])
        if (amount := Fraction(int(gaps[row, column]), int(problem.weights[j]))) > (worst[0] if worst else 0):
            worst = amount, int(views.viewers[row]), j
    if worst is None:
        return None
    amount, i, j = worst
    hers, case = Condition(up_to_one, agents=(i,)), Case(Space.of(problem), Clock(watcher=Watcher()))
    cured = result.guarantees.get(up_to_one.name) == "holds" or up_to_one.breach(hers, case, held) is None
    item = cure(problem, held, i, j, feasible)
    own = abs(int(problem.preferences.own(held)[i]))
    return EnvyLeft(
        i,
        j,
        amount,
        item if isinstance(item, str) else f"Item {item}",
        cured,
        amount > _LARGE * (own + amount),
        rounding,
    )


@remembered
def envy_when_paid(result: Outcome) -> tuple[Fraction, int, int]:
    """The largest envy with the payments counted, in scaled units, and who has it of whom."""
    problem, held = problem_of(result.instance), division_of(result)[0]
    assert held is not None and result.payments is not None
    return envy_with_payments(problem, held, [amount * problem.legend.scale for amount in result.payments.values()])
