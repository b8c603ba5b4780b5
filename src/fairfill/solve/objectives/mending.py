"""Make a good completion meet a goal, at the least cost to its objective that local search can find."""

from fairfill.base import Array, Clock, thresholds
from fairfill.model import Pairs
from fairfill.solve import tuning
from fairfill.solve.methods import Goal
from fairfill.solve.objectives.objective import Objective
from fairfill.solve.steps import Board, Moves, climb, flows, repair
from fairfill.space import Space


def fits_a_board(problem: Space) -> bool:
    plain = problem.has_table and not problem.divisible and len(problem.side_limits) <= thresholds.BOARD_LIMITS
    return plain and problem.n <= thresholds.BOARD_AGENTS_AT_NEED


def suits_swaps(problem: Space) -> bool:
    """They know nothing of chores, would take from a higher tier as gladly as from a lower, and are slow to move whole
    items towards larger shares."""
    unequal = problem.tiered or not problem.equal
    return problem.goods and not problem.divisible and not (unequal and fits_a_board(problem))


def mended(goal: Goal, objective: Objective, start: Pairs, steps: int, clock: Clock) -> Pairs | None:
    """A swap may make room for another item, which may be envied in turn."""
    for _ in range(tuning.BalancedFlow.TOP_UPS):
        board, content = _repaired(goal, objective, start, steps, clock)
        held = flows.untangled(goal.problem, board.pairs())
        if held is None or not content or len(held) == len(start):
            break
        start = held
    return held


def _repaired(goal: Goal, objective: Objective, start: Pairs, steps: int, clock: Clock) -> tuple[Board, bool]:
    """First with regard to the objective, and failing that without."""

    def gain(board: Board, moves: Moves) -> Array:
        return objective.thrift * objective.gain(board, moves)

    if (floors := objective.floors(start)) is not None or objective.thrift:
        target = goal.target(clock)
        board = Board(target if floors is None else target.reach(floors), goal.learned.open, start)
        if repair(board, steps, clock, gain=gain if objective.thrift else None):
            return board, True
        start = board.pairs()
    board = Board(goal.target(clock), goal.learned.open, start)
    return board, repair(board, steps, clock)


def climbed(goal: Goal, objective: Objective, start: Pairs, clock: Clock) -> Pairs | None:
    """Mended, and then improved by moves that keep it so."""
    board, _ = _repaired(goal, objective, start, tuning.Mending.REPAIRS, clock)
    dearness = max(goal.problem.n / thresholds.BOARD_AGENTS, 1) ** 2
    climb(board, objective.gain, int(tuning.Mending.CLIMBS / dearness), clock.part(0.5), objective.batch)
    return flows.untangled(goal.problem, board.pairs())


def reaching(goal: Goal, floors: Array, start: Pairs, clock: Clock) -> Pairs | None:
    """The nearest that local search comes to meeting the goal with these own values."""
    board = Board(goal.target(clock).reach(floors), goal.learned.open, start)
    repair(board, tuning.Mending.RAISING_STEPS, clock, few=tuning.Mending.NEAR_MISS)
    return flows.untangled(goal.problem, board.pairs())
