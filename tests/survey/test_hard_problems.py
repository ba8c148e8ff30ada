"""The default solver on problems in physical units, with sensors, and with high contrasts."""

import numpy as np
import pytest

from known import HARD


@pytest.mark.parametrize("name", HARD)
def test_a_hard_problem_is_solved_within_200_cycles(each_way, tmp_path, name):
    known = HARD[name]
    run = each_way.solve_keys(known["input"], tmp_path)
    assert run.succeeded, run.report["message"]
    assert run.answer.objective == pytest.approx(known["objective"], rel=1e-6, abs=0)
    largest = np.max(np.abs(run.answer.control))
    assert largest == pytest.approx(known["largest_control"], rel=1e-3, abs=0)
    assert run.report["result"]["sparsity"] == pytest.approx(known["sparsity"], abs=1e-3)
    assert run.cycles <= 200
