"""The one item of "up to one item"."""

import numpy as np

from fairfill.model import Name, Pairs, Problem


def cure(problem: Problem, held: Pairs, i: int, j: int, feasible: bool = False) -> Name:
    """The item whose removal does most for i's envy of j: j's best, or i's own worst, or else a part of j's."""
    legend, theirs, mine = problem.legend, held.bundle(j), held.bundle(i)
    theirs = theirs[~problem.forbidden.holds(np.array(i), theirs)] if feasible else theirs
    relief = [
        (int(v) * int(problem.weights[i]), legend.items[g])
        for g, v in zip(theirs, problem.preferences.row(i, theirs), strict=True)
    ]
    relief += [
        (-int(v) * int(problem.weights[j]), legend.items[g])
        for g, v in zip(mine, problem.preferences.row(i, mine), strict=True)
    ]
    for d in np.flatnonzero(held.parts[j]).tolist() if held.parts is not None else ():
        relief.append((int(problem.part_values[i, d]) * int(problem.weights[i]), f"one part of {legend.divisible[d]}"))
    return max(relief, key=lambda entry: entry[0])[1]
