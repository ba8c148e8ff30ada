"""Walls, reactions, bounds on the state, alpha = 0 and the origin, through the program."""

from itertools import product

import numpy as np
import pytest

from known import GENERAL, sampled
from verdict import VIOLATION_TOLERANCE, violation

MOST_CELLS_ON_RANKS = 64 * 64


@pytest.mark.parametrize("name", GENERAL)
def test_a_known_optimum_is_found(each_way, tmp_path, name):
    known = GENERAL[name]
    problem = sampled(known)
    if each_way.ranks > 1 and np.prod(problem.cells) > MOST_CELLS_ON_RANKS:
        pytest.skip("the smaller problems use the same keys")
    run = each_way.solve_keys(known["input"], tmp_path)
    assert run.succeeded, run.report["message"]
    assert run.answer.objective == pytest.approx(known["objective"], rel=1e-6, abs=0)
    largest = np.max(np.abs(run.answer.control))
    assert largest == pytest.approx(known["largest_control"], rel=1e-3, abs=0)
    excess, scale = violation(run.answer.state, problem), np.max(np.abs(run.answer.state))
    assert excess <= VIOLATION_TOLERANCE * scale
    assert run.report["result"]["state_violation"] == pytest.approx(excess, abs=1e-15 * scale)


def plate(x="x", y="y", origin=(0, 0), **changes):
    """An input with a formula for each kind of field, in the given expressions for x and y."""
    problem = {
        "alpha": 1e-4,
        "target": f"sin(6*{x})*sin(4*{y})",
        "source": f"2*{x}",
        "boundary": f"0.05*{y}",
        "diffusion": f"1+{x}*{y}",
        "weight": f"2-{y}",
        "lower": f"-20-{x}",
        "upper": 20,
        "state_lower": -0.15,
        "state_upper": f"0.1+0.1*{y}",
        "reaction": {"cubic": f"5+{x}"},
        "walls": {"y_high": {"flux": f"0.1*{x}", "transfer": f"1+{x}", "ambient": f"-0.1*{x}"}},
    }
    return {"grid": {"cells": [24, 21], "origin": list(origin)}, "problem": problem | changes}


def assert_same_optimum(run, other):
    assert run.succeeded and other.succeeded, run.report["message"] + other.report["message"]
    assert run.answer.objective == pytest.approx(other.answer.objective, rel=1e-8, abs=0)
    for name in ("state", "control"):
        field, expected = getattr(run.answer, name), getattr(other.answer, name)
        assert np.linalg.norm(field - expected) <= 1e-6 * np.linalg.norm(expected), name


def test_a_sweep_with_state_bounds_equals_separate_solves(minioc, tmp_path):
    alphas, betas = [1e-3, 0, 1e-5], [0, 2e-3]
    sweep = minioc.solve_keys(plate(alpha=alphas, beta=betas), tmp_path)
    for (alpha, beta), row in zip(product(alphas, betas), sweep.report["sweep"], strict=True):
        alone = minioc.solve_keys(plate(alpha=alpha, beta=beta), tmp_path)
        assert alone.succeeded, alone.report["message"]
        assert row["objective"] == pytest.approx(alone.answer.objective, rel=1e-6, abs=0)
        assert row["at_state_lower"] > 0 and row["at_state_upper"] > 0
    assert_same_optimum(sweep, alone)


def test_the_origin_shifts_nothing_but_the_formulas(minioc, tmp_path):
    shifted = minioc.solve_keys(plate("(x+3)", "(y-0.7)", origin=(-3, 0.7)), tmp_path)
    assert_same_optimum(shifted, minioc.solve_keys(plate(), tmp_path))
