"""The scheme is of second order with each kind of wall and of reaction."""

from math import log2

import pytest

from manufactured import manufactured

EVERY_TERM = {
    "linear": "3*x-1", "quadratic": "y-1", "cubic": "2+x", "quartic": "x*y", "exponential": "1-y"
}

# The kind of each face, the reaction, and how fast the diffusion grows.
CASES = {
    "fixed-polynomial": (["fixed"] * 6, {"quadratic": "2", "cubic": "3"}, 0),
    "insulated-linear": (["insulated"] * 6, {"linear": "6"}, 0),
    "flux-exponential": (["flux", "fixed"] + ["flux"] * 4, {"exponential": "2"}, 0.5),
    "transfer-quartic": (["transfer"] * 6, {"quartic": "1.5"}, 0),
    "mixed": (["transfer", "fixed", "insulated", "flux", "fixed", "transfer"], EVERY_TERM, 0.7),
}


@pytest.mark.parametrize("cells", [[25, 18], [11, 10, 12]], ids=["2D", "3D"])
@pytest.mark.parametrize("case", CASES)
def test_the_error_falls_fourfold_on_a_grid_twice_as_fine(minioc, tmp_path, case, cells):
    errors = []
    for factor in (1, 2):
        keys = manufactured([factor * count for count in cells], *CASES[case])
        run = minioc.solve_keys(keys, tmp_path)
        assert run.succeeded, run.report["message"]
        errors.append(run.report["result"]["error"])
    coarse, fine = errors
    for name in ("state", "adjoint", "control"):
        assert log2(coarse[name] / fine[name]) == pytest.approx(2, abs=0.1), name
