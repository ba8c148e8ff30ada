"""The families whose reaction falls faster than diffusion can make up for. All are feasible."""

from dataclasses import replace

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import eigsh

from draw import Draw, constrain, two_digits
from equations import Equations
from problem import Field, Problem
from reference import consequence
from state_bounds import coarse, feasible_bounds, with_bound
from wider import floats, materials, open_walls, random_units, with_term


def lowest_rates(problem: Problem, count: int) -> list[float]:
    """The least eigenvalues of diffusion with its walls, which must fix the state's level."""
    equations = Equations(problem)
    mass, start = sparse.diags(equations.volume.astype(float)), np.cos(range(equations.volume.size))
    rates = eigsh(equations.stiffness, count, mass, sigma=0, v0=start, return_eigenvectors=False)
    return sorted(rates)


def indefinite(draw: Draw) -> Problem:
    """A linear reaction in a gap above one of the lowest eigenvalues. The optimum is unique."""
    problem = materials(draw, draw.problem(1e-7, 1e-2), observe_all=False)
    if draw.chance(0.3):
        opened = open_walls(draw, problem)
        problem = problem if floats(opened) else opened
    if draw.chance(0.35):
        problem = random_units(draw, problem)[0]
    rates = lowest_rates(problem, 4)
    gaps = [(low, high) for low, high in zip(rates, rates[1:]) if high > 1.3 * low]
    low, high = gaps[draw.random.integers(len(gaps))] if gaps else (0.5 * rates[0], rates[0])
    rate = two_digits(low + draw.random.uniform(0.3, 0.7) * (high - low))
    problem = with_term(problem, "linear", -rate)
    if draw.constraints != "none":
        problem = constrain(draw, problem)
    return feasible_bounds(draw, problem) if draw.chance(0.5) else problem


def falling(draw: Draw) -> Problem:
    """Logistic growth, a bistable medium or self-heating, steered from a stable state."""
    problem = replace(draw.problem(1e-6, 1e-2), source=0.0, boundary=0.0)
    if draw.chance(0.3):
        problem = replace(problem, diffusion=np.exp(draw.random.uniform(0.3, 1) * draw.waves()))
    rate = two_digits(lowest_rates(problem, 1)[0])
    kind = str(draw.random.choice(["quadratic", "quadratic", "cubic", "exponential"]))
    level = 1.0
    if kind == "exponential":  # It runs away from about rate / e on.
        rate *= draw.random.uniform(0.1, 0.28)
        reaction: dict[str, Field] = {kind: -rate}
    else:
        if draw.chance(0.4):
            problem = replace(problem, walls={"all": "insulated"})
        rate *= draw.magnitude(0.05, 2) if problem.walls else draw.magnitude(1.5, 4)
        if draw.chance(0.35):
            length, level = draw.magnitude(1e-3, 1e4), draw.magnitude(1e-3, 1e6)
            diffusion = draw.magnitude(1e-6, 1e3)
            problem, rate = problem.in_units(length, level, diffusion), rate * diffusion / length**2
        reaction = {"linear": -rate, kind: rate / level ** (1 if kind == "quadratic" else 2)}
    problem = replace(problem, reaction=reaction)

    # Newton's method descends from the capacity to the stable state, or climbs to it from 0.
    start = problem.nodal(0.0 if kind == "exponential" else level)
    witness = consequence(problem, problem.nodal(0.0), start).state
    peak = two_digits(np.max(witness))
    sign = 1 if draw.chance(0.35) else -1
    change = sign * draw.random.uniform(0.15, 0.4) * (1 + 0.7 * draw.waves())
    problem = replace(problem, target=coarse(witness, peak) * (1 + change))
    if "bounds" in draw.constraints:
        most = rate * peak * draw.magnitude(0.03, 0.2)
        far = most * draw.chance(0.5)  # Or it only harvests, or only stocks.
        lower, upper = (-far, most) if sign > 0 else (-most, far)
        problem = replace(problem, lower=lower, upper=upper)
    if "beta" in draw.constraints:
        problem = replace(problem, beta=peak / rate * draw.magnitude(1e-3, 3e-2))
    if draw.chance(0.4):
        return problem
    where = None if sign > 0 or problem.walls else draw.region(0.1, 0.2, draw.point(0.4, 0.6))
    edge = np.max(sign * witness[problem.unknown() if where is None else where])
    margin = draw.magnitude(0.03, 0.4) * abs(edge)
    return with_bound(problem, sign, sign * coarse(edge + margin, peak), where)
