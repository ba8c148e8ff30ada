"""Random bounds on the state, which are known to be feasible or known not to be."""

from dataclasses import replace

import numpy as np
from scipy.ndimage import binary_dilation

from certificates import mildest_control
from draw import Draw, two_digits
from equations import Equations
from problem import Array, Field, Problem
from reference import consequence, optimum


def coarse(values: Field, scale: float) -> Array:
    """Keeps the rounding errors of a solve out of the data, and leaves a smooth field smooth."""
    return np.asarray(np.round(np.asarray(values) / (1e-7 * scale)) * (1e-7 * scale))


def with_bound(problem: Problem, sign: int, bound: Field, where: Array | None = None) -> Problem:
    """Sets the upper bound for the sign 1 and the lower for -1. `bound` is less the offset."""
    bound = bound + problem.offset()
    bound = bound if where is None else np.where(where, bound, sign * np.inf)
    return replace(problem, state_upper=bound) if sign > 0 else replace(problem, state_lower=bound)


def state_of(problem: Problem, control: Field) -> Array:
    return consequence(problem, problem.nodal(control)).state - problem.offset()


def feasible_bounds(draw: Draw, problem: Problem) -> Problem:
    """Bounds that cut off the optimum's state, but leave room around that of another control."""
    unknown, best = problem.unknown(), optimum(problem)
    wanted, witness = best.state - problem.offset(), state_of(problem, 0.0)
    moved = np.max(abs(wanted - witness))
    if draw.chance(0.4) or moved == 0:  # Then to do nothing may break the bounds too.
        push = (moved or np.max(abs(wanted))) / Equations(problem).compliance()
        states = [state_of(problem, best.control + sign * push) for sign in (1, -1)]
        witness = max(states, key=lambda state: problem.norm(state - wanted))
    apart = (wanted - witness) * unknown
    peak = np.argmax(abs(apart))
    scale, side = two_digits(float(abs(apart.flat[peak]))), int(np.sign(apart.flat[peak]))

    for sign in (side, -side) if draw.chance(0.5) else (side,):
        where = None
        if draw.chance(0.3):
            centre = np.array([np.full([1] * axis.ndim, axis.flat[peak]) for axis in draw.position])
            where = draw.region(0.1, 0.4, centre if sign == side else None)
        nodes = unknown if where is None else unknown & where
        shapes: list[Field] = [0.0, 0.3 * scale * draw.waves(), coarse(witness, scale)]
        for shape in shapes[draw.random.choice([0, 0, 0, 1, 2]):]:
            inner, outer = (np.max((sign * (state - shape))[nodes]) for state in (witness, wanted))
            if outer - inner > 0.1 * scale:
                break
        level = inner + draw.random.uniform(0.2, 0.9) * max(outer - inner, 0.1 * scale)
        problem = with_bound(problem, sign, shape + sign * coarse(level, scale), where)
    return problem


def infeasible_bounds(draw: Draw, problem: Problem) -> Problem:
    """Bounds that every control misses by 2% or more of the largest state that any can cause.

    The control's bounds must be finite, and the reaction monotone.
    """
    extremes = {1: state_of(problem, problem.lower), -1: state_of(problem, problem.upper)}
    scale = two_digits(max(float(np.max(abs(state))) for state in extremes.values()))
    margin, unknown = scale * draw.magnitude(0.021, 0.3), problem.unknown()
    equations = Equations(problem)
    if not equations.reaction.nonlinear and draw.chance(0.6):
        # A cap on a region and a floor around it, of which either alone may well be met.
        capped = draw.region(0.05, 0.2) & unknown
        floored = binary_dilation(capped, iterations=draw.random.integers(1, 5)) & unknown & ~capped
        multiplier = capped / capped.sum() - floored / floored.sum()
        control = np.zeros(draw.shape)
        control[unknown] = mildest_control(equations, multiplier[unknown])
        state = coarse(state_of(problem, control), scale)
        problem = with_bound(problem, 1, state - margin, capped)
        return with_bound(problem, -1, state + margin, floored)
    sign = 1 if draw.chance(0.5) else -1
    where = draw.region(0.05, 0.3) if draw.chance(0.5) else None
    level = np.max(sign * extremes[sign][unknown if where is None else unknown & where])
    return with_bound(problem, sign, sign * (coarse(level, scale) - margin), where)
