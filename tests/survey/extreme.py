"""The families whose data take a scale to zero or to infinity. All their problems are feasible.

Those of the main survey come first. The wider survey mixes them with walls, reactions and bounds on
the state, and adds what only these allow.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy.ndimage import binary_dilation

from draw import Draw, two_digits
from equations import Equations
from problem import Field, Problem
from standard import BY_OBJECTIVE, BY_STATE, Standard
from state_bounds import coarse, feasible_bounds, state_of, with_bound
from wider import compose, materials, nonlinear_terms, number_if_uniform, random_units, with_term

COMPLIANCE_OF_THE_UNIT_SQUARE = 0.0737


def plain_box(draw: Draw) -> Problem:
    return compose(draw, walls=False, reaction=False)


def mixed(draw: Draw) -> Problem:
    """Perhaps with open walls, and perhaps with a reaction that rises."""
    problem = compose(draw, walls=draw.chance(0.5), reaction=False)
    # Without the weight's curvature, a reaction's could leave several optima.
    if draw.chance(0.3) and np.all(problem.weight):
        problem = nonlinear_terms(draw, problem, monotone=True)
    return problem


def control_scale(problem: Problem) -> float:
    return two_digits(Equations(problem).data_scales()[1])


def vanishing_beta(problem: Problem) -> float:
    """The least beta at which no control is worth its cost, if the state has no bounds."""
    equations = Equations(problem)
    adjoint = equations.response(equations.idle_control())[1]
    return float(np.max(abs(adjoint[equations.lower < equations.upper])))


def without_observation(draw: Draw, problem: Problem) -> Problem:
    """Half of the control's bounds then exclude zero, in a region or everywhere."""
    scale = control_scale(problem)
    if "bounds" in draw.constraints and draw.chance(0.5):
        near = scale * (0.3 + draw.waves() * draw.chance(0.5))
        lower, upper = (near, near + scale) if draw.chance(0.5) else (-near - scale, -near)
        problem = replace(problem, lower=number_if_uniform(lower), upper=number_if_uniform(upper))
    return replace(problem, weight=0.0)


def with_dear_control(draw: Draw, problem: Problem, most: float = 1e12) -> Problem:
    factor = draw.magnitude(1.1, 3 if draw.chance(0.4) else most)
    return replace(problem, beta=two_digits(factor * vanishing_beta(problem)))


def huge(draw: Draw, scale: float) -> float:
    """What users write for no bound, and far beyond the scale in any units."""
    least = max(1e15, 1e13 * scale)
    return two_digits(draw.magnitude(least, 1e300 if draw.chance(0.4) else 1e10 * least))


def widened(problem: Problem, key: str, value: float) -> Problem:
    """Puts a value wherever a bound is infinite."""
    bound: Field = getattr(problem, key)
    return replace(problem, **{key: number_if_uniform(np.where(np.isinf(bound), value, bound))})


def with_huge_bounds(draw: Draw, problem: Problem) -> Problem:
    """On one side or both. With bounds of its own, the control keeps one of them."""
    scale = control_scale(problem)
    sides = [[("lower", -1), ("upper", 1)][side] for side in draw.random.permutation(2)]
    key, sign = sides[0]
    opened = np.where(np.less(problem.lower, problem.upper), sign * np.inf, 0)
    problem, size = replace(problem, **{key: opened}), huge(draw, scale)
    for key, sign in sides if draw.chance(0.7) else sides[:1]:
        problem = widened(problem, key, sign * size)
    return problem


def with_tiny_alpha(draw: Draw, problem: Problem) -> Problem:
    """From 1e-25 to 1e-13, in the units of the unit square."""
    unit = np.max(problem.weight) * (
        Equations(problem).compliance() / COMPLIANCE_OF_THE_UNIT_SQUARE
    ) ** 2
    return replace(problem, alpha=two_digits(unit * draw.magnitude(1e-25, 1e-13)))


def unobserved(draw: Draw) -> Problem:
    return without_observation(draw, plain_box(draw))


def idle(draw: Draw) -> Problem:
    return with_dear_control(draw, plain_box(draw))


def huge_bounds(draw: Draw) -> Problem:
    return with_huge_bounds(draw, plain_box(draw))


def tiny_alpha(draw: Draw) -> Problem:
    return with_tiny_alpha(draw, plain_box(draw))


def unforced(draw: Draw) -> Problem:
    """No control is worth its cost, and the state keeps its bounds without any."""
    problem = mixed(draw)
    scale = two_digits(Equations(problem).data_scales()[0])
    blind = draw.chance(0.5)
    problem = without_observation(draw, problem) if blind else with_dear_control(draw, problem)
    state = state_of(problem, 0.0)
    for sign in (1, -1):
        if draw.chance(0.5):
            level = coarse(np.max(sign * state), scale) + scale * draw.magnitude(1e-3, 1)
            problem = with_bound(problem, sign, sign * level)
    return problem


def forced(draw: Draw) -> Problem:
    """No control is worth its cost, but a bound on the state calls for some."""
    problem = mixed(draw)
    push = control_scale(problem)
    if draw.chance(0.4):
        problem = with_dear_control(draw, problem, most=1e4)
    else:
        problem = replace(problem, weight=0.0)
    if problem.beta > 0 and draw.chance(0.4):
        problem = replace(problem, alpha=0.0)
    where = draw.region(0.08, 0.25) if draw.chance(0.7) else None
    if where is not None and draw.chance(0.3):  # As wells stand around a pit.
        around = ~binary_dilation(where)
        if np.any(around & problem.unknown() & np.less(problem.lower, problem.upper)):
            problem = problem.confined_to(around)

    up, down = np.max(problem.upper), -np.min(problem.lower)
    sign = 1 if up > down or up == down and draw.chance(0.5) else -1
    nodes = problem.unknown() if where is None else problem.unknown() & where
    unaided, witness = (np.min(sign * state_of(problem, u)[nodes]) for u in (0.0, sign * push))
    gain = two_digits(witness - unaided)
    level = coarse(unaided, gain) + draw.random.uniform(0.1, 0.7) * gain
    return with_bound(problem, -sign, sign * level, where)


def far_bounds(draw: Draw) -> Problem:
    """Huge bounds on the control and on the state, which may have near ones too."""
    problem = with_huge_bounds(draw, mixed(draw))
    size = huge(draw, two_digits(Equations(problem).data_scales()[0]))
    if draw.chance(0.5):
        problem = feasible_bounds(draw, problem)
    for key, sign in [("state_lower", -1), ("state_upper", 1)]:
        problem = widened(problem, key, sign * size) if draw.chance(0.6) else problem
    return problem


def cheap(draw: Draw) -> Problem:
    problem = mixed(draw)
    return with_tiny_alpha(draw, feasible_bounds(draw, problem) if draw.chance(0.3) else problem)


def beta_alone(draw: Draw) -> Problem:
    """Alpha is 0, and the control has no bounds or huge ones."""
    problem = mixed(draw)
    if draw.chance(0.5):
        problem = with_huge_bounds(draw, problem)
    return replace(feasible_bounds(draw, problem) if draw.chance(0.25) else problem, alpha=0.0)


def zero_state(draw: Draw) -> Problem:
    """The target lies beyond a bound at the walls' level: everywhere, or in a part of the box."""
    sign = 1 if draw.chance(0.5) else -1
    problem = materials(draw, draw.problem(1e-6, 1e-1), observe_all=True)
    target = 1 + draw.random.choice([0, 0.5, 0.9, 3]) * draw.waves()
    source: Field = 0.0
    if draw.chance(0.5):
        source = draw.magnitude(0.1, 10) * (1 + 0.5 * draw.waves())
    # A control that more than cancels the source keeps the state off its bound.
    most = np.max(source) + draw.magnitude(1, 30) if "bounds" in draw.constraints else np.inf
    problem = replace(
        problem, target=sign * target, source=sign * source, boundary=0.0, lower=-most, upper=most
    )
    if "beta" in draw.constraints:
        problem = replace(problem, beta=draw.magnitude(1e-4, 1e-2))
    if draw.chance(0.3):
        held = "fixed" if draw.chance(0.5) else {"transfer": draw.magnitude(1, 30)}
        problem = replace(problem, walls={"all": "insulated", "x_low": held})
    if draw.chance(0.35):
        problem = random_units(draw, problem)[0]
    elif draw.chance(0.3):
        problem = with_term(problem, "cubic", draw.magnitude(1, 100))
    return with_bound(problem, sign, 0.0)


Family = Callable[[Draw], Problem]

MAIN: dict[Family, Standard] = {
    unobserved: Standard(),
    idle: Standard(vanishes=True),
    huge_bounds: Standard(),
    tiny_alpha: BY_STATE,
}
WIDER: dict[Family, Standard] = {
    unforced: Standard(vanishes=True),
    forced: replace(BY_OBJECTIVE, local=True),
    far_bounds: Standard(),
    cheap: BY_STATE,
    beta_alone: BY_STATE,
    zero_state: Standard(vanishes=True),
}
