#!/usr/bin/env python3
"""Measures miniOC beside the machine's limits and its fastest peers, in one run.

Builds miniOC and the peers, takes the repeats in rounds so that a drift in the machine's speed
touches all programs alike, and checks that the answers agree. Writes compare.md, compare.yaml and
roofline.png. Exits with 1 if answers disagree, and with 3 if a program fails; the other rows are
still written.
"""

from __future__ import annotations

import argparse
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--only", nargs="+", metavar="ROW", help="some rows only; see --list")
    parser.add_argument("--list", action="store_true", help="name the rows and stop")
    parser.add_argument("--size", type=int, default=4096,
                        help="cells on a side, a multiple of 128 (default 4096)")
    parser.add_argument("--repeats", type=int, default=5,
                        help="runs of miniOC, FFTW and the triad (default 5)")
    parser.add_argument("--slow-repeats", type=int, default=1,
                        help="runs of hypre, the sparse LU and Ipopt (default 1)")
    parser.add_argument("--cores", type=int, default=2, help="threads or ranks (default 2)")
    parser.add_argument("--output", type=Path, default=ROOT / "build" / "compare", metavar="FOLDER")
    parser.add_argument("--page", type=Path, metavar="FILE", action="append", default=[],
                        help="also put the picture into this Markdown page, and the tables into "
                             "its blocks comparison-ratios and comparison-runs, or all into "
                             "comparison; may be repeated")
    parser.add_argument("--minioc", type=Path, help="measure this program instead of building one")
    parser.add_argument("--no-build", action="store_true", help="use what is built already")
    arguments = parser.parse_args()
    if arguments.size < 128 or arguments.size % 128:
        parser.error("--size must be a positive multiple of 128")
    if min(arguments.repeats, arguments.slow_repeats, arguments.cores) < 1:
        parser.error("--repeats, --slow-repeats and --cores must be at least 1")
    if any(arguments.only or not page.is_file() for page in arguments.page):
        parser.error("--page needs a file that exists, and every row")
    return arguments


def build(arguments: argparse.Namespace) -> None:
    commands = [[str(ROOT / "perf" / "peers" / "build.sh")]]
    if not arguments.minioc:
        commands.append([str(ROOT / "quickstart"), "build", "openmp"])
    for command in commands:
        if subprocess.run(command, check=False).returncode != 0:
            sys.exit(3)


def main() -> int:
    arguments = parse_arguments()
    if not arguments.no_build and not arguments.list:
        build(arguments)

    # Imported only now, because the build installs the Python modules that this needs.
    from common import require
    require("numpy", "scipy")
    from comparison.run import compare
    return compare(arguments)


if __name__ == "__main__":
    sys.exit(main())
