"""Random problems. Each is a function of a seed and its number alone.

Numbers take the families in turn, and each round of families takes the next kind of constraint.
From FIRST_WIDER on, the families are those with walls, reactions and bounds on the state.
Each of the two surveys has its extreme families from FIRST_EXTREME numbers further on.
"""

from dataclasses import replace

import numpy as np
from scipy.ndimage import gaussian_filter

import extreme
import falling
import wider
from draw import Draw, constrain
from problem import Problem
from standard import STRICT, Standard

DEFAULT_SEED = 1
FIRST_WIDER = 1_000_000
FIRST_EXTREME = 500_000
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
FALLING = {falling.indefinite: STRICT, falling.falling: Standard(vanishes=True, local=True)}

# The families of each range of numbers, by its first, with what is well defined about their optima.
RANGES: dict[int, dict[extreme.Family, Standard]] = {
    0: dict.fromkeys(BASIC, STRICT),
    FIRST_EXTREME: extreme.MAIN,
    FIRST_WIDER: dict.fromkeys(wider.FAMILIES, STRICT),
    FIRST_WIDER + FIRST_EXTREME: {**extreme.WIDER, **FALLING},
}
STANDARDS = {family: standard for one in RANGES.values() for family, standard in one.items()}
FAMILIES = {family.__name__: family for family in STANDARDS}

# The kinds of constraint of the families that do not take all.
KINDS: dict[extreme.Family, tuple[str, ...]] = {
    **dict.fromkeys(wider.NEED_BOUNDS, CONSTRAINTS[1::2]),
    **dict.fromkeys((extreme.tiny_alpha, extreme.cheap), CONSTRAINTS[1:]),
    extreme.idle: CONSTRAINTS[2:],
    extreme.beta_alone: ("beta",),
}


def range_of(number: int) -> int:
    return max(first for first in RANGES if first <= number)


def is_extreme(number: int) -> bool:
    return range_of(number) % FIRST_WIDER == FIRST_EXTREME


def with_extremes(first: int, count: int) -> list[int]:
    """These numbers, and for every three rounds of their families a round of the extreme ones."""
    numbers, start = list(range(first, first + count)), range_of(first)
    if is_extreme(first):
        return numbers
    ordinary, others = 3 * len(RANGES[start]), len(RANGES[start + FIRST_EXTREME])
    begin = start + FIRST_EXTREME + (first - start) // ordinary * others
    return sorted({*numbers, *range(begin, begin + count // ordinary * others)})


def place_of(number: int) -> tuple[int, extreme.Family]:
    """The round of families that a number is in, and its family."""
    families = list(RANGES[range_of(number)])
    turn, index = divmod(number - range_of(number), len(families))
    return turn, families[index]


def family_of(number: int) -> str:
    return place_of(number)[1].__name__


def standard_of(number: int) -> Standard:
    return STANDARDS[place_of(number)[1]]


def constraints_of(number: int) -> str:
    turn, family = place_of(number)
    kinds = KINDS.get(family, CONSTRAINTS)
    return kinds[turn % len(kinds)]


def generate(number: int, seed: int = DEFAULT_SEED) -> Problem:
    draw = Draw(seed, number, constraints_of(number), small=number >= FIRST_WIDER)
    problem = FAMILIES[family_of(number)](draw)
    # The later families add the control's constraints themselves, and build on them.
    bare = number < FIRST_EXTREME and draw.constraints != "none"
    return constrain(draw, problem) if bare else problem
