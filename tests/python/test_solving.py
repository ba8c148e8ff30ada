"""The module's answers and messages, beside the program's."""

import dataclasses
import math
import os
import pickle
import subprocess
import sys
from pathlib import Path

import matplotlib.pyplot as plt
import minioc
import numpy as np
import pytest
import yaml

INPUTS = Path(__file__).resolve().parents[2] / "inputs"
SMALL = dict(cells=(24, 16), alpha=1e-4, target="sin(3*x) * y", lower=-8, upper=8)


def program(folder, sections):
    (folder / "in.yaml").write_text(yaml.safe_dump(sections))
    return subprocess.run([os.environ["MINIOC"], "solve", "in.yaml", "-q", "--report", "-"],
                          cwd=folder, capture_output=True, text=True)


def test_a_mode_has_its_known_optimum():
    """The target is an eigenvector of the five-point Laplacian."""
    result = minioc.solve(cells=(40, 24), alpha=1e-4,
                          target=lambda x, y: np.sin(np.pi * x) * np.sin(2 * np.pi * y))
    eigenvalue = (80 * math.sin(math.pi / 80))**2 + (48 * math.sin(math.pi / 24))**2
    share = 1 / (1 + 1e-4 * eigenvalue**2)
    mode = np.outer(np.sin(np.linspace(0, 2 * np.pi, 25)), np.sin(np.linspace(0, np.pi, 41)))
    assert (result.status, result.objective) == ("converged", pytest.approx((1 - share) / 8))
    np.testing.assert_allclose(result.state, share * mode, atol=1e-9)
    np.testing.assert_allclose(result.control, eigenvalue * share * mode, atol=1e-7)
    np.testing.assert_allclose(result.adjoint, 1e-4 * result.control, atol=1e-15)
    assert not result.multiplier.any()


@pytest.mark.parametrize("name", ["sparse", "cooling3d", "example1", "mittelmann4", "board"])
def test_a_loaded_input_gives_the_programs_report_and_fields(name, tmp_path):
    sections = yaml.safe_load((INPUTS / f"{name}.yaml").read_text())
    cells = [20, 12, 8][:len(sections["grid"]["cells"])]
    sections["grid"]["cells"], sections["output"] = cells, {"npy": "out"}
    report = yaml.safe_load(program(tmp_path, sections).stdout)
    result = minioc.solve(**minioc.load(INPUTS / f"{name}.yaml") | {"cells": cells})
    for key, value in report["result"].items():
        assert getattr(result, key) == pytest.approx(value, rel=1e-8, abs=1e-9), key
    assert (result.status, result.cycles) == (report["status"], report["work"]["cycles"])
    for path in (tmp_path / "out").iterdir():
        expected = np.load(path)
        assert abs(getattr(result, path.stem) - expected).max() <= 1e-8 * abs(expected).max()


def test_load_gives_what_the_file_gives(tmp_path):
    np.save(tmp_path / "g.npy", np.full((3, 4), 2))
    (tmp_path / "in.yaml").write_text(
        "grid: {cells: [3, 2]}\nproblem: {alpha: 1e-4, beta: [1, 2], target: {file: g.npy},\n"
        "  lower: -inf, upper: 2*x, walls: {x_low: {flux: 1}}}\nsolver: {device_buffers: no}\n"
        "output: {vtk: a.vti}")
    assert minioc.load(tmp_path / "in.yaml") == dict(
        cells=[3, 2], alpha=1e-4, beta=[1, 2], target={"file": str(tmp_path / "g.npy")},
        lower=-math.inf, upper="2*x", walls={"x_low": {"flux": 1}},
        solver={"device_buffers": False})
    (tmp_path / "in.yaml").write_text("grid: {cells: [3, 2]}\nproblem: {alhpa: 1}")
    with pytest.raises(ValueError, match="in.yaml:2: problem.alhpa: unknown key"):
        minioc.load(tmp_path / "in.yaml")


@pytest.mark.parametrize("section, change", [
    ("grid", {"cells": [8]}), ("grid", {"size": [1, -1]}), ("problem", {"alpha": -1}),
    ("problem", {"alpha": 0}), ("problem", {"target": "sin(x"}), ("problem", {"diffusion": "x"}),
    ("problem", {"walls": "insulated"}), ("problem", {"walls": {"y_high": {"transfer": -1}}}),
    ("problem", {"reaction": {"qubic": 1}}), ("solver", {"smoother": "ibrs"}),
    ("solver", {"coarsening": 9}),
])
def test_bad_input_has_the_programs_message(section, change, tmp_path):
    sections = {"grid": {"cells": [8, 8]}, "problem": {"alpha": 1}, "solver": {}}
    sections[section] |= change
    with pytest.raises(ValueError) as raised:
        minioc.solve(**sections["grid"], **sections["problem"], solver=sections["solver"])
    assert str(raised.value) == program(tmp_path, sections).stderr.strip().split(": ", 2)[2]


@pytest.mark.parametrize("change, message", [
    ({"cells": None}, "grid.cells: this key is required"),
    ({"cells": None, "cels": (4, 4)}, "cels: unknown keyword; did you mean 'cells'"),
    ({"tolerance": 1e-3}, "it belongs under 'solver'"),
    ({"beta": np.array([0, 1])}, "problem.beta: a list is a sweep"),
    ({"beta": lambda x, y: x}, "problem.beta: expected a number, found an array"),
    ({"target": lambda x: x}, r"target: on this grid a function takes \(x, y\), not \(x\)"),
    ({"target": {1, 2}}, "target: cannot use a value of type set"),
    ({"target": 1j}, "type complex"),
])
def test_what_only_python_can_get_wrong(change, message):
    with pytest.raises(ValueError, match=message):
        minioc.solve(**SMALL | change)


def test_a_build_without_mpi_says_how_to_get_it(monkeypatch):
    monkeypatch.setattr(minioc._core, "has_mpi", False)
    with pytest.raises(ValueError, match="MINIOC_ENABLE_MPI=ON"):
        minioc.solve(**SMALL, comm=object())


def test_too_large_a_grid_is_a_memory_error():
    with pytest.raises(MemoryError, match="GiB of memory"):
        minioc.solve(cells=(100_000,) * 3, alpha=1)


@pytest.mark.parametrize("change, status", [({"solver": {"max_steps": 1}, "beta": 1e-3}, "limit"),
                                            ({"state_lower": 5}, "infeasible")])
def test_a_solve_that_falls_short_raises_its_result(change, status):
    with pytest.raises(minioc.ConvergenceError, match=f"^{status}: .") as raised:
        minioc.solve(**SMALL | change)
    result = pickle.loads(pickle.dumps(raised.value)).result
    assert (result.status, result.succeeded, result.control.shape) == (status, False, (17, 25))


@pytest.mark.parametrize("gap, expected", [(1e-7, 1e-7), (math.nan, None)])
def test_the_librarys_gap_and_warning_reach_the_caller(monkeypatch, gap, expected):
    solve = minioc._core.Session.solve
    monkeypatch.setattr(minioc._core.Session, "solve",
                        lambda *given: solve(*given) | {"gap": gap, "warning": "below 0 K"})
    for call in lambda: minioc.solve(**SMALL), minioc.Solver(**SMALL).solve:
        with pytest.warns(UserWarning, match="^below 0 K$") as issued:
            result = call()
        assert [warning.filename for warning in issued] == [__file__]
        assert (result.gap, result.warning) == (expected, "below 0 K")


@pytest.mark.filterwarnings("error")
def test_a_plain_problem_has_neither():
    result = minioc.solve(**SMALL)
    assert (result.gap, result.warning) == (None, "")


def test_a_solver_goes_on_from_its_last_solution():
    solver = minioc.Solver(**SMALL | {"target": "x + 100 * beta"})
    solver.solve()
    solver.update(beta=1e-3, upper=None)
    first, again = solver.solve(), solver.solve()
    alone = minioc.solve(**SMALL | {"target": "x + 0.1", "beta": 1e-3, "upper": np.inf})
    assert first.objective == pytest.approx(alone.objective, rel=1e-9)
    assert again.cycles <= 1 < first.cycles


def test_a_refused_update_changes_nothing():
    solver = minioc.Solver(**SMALL)
    objective = solver.solve().objective
    for change in [{"diffusion": "x - 0.5"}, {"cells": (8, 8)}, {"solver": {"pre": 0, "post": 0}}]:
        with pytest.raises(ValueError):
            solver.update(beta=1, **change)
        assert solver.solve().objective == pytest.approx(objective, rel=1e-9)
    solver.update(**SMALL, solver={"tolerance": 1e-2})
    assert 1e-9 < solver.solve().residual < 1e-2


def test_a_sweep_equals_separate_solves():
    beta = minioc.Solver(**SMALL).vanishing_beta()
    betas = beta * np.array([0.99, 1.01])
    results = minioc.sweep(**SMALL | {"alpha": [1e-3, 1e-4], "beta": betas})
    assert [(r.alpha, r.beta) for r in results] == [(a, b) for a in (1e-3, 1e-4) for b in betas]
    assert [r.sparsity == 1 for r in results] == [False, True] * 2
    alone = minioc.solve(**SMALL, beta=betas[0])
    assert results[2].objective == pytest.approx(alone.objective, rel=1e-9)


def test_results_and_solvers_read_well():
    solver = minioc.Solver(**SMALL, source=np.zeros((17, 25)))
    assert repr(solver).startswith("minioc.Solver(cells=(24, 16), alpha=0.0001, target=sin(3*x)")
    result = solver.solve()
    text = repr(result)
    assert "converged" in text and f"{result.objective:.10g}" in text and len(text) < 400


def test_a_plot_is_upright_and_marks_the_limit():
    result = minioc.solve(**SMALL, origin=(-1, 0), state_lower=-0.05)
    control, state = result.plot().axes[:2]
    assert np.array_equal(control.images[0].get_array(), result.control)
    assert control.get_ylim() == pytest.approx((-1 / 32, 1 + 1 / 32))
    assert control.get_xlim() == pytest.approx((-1 - 1 / 48, 1 / 48))
    x, y = result.nodes.coordinates
    held = result.multiplier < 0
    assert held.any() and np.array_equal(state.lines[0].get_data(), [x[held], y[held]])
    plt.close("all")


def test_a_plot_in_3d_takes_the_nearest_plane():
    result = minioc.solve(**SMALL | {"cells": (6, 5, 4), "target": "z"})
    [image] = result.plot("adjoint", z=0.8).axes[0].images
    assert np.array_equal(image.get_array(), result.adjoint[3])
    plt.close("all")


def test_the_docs_name_every_attribute_of_a_result():
    text = (INPUTS.parent / "docs/python.md").read_text()
    assert [f.name for f in dataclasses.fields(minioc.Result) if f"`{f.name}`" not in text] == []


def test_the_script_that_times_the_module_runs():
    printed = subprocess.check_output([sys.executable, INPUTS.parent / "perf/python_overhead.py",
                                       "--cells=32", "--repeats=1", "--threads=1"], text=True)
    assert [line.split()[0] for line in printed.splitlines()] == ["program", "module", "ratio"]


def test_a_state_below_zero_kelvin_warns():
    with pytest.warns(UserWarning, match="kelvin"):
        result = minioc.solve(cells=(12, 12), alpha=0, beta=1e-3, target=-20,
                              reaction={"quartic": 1e-5})
    assert result.state.min() < -19 and 0 <= result.gap < 1e-6
