"""How long things take, in seconds. Engines are chosen, and work is refused, by these figures.

They were fitted on the machine that `docs/benchmarks.md` describes, by timing each kind of work on
the benchmark's networks. `python benchmarks/forecasts.py` sets the forecasts that they give beside
the times taken, which is the check after a change here. A choice never reads the clock, so the same
input takes the same way on every machine, and a wrong figure costs time but no digit.
"""

# One sum or product in a vector, by the kind of scalar. An integer costs more for each bit.
FLOAT_SECONDS = 2e-9
BOUNDED_SCALAR_SECONDS = 2e-8
INTEGER_SECONDS, BIT_SECONDS = 6e-8, 3e-11
OBJECT_SECONDS = 1e-7
SERIES_SECONDS = 1.5e-6
FORMULA_SECONDS = 2e-6
POLYNOMIAL_TERM_SECONDS = 5e-8

# Planning: the reductions of a whole network, and the drawing of a planar core.
PLANNING_SECONDS_PER_LINK = 5e-5
DRAWING_SECONDS_PER_LINK = 6e-4
# One step of the search for a short curve through a planar core.
CURVE_STEP_SECONDS = 4e-6

# The sweep: one step whatever its size, and then each row of the table.
SWEEP_STEP_SECONDS, SWEEP_ROW_SECONDS = 1e-4, 3.6e-8
# A row takes so many times as long once the table has outgrown the processor's cache.
CACHE_BYTES, UNCACHED_SLOWDOWN = 1e8, 1.4
# The same along directed links, where a state takes several 64-bit words.
CLOSURE_STEP_SECONDS, CLOSURE_ROW_SECONDS_PER_WORD = 3e-4, 4e-8
# The planar table: one move whatever its size, and then each entry.
PLANAR_MOVE_SECONDS, PLANAR_ENTRY_SECONDS = 4e-4, 1.6e-9
# The recursion over subsets: one set and one of its subsets.
SUBSET_PAIR_SECONDS = 8e-9

# The sweep that drops rows. A state of more 64-bit words costs more, in each step and each row.
BOUNDED_SECONDS_PER_LINK = 1.2 * PLANNING_SECONDS_PER_LINK
BOUNDED_STEP_SECONDS, BOUNDED_STEP_SECONDS_PER_WORD = 1.2e-4, 4e-5
BOUNDED_ROW_SECONDS, BOUNDED_ROW_SECONDS_PER_WORD = 5e-8, 2e-8
# What a row costs more in long doubles, and in decimals.
LONG_DOUBLE_ROW_SECONDS, DECIMAL_ROW_SECONDS = 4e-8, 1e-6
# Resampling the light rows takes so many times as long as dropping them.
RESAMPLING_SLOWDOWN = 1.2
# Recording such a sweep, and going through it backward.
BACKWARD_SLOWDOWN = 2
# The least that such a sweep takes for each element, when it is also recorded.
RECORDING_SECONDS_PER_ELEMENT = 1e-3

# One state of a machine that builds a decision diagram, and one row in a count of minimal sets.
MACHINE_STATE_SECONDS = 1e-6
COUNTING_ROW_SECONDS = 4e-8

# OxiDD cannot be interrupted: making one node of a large decision diagram, on the slow side.
LIBRARY_NODE_SECONDS = 1e-6

# FLINT cannot be interrupted: one step of its search for roots, and one product of coefficients.
ROOT_STEP_SECONDS = 6e-9
RECURRENCE_PRODUCT_SECONDS = 5e-8
