"""Starts a study's runs, here or through Slurm, and keeps a folder for each.

A run's folder holds run.yaml (what was asked), log.txt, report.yaml and status. The status is
written last, so a folder without one is a run that has still to be made.
"""

from __future__ import annotations

import math
import shlex
import sys
from pathlib import Path

import yaml

from common.program import Launch, execute, minioc_words, read_report
from harness.study import Case, Study, StudyError

REQUEST, LOG, REPORT, STATUS, SCRIPT = "run.yaml", "log.txt", "report.yaml", "status", "job.sh"
TIMED_OUT = "timeout"
SRUN = "srun --ntasks={ranks} --cpus-per-task={threads}"


def run_folder(output: Path, case: Case) -> Path:
    return output.absolute() / "runs" / case.name


def read_status(folder: Path) -> str:
    """The exit status or TIMED_OUT; empty if the run has not ended."""
    return (folder / STATUS).read_text().strip() if (folder / STATUS).exists() else ""


def check_request(study: Study, case: Case, folder: Path) -> None:
    """Refuses to mix in a result that was measured with other settings."""
    if read_status(folder) and read_report(folder / REQUEST).get("asked") != _asked(study, case):
        raise StudyError(f"{folder} was run with other settings; "
                         "choose another --output, or replace it with --fresh")


def _asked(study: Study, case: Case) -> dict[str, object]:
    return {"input": study.input_file.name, "set": study.settings(case)}


def cases_to_run(study: Study, output: Path, fresh: bool, retry: bool) -> list[Case]:
    """Clears the folders of the runs to be made, and returns those runs."""
    if not fresh:
        for case in study.cases():
            check_request(study, case, run_folder(output, case))
    cases = []
    for case in study.cases():
        folder = run_folder(output, case)
        status = read_status(folder)
        if fresh or not status or (retry and status != "0"):
            folder.mkdir(parents=True, exist_ok=True)
            for name in STATUS, REPORT, LOG:
                (folder / name).unlink(missing_ok=True)
            cases.append(case)
    return cases


def _prepare(study: Study, case: Case, program: Path, folder: Path, launch: Launch) -> list[str]:
    """Records what is asked, and returns the command without its launcher."""
    command = [*minioc_words(program, "bench", study.input_file, study.settings(case)),
               "--report", str(folder / REPORT)]
    request = {"asked": _asked(study, case), "command": shlex.join([*launch.prefix(), *command])}
    (folder / REQUEST).write_text(yaml.safe_dump(request, width=sys.maxsize))
    return command


def run_here(study: Study, cases: list[Case], program: Path, output: Path) -> None:
    for number, case in enumerate(cases, 1):
        print(f"{study.name} [{number}/{len(cases)}] {case.name}: ", end="", file=sys.stderr,
              flush=True)
        folder, launch = run_folder(output, case), study.launch(case)
        process = execute(_prepare(study, case, program, folder, launch), launch, study.timeout)
        status = TIMED_OUT if process.timed_out else str(process.status)
        (folder / LOG).write_text(process.stdout + process.stderr, "utf-8")
        (folder / STATUS).write_text(status + "\n")
        outcome = "done" if status == "0" else f"failed ({status}), see {folder / LOG}"
        print(f"{outcome}, {process.seconds:.1f} s", file=sys.stderr)


def _job_script(study: Study, case: Case, program: Path, folder: Path) -> str:
    launch = Launch(case.threads, case.ranks, study.launcher or SRUN)
    command = [*launch.prefix(), *_prepare(study, case, program, folder, launch)]
    options = [f"--job-name={shlex.quote(f'{study.name}-{case.name}')}",
               f"--ntasks={case.ranks}", f"--cpus-per-task={case.threads}", "--exclusive",
               f"--output={shlex.quote(str(folder / LOG))}"]
    if study.cores_per_node:
        ranks_per_node = max(1, study.cores_per_node // case.threads)
        options.append(f"--nodes={math.ceil(case.ranks / ranks_per_node)}")
    if study.timeout:
        options.append(f"--time={math.ceil(study.timeout / 60)}")
    return "\n".join([
        "#!/bin/bash -l",
        *(f"#SBATCH {option}" for option in options + study.slurm_options),
        f"export OMP_NUM_THREADS={case.threads} OMP_PROC_BIND=spread OMP_PLACES=threads",
        *study.slurm_setup,
        shlex.join(command),
        "status=$?",
        f'echo "$status" > {shlex.quote(str(folder / STATUS))}',
        'exit "$status"', ""])


def write_slurm_scripts(study: Study, cases: list[Case], program: Path, output: Path) -> Path:
    """Writes a job for each run. Returns a script that submits those that have not ended."""
    submit = ["#!/bin/sh", "set -e"]
    for case in cases:
        folder = run_folder(output, case)
        (folder / SCRIPT).write_text(_job_script(study, case, program, folder), "utf-8")
        status, script = shlex.quote(str(folder / STATUS)), shlex.quote(str(folder / SCRIPT))
        submit.append(f'[ -s {status} ] || sbatch "$@" {script}')
    path = output / "submit.sh"
    path.write_text("\n".join([*submit, ""]), "utf-8")
    path.chmod(0o755)
    return path
