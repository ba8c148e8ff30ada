"""Checks of an answer that do not depend on how it was found."""

import numpy as np
from scipy import sparse

from equations import Equations, Real, symmetric_factors
from problem import Array, Field
from standard import STRICT, Standard

MOST_BACKWARD_ERROR = 100 * float(np.finfo(Real).eps)

# Each is at most a hundredth of what the survey allows minioc.
MOST_OBJECTIVE_ERROR = 1e-10
MOST_FIELD_ERROR = 1e-6
MOST_VIOLATION = 1e-12

# A problem counts as infeasible if every control misses by this share of the state's size.
LEAST_INFEASIBILITY = 1e-6


def best_control(equations: Equations, adjoint: Array) -> Array:
    """Minimises alpha/2 u^2 + beta |u| - p u within the bounds, node by node."""
    excess = np.sign(adjoint) * np.maximum(abs(adjoint) - equations.beta, 0)
    if equations.alpha > 0:
        wanted = excess / equations.alpha
    else:
        wanted = np.where(excess == 0, 0, np.copysign(np.inf, excess))
    return np.asarray(np.clip(wanted, equations.lower, equations.upper))


def excess_over_bounds(equations: Equations, state: Array, multiplier: Array) -> Array:
    """The multiplier times the distance beyond the bound that its sign selects."""
    bound = np.where(multiplier > 0, equations.state_upper, equations.state_lower)
    return np.asarray(multiplier * (state - np.where(multiplier == 0, 0, bound)))


def is_minimum(equations: Equations, unknowns: Array) -> bool:
    """Whether a stationary point meets the condition of second order, and so is no saddle."""
    curvature = equations.curvature(unknowns)
    if np.all(curvature >= 0):
        return True
    state, adjoint = unknowns
    operator, volume = equations.operator(state), equations.volume
    nudge = 1e-9 * np.max(abs(adjoint))
    held = best_control(equations, adjoint - nudge) == best_control(equations, adjoint + nudge)
    # A held control cannot move, so any cost may stand for that. This one outweighs the curvature.
    cost = equations.alpha + held * 100 * np.max(abs(curvature)) * equations.compliance() ** 2
    hessian = operator @ sparse.diags(cost / volume) @ operator + sparse.diags(volume * curvature)
    return bool(np.all(symmetric_factors(hessian.astype(float)).U.diagonal() > 0))


def closes_the_gap(
    equations: Equations,
    unknowns: Array,
    control: Array,
    multiplier: Array,
    standard: Standard = STRICT,
) -> bool:
    """Whether the duality gap leaves no room for a different optimum.

    The gap bounds the error of the objective, and also alpha/2 |du|^2 + w/2 |dy|^2. It needs no
    active set, which state bounds and alpha = 0 often leave undetermined.
    """
    state, adjoint = unknowns
    alpha, beta, weight = equations.alpha, equations.beta, equations.weight
    squares = weight * (state - equations.target) ** 2 + alpha * control**2
    objective = equations.volume @ (squares / 2 + beta * abs(control))
    # No better control can spend more than the whole objective on one node.
    most = objective / (beta * equations.volume) if beta > 0 else np.inf
    best = np.clip(best_control(equations, adjoint), -most, most)
    regret = (control - best) * (alpha * (control + best) / 2 - adjoint)
    regret += beta * (abs(control) - abs(best))
    gap = equations.volume @ (abs(regret) + abs(excess_over_bounds(equations, state, multiplier)))

    least_state, least_control = equations.target_scales() if standard.vanishes else (0, 0)
    size: Field = np.inf
    if standard.control and alpha > 0:
        size = alpha / 2 * equations.volume @ (control**2 + least_control**2)
    elif standard.state and weight.any():
        size = weight[weight > 0].min() / 2 * equations.volume @ (state**2 + least_state**2)
    violation = np.max(np.maximum(equations.state_lower - state, state - equations.state_upper))
    return bool(
        gap <= min(MOST_OBJECTIVE_ERROR * objective, MOST_FIELD_ERROR**2 * size)
        and violation <= MOST_VIOLATION * max(np.max(abs(state)), least_state)
        and equations.backward_error(unknowns, control, multiplier) <= MOST_BACKWARD_ERROR
    )


def mildest_control(equations: Equations, multiplier: Array) -> Array:
    """The control that makes the integral of multiplier times state least, if that is linear."""
    influence = equations.poisson.solve((equations.volume * multiplier).astype(float))
    return np.where(influence > 0, equations.lower, equations.upper)


def separates(equations: Equations, multiplier: Array) -> bool:
    """Farkas's proof of infeasibility: even the mildest control breaks the bounds on average."""
    control = mildest_control(equations, multiplier)
    if equations.reaction.nonlinear or not np.isfinite(control).all():
        return False
    state = equations.response(control)[0]
    excess = equations.volume @ excess_over_bounds(equations, state, multiplier)
    least = LEAST_INFEASIBILITY * np.max(abs(state))
    return bool(excess > least * equations.volume @ abs(multiplier))


def out_of_reach(equations: Equations) -> bool:
    """The maximum principle's proof: the lowest state is too high, or the highest too low."""
    sides = [
        (1, equations.lower, equations.state_upper), (-1, equations.upper, equations.state_lower)
    ]
    for sign, control, bound in sides if equations.reaction.monotone else []:
        if np.isfinite(control).all() and np.isfinite(bound).any():
            unknowns = equations.response(control)
            solved = equations.backward_error(unknowns, control) <= MOST_BACKWARD_ERROR
            excess = np.max(sign * (unknowns[0] - bound))
            if solved and excess > LEAST_INFEASIBILITY * np.max(abs(unknowns[0])):
                return True
    return False
