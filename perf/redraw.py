#!/usr/bin/env python3
"""Draws the manual's pictures of timings from their recorded tables. It measures nothing.

The tables are those of perf/results.

Exit status: 0 done; 2 bad usage, or a table is missing or spoiled; 3 a file cannot be read or
written.
"""

from __future__ import annotations

import argparse
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from common.plot import save_figure
from common.program import ROOT
from common.table import read_block
from comparison import roofline
from harness import pictures
from harness.study import StudyError, read_study
from reproduction import speed


def recorded_pictures(results: Path) -> dict[str, Callable[[], Any]]:
    """How to make each figure, by its name in docs/images."""
    def comparison() -> Any:
        if figure := roofline.picture(read_block(results / "comparison.md", "comparison-runs")):
            return figure
        raise ValueError(f"{results / 'comparison.md'} holds none of the jobs that it shows")

    def scaling(kind: str, name: str) -> Any:
        study = read_study(ROOT / "perf" / "studies" / f"{name}.yaml")
        measured = read_block(results / "scaling.md", f"scaling-{name}")
        if kind == "scaling":
            return pictures.measured(study, measured)
        modelled = read_block(results / "scaling.md", f"model-{name}")
        return pictures.modelled(study, modelled, measured)

    studies = {"scaling": ["strong", "weak"], "model": ["strong", "weak", "weak3d"]}
    return {"comparison": comparison,
            **{f"{kind}-{name}": partial(scaling, kind, name)
               for kind, names in studies.items() for name in names},
            "paper-speed": lambda: speed.picture(read_block(results / "paper.md", "speed"))}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--results", type=Path, default=ROOT / "perf" / "results", metavar="DIR",
                        help="holds the tables (default: perf/results)")
    parser.add_argument("--output", type=Path, default=ROOT / "docs" / "images", metavar="DIR",
                        help="gets the pictures (default: docs/images)")
    arguments = parser.parse_args()
    for name, make in recorded_pictures(arguments.results).items():
        try:
            save_figure(make(), arguments.output / f"{name}.png")
        except (ValueError, StudyError, OSError) as error:
            print(f"redraw.py: {name}.png: {error}", file=sys.stderr)
            return 3 if isinstance(error, OSError) else 2
        print(arguments.output / f"{name}.png")
    return 0


if __name__ == "__main__":
    sys.exit(main())
