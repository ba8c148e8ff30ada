"""Every report runs again as an input, and repeats its run."""

import os
from pathlib import Path

import numpy as np
import pytest
import yaml

HERE = Path(__file__).resolve().parent
SHIPPED = sorted((HERE.parents[1] / "inputs").glob("*.yaml"))
LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
# What each command finds, without its times.
FINDINGS = {
    "solve": lambda report: [report[key] for key in ("status", "result", "work", "written")],
    "rate": lambda report: [report["status"], report["rate"]["factor"], report["rate"]["cycles"]],
    "analyze": lambda report: report["analysis"],
    "plan": lambda report: report["plan"],
    "bench": lambda report: [report["valid"], *([size[key] for size in report["sizes"]]
                                                for key in ("cells", "cycles", "objective"))],
}


def report_of(minioc, command, path, *changes, name="again.yaml"):
    """On one thread, where sums have one order."""
    sets = [word for change in changes for word in ("--set", change)]
    done = minioc.run(command, path, *sets, "--report", name, "-q", "--kokkos-num-threads=1",
                      errors="replace")
    assert done.returncode == 0, done.stderr
    return yaml.load(Path(name).read_text(), LOADER)


def run_twice(minioc, command, path, *changes):
    """The first report, once the file as it was written has repeated it to the last digit."""
    first = report_of(minioc, command, path, *changes, name="first.yaml")
    again = report_of(minioc, command, "first.yaml")
    assert again["input"] == first["input"]
    assert FINDINGS[command](again) == FINDINGS[command](first)
    return first


def small_grid(path):
    dimension = len(yaml.safe_load(path.read_text())["grid"]["cells"])
    return f"grid.cells={[20, 12, 8][:dimension]}"


@pytest.mark.parametrize("command", ["solve", "plan"])
@pytest.mark.parametrize("path", SHIPPED, ids=lambda path: path.stem)
def test_every_shipped_input(minioc, command, path):
    run_twice(minioc, command, path, small_grid(path))


@pytest.mark.parametrize("command, name, changes", [
    ("rate", "example1", ["solver.smoother=ibsr", "rate.seed=9223372036854775807"]),
    ("rate", "sparse", ["problem.state_upper=0.1"]),
    ("analyze", "example1", ["solver.damping=0.7"]),
    ("plan", "bench2d", ["bench.cells_per_rank=40", "plan.ranks=6"]),
    ("bench", "bench2d", ["bench.cells_per_rank=64", "bench.seconds=0"]),
    ("solve", "sparse", ["solver.tolerance=discretisation", "problem.target=π×x−y"]),
    ("solve", "sparse", ["problem.source=exp(-740)", "problem.upper=1.7976931348623157e308"]),
])
def test_other_commands_and_odd_values(minioc, command, name, changes):
    run_twice(minioc, command, minioc.inputs / f"{name}.yaml", "grid.cells=[32, 32]", *changes)


@pytest.mark.parametrize("changes, used", [
    ([], "single"),
    (["problem.state_upper=0.1"], "single"),
    (["problem.reaction.linear=-200"], "double"),
    (["problem.diffusion=x < 0.5 ? 1e5 : 1"], "single"),
    (["problem.diffusion=x < 0.5 ? 1e5 : 1", "solver.krylov=none"], "double"),
])
def test_a_precision_that_was_left_to_the_solver_stays_so(minioc, changes, used):
    path = minioc.inputs / "sparse.yaml"
    report = run_twice(minioc, "solve", path, "grid.cells=[48, 48]", *changes)
    assert report["input"]["solver"]["precision"] == "auto"
    assert report["machine"]["precision"] == used


def test_a_precision_that_was_asked_for_stays_too(minioc):
    path = minioc.inputs / "sparse.yaml"
    report = run_twice(minioc, "solve", path, small_grid(path), "solver.precision=double")
    assert report["input"]["solver"]["precision"] == report["machine"]["precision"] == "double"


@pytest.mark.parametrize("name, precision", [("report-v1-state-bounds", "auto"),
                                             ("report-v1", "single")])
def test_an_earlier_single_is_auto_only_where_nobody_could_ask_for_it(minioc, name, precision):
    report = report_of(minioc, "solve", HERE / "stored" / f"{name}.yaml")
    assert report["input"]["solver"]["precision"] == precision


def test_the_report_of_the_longest_sweep_outgrows_an_input_and_still_runs(minioc):
    betas = f"problem.beta={list(range(1000))}"
    first = run_twice(minioc, "solve", minioc.inputs / "sparse.yaml", "grid.cells=[4, 4]", betas)
    assert len(first["sweep"]) == 1000 and os.path.getsize("first.yaml") > 256 << 10


def test_so_does_that_of_many_ranks_and_its_faults_keep_their_lines(minioc):
    first = minioc.report()
    first["machine"]["placement"] = [dict(first["machine"]["placement"][0], rank=rank)
                                     for rank in range(12_000)]
    text = yaml.dump(dict(reversed(first.items())), sort_keys=False,
                     Dumper=getattr(yaml, "CSafeDumper", yaml.SafeDumper))
    Path("large.yaml").write_text(text)
    assert minioc.report(path="large.yaml")["input"] == first["input"]
    Path("large.yaml").write_text(text.replace("max_steps:", "max_stesp:"))
    line = text[:text.index("max_steps:")].count("\n") + 1
    assert f"large.yaml:{line}: solver.max_stesp" in minioc.message(
        minioc.run("solve", "large.yaml"), 2)


def test_paths_that_are_not_utf8_come_back_byte_for_byte(minioc):
    folder = Path(os.fsdecode(b"caf\xe9"))
    folder.mkdir()
    np.save(folder / "g.npy", np.full((5, 5), 2))
    (folder / "in.yaml").write_text(
        "grid: {cells: [4, 4]}\nproblem: {alpha: 1, lower: 0, upper: 0, target: {file: g.npy}}")
    report = run_twice(minioc, "solve", folder / "in.yaml")
    assert report["input"]["problem"]["target"]["file"] == bytes(folder.resolve() / "g.npy")
    assert report["result"]["objective"] == pytest.approx(2)


def test_a_section_added_beside_a_reports_input_gets_a_note(minioc):
    Path("edited.yaml").write_text(yaml.safe_dump(minioc.report() | {"solver": {"pre": 2}}))
    assert "'solver' is ignored" in minioc.run("solve", "edited.yaml").stderr
