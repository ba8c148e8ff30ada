#!/usr/bin/env python3
"""Runs the benchmark at several sizes, to show whether its figure depends on the size.

The smallest size is the base. Each other one is timed in turns of 0.2 s with the base, on the same
cores, and its figure is given over the base's in those same seconds. A run also solves at 2h and
4h, and those get rows too if they are larger than the base. Needs memory for a size and the base.

Exit status: 0 done; 2 bad usage, or a run failed or was not valid; 3 the page cannot be written.
"""

from __future__ import annotations

import argparse
import signal
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from common.program import (INPUTS, Launch, Report, available_cores, find_minioc, read_report,
                            run_minioc, set_flags)
from common.script import deliver_table, table_parser
from common.table import markdown_table
from harness.results import cells_text
from harness.submission import ERRORS
from harness.turns import Player, Tally, time_in_turns

# The base runs on alone for up to this long after a size's last turn.
PARTNER_SECONDS = 3


@dataclass(frozen=True)
class Comparison:
    """A row of a report's `sizes`, with its timed solves and those of the base in between."""

    size: Report
    own: Tally
    base: Tally

    def figures(self, base: Report) -> tuple[float, float]:
        return self.size["unknowns"] / self.own.mean, base["unknowns"] / self.base.mean


def _work(size: Report) -> list[object]:
    cells = size["cells"]
    return [cells_text(size), size["cycles"], f"{size['flops'] / size['unknowns']:.0f}",
            *(f"{size['error'][field] * cells[0] ** 2 / constant:.3f}"
              for field, constant in ERRORS[len(cells)].items())]


def table_of(base: Report, comparisons: list[Comparison]) -> str:
    rows = [[*_work(base), "", "", "", "1"]]
    ratios = [1.0]
    for each in sorted(comparisons, key=lambda each: each.size["unknowns"]):
        figure, base_figure = each.figures(base)
        ratios.append(figure / base_figure)
        rows.append([*_work(each.size), each.own.solves, figure / 1e6, base_figure / 1e6,
                     f"{ratios[-1]:.2f}"])
    table = markdown_table(["cells", "cycles", "flops an unknown", "error of y", "error of p",
                            "solves", "M unknowns/s", "the base's", "over the base"], rows)
    return f"{table}\n\nThe highest figure is {max(ratios) / min(ratios) - 1:.0%} above the lowest."


def measure(arguments: argparse.Namespace) -> str:
    program, threads = find_minioc(arguments.minioc), arguments.threads
    input_file = INPUTS / f"bench{arguments.dimension}d.yaml"
    smallest, *others = sorted(set(arguments.cells))

    def settings(cells: int, seconds: float) -> dict[str, object]:
        return {"grid.cells": [cells] * arguments.dimension, "bench.seconds": seconds}

    def start(cells: int, seconds: float, *flags: str) -> Player:
        return Player([str(program), "bench", str(input_file),
                       *set_flags(settings(cells, seconds)), *flags], threads)

    def new_partner() -> Player:
        return start(smallest, min(PARTNER_SECONDS, arguments.seconds))

    base = run_minioc(program, "bench", input_file, settings(smallest, 0), Launch(threads))
    comparisons = []
    for cells in others:
        with tempfile.TemporaryDirectory() as folder:
            report = Path(folder) / "report.yaml"
            with start(cells, arguments.seconds, "--report", str(report)) as player:
                tallies = [time_in_turns(player, new_partner)
                           for step in (1, 2, 4) if cells > step * smallest]
                player.finish()
            comparisons += [Comparison(size, *pair)
                            for size, pair in zip(read_report(report)["sizes"], tallies)]
    return (f"{table_of(base['sizes.0'], comparisons)} Measured on {base['machine.processor']} "
            f"with {threads} threads, commit {base['build.commit']}.")


def main() -> int:
    parser = table_parser(__doc__, seconds=40)
    parser.add_argument("cells", nargs="+", type=int, help="along each axis")
    parser.add_argument("--dimension", type=int, choices=[2, 3], default=2)
    parser.add_argument("--threads", type=int, default=available_cores())
    arguments = parser.parse_args()
    # A run that stands still would outlive this script, unless that ends by an exception.
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    return deliver_table(f"sizes-{arguments.dimension}d", arguments.page,
                         lambda: measure(arguments))


if __name__ == "__main__":
    sys.exit(main())
