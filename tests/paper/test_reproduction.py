"""perf/paper.py and the paper's options, run as a user runs them."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
SCRIPT = ROOT / "perf" / "paper.py"
ENTRY = re.compile(r"(\d\.\d{3}) \((\d\.\d{3})\)")


def reproduce(folder, *words):
    return subprocess.run([sys.executable, SCRIPT, "--output", folder, "--threads", "1", *words],
                          capture_output=True, text=True, check=False)


def test_all_60_measured_entries_match(tmp_path):
    done = reproduce(tmp_path, "tables")
    assert done.returncode == 0, done.stderr
    lines = [line for name in ("cjr", "bsr", "ibsr")
             for line in (tmp_path / f"{name}.md").read_text("utf-8").splitlines()]
    measured = [pair for line in lines if "predicted" not in line for pair in ENTRY.findall(line)]
    assert len(measured) == 60
    assert max(abs(float(ours) - float(theirs)) for ours, theirs in measured) <= 0.01


def test_an_entry_that_is_off_fails_the_command(tmp_path):
    fake = tmp_path / "minioc"
    fake.write_text('#!/bin/sh\nfor report; do :; done\n'
                    'echo "{rate: {factor: 0.61}, analysis: {smoothing_factor: 0.6}}" >"$report"\n')
    fake.chmod(0o755)
    done = reproduce(tmp_path, "tables", "--minioc", fake)
    assert done.returncode == 1
    assert "CJR, q = 2, W, ν = 2: 0.610 against the published 0.371" in done.stderr
    assert "CJR, q = 2, W, ν = 1" not in done.stderr


def test_the_figures_are_drawn(tmp_path):
    done = reproduce(tmp_path, "damping", "controls", "newton", "cycles", "speed", "ranking",
                     "--max-cells", "81", "--repeats", "1")
    assert done.returncode == 0, done.stderr
    for name in ("control-law", "fixed-damping", "cycles", "speed", "controls", "newton"):
        assert (tmp_path / f"{name}.png").read_bytes().startswith(b"\x89PNG")
    assert "Chebyshev" in (tmp_path / "ranking.md").read_text("utf-8")


def test_bad_usage_and_a_missing_program_are_told_apart(tmp_path):
    assert reproduce(tmp_path, "table").returncode == 2
    assert reproduce(tmp_path, "--minioc", os.devnull).returncode == 3


def run_example2(command, *settings):
    flags = [word for setting in ("grid.cells=[32, 32]", *settings) for word in ("--set", setting)]
    return subprocess.run([os.environ["MINIOC"], command, ROOT / "inputs" / "example2.yaml",
                           "--quiet", *flags], capture_output=True, text=True, check=False)


@pytest.mark.parametrize("command, settings, named, remedy", [
    ("solve", ["problem.diffusion=1+x"], "cjr", "solver.smoother=cjr"),
    ("rate", ["solver.smoother=bsr", "problem.diffusion=1+x"], "red-black",
     "solver.smoother=red-black"),
    ("solve", ["solver.smoother=bsr", "solver.precision=single"], "double",
     "solver.precision=double"),
    ("rate", ["solver.coarsening=5"], "2 to 4", "solver.coarsening=4"),
    ("rate", ["solver.pre=0"], "post: 1", "solver.post=1"),
    ("analyze", ["problem.weight=1+x"], "give a number", "problem.weight=2"),
])
def test_what_is_not_supported_names_what_is(command, settings, named, remedy):
    refused = run_example2(command, *settings)
    assert refused.returncode == 2
    assert named in refused.stderr
    assert run_example2(command, *settings, remedy).returncode == 0


def test_the_papers_newton_says_where_it_stalls():
    stalled = run_example2("solve", "problem.alpha=1e-10", "problem.beta=0")
    assert stalled.returncode == 1
    assert "solver.line_search: dual" in stalled.stderr


def test_plain_cycles_outlast_a_residual_that_first_grows():
    done = run_example2("solve", "grid.cells=[64, 64]", "problem.alpha=1e-6", "problem.beta=0",
                        "solver.smoother=cjr", "solver.coarsening=4")
    assert done.returncode == 0, done.stderr
