"""How much effort the solver spends, and where: a class for each file that has any say.

None of these changes what is true. An "effort" is in CP-SAT's deterministic seconds. The sizes at which a problem
takes another path are in `base.thresholds`, and margins that a proof rests on stay beside that proof.
"""

import math


class Advice:  # advice/
    NOTICEABLE = 0.01  # of somebody's total; a smaller change may be the search's own doing
    SECONDS, EFFORT = 1.5, 0.1  # for one try; a reader is waiting
    HEIRS, FEW = 30, 12  # with more, it is no family; and nobody reads how it looks to each pupil or reviewer


class MaximinShares:  # calls/maximin_shares.py
    RISING_EFFORT = (0.05, 1, 20, math.inf)  # so that one hard share does not starve the others


class Nearest:  # calls/nearest.py
    FEW_BISECTIONS = 2  # where each costs a long search
    QUICK_BISECTIONS = 10  # by heuristics, to a thousandth, before the exact method is asked


class Recommend:  # calls/recommend.py
    SETTLING = 0.3  # this and the rest are parts of the time that is left; to learn how much a completion hands out
    OPENING, LEAN_OPENING = 0.5, 0.75  # for the first allocation; flows are most of a lean search
    FIRST_GOAL, MINOR_GOAL = 0.45, 0.3  # for little envy; and for each stronger form of it
    SHARES_GOAL, EFFICIENCY_GOAL = 0.3, 0.35
    CROWD_GOAL = 0.9  # for the first soft goal of a large crowd, beside which the rest are cheap
    EXPLAINING, APPROACHING = 0.15, 0.4  # when the first soft goal is missed: to say why, and to come close


class Settle:  # calls/settle.py
    LIFTED = 6  # of the highest limits, each tried alone when they rule out a buy-out
    ODD_CENTS_EFFORT = 0.05  # to save payments of a few cents at most


class SoftGoals:  # calls/soft_goals.py
    LOOK = 0.05  # to judge a completion that is at hand
    MINOR = 0.1  # for a soft goal that is welcome but not worth a wait
    UNPROMISING = 0.3  # for a search that seldom succeeds: among parts, or where items are in each other's way
    PROOF = 1  # for those trades and the proof that none is left, on the best completion
    REPAIRS = 1000  # steps of local search, to end the envy in the completion that is in hand
    TRADES = 12  # that are made, one after another, to turn the best completion into an efficient one
    DEARER = 1.5  # times the gap, past which a later soft goal is not worth the worse division
    PRICE_OF_NO_ENVY = 0.15  # with chores, a gap that is still accepted for `ef`; a search usually wins it back


class Dominance:  # efficiency/dominance.py
    WIDTHS = (64, 1024, 16384, 131072)  # states kept in each layer of a priced search
    CELLS_A_SECOND = 10**9  # of a priced search, for each unit of effort
    MOST_CELLS = 4 * 10**7  # in one layer of it, for memory
    CROWDED_PAIRS_A_SECOND = 4000  # where items get in each other's way, prices and simple trades seldom settle it
    PAIRS_A_SECOND = 20_000  # that CP-SAT takes in, for each unit of effort


class ItemPrices:  # efficiency/item_prices.py
    PATIENCE = 12  # rounds
    LARGEST_TABLE = 3 * 10**7  # cells of one knapsack table, for memory


class Trades:  # efficiency/trades.py
    MOST_SLOTS = 3000  # held items that are tried, largest first; the tables are quadratic in them


class BalancedFlow:  # methods/construct/balanced_flow.py
    ROUNDS, EFFICIENT_ROUNDS = 2, 6  # flows; efficiency rules out swaps, so it gets more
    VERY_MANY, FAVOURING_ROUNDS = 200, 6  # envious agents past which more flows favour them, and how many
    FAVOUR = 1.3  # about what it takes to win one more item
    STEPS = 3000  # of swapping
    TOP_UPS = 5  # a swap may make room for another item, which may be envied in turn
    SELDOM = 100  # swaps so seldom end all envy that they get this much less effort for that


class FloorsProgram:  # methods/construct/floors_program.py
    MOST_PAIRS = 5000  # with more, the root alone takes seconds
    TIME, EFFORT = 0.3, 1  # a part of what is left, since CP-SAT must still have its turn


class LeastWaste:  # methods/construct/least_waste.py
    TRIES, FEW_TRIES = 12, 2  # more, with tolls drawn afresh, decide nothing that CP-SAT would not
    FEW_PAIRS = 1000  # with fewer than this, CP-SAT soon does better
    JUDGING = 0.1  # effort for one candidate


class MovingPrices:  # methods/construct/moving_prices.py
    FULL_ROUNDS_CELLS = 100_000  # a larger table gets fewer rounds
    FLOW_COST = 10  # a round with loads is a flow, which costs about this many plain ones


class PickingOrder:  # methods/construct/picking_order.py
    TRIES = 60  # more rarely help, and the exact method for first picks is next


class WithParts:  # methods/construct/with_parts.py
    TRIES = 10  # of prices near the equilibrium


class Exhaustive:  # methods/exact/exhaustive.py
    SCREENED_CELLS = 200_000  # of views, between two looks at the clock
    COVERING_STEPS, COVERING_EFFORT = 60_000, 2  # about a tenth of a second, before CP-SAT gets whole bins


class FirstPicks:  # methods/exact/first_picks.py
    MOST_CELLS = 3 * 10**7  # agents times contested goods squared


class IntegerProgram:  # methods/exact/integer_program.py
    FEW_AGENTS, FEW_WITH_CHORES = 3, 6  # up to whom it pays to cut off dominated values


class TradeCuts:  # methods/exact/trade_cuts.py
    CUTS = 3  # from one candidate


class Goal:  # methods/goal.py
    WORTH_FULL_EFFORT = 2000  # open pairs; below this the exact method is quick anyway
    FEWEST_STEPS = 20  # of any heuristic


class Shortage:  # methods/refute/shortage.py
    GROUP_CELLS = 50_000  # that may be spent on the search for a smaller group


class Waste:  # methods/refute/waste.py
    TRADE_EFFORT = 0.2  # a trade that is harder to find would explain little


class ChosenFirst:  # objectives/chosen_first.py
    BONUS = 3.0  # on the logarithm of a value; a chosen place outweighs a twentyfold rise for somebody
    PATIENCE = 12  # deals without gain before it stops
    RELAXED_PAIRS = 30_000  # with more, the relaxation takes many seconds, and its rounding is no better than dealing


class Rotation:  # objectives/rotation.py
    MOST_DUTIES = 2000  # up to which they are spread over time
    PROGRAMMED = 1500  # open pairs up to which they are passed round
    EFFORT, PASSES, TRIES = 0.4, 4, 8  # a tie is not worth a wait


class EvenLoads:  # objectives/even_loads.py
    JUDGING = 0.05  # effort; a tie is not worth a long proof
    MOST_DEALT = 3000  # items dealt again one by one; about a twentieth of a second
    FEW_VALUES = 12  # with more distinct values than bids or stars have, different divisions rarely tie


class HeavyItems:  # objectives/heavy_items.py
    CELLS = 1.5e8  # for one search; about a third of a second
    OVERHEAD = 25  # of picking an item's highest bidder, in cells
    CELLS_AT_ONCE = 1_000_000  # for memory
    DEPTH = 40  # past this many items the rest are small


class Leximin:  # objectives/leximin.py
    ROUNDS = 300  # of price adjustment
    FLOWS = 6  # on a large table
    BISECTED_PAIRS = 50_000  # up to which the sixteen flows of a bisection take under a second
    WORTH_ROUNDING, FEW = 0.1, 8  # a gap, and agents, past which rounding beats local search without limits too
    WIDTHS = (64, 1024, 16384)  # states kept in each layer of a priced search
    MOST_CELLS = 3 * 10**8  # in one priced search; about a second


class Mending:  # objectives/mending.py
    REPAIRS, CLIMBS = 200, 5000  # steps from one start: to meet the goal, and then to gain
    RAISING_STEPS, NEAR_MISS = 600, 3  # for one set of floors; and the complaints with which it takes all those steps


class Nash:  # objectives/nash.py
    BALANCING, BALANCED = 8, 0.002  # the most flows, and the gap at which another is not worth its time
    MATCHED, WORTH_ROUNDING = 1e-5, 0.008  # the gaps below which no more flows, and no relaxation, are tried
    THRIFT = 20  # with less, mending envy loses up to three times as much welfare
    DEALS = 40  # without gain, before a gap that the bound could not close is left as it is
    STALLED = 0.7  # of the gap left by a flow that is too large to repeat for less
    SWEPT_CELLS, BRIEFLY_SWEPT_CELLS = 2e8, 5e6  # in one sweep: some seconds, or a tenth of one
    PRICED_TRIES = 30  # of prices near the equilibrium, with divisible items
    SWEEP_WIDTHS = (128, 2048, 32768, 262144)  # states kept in each layer
    JUDGED_AT_ONCE = 512  # survivors of a sweep


class NashBundles:  # objectives/nash_bundles.py
    MOST_CELLS, STEPS = 1_500_000, 150  # agents times bundles; all the steps then take about a second
    TRIAL = 45  # steps; a bound that will be of use has by then beaten the relaxation's
    CHOICE = 2  # items on a shortlist for each that she has room for; with fewer the bound is no tighter
    SHRINKING, MOMENTUM = 0.96, 0.5  # of Polyak's step, after one that gains nothing; and the direction that is kept


class NashProgram:  # objectives/nash_program.py
    NEAR = (50, 70, 85, 93, 97, 103, 107, 115, 140, 200)  # percent of an agent's present value, at which tangents touch
    SPREAD = 12  # more tangents, over her whole range


class NashSweep:  # objectives/nash_sweep.py
    WIDE_COST = 10  # of a cell that is a Python integer
    LAYERS = 10  # no one layer takes more than one part in so many of the cells


class Optimum:  # objectives/optimum.py
    NEAR_ENOUGH = 0.01  # a gap that no one would wait to close: smaller than the error in anybody's values
    NEGLIGIBLE = 0.0005  # below this not even the cheap searches go on
    FAR = 0.05  # past this the mixed integer program is worth its seconds on any problem
    PROGRAM_TIME, PROGRAM_EFFORT = 0.8, 0.1  # that it gets: a part of what is left; and, unless asked for, its effort
    USED_UP = 0.1  # with less than this part of its time left, it was stopped: HiGHS is told to end a little early
    POLISHED = 3  # starting points of local search
    FIRST_RISE, LARGEST_RISE = 0.15, 0.3  # parts of the way to the bound at which local search aims
    HASTE = 0.02  # effort after which any better completion will do, if the optimum is not needed
    PROGRAMMED, NARROWING_EFFORT = 2500, 3  # open pairs and effort past which CP-SAT seldom narrows a gap
    SWAPS = 300  # in mending a better start; with more envy than that, mending would spoil it
    FRUITLESS = 3  # ties that CP-SAT may offer once it is near enough; two sums of money give millions
    NARROWINGS = 3  # each starts from a better completion than the last
    FINISHING_EFFORT = 0.3  # for the exact optimum of a small problem that is near enough, or has divisible items


class Selling:  # objectives/selling.py
    NODES, NEAR = 300, 0.001  # of the search in floats, and the gap at which it stops
    PROOF_EFFORT = 0.2  # for a large estate, whose exact optimum is seldom proved


class Tiered:  # objectives/tiered.py
    SOLVED_IN_TURN = 8  # tiers; with more, each is so small that a draft in their order does about as well
    PROGRAMMED = 10_000  # open pairs up to which, under side limits, the mixed integer program serves them instead
    STEEPNESS = 1000  # of a tier over the next, in local search


class Partitions:  # shares/partitions.py
    REPAIRS = 300  # steps of local search at most, and never more than there are pairs to try
    STEPS_A_SECOND = 1_000_000  # of bin covering, for each unit of effort


class Annealing:  # steps/annealing.py
    SUBSETS = 60_000  # on all the menus together; a round then takes about a millisecond
    MOST_CALLS, FEWEST_CALLS = 16, 8  # pairs that an agent is free to take or leave; with fewer she has no real choice
    ROUNDS = 110  # it settles, or fails to, in about two thirds of these
    SCALINGS = 4  # of the prices in each round; they are cheap beside a pass over the menus
    LEANING = (0.2, 1.1)  # to her likely picks, in the first round and the last; most become sure near 0.8


class Balance:  # steps/balance.py
    PRICE_BITS = 10  # finer prices would not change the flow, and would widen its costs
    STEP = 0.6  # of the way to the prices that the last flow asks for; a full step overshoots
    SWINGING_STEP = 0.05  # where people have room to spare
    NOTHING = 0.02  # of her best item: what an empty bundle counts as, so that its logarithm is finite


class Claims:  # steps/claims.py
    SPARSE = 20  # someone who values fewer than one item in so many need look only at their holders


class Enumeration:  # steps/enumeration.py
    MOST_CELLS = 6_000_000  # in all their views together
    MOST_OPTIONS = 2000  # for one item
    MOST_ITEMS = 40  # with more there are always too many completions


class Equilibrium:  # steps/equilibrium.py
    ROUNDS, CELLS = 400, 3 * 10**7  # the most rounds, and the most cells in all of them


class Fill:  # steps/fill.py
    KEPT = 1000  # a pair in hand counts for ten of the best others


class Floor:  # steps/floor.py
    STEEPNESS = 1.8  # of each stretch of the curve round the floor, over the next
    OPENING, CLOSING = (0.08,), (0.02,)  # softnesses, as parts of the floor; a soft curve lets others make way
    PERSISTING = (0.03, 0.01, 0.1, 0.02, 0.005)  # where annealing does not apply, or gains nothing
    NEAR = 0.008  # the gap at which it stops
    DEALS = 3000  # agents dealt again without gain before a curve is given up
    PRICINGS, PRICED_CELLS = 30, 300_000  # the most tries at a lower bound; and the most pairs, summed over those
    PRICING_ROUNDS, FAILED_PRICINGS = 4, 4  # in one try; and the tries that may fail in a row
    ANNEALINGS, FIRST_GAP = 3, 0.025  # how many, and how far below the bound the first one aims
    CHEAP_TO_ANNEAL = 50  # agents; with more, the first success is the last try
    WIDENING = 1.6  # of the gap, after a try that fails
    SMALL_GAIN = 0.1  # of a typical one; added to each, so that worthless pairs can be in doubt too


class WaterFilling:  # steps/water_filling.py
    ROUNDS = 200  # for each agent; each round ends some envy or brings someone to the edge of it


class ColumnGeneration:  # steps/column_generation.py
    PER_COPY, EXTRA = 4, 6  # first arcs of each agent and item: so many for each copy, and so many more
    NEW_ARCS = 8  # for each agent, in one round
    LOOK_AHEAD = 0.04  # of her best value: a pair this near to beating the duals would do so in the next round


class LargeNeighbourhood:  # steps/large_neighbourhood.py
    KEEPING_ALL = 0.15  # the chance that someone puts nothing back, so that bundles can change in size
    COST_STEPS = 10**6  # in a typical gain
    WORTHWHILE = 2e-4  # a gain, for each agent, below which a deal counts as idle
    MOST_DEALS = 8  # times the patience


class LocalSearch:  # steps/local_search.py
    PATIENCE = 100  # steps in which there must come to be fewer complaints than ever before


class Relaxed:  # steps/relaxed.py
    UNSERVED = 4  # having nothing counts as this much below the logarithm of the least that anyone can have
    NASH_PATIENCE = 3  # deals without gain before it stops
    DEALT_FOR_EACH_COPY = 8  # pairs among which items are dealt again


class SwapSearch:  # steps/swap_search.py
    FAVOURITES = 14  # items that an agent tries for
    HOLDERS = 10  # of each, asked to swap
    WEIGHED = 28  # of those swaps, priced against everyone's envy; with fewer it takes many more steps
    FEE = 0.05  # on each complaint, so that ending a small one is worth a move
    THRIFT = 1  # what a loss of welfare counts for, beside as much envy, among swaps that ease envy
    UNSERVING = 5  # for leaving someone with nothing that she values; only a complaint that lasts outweighs it
    STEPS_EACH = 2  # with fewer for each envious agent it is not worth starting
    PATIENCE = 300  # steps in which fewer than ever before must come to be waiting


class Timetables:  # steps/timetables.py
    MOST_NODES = 30_000  # for all the agents together; about a tenth of a second


class WholeBundles:  # steps/whole_bundles.py
    CLOSE_CALLS = 40  # pairs that are turned, for each agent; each takes a bit of an integer
    MOST_BUNDLES = 20_000  # kept at once, in equal parts for the agents
    STEP, MOMENTUM = 0.5, 0.5  # of Polyak's step; and the part of the last direction that is kept
    OVERSHOOT = 0.003  # of all the needs: how far past a refutation a step aims
