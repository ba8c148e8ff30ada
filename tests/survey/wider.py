"""The families with walls, reactions, bounds on the state and alpha = 0."""

from dataclasses import replace

import numpy as np

from draw import Draw, constrain, two_digits
from equations import Equations
from problem import FACES, POWERS, Field, Problem, Wall
from reference import without_constraints
from state_bounds import feasible_bounds, infeasible_bounds, state_of


def positive(draw: Draw, size: float) -> Field:
    """A number, a smooth field, or one that is zero outside a region."""
    if draw.chance(0.55):
        return size
    return size * (1 + 0.8 * draw.waves() if draw.chance(0.7) else draw.region(0.3, 0.6))


def signed(draw: Draw, size: float) -> Field:
    return size * draw.random.uniform(-1, 1) if draw.chance(0.5) else size * draw.waves()


def wall(draw: Draw) -> Wall:
    kind = str(draw.random.choice(["fixed", "insulated", "flux", "transfer", "both"]))
    keys: dict[str, Field] = {}
    if kind in ("flux", "both"):
        keys["flux"] = signed(draw, draw.magnitude(0.2, 3))
    if kind in ("transfer", "both"):
        keys["transfer"] = positive(draw, draw.magnitude(0.3, 1e4 if draw.chance(0.2) else 30))
        if draw.chance(0.7):
            keys["ambient"] = signed(draw, 1)
    return keys or kind


def open_walls(draw: Draw, problem: Problem) -> Problem:
    chosen = {face: wall(draw) for face in FACES[:2 * len(draw.cells)] if draw.chance(0.5)}
    if draw.chance(0.15):
        chosen = {"all": "insulated"}
    elif draw.chance(0.7):
        chosen["all"] = wall(draw)
    problem = replace(problem, walls=chosen)
    return open_walls(draw, problem) if np.all(problem.unknown() == problem.interior()) else problem


def floats(problem: Problem) -> bool:
    """Whether no wall fixes the state's level."""
    return all(
        kind == "insulated"
        or isinstance(kind, dict) and not problem.nodal(kind.get("transfer", 0.0))[nodes].any()
        for _, nodes, kind in problem.faces()
    )


def materials(draw: Draw, problem: Problem, observe_all: bool) -> Problem:
    if draw.chance(0.25):
        problem = replace(problem, diffusion=np.exp(draw.random.uniform(0.3, 2) * draw.waves()))
    elif draw.chance(0.33):
        contrast = draw.magnitude(5, 300) ** draw.random.choice([1, 1, -0.7])
        problem = replace(problem, diffusion=np.where(draw.region(0.1, 0.35), contrast, 1.0))
    if draw.chance(0.2):
        problem = replace(problem, weight=np.exp(1.5 * draw.waves()))
    elif draw.chance(0.25) and not observe_all:
        # The noise keeps the target out of reach, and so the objective from 0 when alpha is.
        noisy = problem.target + 0.03 * draw.random.normal(size=draw.shape)
        problem = replace(problem, weight=1.0 * draw.region(0.2, 0.4), target=noisy)
    return problem.confined_to(draw.region(0.25, 0.5)) if draw.chance(0.15) else problem


def with_term(problem: Problem, name: str, coefficient: Field) -> Problem:
    """Adds a term to the reaction, and to the source what balances it at the offset."""
    at_offset = problem.offset() ** POWERS[name] if name in POWERS else 1.0
    source = problem.source + coefficient * at_offset if at_offset else problem.source
    return replace(problem, reaction={**problem.reaction, name: coefficient}, source=source)


def nonlinear_terms(draw: Draw, problem: Problem, monotone: bool) -> Problem:
    """A rising term may outweigh diffusion. The others stay too weak to bring a second solution."""
    equations = Equations(problem)
    slope = 1 / equations.compliance()
    states = [equations.target, state_of(problem, 0.0), without_constraints(equations).unknowns[0]]
    swing = max(np.max(abs(one)) for one in states)
    reach = two_digits(1.3 * swing) + abs(problem.offset())
    names = ["cubic"] if monotone else ["quadratic", "cubic", "quartic"]
    names += ["exponential"] if 0.1 < reach < 10 else []
    count = min(draw.random.choice([1, 1, 2, 4]), len(names))
    for name in map(str, draw.random.choice(names, count, replace=False)):
        power = POWERS.get(name)
        unit = two_digits(slope / (power * reach ** (power - 1) if power else np.exp(reach)))
        rises = name in ("cubic", "exponential") or 2 * swing < problem.offset()
        if monotone or rises and draw.chance(0.7):
            coefficient = positive(draw, unit * draw.magnitude(0.5, 20))
        else:
            coefficient = signed(draw, unit * 0.5 / count)
        problem = with_term(problem, name, coefficient)
    return problem


def number_if_uniform(values: Field) -> Field:
    return float(np.min(values)) if np.min(values) == np.max(values) else values


def random_units(draw: Draw, problem: Problem) -> tuple[Problem, float, float]:
    """The problem in physical units, and those of its lengths and its diffusion."""
    offset = float(draw.random.choice([0, 20, 293.15, 101325]))
    state = offset * draw.magnitude(1e-3, 0.2) if offset else draw.magnitude(1e-4, 1e4)
    length, diffusion = draw.magnitude(1e-4, 1e3), draw.magnitude(1e-6, 1e3)
    weight = draw.magnitude(1e-3, 1e3)
    return problem.in_units(length, state, diffusion, weight, offset), length, diffusion


def compose(
    draw: Draw, walls: bool, reaction: bool, alpha_zero: bool = False, monotone: bool = False
) -> Problem:
    """A problem with all but the state's bounds. With `alpha_zero` it suits that value too."""
    problem = draw.problem(1e-6 if alpha_zero else 1e-7, 1e-2)
    problem = replace(problem, source=problem.source / 4)  # Open walls let the state rise further.
    problem = materials(draw, problem, observe_all=alpha_zero and reaction)
    if walls:
        problem = open_walls(draw, problem)
    if draw.chance(0.3):
        problem = replace(problem, origin=tuple(draw.random.uniform(-5, 5, len(draw.cells))))
    length = diffusion = 1.0
    if draw.chance(0.35):
        problem, length, diffusion = random_units(draw, problem)

    linear = floats(problem) or reaction and draw.chance(0.4)
    if floats(problem) or linear and (monotone or draw.chance(0.7)):
        slope = diffusion / length**2 * draw.magnitude(2, 1e3 if draw.chance(0.3) else 30)
        problem = with_term(problem, "linear", positive(draw, slope))
    elif linear:
        slope = two_digits(draw.random.uniform(0.1, 0.4) / Equations(problem).compliance())
        problem = with_term(problem, "linear", -positive(draw, slope))

    if draw.constraints != "none":
        problem = constrain(draw, problem)
    lower, upper = problem.lower, problem.upper
    if alpha_zero or monotone:
        sizes = np.abs([problem.nodal(lower), problem.nodal(upper)])
        most = 2 * sizes[np.isfinite(sizes)].max()
        lower, upper = np.maximum(lower, -most), np.minimum(upper, most)
    problem = replace(problem, lower=number_if_uniform(lower), upper=number_if_uniform(upper))
    if reaction and (not linear or draw.chance(0.6)):
        problem = nonlinear_terms(draw, problem, monotone)
    return problem


def walls(draw: Draw) -> Problem:
    return compose(draw, walls=True, reaction=False)


def reaction(draw: Draw) -> Problem:
    return compose(draw, walls=draw.chance(0.3), reaction=True)


def state(draw: Draw) -> Problem:
    return feasible_bounds(draw, compose(draw, walls=draw.chance(0.2), reaction=False))


def alpha_zero(draw: Draw) -> Problem:
    problem = compose(draw, walls=draw.chance(0.3), reaction=False, alpha_zero=True)
    return replace(problem, alpha=0.0)


def together(draw: Draw) -> Problem:
    zero = "bounds" in draw.constraints and draw.chance(0.4)
    problem = feasible_bounds(draw, compose(draw, walls=True, reaction=True, alpha_zero=zero))
    return replace(problem, alpha=0.0) if zero else problem


def infeasible(draw: Draw) -> Problem:
    problem = compose(draw, walls=draw.chance(0.4), reaction=draw.chance(0.3), monotone=True)
    return infeasible_bounds(draw, replace(problem, alpha=0.0) if draw.chance(0.15) else problem)


FAMILIES = (walls, reaction, state, alpha_zero, together, infeasible)
NEED_BOUNDS = (alpha_zero, infeasible)
