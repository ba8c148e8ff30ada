#!/usr/bin/env python3
"""A build's first run on a new machine, such as a GPU. See docs/gpu.md.

It holds the answers to small problems against a CPU's, times the benchmark with other sizes of the
launches, and writes a report that can be sent back.

Exit status: 0 every answer is right; 1 some are not, or a run failed; 2 bad usage; 3 the report
cannot be written.
"""

from __future__ import annotations

import argparse
import os
import sys
from pathlib import Path

from common.program import (INPUTS, ROOT, Launch, Report, Run, RunError, available_cores,
                            find_minioc, read_report, run_minioc)
from common.script import positive
from common.table import markdown_table

import yaml

ANSWERS = ROOT / "perf" / "first_run.yaml"
TOLERANCE = 1e-6  # Of the objective: the gap that a solve with bounds on the state may leave.
OTHER_SIZES = {"MINIOC_SMALL_LEVEL": [1 << 10, 1 << 14, 1 << 16],
               "MINIOC_LAUNCH_THREADS": [1 << 14, 1 << 16, 1 << 18],
               "MINIOC_LONGEST_RUN": [2, 4, 16]}


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--minioc", metavar="PROGRAM", help="instead of this tree's build")
    parser.add_argument("--launcher", help="a command to start it with, as in 'srun -n {ranks}'")
    parser.add_argument("--ranks", type=positive, default=1)
    parser.add_argument("--cells", type=int, nargs=2, default=[4096, 256], metavar=("2D", "3D"),
                        help="along an axis of the timed grids, or 0 for none (default: 4096 256)")
    parser.add_argument("--seconds", type=float, default=1, help="bench.seconds (default: 1)")
    parser.add_argument("--timeout", type=positive, default=900,
                        help="seconds for each run (default: 900)")
    parser.add_argument("--report", type=Path, default=Path("first-run.yaml"), metavar="FILE")
    return parser.parse_args()


class Trial:
    """Runs the program, and adds what happens to `report`."""

    def __init__(self, arguments: argparse.Namespace) -> None:
        self.arguments = arguments
        self.program = find_minioc(arguments.minioc, arguments.ranks > 1)
        threads = os.environ.get("OMP_NUM_THREADS", "")
        self.launch = Launch(
            int(threads) if threads.isdigit() else max(1, available_cores() // arguments.ranks),
            arguments.ranks, arguments.launcher)
        self.report: Report = {"passed": False, "answers": {}, "times": []}

    def run(self, command: str, input_name: str, settings: Report) -> Run:
        run = run_minioc(self.program, command, INPUTS / input_name,
                         {"solver.traversal": "teams"} | settings, self.launch, accept=(0, 1),
                         timeout=self.arguments.timeout)
        self.report |= {"build": run["build"], "machine": run["machine"]}
        if run["machine.ranks"] != self.launch.ranks:
            raise RunError(f"it ran on {run['machine.ranks']} ranks, not {self.launch.ranks}")
        return run

    def check(self, name: str, case: Report) -> None:
        row: Report = {"passed": False, "expected": case["objective"]}
        try:
            run = self.run("solve", case["input"], {"output": {}} | case["set"])
            row |= {"status": run["status"], "objective": float(run["result.objective"])}
            row["passed"] = (run.process.status == 0
                             and abs(row["objective"] / case["objective"] - 1) <= TOLERANCE)
        except RunError as error:
            row["error"] = str(error)
        self.report["answers"][name] = row
        print(f"{name}: {'right' if row['passed'] else f'WRONG: {row}'}", file=sys.stderr)

    def time(self, cells: list[int], sizes: dict[str, int]) -> None:
        for variable in OTHER_SIZES:
            os.environ[variable] = str(sizes.get(variable, ""))
        row: Report = {"passed": False, "cells": list(cells), "sizes": sizes}
        try:
            run = self.run("bench", f"bench{len(cells)}d.yaml",
                           {"grid.cells": cells, "bench.seconds": self.arguments.seconds})
            row |= {"passed": run["valid"], "invalid": run["reasons.invalid"],
                    "seconds": [size["seconds"]["median"] for size in run["sizes"]],
                    "spread": run["sizes.0.seconds.spread"]}
            if not sizes:
                row |= {"triad": run["triad"], "levels": run["sizes.0.levels"],
                        "with_set_up": self.run("solve", "sparse.yaml",
                                                {"grid.cells": cells})["time"]}
        except RunError as error:
            row |= {"passed": False, "error": str(error)}
        self.report["times"].append(row)
        print(f"{cells} {sizes or 'as built'}: {'valid' if row['passed'] else 'FAILED'}",
              file=sys.stderr)


def table_of(times: list[Report]) -> str:
    return markdown_table(
        ["cells", "sizes", "seconds at h", "2h", "4h", "spread"],
        [["x".join(map(str, row["cells"])),
          " ".join(f"{name}={size}" for name, size in row["sizes"].items()) or "as built",
          *map(float, row["seconds"]), f"{float(row['spread']):.0%}"]
         for row in times if row["passed"]])


def main() -> int:
    arguments = parse_arguments()
    try:
        trial = Trial(arguments)
        report = trial.report

        def save() -> None:  # after each run, since a scheduler may end this script
            arguments.report.write_text(yaml.safe_dump(report, sort_keys=False), "utf-8")

        save()
        for name, case in read_report(ANSWERS).items():
            trial.check(name, case)
            save()
        trials: list[dict[str, int]] = [{}]
        trials += [{name: size} for name, others in OTHER_SIZES.items() for size in others]
        for dimension, cells in enumerate(arguments.cells, 2):
            for sizes in trials if cells > 0 else []:
                trial.time([cells] * dimension, sizes)
                save()
        rows = [*report["answers"].values(), *report["times"]]
        report["passed"] = all(row["passed"] for row in rows)
        save()
    except (RunError, OSError) as error:
        print(f"first_run.py: {error}", file=sys.stderr)
        return 3 if isinstance(error, OSError) else 2
    print(table_of(report["times"]))
    print(f"\n{sum(row['passed'] for row in rows)} of {len(rows)} runs passed. "
          f"The report to send back is {arguments.report}")
    return 0 if report["passed"] else 1


if __name__ == "__main__":
    sys.exit(main())
