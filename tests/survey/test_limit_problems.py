"""Problems at the limits of the solver. It may fall short on some, but misjudge none."""

from dataclasses import replace

import numpy as np
import pytest

from known import LIMITS, sampled
from standard import BY_OBJECTIVE
from verdict import Errors, may_settle, verdict

SOLVED = [
    "wide_bounds", "tiny_alpha", "zero_state", "zero_state_and_control", "dear_control",
    "dry_pit", "logistic", "survival_heater",
]


def outcome(minioc, folder, name):
    known = LIMITS[name]
    problem = sampled(known)
    steps = {"solver": {"max_steps": known["max_steps"]}} if "max_steps" in known else {}
    run = minioc.solve_keys(known["input"] | steps, folder)
    status, errors = run.report["status"], Errors()
    if run.succeeded:
        best = replace(run.answer, objective=known["objective"])
        standard = replace(BY_OBJECTIVE, vanishes=bool(np.any(problem.weight)))
        errors = Errors.of(run.answer, best, problem, standard)
    word = verdict(run.succeeded, status, errors, may_settle(problem))
    return word, f"{status}: {errors if run.succeeded else run.report['message']}"


@pytest.mark.parametrize("name", SOLVED)
def test_it_is_solved(minioc, tmp_path, name):
    word, details = outcome(minioc, tmp_path, name)
    assert word == "right", details


@pytest.mark.parametrize("name", [name for name in LIMITS if name not in SOLVED])
def test_it_gets_no_false_verdict(minioc, tmp_path, name):
    word, details = outcome(minioc, tmp_path, name)
    assert word != "wrong", details
