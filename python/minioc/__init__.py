"""Elliptic optimal control with bounds and sparsity, in 2D and 3D.

It finds the control u that minimises

    1/2 int weight (y - target)^2  +  alpha/2 int u^2  +  beta int |u|

where -div(diffusion grad y) + reaction(y) = source + u in a box, lower <= u <= upper, and
state_lower <= y <= state_upper.

    result = minioc.solve(cells=(256, 256), alpha=1e-4, beta=1e-3, target=lambda x, y: x * y)
    result.status, result.objective, result.control
    result.plot()

`solve` lists the keywords. A `Solver` solves one problem after another on the same grid, `sweep`
does that for lists of alpha and beta, and `load` reads the program's input files.
"""

from ._keywords import load, nodes
from ._library import core as _compiled
from ._nodes import Nodes
from ._result import ConvergenceError, Result, Step
from ._solver import Solver, solve, sweep

__all__ = ["ConvergenceError", "Nodes", "Result", "Solver", "Step", "backend", "has_mpi", "load",
           "nodes", "solve", "sweep"]

__version__: str = _compiled.version
backend: str = _compiled.backend  #: Where the kernels run, such as "OpenMP".
has_mpi: bool = _compiled.has_mpi  #: Whether this build takes `comm`.

# Tracebacks and pickles then name the public place.
for _class in (ConvergenceError, Nodes, Result, Solver, Step):
    _class.__module__ = __name__
