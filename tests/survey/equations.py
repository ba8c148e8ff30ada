"""The state and adjoint equations of a problem, by finite volumes.

    K y + V d(y) = V (f + u) + inflow        K p + V d'(y) p = V (w (g - y) - m)

K holds the walls' transfer too, and m is the multiplier of the state's bounds.
Residuals are in extended precision, so that refining a solve in double gains digits even where the
equations are ill-conditioned. The state is held less its offset.
"""

from collections.abc import Callable
from functools import cached_property, reduce
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from problem import Array, Field, Problem
from reaction import Reaction

Real = np.longdouble

# Takes the right-hand sides of both equations as two rows, and returns the rows y and p.
Solve = Callable[[Array], Array]

NO_PIVOTING = {"diag_pivot_thresh": 0, "options": {"SymmetricMode": True}}
MOST_NEWTON_STEPS = 40


def edges_of(problem: Problem) -> tuple[Any, Array]:
    """The matrix of differences along all edges, and their conductances."""
    nodes = np.arange(np.prod(problem.shape)).reshape(problem.shape)
    resistivity = 1 / problem.nodal(problem.diffusion).astype(Real).ravel()
    identity = sparse.identity(nodes.size, dtype=Real, format="csr")
    differences, conductances = [], []
    for axis, (count, length) in enumerate(zip(problem.cells[::-1], problem.size[::-1])):
        low, high = (np.delete(nodes, end, axis).ravel() for end in (-1, 0))
        factors = problem.widths()
        factors[axis] = np.full(count, count / length)
        area_by_length = reduce(np.multiply.outer, factors).ravel()
        differences.append(identity[high] - identity[low])
        conductances.append(area_by_length * 2 / (resistivity[low] + resistivity[high]))
    return sparse.vstack(differences, format="csr"), np.concatenate(conductances)


def walls_of(problem: Problem, offset: Real) -> Array:
    """Two rows: each node's conductance to the outside, and what flows in at the state `offset`."""
    exchange, inflow = rows = np.zeros((2, *problem.shape), dtype=Real)
    for axis, nodes, wall in problem.faces():
        if isinstance(wall, dict):
            flux, transfer, ambient = (
                problem.nodal(wall.get(key, 0.0)).astype(Real)
                for key in ("flux", "transfer", "ambient")
            )
            factors = problem.widths()
            factors[axis] = np.ones(problem.shape[axis])
            area = reduce(np.multiply.outer, factors) * nodes
            exchange += area * transfer
            inflow += area * (flux + transfer * (ambient - offset))
    return rows


class Equations:
    """Every vector here has one entry for each node that `unknown` marks."""

    def __init__(self, problem: Problem):
        self.unknown = problem.unknown()
        self.alpha, self.beta = Real(problem.alpha), Real(problem.beta)
        self.offset = Real(problem.offset())

        def sample(field: Field) -> Array:
            return problem.nodal(field)[self.unknown].astype(Real)

        self.volume = sample(reduce(np.multiply.outer, problem.widths()))
        self.source, self.weight = sample(problem.source), sample(problem.weight)
        self.lower, self.upper = sample(problem.lower), sample(problem.upper)
        self.target = sample(problem.target) - self.offset
        self.state_lower = sample(problem.state_lower) - self.offset
        self.state_upper = sample(problem.state_upper) - self.offset
        coefficients = {name: sample(values) for name, values in problem.reaction.items()}
        self.reaction = Reaction(coefficients, self.offset)
        self.exchange, self.inflow = walls_of(problem, self.offset)[:, self.unknown]

        difference, self.conductance = edges_of(problem)
        self.boundary = problem.nodal(problem.boundary).astype(Real) - self.offset
        self.fixed_difference = difference @ np.where(self.unknown, 0, self.boundary).ravel()
        self.difference = difference[:, self.unknown.ravel()]
        self.outflow = self.difference.T.tocsr()
        stiffness = self.outflow @ sparse.diags(self.conductance) @ self.difference
        self.stiffness = (stiffness + sparse.diags(self.exchange)).astype(float).tocsc()

    @cached_property
    def poisson(self) -> Any:
        return symmetric_factors(self.operator(np.zeros_like(self.target)))

    @property
    def bounds_the_state(self) -> bool:
        return bool(np.isfinite([self.state_lower, self.state_upper]).any())

    def operator(self, state: Array) -> Any:
        """K + V d'(y)"""
        return self.stiffness + sparse.diags((self.volume * self.reaction(state, 1)).astype(float))

    def compliance(self) -> float:
        """The most that a control of 1 moves the state from its offset, to first order."""
        return float(np.max(abs(self.poisson.solve(self.volume.astype(float)))))

    def idle_control(self) -> Array:
        return np.asarray(np.clip(0, self.lower, self.upper))

    def target_scales(self) -> tuple[float, float]:
        """The largest observed target, and a control that moves the state as far."""
        size = float(np.max(abs(self.target[self.weight > 0]), initial=0))
        return size, size / self.compliance()

    def data_scales(self) -> tuple[float, float]:
        """The same for all that drives the state: the target, the sources, and bounds it breaks."""
        state = self.response(self.idle_control())[0]
        sizes = [abs(state), state - self.state_upper, self.state_lower - state]
        size = max(float(np.max(sizes)), self.target_scales()[0])
        return size, size / self.compliance()

    def curvature(self, unknowns: Array) -> Array:
        """The second derivative of the Lagrangian by the state."""
        return np.asarray(self.weight + self.reaction(unknowns[0], 2) * unknowns[1])

    def on_all_nodes(self, state: Array) -> Array:
        whole = self.boundary.copy()
        whole[self.unknown] = state
        return whole

    def residuals(
        self, unknowns: Array, control: Array, multiplier: Field = 0, change: Field = 0
    ) -> Array:
        """At `unknowns + change`, with the reaction linearised about `unknowns`."""
        y, p = unknowns + change
        state_forcing = self.source + control
        adjoint_forcing = self.weight * (self.target - y) - multiplier
        if self.reaction.coefficients:
            value, slope, bend = (self.reaction(unknowns[0], order) for order in range(3))
            state_forcing = state_forcing - value - slope * (y - unknowns[0])
            adjoint_forcing -= slope * p + bend * unknowns[1] * (y - unknowns[0])
        state_flux = self.conductance * (self.difference @ y + self.fixed_difference)
        adjoint_flux = self.conductance * (self.difference @ p)
        return np.array([
            self.volume * state_forcing - self.outflow @ state_flux
            + (self.inflow - self.exchange * y),
            self.volume * adjoint_forcing - self.outflow @ adjoint_flux - self.exchange * p,
        ])

    def backward_error(self, unknowns: Array, control: Array, multiplier: Field = 0) -> float:
        """The larger of the two residuals, each against the terms that it is the sum of."""
        y, p = np.abs(unknowns)
        magnitude = abs(self.stiffness)
        shift = self.beta / self.alpha if self.alpha > 0 else 0
        value, slope = (abs(self.reaction.terms(unknowns[0], order)).sum(0) for order in (0, 1))
        state_terms = abs(self.source) + abs(control) + (control != 0) * shift + value
        adjoint_terms = self.weight * (abs(self.target) + y) + abs(multiplier) + slope * p
        terms = [
            magnitude @ y + self.volume * state_terms + abs(self.inflow),
            magnitude @ p + self.volume * adjoint_terms,
        ]
        return max(map(share, self.residuals(unknowns, control, multiplier), terms))

    def response(self, control: Array, multiplier: Field = 0, start: Field = 0) -> Array:
        """The state and the adjoint that a control causes. `start` is a state to begin from."""
        unknowns = np.zeros((2, control.size), dtype=Real)
        unknowns[0], factors = start, None if self.reaction.nonlinear else self.poisson

        def correct(row: int, factors: Any) -> float:
            change = factors.solve(self.residuals(unknowns, control, multiplier)[row].astype(float))
            unknowns[row] += change
            return share(change, unknowns[row])

        for _ in range(MOST_NEWTON_STEPS if self.reaction.nonlinear else 0):
            factors = symmetric_factors(self.operator(unknowns[0]))
            if correct(0, factors) < 1e-11:
                break
        for row in (0, 0, 1, 1):
            correct(row, factors)
        return unknowns

    def factor(self, unknowns: Array, gain: Array, pivoting: bool, barrier: Field = 0) -> Solve:
        """Factors Newton's equations at `unknowns`.

        The control changes by `gain` times p, and the multiplier by `barrier` times y.
        """
        a = (self.volume * gain).astype(float)
        b = (self.volume * (self.curvature(unknowns) + barrier)).astype(float)
        unit = np.sqrt(abs(b).max() / a.max()) if a.any() and b.any() else 1.0
        a, b = a * unit, b / unit
        k = self.operator(unknowns[0])
        row_scale = 1 / np.concatenate([k.diagonal() + a, k.diagonal() + abs(b)])
        matrix = sparse.bmat([[k, sparse.diags(-a)], [sparse.diags(b), k]], format="csr")
        # Each node's y and p stay together, in the order that keeps K's factors sparse.
        order = (np.argsort(self.poisson.perm_c)[:, None] + [0, a.size]).ravel()
        matrix = (sparse.diags(row_scale) @ matrix)[order].tocsc()[:, order]
        factors = splu(matrix) if pivoting else splu(matrix, "NATURAL", **NO_PIVOTING)
        units = np.array([[1.0], [unit]])

        def solve(right: Array) -> Array:
            scaled = (right / units).ravel() * row_scale
            solution = np.empty(right.size)
            solution[order] = factors.solve(scaled[order].astype(float))
            return np.asarray(solution.reshape(2, -1) * units)

        return solve


def symmetric_factors(matrix: Any) -> Any:
    return splu(matrix.tocsc(), "MMD_AT_PLUS_A", **NO_PIVOTING)


def share(part: Array, whole: Array) -> float:
    """The ratio of two norms, and 0 if the first is."""
    size, scale = np.sqrt(np.sum(part**2)), np.sqrt(np.sum(whole**2))
    return 0.0 if size == 0 else float(size / scale) if scale > 0 else np.inf
