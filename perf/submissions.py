#!/usr/bin/env python3
"""Re-checks reports of `minioc bench` and ranks them, each version and dimension apart.

Exit status: 0 every report holds; 1 one is rejected; 2 bad usage.
"""

from __future__ import annotations

import argparse
import itertools
import sys
from pathlib import Path

from common.program import lookup
from common.table import markdown_table
from harness.results import cells_text
from harness.submission import VERSIONS, Verdict, check_submission, version_of

HEADER = ["place", "report", "M unknowns/s", "cells", "ranks × threads", "backend", "processor",
          "of triad", "commit"]


def ranking(verdicts: list[Verdict]) -> str:
    """Eligible reports by figure of merit, then the others without a place."""
    rows = []
    ordered = sorted(verdicts, key=lambda v: (bool(v.shortfalls), -v.report["figure_of_merit"]))
    for place, verdict in enumerate(ordered, 1):
        report = verdict.report
        machine, build, fine = report["machine"], report["build"], report["sizes"][0]
        share = fine.get("triad_share")
        rows.append(["-" if verdict.shortfalls else place, verdict.path,
                     report["figure_of_merit"] / 1e6, cells_text(fine),
                     f"{machine['ranks']} × {machine['threads']}", build["backend"],
                     machine["processor"], f"{share:.0%}" if isinstance(share, float) else None,
                     build["commit"]])
    return markdown_table(HEADER, rows)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("reports", nargs="+", type=Path, metavar="REPORT")
    parser.add_argument("--require-eligible", action="store_true",
                        help="exit with 1 on a report that is valid but not eligible")
    arguments = parser.parse_args()

    verdicts = [check_submission(path) for path in arguments.reports]
    for verdict in verdicts:
        word = "rejected" if verdict.faults else "valid, not eligible" if verdict.shortfalls \
            else "valid and eligible"
        print(f"{verdict.path}: {word}")
        for reason in verdict.faults or verdict.shortfalls:
            print(f"  - {reason}")

    sound = [verdict for verdict in verdicts if not verdict.faults]
    for version, dimension in itertools.product(VERSIONS, (2, 3)):
        if alike := [v for v in sound if version_of(v.report) == version
                     and len(lookup(v.report, "sizes.0.cells")) == dimension]:
            print(f"\n{dimension}D, version {version}\n\n{ranking(alike)}")
    refused = [v for v in verdicts if v.faults or (arguments.require_eligible and v.shortfalls)]
    return 1 if refused else 0


if __name__ == "__main__":
    sys.exit(main())
