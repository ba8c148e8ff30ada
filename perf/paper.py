#!/usr/bin/env python3
"""Reproduces the tables and figures of He and Liu (arXiv 2203.13066) with minioc.

Exit status: 0 if every entry matches, 1 if one is off, 2 for bad usage, 3 if a run fails.
"""

from __future__ import annotations

import argparse
import sys
from collections.abc import Callable
from pathlib import Path

from common.program import ROOT, Launch, RunError, available_cores, find_minioc
from common.script import positive
from reproduction import damping, newton, speed, tables
from reproduction.study import Study

PARTS: dict[str, Callable[[Study], None]] = {
    "tables": tables.reproduce,
    "damping": damping.reproduce,
    "controls": newton.draw_controls,
    "newton": newton.reproduce,
    "cycles": speed.count_cycles,
    "speed": speed.compare_with_jacobi,
    "ranking": speed.rank_smoothers,
}


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART",
                        help=f"any of {', '.join(PARTS)} (default: all). Only speed and ranking "
                        "are timed, and need an idle machine")
    parser.add_argument("--minioc", help="the program (default: $MINIOC, else this tree's build)")
    parser.add_argument("--output", type=Path, default=ROOT / "build" / "paper",
                        help="the folder for tables and figures (default: build/paper)")
    parser.add_argument("--threads", type=positive, default=available_cores())
    parser.add_argument("--repeats", type=positive, default=3, help="of each timed run")
    parser.add_argument("--max-cells", type=positive, default=1024, metavar="N",
                        help="the largest grid outside the tables (default: 1024; at least 81)")
    parser.add_argument("--update-docs", action="store_true",
                        help="also put the results in perf/results/paper.md and in docs")
    arguments = parser.parse_args()
    for part in arguments.parts:
        if part not in PARTS:
            parser.error(f"no part is named {part}; choose from {', '.join(PARTS)}")
    if arguments.max_cells < 81:
        parser.error("--max-cells must be at least 81, the smallest grid for q = 3")
    return arguments


def main() -> int:
    arguments = parse_arguments()
    try:
        study = Study(find_minioc(arguments.minioc), Launch(arguments.threads), arguments.output,
                      ROOT if arguments.update_docs else None, arguments.repeats,
                      arguments.max_cells)
        study.output.mkdir(parents=True, exist_ok=True)
        for part in arguments.parts or PARTS:
            print(f"running {part}", file=sys.stderr)
            PARTS[part](study)
    except (RunError, OSError, ValueError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 3
    print(f"Tables and figures are in {study.output}")
    for mismatch in study.mismatches:
        print(f"off: {mismatch}", file=sys.stderr)
    return 1 if study.mismatches else 0


if __name__ == "__main__":
    sys.exit(main())
