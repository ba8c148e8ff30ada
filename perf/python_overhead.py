#!/usr/bin/env python3
"""Times minioc.solve from an array against the program's set-up and solve of the same problem.

The module's time is that of the whole call, with the state, the adjoint and the control copied out.
The program's is time.setup + time.solve of its report, with the target in a .npy file. They take
turns. Run it on an idle machine, after ./quickstart test has built both.
"""

from __future__ import annotations

import argparse
import math
import sys
import tempfile
from pathlib import Path

from common import require
from common.program import (INPUTS, Launch, RunError, available_cores, execute, find_minioc,
                            run_minioc)
from common.script import positive
from common.stats import summarize

PROBLEM = INPUTS / "sparse.yaml"
ALLOWED = 1.3

# As the program does, each run makes its first solve in a new process.
TIMED_CALL = """
import sys, time
folder, problem, target, cells = sys.argv[1:]
sys.path.insert(0, folder)
import minioc, numpy
keywords = minioc.load(problem) | {"cells": [int(cells)] * 2, "target": numpy.load(target)}
start = time.perf_counter()
result = minioc.solve(**keywords)
print(time.perf_counter() - start, result.objective)
"""


def save_target(path: Path, cells: int) -> None:
    require("numpy")
    import numpy as np

    x = np.linspace(0, 1, cells + 1)
    np.save(path, np.outer(np.sin(2 * np.pi * x), np.sin(2 * np.pi * x) * np.exp(2 * x) / 6))


def time_both(program: Path, target: Path, cells: int, launch: Launch) -> tuple[float, float]:
    settings = {"grid.cells": [cells, cells], "problem.target": {"file": str(target)}}
    run = run_minioc(program, "solve", PROBLEM, settings, launch)
    call = execute([sys.executable, "-c", TIMED_CALL, program.parent / "python", PROBLEM, target,
                    str(cells)], launch)
    if call.status != 0:
        raise RunError(f"the module failed\n{call.stderr.strip()}")
    seconds, objective = map(float, call.stdout.split())
    if not math.isclose(objective, run["result.objective"], rel_tol=1e-9):
        raise RunError(f"the objectives differ: {objective} and {run['result.objective']}")
    return run["time.setup"] + run["time.solve"], seconds


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--minioc", help="the program; the module is in python/ beside it")
    parser.add_argument("--cells", type=positive, default=2048, help="on each axis")
    parser.add_argument("--threads", type=positive, default=available_cores())
    parser.add_argument("--repeats", type=positive, default=9)
    arguments = parser.parse_args()
    try:
        program = find_minioc(arguments.minioc)
        with tempfile.TemporaryDirectory() as folder:
            target = Path(folder) / "target.npy"
            save_target(target, arguments.cells)
            pairs = [time_both(program, target, arguments.cells, Launch(arguments.threads))
                     for _ in range(arguments.repeats)]
    except RunError as error:
        print(f"error: {error}", file=sys.stderr)
        return 3
    for name, samples in zip(("program", "module"), zip(*pairs)):
        seconds = summarize(samples)
        print(f"{name:<8} {seconds.median:.4f} s, with a spread of {seconds.spread:.0%}")
    ratio = summarize(module / alone for alone, module in pairs)
    print(f"ratio    {ratio.median:.2f}, from {ratio.least:.2f} to {ratio.most:.2f}; "
          f"the aim at 2048 cells is {ALLOWED} or less")
    return 0


if __name__ == "__main__":
    sys.exit(main())
