"""Chooses the rows, runs their jobs in rounds and writes the results."""

from __future__ import annotations

import argparse
import sys
import tempfile
from pathlib import Path

import yaml

from common.plot import save_figure
from common.program import RunError, find_minioc
from common.table import publish
from comparison import record, roofline
from comparison.checks import checks
from comparison.figures import FIGURES, Measurements
from comparison.job import Job, Sample
from comparison.jobs import Jobs
from comparison.peers import Peers


def measure(jobs: dict[str, Job], needed: set[str]) -> Measurements:
    """A job that fails is set aside with its message, and the others go on."""
    samples: dict[str, list[Sample]] = {name: [] for name in jobs if name in needed}
    failures: dict[str, str] = {}
    for done in range(max(jobs[name].repeats for name in needed)):
        for name in [name for name in samples if done < jobs[name].repeats]:
            job = jobs[name]
            print(f"round {done + 1}: {job.title} {job.grid}", file=sys.stderr)
            try:
                samples[name].append(job.run())
            except RunError as error:
                print(f"error: {error}", file=sys.stderr)
                failures[name] = str(error).splitlines()[-1]
                del samples[name]
    return Measurements(jobs, samples, failures)


def compare(arguments: argparse.Namespace) -> int:
    names = list(dict.fromkeys(figure.name for figure in FIGURES))
    if arguments.list:
        print("\n".join(names))
        return 0
    if unknown := set(arguments.only or []) - set(names):
        print(f"error: no row {', '.join(sorted(unknown))}; choose from {', '.join(names)}",
              file=sys.stderr)
        return 2
    figures = [figure for figure in FIGURES if figure.name in (arguments.only or names)]
    needed = {job for figure in figures for job in figure.needs}
    needed |= {figure.witness for figure in figures if figure.witness}

    folder: Path = arguments.output
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory() as scratch:
            peers = Peers(arguments.cores, arguments.repeats, arguments.slow_repeats, Path(scratch))
            jobs = Jobs(find_minioc(arguments.minioc), arguments.size, peers)
            measured = measure(jobs.all(), needed)
    except (RunError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 3

    if not jobs.provenance:
        print("error: no run of miniOC succeeded", file=sys.stderr)
        return 3

    figures = [figure for figure in figures if figure.needs.isdisjoint(measured.failures)]
    agreement = checks(measured)
    ratios = record.figure_table(figures, measured)
    runs = record.runs_text(agreement, measured, jobs.provenance)
    whole = f"{ratios}\n\n{runs}"
    data = record.as_data(figures, agreement, measured, jobs.provenance)
    (folder / "compare.md").write_text(whole + "\n", "utf-8")
    (folder / "compare.yaml").write_text(yaml.safe_dump(data, sort_keys=False, allow_unicode=True),
                                         "utf-8")
    (folder / "roofline.png").unlink(missing_ok=True)
    if picture := roofline.picture(runs):
        save_figure(picture, folder / "roofline.png")
    print(whole)
    print(f"wrote {folder}", file=sys.stderr)
    if measured.failures:
        return 3
    for page in arguments.page:
        publish(page, "comparison", whole, folder / "roofline.png")
        publish(page, "comparison-ratios", ratios)
        publish(page, "comparison-runs", runs)
    return 0 if all(check.passed for check in agreement) else 1
