"""The random parts that the families of problems are made of."""

from dataclasses import replace

import numpy as np

from equations import Equations
from problem import Array, Problem
from reference import without_constraints


def two_digits(value: float) -> float:
    """Keeps the rounding errors of a solve out of the data that are chosen from it."""
    return float(f"{float(value):.1e}")


class Draw:
    """A random grid, and random things on it. Positions are shares of the box's sides."""

    def __init__(self, seed: int, number: int, constraints: str, small: bool):
        self.random = np.random.default_rng([seed, number])
        self.constraints = constraints
        if small:
            dimensions, fewest, most = (3, 6, 10) if self.chance(0.25) else (2, 16, 41)
        elif self.chance(0.25):
            dimensions, fewest, most = 3, 8, 15 if self.chance(0.15) else 12
        else:
            dimensions, fewest, most = (2, 64, 101) if self.chance(0.03) else (2, 20, 65)
        self.cells = tuple(int(self.magnitude(fewest, most)) for _ in range(dimensions))
        if self.chance(0.2):
            self.cells = (self.cells[0],) * dimensions
        axes = [np.linspace(0, 1, count + 1) for count in reversed(self.cells)]
        self.position = np.array(np.meshgrid(*axes, indexing="ij")[::-1])
        self.shape = self.position[0].shape

    def chance(self, probability: float) -> bool:
        return self.random.random() < probability

    def magnitude(self, least: float, most: float) -> float:
        return float(np.exp(self.random.uniform(np.log(least), np.log(most))))

    def point(self, least: float, most: float) -> Array:
        dimensions = len(self.cells)
        return self.random.uniform(least, most, dimensions).reshape(-1, *[1] * dimensions)

    def waves(self) -> Array:
        """A smooth field whose largest magnitude is 1."""
        phases = [self.point(0, 9) * self.position + self.point(0, 7) for _ in range(3)]
        field = sum(self.random.normal() * np.sin(phase).prod(0) for phase in phases)
        return np.asarray(field / np.max(np.abs(field)))

    def region(self, least_radius: float, most_radius: float, centre: Array | None = None) -> Array:
        """A ball or a brick that holds at least one interior node."""
        centre = self.point(0.15, 0.85) if centre is None else centre
        offsets = (self.position - centre) / self.point(least_radius, most_radius)
        distance = np.linalg.norm(offsets, 2 if self.chance(0.5) else np.inf, axis=0)
        return np.asarray(distance <= max(1, distance[(slice(1, -1),) * distance.ndim].min()))

    def target(self) -> Array:
        kind = self.random.random()
        if kind < 0.35:  # Reachable: it vanishes on the boundary.
            return np.asarray(self.waves() * np.sin(np.pi * self.position).prod(0))
        if kind < 0.6:
            return self.waves()
        if kind < 0.85:
            return 1 + self.random.uniform(0, 1) * self.waves()
        return self.region(0.15, 0.4) - self.random.uniform(0.05, 0.5)

    def problem(self, least_alpha: float, most_alpha: float) -> Problem:
        """Data of about unit size, everywhere observed and controlled."""
        return Problem(
            cells=self.cells,
            size=tuple(self.magnitude(0.6, 1.7) if self.chance(0.4) else 1.0 for _ in self.cells),
            alpha=self.magnitude(least_alpha, most_alpha),
            target=self.target(),
            source=self.magnitude(1, 50) * self.waves() if self.chance(0.3) else 0.0,
            boundary=self.magnitude(0.1, 1) * self.waves() if self.chance(0.3) else 0.0,
        )


def constrain(draw: Draw, problem: Problem) -> Problem:
    """Adds bounds that cut off the unconstrained control, and a beta that leaves some of it."""
    equations = Equations(problem)
    movable = equations.lower < equations.upper
    control = without_constraints(equations).control[movable].astype(float)
    idle_adjoint = equations.response(np.zeros_like(equations.target))[1][movable].astype(float)
    strongest = idle_adjoint[np.argmax(abs(idle_adjoint))]
    scale = np.sqrt(np.mean(control**2))
    if "bounds" in draw.constraints:
        scale = two_digits(draw.magnitude(0.4 * scale, 0.9 * float(np.max(abs(control)))))
        near = scale * (1 + 0.2 * draw.waves() if draw.chance(0.2) else 1)
        far = -scale * draw.random.choice([1, 1, 1, 0.3, 0, 0, np.inf, -0.01])
        lower, upper = (far, near) if strongest > 0 else (-near, -far)
        lower, upper = np.maximum(problem.lower, lower), np.minimum(problem.upper, upper)
        controlled = np.less(problem.lower, problem.upper)
        problem = replace(problem, lower=lower, upper=upper).confined_to(controlled)
    if "beta" in draw.constraints:
        # The control is (p - beta) / alpha, which must keep ten of its digits in double precision.
        most = min(0.5 * abs(strongest), 1e6 * problem.alpha * scale)
        least = max(min(0.3 * problem.alpha * scale, 0.1 * most), 1e-4 * most)
        problem = replace(problem, beta=two_digits(draw.magnitude(least, most)))
    return problem
