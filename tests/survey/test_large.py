"""The survey's mode for users' grids, and its judge, on grids that are scaled down."""

from dataclasses import replace

import numpy as np
import pytest

import large
import survey
from duality import proven_errors
from large import FIRST_LARGE
from large_equations import LargeEquations
from reference import consequence, optimum
from standard import BY_OBJECTIVE

SCALE = 0.05

# With alpha = 0 and a state that is observed in part; in 3D; with beta and in physical units.
JUDGED = [FIRST_LARGE + number for number in (0, 6, 14)]


def flags(minioc, *more):
    return ["--large", "--scale", str(SCALE), "--jobs", "1", "--program", str(minioc.path), *more]


@pytest.fixture(scope="module", params=JUDGED)
def solved(request, minioc, tmp_path_factory):
    problem = large.generate(request.param, scale=SCALE)
    return problem, minioc.solve(problem.write(tmp_path_factory.mktemp("large")))


def word(problem, run, status="converged", **changes):
    run = replace(run, report={**run.report, "status": status}, **changes)
    return survey.judged_by_gap(FIRST_LARGE, problem, run).verdict


def errors_of(problem, run, answer):
    return proven_errors(problem, answer, run.fields["adjoint"], run.fields["multiplier"])


def worse(problem, run, share):
    """A share of the way to the optimum for another target, which keeps the same bounds."""
    other = optimum(replace(problem, target=problem.offset()), BY_OBJECTIVE)
    return consequence(problem, (1 - share) * run.answer.control + share * other.control)


@pytest.mark.parametrize("number", range(FIRST_LARGE, FIRST_LARGE + 5), ids=large.family_of)
def test_a_problem_of_each_family_is_right_and_meets_a_bound(minioc, tmp_path, number):
    outcome = survey.examine(survey.parse(flags(minioc, "--keep", str(tmp_path))), number)
    assert outcome.verdict == "right", str(outcome)
    assert np.load(tmp_path / str(number) / "answer/multiplier.npy").any()


def test_the_grids_are_those_of_users():
    grids = [large.LargeDraw(1, FIRST_LARGE + number, 1).cells for number in range(12)]
    assert {len(cells) for cells in grids} == {2, 3}
    for cells in grids:
        fewest, most = (200, 500) if len(cells) == 2 else (32, 64)
        assert fewest <= min(cells) and max(cells) <= most


def test_the_judge_agrees_with_the_reference_solver(solved):
    problem, run = solved
    best = optimum(problem, BY_OBJECTIVE)
    assert word(problem, run) == "right"
    assert errors_of(problem, run, best).objective < 1e-8
    answer = worse(problem, run, 0.1)
    excess = answer.objective / best.objective - 1
    assert errors_of(problem, run, answer).objective == pytest.approx(excess, rel=1e-3)


@pytest.mark.parametrize("name", ["adjoint", "multiplier"])
@pytest.mark.parametrize("factor", [0, 0.9, 1.1, -1])
def test_no_adjoint_or_multiplier_makes_a_control_look_better(solved, name, factor):
    problem, run = solved
    answer = consequence(problem, 0.9 * run.answer.control)
    spoiled = replace(run, fields={**run.fields, name: factor * run.fields[name]})
    excess = answer.objective / run.answer.objective - 1
    assert errors_of(problem, spoiled, answer).objective >= excess - 1e-8


def test_the_bound_uses_an_adjoint_whose_equation_holds_where_nothing_is_observed(minioc, tmp_path):
    problem = large.generate(JUDGED[0], scale=SCALE)
    run, equations = minioc.solve(problem.write(tmp_path)), LargeEquations(problem)
    adjoint, change = run.fields["adjoint"], np.zeros(problem.shape)
    change[equations.unknown] = equations.poisson.solve(1.0 * (equations.weight == 0))
    adjoint = adjoint + change * np.max(abs(adjoint)) / np.max(change)
    assert word(problem, run, fields={**run.fields, "adjoint": adjoint}) == "right"


@pytest.mark.parametrize(
    "error, converged, acceptable",
    [(5e-7, "right", "acceptable"), (1.5e-6, "wrong", "acceptable"), (3e-6, "wrong", "wrong")],
)
def test_the_objective_is_held_to_its_tolerance(solved, error, converged, acceptable):
    problem, run = solved
    answer = replace(run.answer, objective=run.answer.objective * (1 + error))
    assert word(problem, run, answer=answer) == converged
    assert word(problem, run, "acceptable", answer=answer) == acceptable


@pytest.mark.parametrize("status", ["converged", "acceptable"])
class TestSpoiledAnswersAreWrong:
    def test_a_feasible_but_worse_control_with_its_own_state(self, solved, status):
        problem, run = solved
        answer = worse(problem, run, 0.01)
        errors = errors_of(problem, run, answer)
        assert replace(errors, objective=0).right()
        assert word(problem, run, status, answer=answer) == "wrong"

    def test_a_state_beyond_its_bound(self, solved, status):
        problem, run = solved
        # Only nodes with the least multiplier get the new bound, so the gap stays closed.
        state, pressure = run.answer.state, abs(run.fields["multiplier"])
        free = pressure == np.min(pressure[problem.unknown()])
        cap = np.where(free, state - 1e-5 * np.ptp(state), problem.state_upper)
        capped = replace(problem, state_upper=cap)
        assert errors_of(capped, run, run.answer).honest()
        assert word(capped, run, status) == "wrong"

    def test_a_control_beyond_its_bound(self, solved, status):
        problem, run = solved
        control = run.answer.control
        answer = replace(run.answer, control=control + 1e-5 * np.max(abs(control)))
        assert word(replace(problem, upper=control), run, status) != "wrong"
        assert word(replace(problem, upper=control), run, status, answer=answer) == "wrong"

    def test_a_control_that_does_not_produce_the_state(self, solved, status):
        problem, run = solved
        answer = replace(run.answer, control=0.999 * run.answer.control)
        assert errors_of(problem, run, answer).effect_state > 1e-6
        assert word(problem, run, status, answer=answer) == "wrong"

    @pytest.mark.parametrize("factor", [0, 1.5, -1, np.nan])
    def test_a_wrong_multiplier(self, solved, status, factor):
        problem, run = solved
        fields = {**run.fields, "multiplier": factor * run.fields["multiplier"]}
        with np.errstate(invalid="ignore"):
            assert word(problem, run, status, fields=fields) == "wrong"


@pytest.mark.parametrize("status, expected", [("infeasible", "wrong"), ("limit", "short")])
def test_a_failure_is_short_unless_it_denies_a_feasible_point(solved, status, expected):
    assert word(*solved, status, succeeded=False) == expected


@pytest.mark.parametrize("reaction", [{"cubic": 1.0}, {"linear": -1.0}])
def test_the_judge_refuses_a_reaction_that_it_has_no_proof_for(reaction):
    with pytest.raises(ValueError, match="must be linear"):
        LargeEquations(replace(large.generate(FIRST_LARGE, scale=SCALE), reaction=reaction))


@pytest.mark.parametrize(
    "seconds, status, counts", [("600", 0, "1 | 0 | 0 | 0 | 0"), ("1e-6", 1, "0 | 0 | 0 | 1 | 0")]
)
def test_a_solve_beyond_its_time_is_short(minioc, capsys, seconds, status, counts):
    more = ["--count", "5", "--family", "narrow_band", "--seconds", seconds]
    assert survey.main(flags(minioc, *more)) == status
    assert f"| narrow_band | 1 | {counts} | 0 |" in capsys.readouterr().out


def test_a_start_that_is_far_too_small_is_made_good(minioc, capsys):
    """The interior-point method centres its pairs three times, each far above the last."""
    assert survey.main(flags(minioc, "--scale", "1", "--first", "110", "--count", "1")) == 0
    assert "| low_cost | 1 | 1 | 0 | 0 | 0 |" in capsys.readouterr().out


@pytest.mark.parametrize(
    "arguments, message",
    [
        (["--large", "--scale", "0"], "--scale must be positive"),
        (["--seconds", "nan"], "--seconds must be positive"),
        (["--scale", "0.5"], "--scale needs --large"),
        (["--large", "--reference-only"], "large problems have no reference"),
    ],
)
def test_flags_that_make_no_sense_are_refused(capsys, arguments, message):
    with pytest.raises(SystemExit):
        survey.parse(arguments)
    assert message in capsys.readouterr().err
