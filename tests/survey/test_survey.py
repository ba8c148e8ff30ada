"""A few of the survey's problems, and the survey's own judgement."""

from dataclasses import replace

import numpy as np
import pytest

import survey
from cache import key_of
from generator import FIRST_WIDER, constraints_of, family_of, generate
from known import GENERAL, sampled
from reference import consequence, optimum
from verdict import Errors, verdict

# Each family without constraints, with bounds, and with bounds and beta.
NUMBERS = [*range(0, 8), *range(40, 48), *range(120, 128)]

# Two or three of each of the wider families.
WIDER = [0, 78, 90, 49, 97, 139, 2, 92, 128, 51, 135, 28, 106, 41, 47, 95]
NUMBERS += [FIRST_WIDER + number for number in WIDER]


@pytest.mark.parametrize("number", NUMBERS, ids=lambda n: f"{n}-{family_of(n)}-{constraints_of(n)}")
def test_a_random_problem_is_solved_right(minioc, number):
    outcome = survey.examine(survey.parse(["--program", str(minioc.path)]), number)
    assert outcome.verdict == "right", str(outcome)


def test_a_problem_depends_on_the_seed_and_its_number_alone():
    keys = [key_of(generate(number, seed)) for number, seed in [(9, 1), (9, 2), (41, 1), (9, 1)]]
    assert keys[0] == keys[3] and len(set(keys)) == 3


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
    assert judged(best.control + 0.005 * wiggle).acceptable()
    assert judged(best.control + 0.05 * free).control > 1e-4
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


@pytest.mark.parametrize(
    "word, count, expected",
    [("short", 1, True), ("short", 2, False), ("wrong", 1, False), ("crashed", 1, False)],
)
def test_a_survey_allows_one_short_in_a_hundred_and_nothing_wrong(word, count, expected):
    assert survey.passed(["right"] * (100 - count) + [word] * count) == expected


@pytest.mark.parametrize(
    "setting, status, counts",
    [
        ("solver.traversal=flat", 0, "1 | 0 | 0 | 0"),
        ("problem.alpha=1", 1, "0 | 1 | 0 | 0"),
        ("solver={max_steps: 1, krylov: none}", 1, "0 | 0 | 1 | 0"),
        ("problem.alpha=-1", 1, "0 | 0 | 0 | 1"),
    ],
)
def test_the_command_counts_each_verdict(minioc, tmp_path, capsys, setting, status, counts):
    flags = ["--program", minioc.path, "--family", "plain", "--count", 8, "--keep", tmp_path]
    assert survey.main([*map(str, flags), "--jobs", "1", "--set", setting]) == status
    assert f"| plain | 1 | {counts} | 0 |" in capsys.readouterr().out
    assert (tmp_path / "0" / "input.yaml").exists()
