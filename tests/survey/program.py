"""Runs `minioc solve` on one thread."""

import os
import shlex
import subprocess
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import yaml

from problem import Answer, Array

MOST_SECONDS = 600
LOADER = yaml.CSafeLoader if yaml.__with_libyaml__ else yaml.SafeLoader

# Open MPI otherwise spends longer on looking for a network than miniOC on a small problem.
ONE_HOST = {"OMPI_MCA_pml": "ob1", "OMPI_MCA_btl": "self,vader"}


class Crash(Exception):
    """The program ended without a solve's report, or did not end."""


class Overdue(Crash):
    """The program was stopped at its limit of time."""


@dataclass(frozen=True)
class Run:
    succeeded: bool
    report: dict[str, Any]
    answer: Answer
    fields: dict[str, Array] = field(default_factory=dict)  # All that were written, by name.

    @property
    def cycles(self) -> int:
        return int(self.report["work"]["cycles"])


@dataclass(frozen=True)
class Program:
    path: Path
    ranks: int = 1
    settings: Sequence[str] = ()
    seconds: float = MOST_SECONDS

    def solve_keys(self, keys: dict[str, Any], folder: Path) -> Run:
        """Solves an input that needs no other file."""
        input_file = folder / "input.yaml"
        input_file.write_text(yaml.safe_dump(keys))
        return self.solve(input_file)

    def solve(self, input_file: Path) -> Run:
        """Leaves the report and the fields beside the input."""
        folder = input_file.resolve().parent
        report_file = folder / "report.yaml"
        report_file.unlink(missing_ok=True)
        command = [str(self.path.resolve()), "solve", input_file.name, "--quiet"]
        command += ["--report", report_file.name]
        for setting in ["output.npy=answer", "output.unconverged=true", *self.settings]:
            command += ["--set", setting]
        if self.ranks > 1:
            launcher = shlex.split(os.environ.get("MINIOC_MPIEXEC", "mpiexec -n"))
            command = [*launcher, str(self.ranks), *command]
        status, errors = execute(command, folder, self.seconds)
        if status not in (0, 1) or not report_file.exists():
            raise Crash(f"exit status {status}: {errors.strip()}")
        report = yaml.load(report_file.read_text(), LOADER)
        fields = {path.stem: np.load(path) for path in folder.glob("answer/*.npy")}
        answer = Answer(report["result"]["objective"], fields["state"], fields["control"])
        return Run(status == 0, report, answer, fields)


def execute(command: list[str], folder: Path, seconds: float) -> tuple[int, str]:
    """The exit status and the standard error."""
    # Launchers that share a session folder can remove it under each other.
    own = {"OMP_NUM_THREADS": "1", "OMPI_MCA_orte_tmpdir_base": str(folder)}
    with subprocess.Popen(
        command,
        cwd=folder,
        env={**ONE_HOST, **os.environ, **own},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        text=True,
    ) as process:
        try:
            _, errors = process.communicate(timeout=seconds)
        except subprocess.TimeoutExpired:
            process.terminate()  # Killing a launcher would leave its ranks running.
            raise Overdue(f"no end after {seconds:g} s") from None
    return process.returncode, errors
