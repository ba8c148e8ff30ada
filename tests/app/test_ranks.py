"""The program on several ranks. test_files.py compares the files that they write."""

import os
from pathlib import Path

import numpy as np
import pytest
import yaml


@pytest.mark.parametrize(
    "command, changes, section, key",
    [
        ("solve", ["problem.beta=[0, 1e-3]"], "result", "vanishing_beta"),
        ("solve", ["grid.cells=[9, 8, 7]", "problem.diffusion=1 + z"], "result", "objective"),
        ("rate", ["solver.precision=double"], "rate", "factor"),
        ("analyze", [], "analysis", "two_grid_factor"),
        ("plan", ["plan.ranks=6"], "plan", "bytes"),
    ],
)
def test_a_command_gives_the_same_answer_and_one_rank_prints(
    minioc, command, changes, section, key
):
    shared, alone = (
        minioc.small(*changes, command=command, flags=["--report", "-"], ranks=ranks)
        for ranks in (3, None)
    )
    assert shared.returncode == alone.returncode == 0, shared.stderr
    for stream in ["stdout", "stderr"]:
        first, *rest = getattr(shared, stream).splitlines()
        assert first not in rest
    report = yaml.safe_load(shared.stdout)
    assert [row["rank"] for row in report["machine"]["placement"]] == [0, 1, 2]
    tolerance = 1e-10 if key == "objective" else 1e-6
    expected = yaml.safe_load(alone.stdout)[section][key]
    assert report[section][key] == pytest.approx(expected, rel=tolerance, abs=0)


def test_ranks_and_threads_mix(minioc):
    alone = minioc.report("grid.cells=[200, 150]")
    flags = ["--kokkos-num-threads=2", "--report", "-"]
    mixed = yaml.safe_load(minioc.small("grid.cells=[200, 150]", flags=flags, ranks=2).stdout)
    assert [row["threads"] for row in mixed["machine"]["placement"]] == [2, 2]
    assert mixed["result"]["objective"] == pytest.approx(alone["result"]["objective"], 1e-10, 0)


def test_one_rank_prints_the_version(minioc):
    assert minioc.run("--version", ranks=2).stdout == minioc.run("--version").stdout


@pytest.mark.parametrize(
    "change, status, cause",
    [
        ("problem.alhpa=1", 2, "did you mean 'alpha'"),
        ("grid.ranks=[2, 2]", 2, "asks for 4 ranks, but the run has 3"),
        ("problem.source=1 / (x + y < 1.8)", 2, "problem.source: must be finite"),
        ("problem.exact.state=1 / (x + y < 1.8)", 2, "problem.exact.state: is not finite"),
        ("problem.source.file=holed.npy", 2, "NaN at [15, 23]"),
        ("output.vtk=absent/out.vti", 3, "its folder does not exist"),
        ("grid.cells=[100000, 100000, 100000]", 3, "GiB of memory"),
        ("solver.max_steps=1", 1, "max_steps"),
    ],
)
def test_a_failure_ends_all_ranks_with_one_message(minioc, change, status, cause):
    np.save("holed.npy", np.pad([[np.nan]], ((15, 1), (23, 1))))
    Path("in.yaml").write_text((minioc.inputs / "sparse.yaml").read_text())
    assert cause in minioc.message(minioc.small(change, path="in.yaml", ranks=3), status)


@pytest.mark.parametrize(
    "last_rank, changes, status, cause",
    [
        ("cd elsewhere", ["problem.target.file=zero.npy"], 2, "zero.npy: No such file"),
        ("cd elsewhere", ["output.npy=out"], 3, "its folder is not shared by all ranks"),
        # 40960 blocks are 20 MiB, which leaves room for MPI's own files.
        ("ulimit -f 40960", ["grid.cells=[800, 800]", "output.vtk=out.vti"], 3, "File too large"),
        ("ulimit -v 1000000", ["grid.cells=[8000, 8000]"], 3, "of memory"),
        ("export KOKKOS_DEVICE_ID=x", [], 3, "cannot start Kokkos"),
        # The other ranks go on, and wait in a collective.
        ('set -- "$@" --set problem', [], 2, "problem.alpha=1e-6 (on rank 2)"),
    ],
)
def test_trouble_on_one_rank_alone_ends_all_and_leaves_no_file(
    minioc, last_rank, changes, status, cause
):
    Path("elsewhere").mkdir()
    np.save("zero.npy", np.zeros((17, 25)))
    Path("in.yaml").write_text("problem: {alpha: 1}")
    done = minioc.small(*changes, path="in.yaml", ranks=3, last_rank=last_rank)
    assert cause in minioc.message(done, status)
    assert sorted(os.listdir()) == ["elsewhere", "in.yaml", "zero.npy"]


@pytest.mark.parametrize(
    "size, rank", [("PMI_SIZE", "PMI_RANK"), ("SLURM_STEP_NUM_TASKS", "SLURM_PROCID")]
)
def test_ranks_that_cannot_reach_each_other_do_not_run_as_copies(minioc, monkeypatch, size, rank):
    monkeypatch.setenv(size, "4")
    monkeypatch.setenv(rank, "0")
    assert "started on 4 ranks" in minioc.message(minioc.small(), 2)
    assert minioc.run("--version").returncode == 0
    monkeypatch.setenv(rank, "3")
    other = minioc.small()
    assert (other.returncode, other.stdout, other.stderr) == (2, "", "")
    monkeypatch.setenv("MINIOC_INDEPENDENT_COPIES", "1")
    assert minioc.report()["status"] == "converged"


def test_one_process_may_run_in_an_allocation_of_many(minioc, monkeypatch):
    monkeypatch.setenv("SLURM_NTASKS", "4")
    monkeypatch.setenv("SLURM_PROCID", "0")
    assert minioc.report()["status"] == "converged"
