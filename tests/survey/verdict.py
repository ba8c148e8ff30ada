"""How far an answer is from the optimum, and whether that is too far."""

from dataclasses import dataclass

import numpy as np

from problem import Answer, Array, Problem
from reference import consequence

OBJECTIVE_TOLERANCE = 1e-6
FIELD_TOLERANCE = 1e-4

# The solver's tolerance of 1e-10 is for norms, of which one node in 10,000 may hold all.
VIOLATION_TOLERANCE = 1e-8

# No state in double precision can be held to less than a few units in its last place.
STATE_ROUNDING = 4 * float(np.finfo(float).eps)


def relative(difference: float, size: float, floor: float) -> float:
    """What a difference has beyond the floor, as a share of the size. NaN stays NaN."""
    if difference <= floor:
        return 0.0
    return (difference - floor) / size if size > 0 else np.inf


def violation(state: Array, problem: Problem) -> float:
    """The largest excess over one of the state's bounds."""
    excess = np.maximum(problem.state_lower - state, state - problem.state_upper)
    return float(np.max(excess[problem.unknown()], initial=0))


@dataclass(frozen=True)
class Errors:
    """Relative errors: the fields' in L2, and the state's against the state less its offset.

    The state is excused its rounding, and the objective what that rounding does to its tracking
    term. The control has no floor: where the optimum's is zero throughout, so must the answer's be.
    The violation of the state's bounds is the largest at any node, against the largest state.

    With alpha = 0 the objective hardly depends on a wiggle of the control, and need not on the
    state where that is not observed. So the state is compared only where it is, and the control is
    judged by its effect: it must keep its bounds, and bring about the answer's state and the
    optimum's objective.
    """

    objective: float
    state: float
    control: float
    violation: float

    @staticmethod
    def of(answer: Answer, optimum: Answer, problem: Problem) -> "Errors":
        norm = problem.norm
        rounding = STATE_ROUNDING * abs(optimum.state)
        miss = abs(optimum.state - problem.target)
        tracking_floor = problem.integral(problem.weight * rounding * (miss + rounding / 2))
        variation = optimum.state - problem.offset()

        def objective_error(objective: float) -> float:
            return relative(abs(objective - optimum.objective), optimum.objective, tracking_floor)

        def state_error(difference: Array) -> float:
            return relative(norm(difference), norm(variation), norm(rounding))

        def control_error(difference: Array) -> float:
            return relative(norm(difference), norm(optimum.control), 0)

        excess = violation(answer.state, problem)
        excess = relative(excess, float(np.max(abs(variation))), np.max(rounding))
        objective, difference = objective_error(answer.objective), answer.state - optimum.state
        if problem.alpha > 0:
            control = control_error(answer.control - optimum.control)
            return Errors(objective, state_error(difference), control, excess)
        effect = consequence(problem, answer.control)
        beyond_bounds = control_error(answer.control - effect.control)
        return Errors(
            np.maximum(objective, objective_error(effect.objective)),
            state_error(difference * np.greater(problem.weight, 0)),
            np.maximum(beyond_bounds, state_error(answer.state - effect.state)),
            excess,
        )

    def acceptable(self) -> bool:
        fields_agree = self.state <= FIELD_TOLERANCE and self.control <= FIELD_TOLERANCE
        within_bounds = self.violation <= VIOLATION_TOLERANCE
        return fields_agree and within_bounds and self.objective <= OBJECTIVE_TOLERANCE

    def __str__(self) -> str:
        return " ".join(f"{name} {error:.1e}" for name, error in vars(self).items())


def verdict(succeeded: bool, status: str, errors: Errors | None) -> str:
    """An infeasible problem has no `errors`."""
    if succeeded:
        return "right" if status != "infeasible" and errors and errors.acceptable() else "wrong"
    if status == "infeasible":
        return "wrong" if errors else "right"
    return "short"
