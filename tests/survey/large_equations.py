"""The linear equations of a problem whose grid may be too large to factor."""

from functools import cached_property
from inspect import signature
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import cg

from equations import Equations, Real, symmetric_factors
from problem import Array, Field, Problem
from reference import Uncertified

# An answer's own residual is what is solved for, so this drop comes on top of its digits.
DROP = {"rtol" if "rtol" in signature(cg).parameters else "tol": 1e-9}
MOST_ITERATIONS = 20_000


class ConjugateGradients:
    """Stands in for the factors of a positive definite matrix."""

    def __init__(self, matrix: Any):
        self.scale = 1 / np.sqrt(matrix.diagonal())
        self.matrix = (sparse.diags(self.scale) @ matrix @ sparse.diags(self.scale)).tocsr()

    def solve(self, right: Array) -> Array:
        right = self.scale * right
        size = np.max(abs(right))
        if not 0 < size < np.inf:  # Zero gives zero, and what is not finite stays so.
            return right
        solution, failed = cg(self.matrix, right / size, atol=0, maxiter=MOST_ITERATIONS, **DROP)
        if failed:
            raise Uncertified
        return np.asarray(self.scale * size * solution)


class LargeEquations(Equations):
    def __init__(self, problem: Problem):
        super().__init__(problem)
        if self.reaction.nonlinear or not self.reaction.monotone:
            raise ValueError("on a large grid the reaction must be linear, and must not fall")

    @cached_property
    def poisson(self) -> Any:
        operator = self.operator(np.zeros_like(self.target))
        in_3d = self.unknown.ndim == 3
        return ConjugateGradients(operator) if in_3d else symmetric_factors(operator)

    def state(self, control: Array, start: Field = 0) -> Array:
        """The state that a control causes, by one solve for its distance from `start`."""
        unknowns = np.zeros((2, control.size), dtype=Real)
        unknowns[0] = start
        residual = self.residuals(unknowns, control)[0]
        return np.asarray(unknowns[0] + self.poisson.solve(residual.astype(float)))
