#!/usr/bin/env python3
"""Runs the benchmark at several sizes, to show whether its figure depends on the size.

The smallest size is the base. Each size is timed in short turns with the base, on the same cores,
and its figure is given over the base's in those same seconds. The base's own row shows the noise
that is left. A run also solves at 2h and 4h, and those get rows too if they are larger than the
base. The largest size and the base must fit in memory together. The figures mean nothing
unless --seconds is many turns long.

Exit status: 0 done; 2 bad usage, or a run failed or was not valid; 3 the page cannot be written.
"""

from __future__ import annotations

import argparse
import signal
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from common.program import INPUTS, Report, available_cores, find_minioc, minioc_words, read_report
from common.script import deliver_table, positive, table_parser
from common.table import markdown_table
from harness.results import cells_text
from harness.submission import ERRORS
from harness.turns import Player, Tally, time_in_turns

PARTNER_SECONDS = 4  # bench.seconds of each run of the base


@dataclass(frozen=True)
class Comparison:
    """A row of a report's `sizes`, with its timed solves and those of the base in between."""

    size: Report
    own: Tally
    base: Tally


def table_of(comparisons: list[Comparison]) -> str:
    """The first comparison is the base's with itself."""
    rows, ratios = [], [1.0]
    for each in comparisons:
        size, cells = each.size, each.size["cells"]
        figure = size["unknowns"] / each.own.mean
        base_figure = comparisons[0].size["unknowns"] / each.base.mean
        ratios.append(figure / base_figure)
        rows.append([cells_text(size), size["cycles"], f"{size['flops'] / size['unknowns']:.0f}",
                     *(f"{size['error'][field] * cells[0] ** 2 / constant:.3f}"
                       for field, constant in ERRORS[len(cells)].items()),
                     size["solves"], figure / 1e6, base_figure / 1e6, f"{ratios[-1]:.2f}"])
    table = markdown_table(["cells", "cycles", "flops an unknown", "error of y", "error of p",
                            "solves", "M unknowns/s", "the base's", "over the base"], rows)
    return f"{table}\n\nThe highest figure is {max(ratios) / min(ratios) - 1:.0%} above the lowest."


def measure(arguments: argparse.Namespace) -> str:
    program, base = find_minioc(arguments.minioc), min(arguments.cells)

    def start(cells: int, seconds: float, *flags: str) -> Player:
        settings = {"grid.cells": [cells] * arguments.dimension, "bench.seconds": seconds}
        words = minioc_words(program, "bench", INPUTS / f"bench{arguments.dimension}d.yaml",
                             settings)
        return Player([*words, *flags], arguments.threads)

    def new_partner() -> Player:
        return start(base, min(PARTNER_SECONDS, arguments.seconds))

    comparisons = []
    for cells in sorted(set(arguments.cells)):
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "report.yaml"
            with start(cells, arguments.seconds, "--report", str(path)) as player:
                tallies = [time_in_turns(player, new_partner)
                           for step in (1, 2, 4) if step == 1 or cells > step * base]
                player.finish()
            report = read_report(path)
        comparisons += [Comparison(size, *pair) for size, pair in zip(report["sizes"], tallies)]
    comparisons.sort(key=lambda each: int(each.size["unknowns"]))
    return (f"{table_of(comparisons)} Measured on {report['machine']['processor']} with "
            f"{arguments.threads} threads, commit {report['build']['commit']}.")


def main() -> int:
    parser = table_parser(__doc__, seconds=40)
    parser.add_argument("cells", nargs="+", type=positive, help="along each axis")
    parser.add_argument("--dimension", type=int, choices=[2, 3], default=2)
    parser.add_argument("--threads", type=positive, default=available_cores())
    arguments = parser.parse_args()
    # A run that stands still would outlive this script, unless that ends by an exception.
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    return deliver_table(f"sizes-{arguments.dimension}d", arguments.page,
                         lambda: measure(arguments))


if __name__ == "__main__":
    sys.exit(main())
