#!/usr/bin/env python3
"""Runs strong and weak scaling studies of `minioc bench`. See docs/scaling.md.

  run      make the runs that have not been made, then collect
  slurm    write a job script for each such run, and submit.sh
  collect  write the CSV, the summary, the pictures and the model from the runs there are

Exit status: 0 every run is valid; 1 some are not, or are missing; 2 bad input or usage;
3 a file cannot be written; 130 interrupted.
"""

from __future__ import annotations

import argparse
import signal
import sys
from pathlib import Path

from common.plot import save_figure
from common.program import ROOT, RunError, find_minioc
from common.table import publish
from harness import levels, model, pictures, results, runs
from harness.study import Study, StudyError, read_study


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("action", choices=["run", "slurm", "collect"])
    parser.add_argument("studies", nargs="+", type=Path, metavar="STUDY")
    parser.add_argument("--output", type=Path, default=ROOT / "build" / "scaling", metavar="DIR",
                        help="gets a folder for each study (default: build/scaling)")
    parser.add_argument("--minioc", metavar="PROGRAM", help="instead of this tree's build")
    parser.add_argument("--retry", action="store_true", help="make failed runs again")
    parser.add_argument("--fresh", action="store_true", help="make all runs again")
    parser.add_argument("--page", type=Path, metavar="FILE",
                        help="also put the tables into this Markdown page's marked blocks, "
                             "and the pictures that it shows into images/ beside it")
    return parser.parse_args()


def find_program(study: Study, arguments: argparse.Namespace) -> Path:
    needs_mpi = any(ranks > 1 for ranks, _ in study.layouts)
    return find_minioc(arguments.minioc or study.program, needs_mpi)


def collect(study: Study, output: Path, arguments: argparse.Namespace) -> bool:
    """Returns whether every run is valid."""
    if not output.is_dir():
        raise StudyError(f"there are no runs in {output}; make them with `run` or `slurm`")
    records = results.collect(study, output)
    points = results.points_of(records)
    complete = all(record.outcome == "valid" for record in records)
    results.write_csv(records, points, output / "results.csv")
    for stale in "scaling.png", "levels.png", "model.png", "model-levels.png", "model.md":
        (output / stale).unlink(missing_ok=True)

    def deliver(kind: str, text: str) -> None:
        (output / f"{kind}.md").write_text(text + "\n", "utf-8")
        print(f"## {study.name}: {kind}\n\n{text}\n")
        if arguments.page and complete:
            publish(arguments.page, f"{kind}-{study.name}", text, output / f"{kind}.png")

    measured = results.summary(records, points)
    if points:
        save_figure(pictures.measured(study, measured), output / "scaling.png")
        save_figure(levels.measured(points), output / "levels.png")
    deliver("scaling", measured)
    if points and study.network:
        fitted = model.Model(study, study.network, find_program(study, arguments), points[0])
        modelled = model.summary(fitted, points)
        save_figure(pictures.modelled(study, modelled, measured), output / "model.png")
        save_figure(levels.modelled(fitted.predict(max(study.model_ranks))),
                    output / "model-levels.png")
        deliver("model", modelled)
    print(f"The reports, results.csv and the pictures are in {output}\n")
    return complete


def carry_out(study: Study, arguments: argparse.Namespace) -> bool:
    output: Path = arguments.output / study.name
    if arguments.action != "collect":
        program = find_program(study, arguments)
        cases = runs.cases_to_run(study, output, arguments.fresh, arguments.retry)
        if arguments.action == "slurm":
            script = runs.write_slurm_scripts(study, cases, program, output)
            print(f"Jobs written: {len(cases)}. Submit them with {script}, then use `collect`.")
            return True
        runs.run_here(study, cases, program, output)
    return collect(study, output, arguments)


def main() -> int:
    arguments = parse_arguments()
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that the running job ends too
    try:
        studies = [read_study(path) for path in arguments.studies]
        if len({study.name for study in studies}) < len(studies):
            raise StudyError("two studies have the same file name, and would share a folder")
        if arguments.page and not arguments.page.is_file():
            raise StudyError(f"--page: there is no file {arguments.page}")
        outcomes = [carry_out(study, arguments) for study in studies]
    except (StudyError, RunError, OSError) as error:
        print(f"scaling.py: {error}", file=sys.stderr)
        return 3 if isinstance(error, OSError) else 2
    except KeyboardInterrupt:
        print("\nscaling.py: interrupted; the same command without --fresh resumes",
              file=sys.stderr)
        return 130
    return 0 if all(outcomes) else 1


if __name__ == "__main__":
    sys.exit(main())
