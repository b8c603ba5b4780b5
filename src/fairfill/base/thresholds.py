"""The sizes at which a problem takes another path. None changes what is true, so the tests lower each of them.

Read them as `thresholds.NAME` at the moment of use, or lowering them would have no effect.
"""

# Storage
LARGE_CELLS = 500_000  # past this a table is worth keeping as it came
BLOCK_CELLS = 2_000_000  # of views made at once: some megabytes, and a moment between looks at the clock
FEW_RANKED_EACH = 10  # items in a bundle up to which adding cells beats a bit set
EXACT_CELLS_AT_ONCE = 50_000  # made exact between looks at the clock
SUSPECTS_AT_ONCE = 256  # made exact together, in a table of their viewers by their holders
TABLE_BYTES = 400 * 2**20  # general methods keep several tables of this size
TABLE_AGENTS = 5000  # and several of every agent's view of every other
SMALL_BUNDLE = 60  # items in a bundle; with more, the moves of local search suit better than swaps
MANY_PEOPLE = 100  # with more, an exact table of a large problem buys the general methods nothing

# Flows
MATCHED_PAIRS = 100_000  # up to here every open pair becomes an arc at once
FLOW_PAIRS = 30_000  # up to here every open pair is an arc; past it, only promising ones
EVEN_FLOW_PAIRS = 500_000  # arcs of a flow that evens out loads; about a second
ARCS_IN_DOUBT = 400_000  # near-tied arcs that are worth telling apart exactly
COST_BITS = 600  # wider costs take too many flows, a few digits at a time
SAMPLED_ARCS = 10_000  # past this it pays to try a sample of the arcs first

# Linear programs
SIMPLEX_ENTRIES = 25_000  # past this a first-order method is several times quicker, and near enough
MIXED_INTEGER_PAIRS = 60_000  # past this HiGHS seldom finds anything in a minute
RELAXED_PAIRS = 2000  # well past this, only promising pairs get a variable
UNCROWDED_RELAXED_PAIRS = 20_000  # up to here it is also tried where no limit calls for it
RESOLVED_PAIRS = 1500  # up to here rounding leaves everybody free to make way for the others

# Searches
LISTED_SUBSETS = 10  # items of a bundle up to which every subset is tried
LISTED_COMPLETIONS = 20_000  # completions; past this, starting a solver is quicker
BEAM_PAIRS = 200_000  # past this even a narrow beam takes seconds
PRICED_CROWD = 100  # with more agents, prices that ignore their loads are slow to find and all but never enough
TRADED_PAIRS = 10_000  # pairs past which even the narrowest search is not worth a heuristic's while
EAGER_SHARES = 100  # with more, a proportional share is the first upper bound, and 0 the first lower one
UNPRICED_PAIRS = 2000  # pairs up to which efficiency can be proved with no prices
ROUGHLY_RANKED_ITEMS = 60  # floats cannot tell a longer ranking's places apart
LISTED_CELLS = 10**6  # up to here Python lists are quicker than views of the array
WATER_FILLED_AGENTS = 60  # for water-filling without envy, whose rounds are cubic in them
EAGER_ENVY_TERMS = 60_000  # terms of envy constraints up to which all are stated at the start
PROGRAM_PAIRS = 5_000_000  # in one integer program, for memory
SHRUNK_CUT_FROZEN = 150  # past this, shrinking a cut costs more than it saves
AMPLE_ITEMS = 2000  # from here on the sorts are worth skipping where they would show nothing
FEW_NEEDS = 5  # up to here, trying every group is quicker than loading the flow library

# Objectives
CROWDED_SEARCH_PAIRS = 250  # past this, where items get in each other's way, CP-SAT seldom beats rounding
EXACT_PAIRS = 10_000  # past this it never proves an optimum, so a small gap ends the search
SMALL_PAIRS = 80  # open pairs up to which the exact optimum is quick
BOARD_AGENTS = 100  # past this a step of moves and swaps, which is quadratic in them, is too slow
BOARD_AGENTS_AT_NEED = 400  # but up to here it is still used where the search for crowds cannot serve, or fails
BOARD_LIMITS = 1000  # side limits; each move is tried against all of them
MODEST_PAIRS = 2000  # pairs up to which another local search costs next to nothing
MULTIPLIED_AGENTS = 100  # agents up to whom the product itself is quicker than logarithms
MULTIPLIED_BITS = 20_000  # bits up to which multiplying is quicker than logarithms in `Decimal`
LEVELLED_AGENTS = 200  # with more, values are never that even
EVENED_PAIRS = 300_000  # past this, ties are left as the method broke them
MINOR_GOAL_PAIRS = 400  # past this the integer program is not asked for a soft goal that is not worth a wait
RELEASE_SETS = 3000  # of one size that are refuted one by one; past this the integer program is quicker

# Explanations
SMALL_GROUP = 8  # agents up to which every smaller group is tried
EXPLAINED_PAIRS = 20_000_000  # up to here the flows that find the least mend take a few seconds at most
