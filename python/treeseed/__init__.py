"""Facility location with proofs, and the Tree-Seed Algorithm for any objective.

`solve` takes a planner's tables or a benchmark file, `solve_matrix` an array of costs, and `sweep` gives a plan for
each number of sites. `inspect` shows how the input is read, and `check` verifies a plan or a certificate.
`minimize_binary` and `minimize_continuous` search on a function of your own.
"""

from ._benchmark import Benchmark, read
from ._check import Checked, check, check_matrix
from ._engine import Best, minimize_binary, minimize_continuous
from ._errors import InputError, NoPlanError, TreeseedWarning
from ._inspection import Inspection
from ._native import VERSION as __version__
from ._progress import Progress
from ._results import Plan, Sweep
from ._solve import inspect, solve, solve_matrix, sweep

__all__ = [
    "Benchmark",
    "Best",
    "Checked",
    "InputError",
    "Inspection",
    "NoPlanError",
    "Plan",
    "Progress",
    "Sweep",
    "TreeseedWarning",
    "__version__",
    "check",
    "check_matrix",
    "inspect",
    "minimize_binary",
    "minimize_continuous",
    "read",
    "solve",
    "solve_matrix",
    "sweep",
]

# Tracebacks and pickles then give the public names, which stay when the private modules move.
for _class in (Benchmark, Best, Checked, InputError, Inspection, NoPlanError, Plan, Progress, Sweep, TreeseedWarning):
    _class.__module__ = __name__
