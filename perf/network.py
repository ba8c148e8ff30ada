#!/usr/bin/env python3
"""Runs the 3D benchmark on two ranks over a slow link, and puts the model's times beside its own.

The link is the loopback device of a new network namespace, held to a rate; the machine's own
network is not touched. It needs Linux, Open MPI, iproute2, and root or user namespaces.

Exit status: 0 done; 2 bad usage, or a run failed or was not valid; 3 the page cannot be written.
"""

from __future__ import annotations

import argparse
import math
import os
import shlex
import sys
from pathlib import Path

from common.program import Launch, RunError, find_minioc, lookup, run_minioc
from common.script import deliver_table, positive, table_parser
from common.table import markdown_table
from harness.model import Model
from harness.results import Record, cells_text, points_of
from harness.study import Case, Network, StudyError, study_of

LATENCY = 2e-6
TWO_RANKS = Case(ranks=2, threads=1)
MPIEXEC = "mpiexec --allow-run-as-root -n {ranks} --mca pml ob1 --mca btl "


def launcher(gigabits: float) -> str:
    """An infinite rate stands for shared memory."""
    if gigabits == math.inf:
        return MPIEXEC + "self,vader"
    limit = (f"ip link set lo up && tc qdisc add dev lo root tbf rate {gigabits * 1e9:.0f}bit "
             'burst 256kb latency 50ms && exec "$@"')
    as_root = [] if os.geteuid() == 0 else ["--map-root-user"]
    enter = ["unshare", "--net", *as_root, "sh", "-c", f"PATH=$PATH:/usr/sbin; {limit}", "sh"]
    return (f"{shlex.join(enter)} {MPIEXEC}self,tcp "
            "--mca btl_tcp_if_include lo --mca oob_tcp_if_include lo")


def measure(arguments: argparse.Namespace) -> str:
    if not all(0 < rate < math.inf for rate in arguments.rates):
        raise RunError("--rates: each must be a number above 0")
    try:
        study = study_of({"kind": "strong", "dimension": 3, "cells": arguments.cells,
                          "seconds": arguments.seconds}, Path("the command line"))
    except StudyError as error:
        raise RunError(str(error)) from error
    program = find_minioc(arguments.minioc, mpi=True)

    def run_at(rate: float) -> Record:
        run = run_minioc(program, "bench", study.input_file, study.settings(TWO_RANKS),
                         Launch(TWO_RANKS.threads, TWO_RANKS.ranks, launcher(rate)))
        if run["machine.ranks"] != TWO_RANKS.ranks:
            raise RunError(f"{program} did not run on two ranks; build it with MPI")
        return Record(TWO_RANKS, "valid", report=run.report)

    rates = [math.inf, *sorted(arguments.rates, reverse=True)]
    rounds = [[run_at(rate) for rate in rates] for _ in range(arguments.rounds)]
    points = [points_of(list(runs))[0] for runs in zip(*rounds)]
    shared = points[0]
    rows = []
    for rate, point in zip(rates, points):
        # Both ranks send through the one device, so each has half of its rate.
        model = Model(study, Network(LATENCY, rate * 1e9 / 8 / 2), program, shared)
        predicted = model.predict(TWO_RANKS.ranks).seconds
        rows.append(["shared memory" if point is shared else f"{rate:g} Gbit/s", point.seconds,
                     f"{point.throughput.spread:.0%}", f"{point.seconds / shared.seconds:.2f}",
                     predicted, f"{predicted / point.seconds - 1:+.0%}"])
    table = markdown_table(["link", "s a solve", "spread", "over shared memory", "the model's s",
                            "its error"], rows)
    size = lookup(shared.report, "sizes.0")
    return (f"{table}\n\n{cells_text(size)} cells; a solve sends {size['messages']} messages and "
            f"{size['message_bytes'] / 1e6:.1f} MB. Medians of {arguments.rounds} runs, on "
            f"{lookup(shared.report, 'machine.processor')}, "
            f"commit {lookup(shared.report, 'build.commit')}.")


def main() -> int:
    parser = table_parser(__doc__, seconds=2)
    parser.add_argument("--rounds", type=positive, default=3,
                        help="runs of each row, which take turns (default: 3)")
    parser.add_argument("--cells", type=int, default=160, help="along each axis (default: 160)")
    parser.add_argument("--rates", nargs="+", type=float, default=[4, 2, 1, 0.5, 0.25],
                        metavar="GBIT", help="Gbit/s (default: 4 2 1 0.5 0.25)")
    arguments = parser.parse_args()
    return deliver_table("network", arguments.page, lambda: measure(arguments))


if __name__ == "__main__":
    sys.exit(main())
