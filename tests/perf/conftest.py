"""Runs the scripts of perf/ as a user does."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

PERF = Path(__file__).resolve().parents[2] / "perf"
sys.path.insert(0, str(PERF))
os.environ["OMPI_MCA_ess_singleton_isolated"] = "1"  # one rank starts faster without a helper


@pytest.fixture
def script():
    def run(name, *arguments, status=0):
        done = subprocess.run([sys.executable, PERF / name, *arguments], capture_output=True,
                              text=True, timeout=900)
        assert done.returncode == status, done.stdout + done.stderr
        assert "Traceback" not in done.stderr
        return done.stdout + done.stderr
    return run
