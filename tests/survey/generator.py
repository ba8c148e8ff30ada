"""Random problems. Each is a function of a seed and its number alone.

Numbers take the families in turn, and each round of families takes the next kind of constraint.
From FIRST_WIDER on, the families are those with walls, reactions and bounds on the state.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy.ndimage import gaussian_filter

import wider
from draw import Draw, constrain
from problem import Problem

DEFAULT_SEED = 1
FIRST_WIDER = 1_000_000
CONSTRAINTS = ("none", "bounds", "beta", "bounds+beta")


def plain(draw: Draw) -> Problem:
    return draw.problem(1e-10, 1e-1)


def physical(draw: Draw) -> Problem:
    # An innocent alpha of 1 on an aquifer a kilometre wide is 1e-20 on the unit square.
    problem = draw.problem(1e-20 if draw.constraints == "none" else 1e-11, 1e-2)
    if draw.chance(0.4):
        problem = replace(problem, weight=1.0 * draw.region(0.1, 0.35))
    if draw.chance(0.25):  # Fins, up to copper in air.
        x, y = draw.position[:2]
        fins = (np.sin(draw.random.uniform(12, 40) * x + 1) > 0) & (abs(y - 0.5) < 0.3)
        problem = replace(problem, diffusion=np.where(fins, draw.magnitude(10, 15000), 1.0))
    offset = float(draw.random.choice([0, 100, 293.15, 300, 101325]))
    state = offset * draw.magnitude(1e-4, 0.3) if offset else draw.magnitude(1e-6, 1e6)
    length = draw.magnitude(1e-6, 1e4)
    weight = 1 if draw.chance(0.5) else (state * draw.magnitude(1e-3, 1)) ** -2
    return problem.in_units(length, state, draw.magnitude(1e-9, 1e3), weight, offset)


def regions(draw: Draw) -> Problem:
    problem = draw.problem(1e-10, 1e-3)
    kind = draw.random.choice(["observed", "controlled", "both"])
    if kind != "controlled":
        problem = replace(problem, weight=1.0 * draw.region(0.04, 0.2))
    return problem if kind == "observed" else problem.confined_to(draw.region(0.04, 0.25))


def inclusions(draw: Draw) -> Problem:
    diffusion = np.ones(draw.shape)
    for _ in range(draw.random.integers(1, 7)):
        contrast = draw.magnitude(10, 1e3)
        diffusion[draw.region(0.05, 0.25)] = contrast if draw.chance(0.5) else 1 / contrast
    return replace(draw.problem(1e-8, 1e-2), diffusion=diffusion)


def lognormal(draw: Draw) -> Problem:
    correlation = draw.magnitude(0.01, 0.15) * np.array(draw.shape)
    noise = gaussian_filter(draw.random.normal(size=draw.shape), correlation)
    exponent = draw.random.uniform(0.5, 3) * (noise - noise.mean()) / noise.std()
    return replace(draw.problem(1e-8, 1e-2), diffusion=np.exp(exponent))


def strata(draw: Draw) -> Problem:
    """Layers of one to three nodes, level or dipping, in a box up to 100 times as wide as deep."""
    problem = draw.problem(1e-8, 1e-2)
    count = draw.cells[-1]
    decades = draw.random.uniform(1, 3)
    layers = 10 ** draw.random.uniform(-decades, decades, 2 * count)
    by_depth = np.repeat(layers, draw.random.integers(1, 4, layers.size))
    dip = draw.random.uniform(0, 0.3) if draw.chance(0.4) else 0
    depth = np.rint(count * (draw.position[-1] + dip * draw.position[0])).astype(int)
    width = draw.magnitude(3, 100)
    size = (*(width * side for side in problem.size[:-1]), 1.0)
    return replace(problem, size=size, diffusion=by_depth[depth])


def sensors(draw: Draw) -> Problem:
    problem = draw.problem(1e-8, 1e-2)
    weight = np.zeros(draw.shape)
    count = draw.random.integers(3, 31)
    nodes = draw.random.choice(np.flatnonzero(problem.interior()), count, replace=False)
    weight.flat[nodes] = weight.size * draw.magnitude(1, 1e5)
    noise = draw.magnitude(1e-3, 0.1) * draw.random.normal(size=draw.shape) * draw.chance(0.5)
    return replace(problem, weight=weight, target=problem.target + noise)


def apart(draw: Draw) -> Problem:
    """The control acts in a slab along one wall, and a region beyond a gap is observed."""
    axis = draw.random.integers(len(draw.cells))
    edge, gap, radius = draw.random.uniform([0.65, 0.03, 0.1], [0.85, 0.2, 0.2])
    centre = draw.point(0.25, 0.75)
    centre[axis] = edge - gap - radius
    problem = replace(draw.problem(1e-13, 1e-6), weight=1.0 * draw.region(radius, radius, centre))
    return problem.confined_to(draw.position[axis] > edge)


BASIC = (plain, physical, regions, inclusions, lognormal, strata, sensors, apart)
FAMILIES: dict[str, Callable[[Draw], Problem]] = {
    family.__name__: family for family in (*BASIC, *wider.FAMILIES)
}


def place_of(number: int) -> tuple[int, Callable[[Draw], Problem]]:
    """The round of families that a number is in, and its family."""
    first, families = (0, BASIC) if number < FIRST_WIDER else (FIRST_WIDER, wider.FAMILIES)
    turn, index = divmod(number - first, len(families))
    return turn, families[index]


def family_of(number: int) -> str:
    return place_of(number)[1].__name__


def constraints_of(number: int) -> str:
    turn, family = place_of(number)
    kinds = CONSTRAINTS[1::2] if family in wider.NEED_BOUNDS else CONSTRAINTS
    return kinds[turn % len(kinds)]


def generate(number: int, seed: int = DEFAULT_SEED) -> Problem:
    is_wider = number >= FIRST_WIDER
    draw = Draw(seed, number, constraints_of(number), small=is_wider)
    problem = FAMILIES[family_of(number)](draw)
    # The wider families add the control's constraints themselves, and build on them.
    return problem if is_wider or draw.constraints == "none" else constrain(draw, problem)
