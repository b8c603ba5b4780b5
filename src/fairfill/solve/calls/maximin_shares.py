"""`maximin_shares`: each share, as exact as time allows."""

import math
from contextlib import suppress

from fairfill.base import Clock, GaveUp, OutOfTime
from fairfill.model import Instance, Name
from fairfill.model.shares import Share
from fairfill.solve import tuning
from fairfill.solve.shares.known import Shares
from fairfill.space import space_of


def maximin_shares(instance: Instance, classic: bool, time_limit: float | None) -> dict[Name, Share]:
    clock = Clock.start(time_limit)
    known = Shares(space_of(instance, clock).tabled(clock.part(0.5))).bounds(classic, clock)
    with suppress(OutOfTime):
        for step, effort in (
            (known.estimate, math.inf),
            *((known.pin, effort) for effort in tuning.MaximinShares.RISING_EFFORT),
        ):
            for i, agent in enumerate(instance.agents):
                if known.lower[i] < known.upper[i]:
                    clock.stage(f"share of {agent}")
                    with suppress(GaveUp):
                        step(i, clock.limited(effort))
    return {agent: Share(known, i) for i, agent in enumerate(instance.agents)}
