"""Arrays of xarray and pandas are read by their labels, or refused."""

import itertools

import minioc
import numpy as np
import pandas as pd
import pytest
import xarray as xr

# As many nodes along each axis, so that no shape gives away a wrong order.
SQUARE = dict(cells=(4, 4), size=(2, 1), origin=(-1, 3))
X, Y, Z = np.linspace(-1, 1, 5), np.linspace(3, 4, 5), np.linspace(0, 1, 5)
VALUES = X + 10 * Y[:, None]
ARRAY = xr.DataArray(VALUES, coords={"y": Y, "x": X}, dims=("y", "x"))
FRAME = ARRAY.to_pandas()


def seen_as(field, grid=SQUARE):
    """Equal bounds fix the control, so it shows what the solver read."""
    return minioc.solve(**grid, alpha=1, lower=field, upper=field).control


def test_every_order_and_direction_in_3d():
    values = VALUES + 100 * Z[:, None, None]
    array = xr.DataArray(values, coords={"z": Z, "y": Y, "x": X}, dims=("z", "y", "x"))
    cube = dict(cells=(4, 4, 4), size=(2, 1, 1), origin=(-1, 3, 0))
    for dims in itertools.permutations("xyz"):
        for steps in itertools.product([1, -1], repeat=3):
            given = array.transpose(*dims)[tuple(slice(None, None, step) for step in steps)]
            assert np.array_equal(seen_as(given, cube), values)
    assert np.array_equal(seen_as(array.isel(y=2).T, cube), values[:, [2] * 5])


@pytest.mark.parametrize("given, expected", [
    (ARRAY.T[::-1], VALUES),
    (ARRAY.isel(x=[3, 0, 4, 1, 2]), VALUES),
    (ARRAY.T.drop_vars(["x", "y"]), VALUES),
    (ARRAY.T.variable, VALUES),
    (ARRAY.T.expand_dims(time=[7], axis=1), VALUES),
    (ARRAY.assign_coords(x=(X + 1e-7).astype("f4")), VALUES),
    (ARRAY.isel(x=0)[::-1], VALUES[:, [0] * 5]),
    (ARRAY.isel(y=0), VALUES[[0] * 5]),
    (xr.DataArray(VALUES), VALUES),
    (FRAME.T.iloc[::-1, ::-1], VALUES),
    (FRAME.iloc[::-1, 1], VALUES[:, [1] * 5]),
    (pd.DataFrame(VALUES), VALUES),
    (pd.DataFrame(VALUES.T).rename_axis(index="x", columns="y"), VALUES),
])
def test_labels_place_the_values(given, expected):
    assert np.array_equal(seen_as(given), expected)
    assert np.array_equal(seen_as(lambda x, y: given), expected)


@pytest.mark.parametrize("given, message", [
    (ARRAY.rename(x="lon", y="lat"), r"named \('lat', 'lon'\), but the grid's are \('x', 'y'\)"),
    (ARRAY.rename(y="z"), r"named \('z', 'x'\)"),
    (ARRAY.expand_dims(time=2), r"named \('time', 'y', 'x'\)"),
    (xr.DataArray(VALUES).T, r"named \('dim_1', 'dim_0'\)"),
    (xr.DataArray(VALUES, coords=[Y, X]), r"named \('dim_0', 'dim_1'\)"),
    (ARRAY.drop_vars("x").assign_coords(lon=("x", -X)), "has the coordinate 'lon' but none"),
    (ARRAY.assign_coords(x=X + 0.25), "x = -0.75 where the grid has a node at -1;"),
    (ARRAY.assign_coords(y=np.arange(5)), "span 0 to 4, and the nodes 3 to 4"),
    (ARRAY.assign_coords(x=X[[0, 1, 1, 3, 4]]), "x = -0.5 where the grid has a node at 0;"),
    (ARRAY.assign_coords(x=[*X[:4], np.nan]), "x = nan where"),
    (ARRAY.assign_coords(x=list("abcde")), "x coordinates are of type"),
    (ARRAY[1:, 1:], "4 values along y, but the grid has 5 nodes; it holds cells"),
    (ARRAY.where(ARRAY.x < 0.5).T, "NaN at .1, 3., where x = 0.5, y = 3.25"),
    (list(ARRAY[:, ::-1]), "a list would lose the masks or labels"),
    (pd.DataFrame(VALUES, index=Y, columns=X), r"named \(None, None\)"),
    (pd.DataFrame(VALUES).iloc[::-1], r"named \(None, None\)"),
    (FRAME.stack(), "MultiIndex"),
])
def test_labels_that_do_not_fit_are_refused(given, message):
    for field in given, lambda x, y: given:
        with pytest.raises(ValueError, match="^(problem.)?source: .*" + message):
            minioc.solve(**SQUARE, alpha=1, source=field)


def test_walls_reactions_and_updates_take_labels():
    def problem(flux, reaction):
        return dict(walls={"x_high": {"flux": flux}}, reaction=reaction)

    expected = minioc.solve(**SQUARE, alpha=1, **problem("1 + 10*y", {"linear": "x + 10*y"})).state
    solver = minioc.Solver(**SQUARE, alpha=1)
    solver.update(**problem(ARRAY.sel(x=1)[::-1], xr.Dataset({"linear": ARRAY.T})))
    assert np.array_equal(solver.solve().state, expected) and expected[2, -1] > 1
    with pytest.raises(ValueError, match="^walls.x_high.flux: its dimensions"):
        solver.update(**problem(ARRAY.rename(x="t"), None))


def test_the_grids_lists_follow_their_labels():
    assert minioc.nodes(cells=pd.Series({"y": 4, "x": 6})).cells == (6, 4)
    assert minioc.nodes(cells=pd.Series([4, 6])).cells == (4, 6)
    with pytest.raises(ValueError, match=r"^size: its entries are labelled \['high', 'wide'\]"):
        minioc.nodes(cells=(4, 4), size=pd.Series({"high": 1, "wide": 2}))


def test_a_sweep_takes_a_tables_values_and_not_its_headings():
    results = minioc.sweep(**SQUARE, alpha=pd.DataFrame({7: [1.0, 2.0]}), beta=ARRAY[0, 2])
    assert [(result.alpha, result.beta) for result in results] == [(1, 30), (2, 30)]


def test_the_module_imports_neither_package(script):
    assert script("""
        import sys, minioc
        minioc.solve(cells=(2, 2), alpha=1, target=[[1] * 3] * 3)
        print({"xarray", "pandas"} & set(sys.modules))
    """) == "set()\n"


@pytest.mark.parametrize("begin, end", [((1, 2), (4, 4)), ((4, 0), (5, 5)), ((0, 0), (0, 0))])
def test_a_rank_gets_its_block_from_the_whole_or_from_the_block(begin, end):
    own = minioc.Nodes(**SQUARE, begin=begin, end=end)
    for given in ARRAY, ARRAY[own.block]:
        tree = minioc._keywords.tree_of({"target": given.T[::-1, ::-1]}, own)
        assert np.array_equal(tree["target"], VALUES[own.block])


def test_on_several_ranks(script):
    script("""
        import minioc, numpy as np, pytest, xarray as xr
        from mpi4py import MPI
        problem = dict(cells=(96, 96), alpha=1, comm=MPI.COMM_WORLD)
        own, axis = minioc.nodes(**problem), np.linspace(0, 1, 97)
        whole = xr.DataArray(axis + 10 * axis[:, None], coords=[("y", axis), ("x", axis)])
        for given in whole, whole[own.block]:
            field = given.T[::-1]
            control = minioc.solve(**problem, lower=field, upper=field).control
            assert np.array_equal(control, whole.values[own.block])
        first_block = whole[MPI.COMM_WORLD.bcast(own.block)]
        with pytest.raises(ValueError, match="target: it has"):
            minioc.solve(**problem, target=first_block)
    """, ranks=2)
