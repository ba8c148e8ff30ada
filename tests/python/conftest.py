"""Finds the module that was built, and runs scripts with it in interpreters of their own."""

import os
import shlex
import subprocess
import sys
import textwrap

import pytest

os.environ["MPLBACKEND"] = "Agg"
os.environ["PYTHONPATH"] = os.environ["MINIOC_MODULE_DIR"]
sys.path.insert(0, os.environ["MINIOC_MODULE_DIR"])

LAUNCHER = shlex.split(os.environ.get("MINIOC_MPIEXEC", ""))


@pytest.fixture
def script(tmp_path):
    def run(text, ranks=None, status=0, **variables):
        """What the script prints. It must print nothing on standard error unless it fails."""
        command = [sys.executable, "-W", "error::RuntimeWarning", "script.py"]
        if ranks:
            if not LAUNCHER:
                pytest.skip("this build has no MPI")
            command = [*LAUNCHER, str(ranks), sys.executable, "-m", "mpi4py", "script.py"]
            variables["OMP_NUM_THREADS"] = "1"
        (tmp_path / "script.py").write_text(textwrap.dedent(text))
        done = subprocess.run(command, cwd=tmp_path, env=os.environ | variables, text=True,
                              capture_output=True, timeout=300)
        assert done.returncode == status, done.stdout + done.stderr
        assert status != 0 or ranks or done.stderr == ""
        return done.stdout
    return run
