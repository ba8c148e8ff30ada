"""quickstart's answers that come before any set-up."""

import subprocess
from pathlib import Path

QUICKSTART = Path(__file__).resolve().parents[2] / "quickstart"


def quickstart(*arguments):
    return subprocess.run([QUICKSTART, *arguments], capture_output=True, text=True, cwd="/")


def test_help_goes_to_standard_output():
    done = quickstart("--help")
    assert (done.returncode, done.stderr) == (0, "")
    assert "./quickstart solve inputs/sparse.yaml" in done.stdout


def test_no_command_is_bad_usage():
    done = quickstart()
    assert (done.returncode, done.stdout) == (2, "")
    assert "Usage" in done.stderr


def test_unknown_preset_names_the_known_ones():
    done = quickstart("build", "opencl")
    assert done.returncode == 2
    assert "'opencl'" in done.stderr and "openmp, mpi, cuda, hip" in done.stderr
