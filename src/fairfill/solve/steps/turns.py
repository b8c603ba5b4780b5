"""Round robin, shared by the methods that pick in turns."""

import numpy as np

from fairfill.base import Array, Clock


def take_turns(orders: list[Array], owner: Array, order: range | list[int], clock: Clock) -> list[int]:
    """Round robin: each in turn takes her best item that has no owner. Fills in `owner` and returns the picks."""
    gone = bytearray((owner >= 0).tobytes())
    queues = [(agent, iter(np.ascontiguousarray(orders[agent]).data)) for agent in order]
    picks: list[int] = []
    pickers: list[int] = []
    left, rounds = len(owner) - sum(gone), 0
    while queues and len(picks) < left:
        if not (rounds := rounds + 1) % 64:
            clock.check()
        done = set()
        for agent, queue in queues:
            for item in queue:
                if not gone[item]:
                    gone[item] = True
                    picks.append(item)
                    pickers.append(agent)
                    break
            else:
                done.add(agent)
        if done:
            queues = [entry for entry in queues if entry[0] not in done]
    owner[picks] = pickers
    return picks
