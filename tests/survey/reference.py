"""The optimum of a discrete problem by sparse LU, with no code or iteration in common with miniOC.

An interior-point method comes close, and exact active-set steps finish. With state bounds or with
alpha = 0 it goes on alone, until the duality gap is closed. An answer is returned only if it meets
the optimality conditions. That makes it the optimum, and with a nonlinear reaction a local one.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from certificates import MOST_BACKWARD_ERROR, closes_the_gap, is_minimum, out_of_reach, separates
from equations import Equations, Real, share
from interior_point import MOST_STEPS, InteriorPoint
from problem import INFEASIBLE, Answer, Array, Field, Problem
from reaction import Reaction
from standard import STRICT, Standard

# The certificate: both equations hold to rounding in extended precision, the last refinement moved
# neither state nor control, and the control is the one that the adjoint asks for.
MOST_CORRECTION = 1e-9
MOST_MISMATCH = 1e-10

MOST_REFINEMENTS = 20

# A bound this many times the data's scale is left out, and the answer checked against it.
FAR = 1e11


class Uncertified(Exception):
    """No answer was found that meets the optimality conditions."""


class Infeasible(Exception):
    """It is proved that no control keeps the state within its bounds."""


@dataclass(frozen=True)
class ActiveSet:
    """The control is `base`, plus the adjoint over alpha where it is `free`."""

    free: Array
    base: Array

    @staticmethod
    def at(equations: Equations, adjoint: Array) -> "ActiveSet":
        shift = -np.sign(adjoint) * equations.beta / equations.alpha
        switched_on = abs(adjoint) >= equations.beta
        wanted = np.where(switched_on, adjoint / equations.alpha + shift, 0)
        free = switched_on & (equations.lower < wanted) & (wanted < equations.upper)
        held = np.clip(wanted, equations.lower, equations.upper)
        return ActiveSet(free, np.where(free, shift, held))

    def control(self, equations: Equations, adjoint: Array) -> Array:
        return np.asarray(self.base + self.free * adjoint / equations.alpha)

    def changes_from(self, other: "ActiveSet") -> int:
        return int(np.sum((self.free != other.free) | (self.base != other.base)))


@dataclass(frozen=True)
class Candidate:
    unknowns: Array
    control: Array
    certified: bool


def solve_on(equations: Equations, active: ActiveSet, start: Array, pivoting: bool) -> Candidate:
    """Solves the equations of one active set, and refines until that gains no more."""
    unknowns, correction = start, np.inf
    control = active.control(equations, unknowns[1])
    for count in range(MOST_REFINEMENTS):
        newton = equations.reaction.nonlinear and correction > 1e-5
        if count == 0 or newton:
            solve = equations.factor(unknowns, active.free / equations.alpha, pivoting)
        change = solve(equations.residuals(unknowns, control))
        unknowns = unknowns + change
        control = active.control(equations, unknowns[1])
        control_change = active.free * change[1] / equations.alpha
        last = correction
        correction = max(share(change[0], unknowns[0]), share(control_change, control))
        if count > 1 and not newton and (correction < 1e-14 or correction > last / 2):
            break
    asked_for = ActiveSet.at(equations, unknowns[1]).control(equations, unknowns[1])
    certified = (
        correction <= MOST_CORRECTION
        and share(control - asked_for, control) <= MOST_MISMATCH
        and equations.backward_error(unknowns, control) <= MOST_BACKWARD_ERROR
    )
    return Candidate(unknowns, control, certified)


def active_set_steps(equations: Equations, unknowns: Array, pivoting: bool) -> Iterator[Candidate]:
    """Goes on for as long as each step changes the set at far fewer nodes than the one before."""
    active = ActiveSet.at(equations, unknowns[1])
    most_changes = active.free.size // 4
    while True:
        candidate = solve_on(equations, active, unknowns, pivoting)
        yield candidate
        unknowns, last = candidate.unknowns, active
        active = ActiveSet.at(equations, unknowns[1])
        changes = active.changes_from(last)
        if not 0 < changes <= most_changes:
            return
        most_changes = changes // 2


def without_constraints(equations: Equations, pivoting: bool = False) -> Candidate:
    """Ignores beta, the state's bounds, and the control's wherever they differ."""
    free = equations.lower < equations.upper
    active = ActiveSet(free, np.where(free, 0, equations.lower))
    return solve_on(equations, active, np.zeros((2, free.size), dtype=Real), pivoting)


def first_guess(equations: Equations, unconstrained: Array) -> Array:
    guess = np.clip(unconstrained, equations.lower, equations.upper)
    # Clipping unbalances a control, and a falling reaction may have no state for a large one.
    return np.asarray(guess if equations.reaction.monotone else guess / 10)


def candidates(equations: Equations, pivoting: bool) -> Iterator[Candidate]:
    first = without_constraints(equations, pivoting)
    yield first
    # If no control is worth its cost, the interior-point method has no scale to stop by.
    idle = equations.idle_control()
    unknowns = equations.response(idle)
    if not ActiveSet.at(equations, unknowns[1]).free.any() or not equations.weight.any():
        yield solve_on(equations, ActiveSet(np.zeros(idle.size, bool), idle), unknowns, pivoting)
    movable = equations.lower < equations.upper
    bounded = np.isfinite(equations.lower) | np.isfinite(equations.upper)
    if np.any(movable & (bounded | (equations.beta > 0))):
        guess = first_guess(equations, first.control)
        for unknowns in InteriorPoint(equations, guess, pivoting).close_iterates():
            yield from active_set_steps(equations, unknowns, pivoting)


def interior_guess(equations: Equations, pivoting: bool, standard: Standard) -> Array:
    lower, upper = equations.lower, equations.upper
    if standard.control and equations.alpha > 0:
        return first_guess(equations, without_constraints(equations, pivoting).control)
    if not np.isfinite([lower, upper]).all():
        most = equations.data_scales()[1]
        lower, upper = np.maximum(lower, -most), np.minimum(upper, most)
    return np.asarray(np.where(abs(upper) > abs(lower), upper, lower) / 10)


def interior_candidates(
    equations: Equations, pivoting: bool, standard: Standard
) -> Iterator[Candidate]:
    def candidate(control: Array, multiplier: Array, start: Field) -> Candidate:
        unknowns = equations.response(control, multiplier, start)
        closed = closes_the_gap(equations, unknowns, control, multiplier, standard)
        return Candidate(unknowns, control, closed)

    if out_of_reach(equations):
        raise Infeasible
    yield candidate(equations.idle_control(), np.zeros_like(equations.target), 0)
    method = InteriorPoint(equations, interior_guess(equations, pivoting, standard), pivoting)
    first_gap, progress = method.gap(), 1.0
    for _ in range(MOST_STEPS):
        method.step()
        last, progress = progress, method.gap() / first_gap
        multiplier = method.state_multiplier()
        if method.shortfall.any() and separates(equations, multiplier):
            raise Infeasible
        lost_in_rounding = last / 2 < progress < 1e-15
        if lost_in_rounding or not 1e-30 < progress < 1e30:
            return
        if progress < 1e-11:
            control = np.clip(method.control(), equations.lower, equations.upper)
            yield candidate(control, multiplier, method.unknowns[0])


def answer_from(problem: Problem, equations: Equations, state: Array, control: Array) -> Answer:
    """Takes both fields on the unknown nodes."""
    state = equations.on_all_nodes(state)
    whole_control = np.clip(0, problem.nodal(problem.lower), problem.nodal(problem.upper))
    whole_control[equations.unknown] = control
    miss = state - (problem.nodal(problem.target).astype(Real) - equations.offset)
    objective = problem.objective(miss, whole_control)
    return Answer(objective, (state + equations.offset).astype(float), whole_control)


def consequence(problem: Problem, control: Array, start: Array | None = None) -> Answer:
    """What a control brings about once it is cut to its bounds, and NaN if there is no such state.

    A nonlinear reaction may allow several states. This is the one that is found from `start`.
    """
    equations = Equations(problem)
    control = np.clip(control[equations.unknown], equations.lower, equations.upper)
    near: Field = 0
    if start is not None and equations.reaction.nonlinear:
        near = start[equations.unknown] - equations.offset
    try:
        state = equations.response(control, start=near)[0]
    except RuntimeError:  # SuperLU's word for a singular matrix.
        state = np.full_like(control, np.nan)
    return answer_from(problem, equations, state, control)


def tangent(problem: Problem, state: Array) -> Problem:
    """The convex problem whose reaction is the tangent at a state.

    A state and its control meet the conditions of first order just if they are its optimum.
    """
    coefficients = {name: problem.nodal(values) for name, values in problem.reaction.items()}
    reaction = Reaction(coefficients, Real(0))
    value, slope = (reaction(state, order).astype(float) for order in (0, 1))
    source = problem.source + slope * state - value
    return replace(problem, reaction={"linear": slope}, source=source)


def leave_out_far_bounds(equations: Equations) -> Array:
    """They would swamp the barrier. Returns the largest state and control that need none."""
    bounds = [equations.state_lower, equations.state_upper, equations.lower, equations.upper]
    if not any(np.any(np.isfinite(bound) & (abs(bound) >= 1e15)) for bound in bounds):
        return np.full(2, np.inf)
    reach = FAR * np.array(equations.data_scales())
    for bound, sign, most in zip(bounds, (-1, 1, -1, 1), np.repeat(reach, 2)):
        bound[sign * bound > most] = sign * np.inf
    return reach


def optimum(problem: Problem, standard: Standard = STRICT) -> Answer:
    """Raises Uncertified rather than return an answer in doubt, be it INFEASIBLE."""
    equations = Equations(problem)
    reach = leave_out_far_bounds(equations)
    degenerate = equations.bounds_the_state or equations.alpha == 0 or not standard.control
    for pivoting in (False, True):  # Pivoting is several times slower, and seldom needed.
        try:
            if degenerate:
                search = interior_candidates(equations, pivoting, standard)
            else:
                search = candidates(equations, pivoting)
            for found in search:
                state, control = found.unknowns[0], found.control
                near = np.all(np.abs([state, control]).max(1) <= reach)
                if found.certified and near and is_minimum(equations, found.unknowns):
                    return answer_from(problem, equations, state, control)
        except Infeasible:
            return INFEASIBLE
        except RuntimeError:  # A singular matrix.
            continue
    raise Uncertified
