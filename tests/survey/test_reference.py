"""The independent solver, which the survey trusts."""

from dataclasses import replace

import numpy as np
import pytest

import cache
import reference
from certificates import closes_the_gap, is_minimum, out_of_reach
from equations import Equations
from known import GENERAL, HARD, LIMITS, ORDINARY, sampled
from problem import Problem
from standard import BY_OBJECTIVE, BY_STATE, Standard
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


@pytest.mark.parametrize("name", ["mixed_walls", "corridor", "alpha_zero"])
def test_it_finds_ipopts_optimum(name):
    answer = reference.optimum(sampled(GENERAL[name]))
    assert answer.objective == pytest.approx(GENERAL[name]["objective"], rel=1e-10, abs=0)


@pytest.mark.parametrize(
    "name, standard",
    [
        ("dear_control", BY_OBJECTIVE),
        ("dry_pit", BY_OBJECTIVE),
        ("wide_bounds", BY_STATE),
        ("tiny_alpha", BY_STATE),
        ("zero_state", Standard(vanishes=True)),
        ("zero_state_and_control", Standard(vanishes=True)),
    ],
)
def test_it_finds_an_optimum_at_the_limits(name, standard):
    answer = reference.optimum(sampled(LIMITS[name]), standard)
    assert answer.objective == pytest.approx(LIMITS[name]["objective"], rel=1e-8, abs=0)


def test_it_finds_the_optimum_of_ipopts_own_example():
    """MDistCntrl1, with 49 interior nodes along each axis."""
    answer = reference.optimum(sampled(GENERAL["mittelmann1"], cells=(50, 50)))
    assert answer.objective == pytest.approx(0.0577903134, abs=1e-10)


def two_nodes(**keys):
    """Here K = [4, -1; -1, 4], so a control in [0, 1] reaches y <= 1/3 and y1 <= 4 y2."""
    return Problem((3, 2), (3.0, 2.0), alpha=0.01, lower=0, upper=1, **keys)


@pytest.mark.parametrize("share, feasible", [(0.999, True), (1.001, False)])
def test_it_finds_where_feasibility_ends(share, feasible):
    assert reference.optimum(two_nodes(state_lower=share / 3)).feasible == feasible
    # Each of these two can be met alone.
    first = np.arange(4) == 1
    floor, cap = np.where(first, share * 0.2, -np.inf), np.where(first, np.inf, 0.05)
    steep = two_nodes(state_lower=floor, state_upper=cap)
    assert not out_of_reach(Equations(steep))
    assert reference.optimum(steep).feasible == feasible


def test_a_gap_is_closed_only_at_the_optimum():
    """The cap holds both nodes at y = 0.1, where u = 0.3, p = alpha u and m = 1 - y - 3 p."""
    def closed(control=0.3, multiplier=0.891, cap=0.1):
        equations = Equations(two_nodes(target=1, state_upper=cap))
        controls, multipliers = np.full((2, 2), [[control], [multiplier]], dtype=np.longdouble)
        unknowns = equations.response(controls, multipliers)
        return closes_the_gap(equations, unknowns, controls, multipliers)

    assert closed()
    assert not closed(control=0.3 - 1e-8) and not closed(multiplier=0.891 + 1e-6)
    assert not closed(cap=0.1 - 1e-10)


@pytest.mark.parametrize("bend, expected", [(-0.54, True), (-0.55, False)])
def test_a_saddle_is_no_minimum(bend, expected):
    """At y = 0 and p = 1 the Hessian's least eigenvalue is 9 alpha + w + 2 bend."""
    problem = replace(two_nodes(reaction={"quadratic": bend}), upper=np.inf)
    assert is_minimum(Equations(problem), np.array([[0.0, 0.0], [1.0, 1.0]])) == expected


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
    others += [replace(problem, walls={"all": {"flux": flux}}) for flux in (1.0, 2.0)]
    others += [replace(problem, reaction={term: 1.0}) for term in ("linear", "cubic")]
    keys = {cache.key_of(one) for one in [problem, *others]}
    monkeypatch.setattr(cache, "SOLVER_SOURCE", b"another")
    assert len(keys | {cache.key_of(problem)}) == 10
