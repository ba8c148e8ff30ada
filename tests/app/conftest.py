"""Runs the program as a user does, in an empty folder."""

import os
import shlex
import subprocess
from pathlib import Path

import pytest
import yaml

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = str(Path(os.environ["MINIOC"]).resolve())
LAUNCHER = shlex.split(os.environ.get("MINIOC_MPIEXEC", ""))


class Program:
    inputs = ROOT / "inputs"

    def run(self, *arguments, ranks=None, last_rank=None, **options):
        """`last_rank` is a shell command that the last rank alone runs before it starts."""
        if ranks and not LAUNCHER:
            pytest.skip("this build has no MPI")
        command = [PROGRAM, *map(str, arguments)]
        if last_rank:
            # Not by mpiexec's ":", which srun lacks and on which Debian 13's mpiexec can crash.
            rank = "${OMPI_COMM_WORLD_RANK:-${PMI_RANK:-$SLURM_PROCID}}"
            script = f'if [ "{rank}" = {ranks - 1} ]; then {last_rank} || exit; fi; exec "$@"'
            command = ["sh", "-c", script, "sh", *command]
        if ranks:
            command = [*LAUNCHER, str(ranks), *command]
        return subprocess.run(
            command,
            env={**os.environ, "OMP_NUM_THREADS": "1"} if ranks else None,
            capture_output=True,
            text=True,
            timeout=300,
            **options,
        )

    def small(self, *changes, command="solve", path=inputs / "sparse.yaml", flags=(), **options):
        """Runs an input on 24 x 16 cells, with changes such as 'problem.beta=0'."""
        sets = [word for change in ["grid.cells=[24, 16]", *changes] for word in ("--set", change)]
        return self.run(command, *sets, path, *flags, **options)

    def report(self, *changes, status=0, **options):
        done = self.small(*changes, flags=["--report", "-"], **options)
        assert done.returncode == status, done.stderr
        return yaml.safe_load(done.stdout)

    @staticmethod
    def message(done, status):
        """The one message of a run that failed."""
        assert done.returncode == status, done.stderr
        [line] = [line for line in done.stderr.splitlines() if line.startswith("minioc: ")]
        return line


@pytest.fixture
def minioc(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return Program()
