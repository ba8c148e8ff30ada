"""The independent solver, which the survey trusts."""

from dataclasses import replace

import numpy as np
import pytest

import cache
import reference
from equations import Equations
from known import HARD, ORDINARY, sampled
from problem import Problem
from verdict import Errors

KNOWN = {**HARD, **ORDINARY}


@pytest.mark.parametrize("name", ["aquifer", "trusted_probes", "warm_boundary", "rectangle"])
def test_it_finds_a_known_optimum(name):
    known = KNOWN[name]
    problem = sampled(known)
    answer = reference.optimum(problem)
    assert answer.objective == pytest.approx(known["objective"], rel=1e-10, abs=0)
    sparsity = np.mean(answer.control[problem.interior()] == 0)
    assert sparsity == pytest.approx(known["sparsity"], abs=1e-5)


def manufactured(alpha, beta):
    """A 3D problem made to fit a chosen state and adjoint, which are the stencil's eigenvectors."""
    cells, size = (9, 6, 7), (2.0, 1.0, 0.5)
    z, y, x = np.meshgrid(*(np.linspace(0, 1, count + 1) for count in cells[::-1]), indexing="ij")

    def mode(*waves):
        values = np.prod([np.sin(np.pi * k * t) for k, t in zip(waves, (x, y, z))], axis=0)
        n = np.array(cells)
        eigenvalue = np.sum((2 * n / size * np.sin(np.pi * np.array(waves) / (2 * n))) ** 2)
        return values, 3 * eigenvalue * values

    state, forcing = mode(1, 2, 1)
    adjoint, misfit = (2 * (beta + alpha) * part for part in mode(2, 1, 1))
    control = np.clip(np.sign(adjoint) * np.maximum(abs(adjoint) - beta, 0) / alpha, -0.5, 1)
    data = {"target": 300 + state + misfit, "source": forcing - control, "boundary": 300}
    return Problem(cells, size, alpha, beta, lower=-0.5, upper=1, diffusion=3, **data), control


@pytest.mark.parametrize("alpha, beta", [(1e-2, 0), (1e-3, 1e-3), (1e-13, 1e-13)])
def test_it_finds_a_manufactured_control(alpha, beta):
    problem, control = manufactured(alpha, beta)
    found = reference.optimum(problem).control
    assert problem.norm(found - control) < 1e-7 * problem.norm(control)


def test_a_control_that_breaks_its_bounds_is_not_certified():
    problem, _ = manufactured(1e-3, 0)
    assert not reference.without_constraints(Equations(problem)).certified
    unbounded = replace(problem, lower=-np.inf, upper=np.inf)
    assert reference.without_constraints(Equations(unbounded)).certified


def test_an_unfinished_solve_gives_no_answer(monkeypatch):
    monkeypatch.setattr("interior_point.MOST_STEPS", 1)
    with pytest.raises(reference.Uncertified):
        reference.optimum(manufactured(1e-3, 1e-3)[0])


def test_the_cache_answers_only_for_the_same_data_and_solver(tmp_path, monkeypatch):
    problem, _ = manufactured(1e-2, 0)
    first = cache.cached_optimum(problem, tmp_path)
    monkeypatch.setattr(cache, "optimum", None)
    assert Errors.of(cache.cached_optimum(problem, tmp_path), first, problem) == Errors(0, 0, 0, 0)
    others = [replace(problem, **{name: 2.0}) for name in ("alpha", "beta", "upper", "weight")]
    keys = {cache.key_of(one) for one in [problem, *others]}
    monkeypatch.setattr(cache, "SOLVER_SOURCE", b"another")
    assert len(keys | {cache.key_of(problem)}) == 6
