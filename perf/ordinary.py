#!/usr/bin/env python3
"""Times ordinary problems of a million nodes on one core, against the README's.

A problem's cost is its time.solve for a node, over that of inputs/sparse.yaml at 1024 x 1024 cells.
The two take turns, and the least time of each counts. There is one sample of each slow kind, and
then a seeded random draw. Run it on an idle machine.
"""

from __future__ import annotations

import argparse
import math
import statistics
import sys
import tempfile
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

from common.program import INPUTS, Run, RunError, find_minioc, read_report, run_minioc
from common.script import deliver_table, positive
from common.table import markdown_table
from everyday.draw import generate

import yaml

SAMPLES = Path(__file__).parent / "everyday" / "samples.yaml"
NODES = 1_000_000
HEADER = ("problem", "cells", "status", "steps", "cycles", "bytes a node", "set-up", "cost")
NOT_SOLVED = 1  # The exit status that comes with a report.


@dataclass(frozen=True)
class Problem:
    name: str
    file: Path
    settings: Mapping[str, object]


@dataclass(frozen=True)
class Timing:
    """`setup` and `cost` are times for a node, over that of the README's solve."""

    name: str
    run: Run
    setup: float
    cost: float

    def row(self) -> list[object]:
        run = self.run
        return [self.name, " × ".join(map(str, run["input.grid.cells"])), run["status"],
                run["work.newton_steps"], run["work.cycles"],
                round(run.process.peak_bytes / nodes_of(run)), self.setup, self.cost]


def nodes_of(run: Run) -> int:
    return int(math.prod(count + 1 for count in run["input.grid.cells"]))


def scaled(cells: list[int], scale: float) -> list[int]:
    return [max(4, round(count * scale ** (1 / len(cells)))) for count in cells]


def samples(scale: float) -> Iterator[Problem]:
    for name, sample in read_report(SAMPLES).items():
        changed = {"grid.cells": scaled(sample["set"]["grid.cells"], scale), "output": {}}
        yield Problem(name, INPUTS / f"{sample['input']}.yaml", sample["set"] | changed)


def drawn(options: argparse.Namespace, folder: Path) -> Iterator[Problem]:
    for number in range(options.count):
        traits, contents = generate(options.seed, number, round(options.scale * NODES))
        file = folder / f"{number}.yaml"
        file.write_text(yaml.safe_dump(contents))
        yield Problem(f"{number}: {', '.join(traits) or 'plain'}", file, {})


def time_against_readme(program: Path, problem: Problem, options: argparse.Namespace) -> Timing:
    def least(runs: list[Run], key: str) -> float:
        return float(min(run[key] / nodes_of(run) for run in runs))

    readme = {"grid.cells": scaled([1024, 1024], options.scale)}
    units, runs = [], []
    for _ in range(options.repeats):
        units.append(run_minioc(program, "solve", INPUTS / "sparse.yaml", readme))
        runs.append(run_minioc(program, "solve", problem.file, problem.settings,
                               accept=(0, NOT_SOLVED)))
    unit = least(units, "time.solve")
    cost = least(runs, "time.solve") / unit if runs[0].process.status == 0 else math.inf
    print(f"{problem.name}: {cost:.3g}", file=sys.stderr)
    return Timing(problem.name, runs[0], least(runs, "time.setup") / unit, cost)


def summary(costs: list[float]) -> str:
    """A problem without an answer costs infinitely much."""
    percentile = sorted(costs)[math.ceil(0.9 * len(costs)) - 1]
    return (f"Over the draw of {len(costs)}, the median cost is {statistics.median(costs):.3g}, "
            f"the ninetieth percentile {percentile:.3g} and the highest {max(costs):.3g}.")


def measure(options: argparse.Namespace) -> str:
    if not 0 < options.scale < math.inf or options.count < 0:
        raise RunError("--scale must be above 0 and finite, and --count 0 or more")
    program = find_minioc(options.minioc)
    with tempfile.TemporaryDirectory() as scratch:
        folder = options.keep or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        of_samples, of_draw = ([time_against_readme(program, one, options) for one in problems]
                               for problems in (samples(options.scale), drawn(options, folder)))
    table = markdown_table(HEADER, [timing.row() for timing in of_samples + of_draw])
    return f"{table}\n\n{summary([timing.cost for timing in of_draw])}" if of_draw else table


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    add = parser.add_argument
    add("--minioc", metavar="PROGRAM", help="instead of this tree's build")
    add("--count", type=int, default=40, help="of the problems to draw (default: 40)")
    add("--seed", type=int, default=0, help="of the draw (default: 0)")
    add("--scale", type=float, default=1, help="multiplies the nodes of all, the README's too")
    add("--repeats", type=positive, default=3, help="of each problem (default: 3)")
    add("--keep", type=Path, metavar="DIR", help="keep the drawn inputs, as DIR/NUMBER.yaml")
    add("--page", type=Path, metavar="FILE", help="also put the table into this page's block")
    options = parser.parse_args()
    return deliver_table("ordinary", options.page, lambda: measure(options))


if __name__ == "__main__":
    sys.exit(main())
