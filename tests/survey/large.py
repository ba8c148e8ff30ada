"""Random problems on users' grids, with a linear state equation and bounds on it and the control.

The state's bounds leave room around the state of an allowed control, so each problem is feasible.
The target lies beyond them.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

import wider
from draw import Draw, two_digits
from generator import DEFAULT_SEED, inclusions
from large_equations import LargeEquations
from problem import Array, Problem
from state_bounds import coarse, with_bound

FIRST_LARGE = 2_000_000
CONSTRAINTS = ("bounds", "bounds", "bounds+beta")
SIDES = {2: (200, 500), 3: (32, 64)}
FEWEST_CELLS = 6


class LargeDraw(Draw):
    """`scale` multiplies the cells along each axis."""

    def __init__(self, seed: int, number: int, scale: float):
        super().__init__(seed, number, constraints_of(number), small=True)
        sides = [self.magnitude(*SIDES[len(self.cells)]) for _ in self.cells]
        self.cells = tuple(max(round(scale * side), FEWEST_CELLS) for side in sides)
        self.shape = tuple(count + 1 for count in reversed(self.cells))
        self.position = np.array([
            index / count for index, count in zip(np.indices(self.shape)[::-1], self.cells)
        ])


@dataclass(frozen=True)
class Witness:
    """A problem without bounds on the state, and the state of an allowed control, less its offset.

    `sign` is 1 if that control rather lowers the state, and -1 if it rather raises it.
    """

    problem: Problem
    state: Array
    size: float
    sign: int


def with_walls(draw: Draw, problem: Problem) -> Problem:
    opened = wider.open_walls(draw, problem)
    return with_walls(draw, problem) if wider.floats(opened) else opened


def witness(draw: Draw, problem: Problem) -> Witness:
    """Adds walls, beta, and bounds on the control that leave it from little to ample reserve."""
    if draw.chance(0.5):
        problem = with_walls(draw, problem)
    equations, sign = LargeEquations(problem), 1 if draw.chance(0.7) else -1
    compliance = two_digits(equations.compliance())
    most = two_digits(draw.magnitude(1.2, 15) / compliance)
    lower, upper = np.maximum(problem.lower, -most), np.minimum(problem.upper, most)
    problem = replace(problem, lower=lower, upper=upper)

    shape = draw.waves() if draw.chance(0.5) else -sign * (0.7 + 0.3 * draw.waves())
    control = np.clip(shape / compliance, lower, upper)
    state = equations.on_all_nodes(equations.state(control[equations.unknown])).astype(float)
    size = two_digits(float(np.max(abs(state))))
    if "beta" in draw.constraints:
        problem = replace(problem, beta=two_digits(draw.magnitude(1e-4, 3e-2) * size * compliance))
    return Witness(problem, coarse(state, size), size, sign)


def limit(draw: Draw, known: Witness, where: Array | None = None) -> Problem:
    """One level that the state must not pass, in the whole box or in a part of it."""
    problem, sign, size = known.problem, known.sign, known.size
    nodes = problem.unknown() if where is None else problem.unknown() & where
    level = sign * (np.max(sign * known.state[nodes]) + size * draw.magnitude(0.01, 0.2))
    beyond = sign * size * draw.magnitude(0.3, 3) * (1 + 0.4 * problem.target)
    problem = replace(problem, target=problem.offset() + level + beyond)
    return with_bound(problem, sign, level, where)


def part_limit(draw: Draw, known: Witness) -> Problem:
    return limit(draw, known, draw.region(0.08, 0.35))


def band(draw: Draw, known: Witness) -> Problem:
    problem, half_width = known.problem, known.size * draw.magnitude(0.02, 0.3)
    middle = known.state + 0.5 * half_width * draw.waves()
    crossing = problem.target - np.mean(problem.target) + 0.5 * draw.waves()
    swing = known.size * draw.magnitude(1, 5) * crossing
    problem = replace(problem, target=problem.offset() + middle + swing)
    return with_bound(with_bound(problem, 1, middle + half_width), -1, middle - half_width)


def any_bounds(draw: Draw, problem: Problem) -> Problem:
    kinds: list[Callable[[Draw, Witness], Problem]] = [limit, part_limit, band]
    return kinds[draw.random.integers(len(kinds))](draw, witness(draw, problem))


def plate(draw: Draw, least_alpha: float = 1e-7, most_alpha: float = 1e-3) -> Problem:
    return wider.materials(draw, draw.problem(least_alpha, most_alpha), observe_all=False)


def with_losses(draw: Draw, problem: Problem) -> Problem:
    if draw.chance(0.2):
        return wider.with_term(problem, "linear", wider.positive(draw, draw.magnitude(2, 30)))
    return problem


def low_cost(draw: Draw) -> Problem:
    problem = with_losses(draw, plate(draw, 1e-9, 1e-6))
    return any_bounds(draw, replace(problem, alpha=0.0) if draw.chance(0.2) else problem)


def local_limit(draw: Draw) -> Problem:
    return part_limit(draw, witness(draw, with_losses(draw, plate(draw))))


def narrow_band(draw: Draw) -> Problem:
    return band(draw, witness(draw, with_losses(draw, plate(draw))))


def composite(draw: Draw) -> Problem:
    return any_bounds(draw, inclusions(draw))


def real_units(draw: Draw) -> Problem:
    return wider.random_units(draw, any_bounds(draw, plate(draw)))[0]


FAMILIES = {
    family.__name__: family
    for family in (low_cost, local_limit, narrow_band, composite, real_units)
}


def is_large(number: int) -> bool:
    return number >= FIRST_LARGE


def family_of(number: int) -> str:
    return list(FAMILIES)[(number - FIRST_LARGE) % len(FAMILIES)]


def constraints_of(number: int) -> str:
    return CONSTRAINTS[(number - FIRST_LARGE) // len(FAMILIES) % len(CONSTRAINTS)]


def generate(number: int, seed: int = DEFAULT_SEED, scale: float = 1) -> Problem:
    return FAMILIES[family_of(number)](LargeDraw(seed, number, scale))
