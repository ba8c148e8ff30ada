"""Judges an answer by weak duality, where no other solver is fast enough to give the optimum.

For a linear state equation and any p and m, no feasible control has an objective below the least of

    objective(y, u) + p . (K y - V (f + u) - inflow) + V m . (y - bound)

over all states y and all controls u within their bounds. So a wrong adjoint or multiplier can fail
a good control, but cannot pass a bad one.
"""

from dataclasses import replace

import numpy as np

from certificates import best_control, excess_over_bounds
from equations import Equations, Real
from large_equations import LargeEquations
from problem import Answer, Array, Problem
from reference import answer_from
from standard import BY_OBJECTIVE
from verdict import VIOLATION_TOLERANCE, Errors


def duality_gap(equations: Equations, unknowns: Array, control: Array, multiplier: Array) -> float:
    """The objective of this state and control, less the lower bound."""
    state, adjoint = unknowns
    observed, volume = equations.weight > 0, equations.volume
    # Where nothing is observed, the least over y is finite only if the adjoint equation holds.
    unobserved_residual = equations.residuals(unknowns, control, multiplier)[1] * ~observed
    adjoint = adjoint + equations.poisson.solve(unobserved_residual.astype(float))
    of_state, of_adjoint = equations.residuals(np.array([state, adjoint]), control, multiplier)

    def cost(u: Array) -> Array:
        return np.asarray(u * (equations.alpha / 2 * u - adjoint) + equations.beta * abs(u))

    by_state = np.sum(of_adjoint[observed] ** 2 / (2 * volume * equations.weight)[observed])
    by_control = volume @ (cost(control) - cost(best_control(equations, adjoint)))
    slack = -volume @ excess_over_bounds(equations, state, multiplier)
    return float(by_state + by_control + slack + adjoint @ of_state)


def proven_errors(problem: Problem, answer: Answer, adjoint: Array, multiplier: Array) -> Errors:
    """The lower bound stands in for the optimum's objective. Takes the fields on all nodes."""
    equations = LargeEquations(problem)
    state, control, adjoint, multiplier = (
        values[equations.unknown].astype(Real)
        for values in (answer.state, answer.control, adjoint, multiplier)
    )
    control = np.clip(control, equations.lower, equations.upper)
    state = equations.state(control, start=state - equations.offset)
    effect = answer_from(problem, equations, state, control)
    gap = duality_gap(equations, np.array([state, adjoint]), control, multiplier)
    bound = replace(effect, objective=effect.objective - gap)
    errors = Errors.of(answer, bound, problem, BY_OBJECTIVE, effect)
    # With no optimum to differ from, all of the control's error is that it leaves its bounds.
    return errors if errors.control <= VIOLATION_TOLERANCE else replace(errors, control=np.inf)
