"""Arrays and functions in, and arrays out."""

import gc

import minioc
import numpy as np
import pytest

CELLS = (5, 4, 3)
VALUES = np.random.default_rng(1).uniform(0, 100, (4, 5, 6))


def seen_as(field, **grid):
    """Equal bounds fix the control, so it shows what the solver read."""
    return minioc.solve(**{"cells": CELLS} | grid, alpha=1, lower=field, upper=field).control


def unaligned(values):
    record = np.zeros(values.shape, [("pad", "u1"), ("value", values.dtype)])
    record["value"] = values
    return record["value"]


LAYOUTS = [
    np.ascontiguousarray, np.asfortranarray, unaligned,
    lambda values: values.astype(values.dtype.newbyteorder()),
    lambda values: values[::-1, :, ::-1].copy()[::-1, :, ::-1],
    lambda values: np.repeat(values, 3, axis=2)[:, :, 1::3],
    lambda values: np.broadcast_to(values[:, :1], values.shape),
    lambda values: values.tolist(),
]


@pytest.mark.parametrize("kind", "f8 f4 f2 g i8 i4 i2 i1 u8 u4 u2 u1 ?".split())
def test_every_real_type_order_and_stride_is_read(kind):
    values = VALUES > 50 if kind == "?" else (VALUES - (0 if "u" in kind else 50)).astype(kind)
    for layout in LAYOUTS:
        given = layout(values)
        assert np.array_equal(seen_as(given), np.array(given, dtype=float))


def test_a_function_sees_the_nodes_of_a_formula():
    grid = dict(cells=(7, 3, 6), size=(0.7, 3, 0.1), origin=(0.3, -2, 5))
    assert np.array_equal(seen_as(lambda x, y, z: x + 10 * y * z, **grid),
                          seen_as("x + 10 * y * z", **grid))
    assert np.all(seen_as(lambda x, y, z: 3) == 3)


def test_a_path_is_a_file(tmp_path):
    np.save(tmp_path / "é.npy", VALUES)
    assert np.array_equal(seen_as(tmp_path / "é.npy"), VALUES)
    solver = minioc.Solver(cells=CELLS, alpha=1, beta=1, lower={"file": tmp_path / "é.npy"})
    (tmp_path / "é.npy").unlink()
    assert np.array_equal(solver.solve().control, VALUES)


def test_walls_and_reactions_take_arrays_and_functions():
    def state(flux, linear):
        return minioc.solve(cells=(6, 4), alpha=1, reaction={"linear": linear},
                            walls={"x_high": {"flux": flux}}).state

    x, y = minioc.nodes(cells=(6, 4)).coordinates
    expected = state("1 + y", "x")
    assert expected[2, -1] > 0.1
    assert np.array_equal(state(lambda x, y: 1 + y, x), expected)


@pytest.mark.parametrize("given, message", [
    (np.zeros((9, 5)), r"shape is \(9, 5\), but the grid's nodes have shape \(5, 9\); x is the "
                       "last axis, so transpose it$"),
    (np.zeros((4, 8)), r"\(4, 8\).*\(5, 9\); it holds cells instead of nodes"),
    (np.zeros((8, 4)), "holds cells instead of nodes.*transpose it too"),
    (np.zeros(45), r"shape is \(45,\), but the grid's nodes have shape \(5, 9\)$"),
    (lambda x, y: x.T, "transpose it"),
    (np.zeros((5, 9), complex), "its type '.c16' is not float32"),
    (np.zeros((5, 9), object), "its type '.O' is not float32"),
    (np.ma.masked_equal(np.arange(45).reshape(5, 9), 11), r"NaN at \[1, 2\], where x = 0.25, y"),
])
def test_a_bad_array_is_explained(given, message):
    with pytest.raises(ValueError, match="^problem.source: cannot use the array: .*" + message):
        minioc.solve(cells=(8, 4), alpha=1, source=given)


def test_a_solver_has_its_own_inputs_and_results_outlive_it():
    bound = VALUES.copy()
    solver = minioc.Solver(cells=CELLS, alpha=1, lower=bound, upper=bound)
    bound[...] = 0
    solver.update(beta=1)
    first = solver.solve()
    solver.update(lower=2, upper=2)
    second = solver.solve()
    del solver
    gc.collect()
    seen_as(7)
    assert np.array_equal(first.control, VALUES) and np.all(second.control == 2)
    assert first.control.flags.owndata and first.control.flags.writeable
