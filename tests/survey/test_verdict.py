"""The survey's own judgement, on answers that are spoiled on purpose."""

from dataclasses import replace

import numpy as np
import pytest

import survey
from generator import FIRST_EXTREME, FIRST_WIDER, family_of, generate
from known import GENERAL, LIMITS, sampled
from problem import Answer
from program import Run
from reference import consequence, optimum
from standard import BY_OBJECTIVE, BY_STATE, Standard
from verdict import Errors, may_settle, verdict


@pytest.fixture(scope="module")
def solved():
    problem = generate(0).in_units(length=1e-5, state=0.1, offset=300)
    return problem, optimum(problem)


@pytest.mark.parametrize("size, expected", [(0.5, "right"), (2, "wrong"), (np.nan, "wrong")])
@pytest.mark.parametrize("part, limit", [("objective", 1e-6), ("state", 1e-4), ("control", 1e-4)])
def test_a_perturbed_answer_is_wrong(solved, part, limit, size, expected):
    problem, best = solved
    value = getattr(best, part)
    variation = value - problem.offset() if part == "state" else value
    errors = Errors.of(replace(best, **{part: value + size * limit * variation}), best, problem)
    errors = replace(errors, effect_state=0, effect_objective=0)  # They have tests of their own.
    assert verdict(True, "converged", errors) == expected
    assert verdict(False, "stalled", errors) == "short"


@pytest.mark.parametrize("size, expected", [(0.5, "right"), (2, "wrong")])
@pytest.mark.parametrize("side, sign", [("state_lower", 1), ("state_upper", -1)])
def test_a_state_beyond_its_bound_is_wrong(solved, side, sign, size, expected):
    problem, best = solved
    excess = size * 1e-8 * np.max(abs(best.state - problem.offset()))
    bounded = replace(problem, **{side: best.state + sign * excess})
    assert verdict(True, "converged", Errors.of(best, best, bounded)) == expected


def test_without_alpha_a_control_is_judged_by_its_effect():
    problem = replace(sampled(GENERAL["alpha_zero"], cells=(32, 32)), beta=0)
    best = optimum(problem)

    def judged(control, **changes):
        return Errors.of(replace(best, control=control, **changes), best, problem)

    free = problem.interior() & (abs(best.control) < 25)
    wiggle = free * (-1.0) ** np.indices(problem.shape).sum(0)
    assert problem.norm(0.005 * wiggle) > 1e-4 * problem.norm(best.control)
    wiggled = consequence(problem, best.control + 0.005 * wiggle)
    assert judged(wiggled.control, state=wiggled.state).right()
    assert judged(best.control + 0.05 * free).effect_state > 1e-4
    assert judged(np.where(free, best.control, 1.001 * best.control)).control > 1e-4
    worse = consequence(problem, 0.9999 * best.control)
    assert judged(worse.control, state=worse.state).objective > 1e-6


@pytest.mark.parametrize(
    "succeeded, status, errors, expected",
    [
        (False, "infeasible", None, "right"),
        (False, "stalled", None, "short"),
        (True, "converged", None, "wrong"),
        (True, "infeasible", None, "wrong"),
        (False, "infeasible", Errors(0, 0, 0, 0), "wrong"),
    ],
)
def test_only_an_infeasible_problem_may_be_called_so(succeeded, status, errors, expected):
    assert verdict(succeeded, status, errors) == expected


@pytest.mark.parametrize("size, expected", [(0.5, "right"), (2, "wrong"), (np.nan, "wrong")])
@pytest.mark.parametrize("part", ["state", "control"])
def test_a_control_must_produce_its_state(solved, part, size, expected):
    """Both fields stay far closer to the optimum's than they need to."""
    problem, best = solved
    shift = {"state": best.state - problem.offset(), "control": best.control}[part]
    spoiled = replace(best, **{part: getattr(best, part) + size * 1e-6 * shift})
    assert verdict(True, "converged", Errors.of(spoiled, best, problem)) == expected


def test_a_control_must_bring_about_its_objective(solved):
    """A wiggle costs what it does not show in the state."""
    problem, best = solved
    wiggle = problem.interior() * (-1.0) ** np.indices(problem.shape).sum(0)
    control = best.control + 0.1 * np.std(best.control) * wiggle
    claimed = replace(consequence(problem, control), objective=best.objective)
    errors = Errors.of(claimed, best, problem)
    assert errors.objective == errors.effect_state == 0 and not errors.honest()


def level(problem, state):
    """The logistic problem's answer with the same state at every node."""
    state = problem.nodal(state)
    control = state**2 - state
    return Answer(problem.objective(state - problem.target, control), state, control)


@pytest.mark.parametrize("state", [0.2, 0.8])
def test_a_control_may_produce_either_of_two_states(state):
    problem = sampled(LIMITS["logistic"])
    answer = level(problem, state)
    assert Errors.of(answer, answer, problem).honest()
    assert not Errors.of(replace(answer, state=answer.state + 1e-5), answer, problem).honest()


@pytest.mark.parametrize(
    "status, state, lower, expected",
    [
        ("converged", 0.809545245, -0.2, "right"),
        ("converged", 0.81, -0.2, "wrong"),
        ("converged", 0.9, -0.09, "right"),
        ("converged", 0.809545245, -0.09, "wrong"),
        ("converged", np.nan, -0.2, "wrong"),
        ("infeasible", 0.0, -0.2, "wrong"),
        ("limit", 0.81, -0.2, "short"),
    ],
)
def test_a_local_optimum_must_be_stationary_and_feasible(status, state, lower, expected):
    number = FIRST_WIDER + FIRST_EXTREME + 7
    assert family_of(number) == "falling"
    problem = replace(sampled(LIMITS["logistic"]), lower=lower)
    work = {"newton_steps": 0, "cycles": 0, "escalated": False, "history": []}
    report = {"status": status, "work": work, "time": {"solve": 0}}
    run = Run(status == "converged", report, level(problem, state))
    with np.errstate(all="ignore"):
        assert survey.judged(number, problem, run, None).verdict == expected


@pytest.mark.parametrize("noise, expected", [(1e-9, True), (1e-7, False)])
def test_a_state_of_zero_is_measured_against_the_target(noise, expected):
    problem, standard = sampled(LIMITS["zero_state_and_control"]), Standard(vanishes=True)
    best = optimum(problem, standard)
    answer = replace(best, state=best.state - noise * problem.interior())
    assert Errors.of(answer, best, problem, standard).right() == expected


@pytest.mark.parametrize("standard", [BY_STATE, BY_OBJECTIVE])
def test_no_standard_waives_the_objective_or_the_effect(solved, standard):
    problem, best = solved
    assert Errors.of(best, best, problem, standard).right()
    for spoiled in consequence(problem, 0.9 * best.control), replace(best, state=best.state + 1e-5):
        assert not Errors.of(spoiled, best, problem, standard).right()


@pytest.mark.parametrize(
    "errors, expected",
    [
        (Errors(1.9e-6, 1e-3, 1e-2, 9e-7, 9e-7), "acceptable"),
        (Errors(objective=2.1e-6), "wrong"),
        (Errors(violation=1.1e-6, violation_of_range=1.1e-6), "wrong"),
        (Errors(control=1e-3, beyond_bounds=1e-3), "wrong"),
        (Errors(effect_state=1.1e-6), "wrong"),
        (Errors(effect_objective=2.1e-6), "wrong"),
    ],
)
def test_acceptable_is_held_to_its_own_promises(errors, expected):
    assert verdict(True, "acceptable", errors, lenient=True) == expected
    assert verdict(True, "acceptable", errors, lenient=False) == "wrong"
    assert verdict(True, "converged", errors, lenient=True) == "wrong"


def test_only_state_bounds_and_a_zero_alpha_excuse_acceptable(solved):
    problem, _ = solved
    assert may_settle(replace(problem, alpha=0)) and may_settle(replace(problem, state_lower=0))
    assert not may_settle(problem)
