"""Envy, proportionality and maximin shares, as the amount by which each claim is missed.

A positive amount is a breach. The functions take one allocation, or many along leading axes.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from fairfill.base import exact
from fairfill.base.exact import Array, Number, times
from fairfill.model.requirement import Condition
from fairfill.model.views import Views


def envy(condition: Condition, views: Views, weights: Array) -> Array:
    """[..., i, j]: what i lacks to be content with j's bundle, times j's weight and alpha's denominator."""
    part, whole = condition.alpha.numerator, condition.alpha.denominator
    own = views.own + exact.integers([condition.slack])

    def gap(mine: Array, theirs: Array) -> Array:
        owed = times(times(theirs, weights[views.viewers, None]), part)
        return np.asarray(owed - times(times(mine[..., None], weights[views.holders]), whole))

    if condition.notion == "ef":
        return gap(own, views.worth)
    if condition.notion == "ef1":
        return np.asarray(np.minimum(gap(own, views.worth - views.best), gap(own - views.worst, views.worth)))
    without_a_good = np.where(views.best > 0, gap(own, views.worth - views.least), 0)
    without_a_chore = np.where(views.worst[..., None] < 0, gap(own - views.mildest, views.worth), 0)
    return np.asarray(np.maximum(without_a_good, without_a_chore))


def proportional_floor(condition: Condition, totals: Array, weights: Array) -> Array:
    """The least whole value that is a proportional share of `totals`."""
    owed = times(times(totals, weights), condition.alpha.numerator)
    return exact.ceil_divide(owed, int(weights.sum()) * condition.alpha.denominator)


def one_item(best_elsewhere: Array, worst_own: Array) -> Array:
    """What Prop1 lets each agent add: another's best item, or relief from her worst chore."""
    return np.asarray(np.maximum(best_elsewhere, -worst_own))


def best_elsewhere(views: Views) -> Array:
    return np.asarray((views.best * ~np.eye(views.best.shape[-1], dtype=bool)).max(axis=-1))


def maximin_floor(condition: Condition, shares: Sequence[Number]) -> Array:
    """The least whole value that meets each share: alpha of it, or 1/alpha of a negative one."""
    alpha = condition.alpha
    if alpha == 1:
        return exact.integers([math.ceil(share) for share in shares], len(shares))
    return exact.integers([math.ceil(s * alpha if s >= 0 else s / alpha) for s in shares], len(shares))


def largest_share_met(condition: Condition, own: int) -> Fraction:
    """The inverse of `maximin_floor`."""
    return own / condition.alpha if own >= 0 else own * condition.alpha
