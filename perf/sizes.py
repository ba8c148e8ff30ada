#!/usr/bin/env python3
"""Runs the benchmark at several sizes, to show whether its figure depends on the size.

A run also solves at 2h and 4h. Those get rows too, down to the smallest size that was asked for.
The sizes take turns, since the machine's speed may change. One that has had the seconds of all its
rounds, as a large grid has after one, is not run again.

Exit status: 0 done; 2 bad usage, or a run failed or was not valid; 3 the page cannot be written.
"""

from __future__ import annotations

import argparse
import sys
from collections import defaultdict

from common.program import INPUTS, Launch, Report, available_cores, find_minioc, run_minioc
from common.script import deliver_table, table_parser
from common.stats import summarize
from common.table import markdown_table
from harness.results import cells_text
from harness.submission import ERRORS


def _figure(runs: list[Report]) -> float:
    return summarize(run["unknowns_per_second"] for run in runs).median


def _row(runs: list[Report]) -> list[object]:
    size, figure = runs[0], _figure(runs)
    cells = size["cells"]
    return [cells_text(size), size["cycles"], f"{size['flops'] / size['unknowns']:.0f}",
            *(f"{size['error'][field] * cells[0] ** 2 / constant:.3f}"
              for field, constant in ERRORS[len(cells)].items()),
            sum(run["solves"] for run in runs), size["unknowns"] / figure, figure / 1e6]


def measure(arguments: argparse.Namespace) -> str:
    program, dimension = find_minioc(arguments.minioc), arguments.dimension
    sizes: dict[int, list[Report]] = defaultdict(list)
    for cells in sorted(arguments.cells) * arguments.rounds:
        spent = sum(size["seconds"]["total"] for size in sizes[cells])
        if spent > arguments.rounds * arguments.seconds:
            continue
        settings = {"grid.cells": [cells] * dimension, "bench.seconds": arguments.seconds}
        run = run_minioc(program, "bench", INPUTS / f"bench{dimension}d.yaml", settings,
                         Launch(arguments.threads))
        for size in run["sizes"]:
            if size["cells"][0] >= min(arguments.cells):
                sizes[size["cells"][0]].append(size)
    table = markdown_table(["cells", "cycles", "flops an unknown", "error of y", "error of p",
                            "solves", "s a solve", "M unknowns/s"],
                           [_row(runs) for _, runs in sorted(sizes.items())])
    figures = [_figure(runs) for runs in sizes.values()]
    return (f"{table}\n\nThe highest figure is {max(figures) / min(figures) - 1:.0%} above the "
            f"lowest. Measured on {run['machine.processor']} with {arguments.threads} threads, "
            f"commit {run['build.commit']}.")


def main() -> int:
    parser = table_parser(__doc__)
    parser.add_argument("cells", nargs="+", type=int, help="along each axis")
    parser.add_argument("--dimension", type=int, choices=[2, 3], default=2)
    parser.add_argument("--threads", type=int, default=available_cores())
    arguments = parser.parse_args()
    return deliver_table(f"sizes-{arguments.dimension}d", arguments.page,
                         lambda: measure(arguments))


if __name__ == "__main__":
    sys.exit(main())
