"""A comparison as Markdown for people and as plain data for YAML."""

from __future__ import annotations

from dataclasses import asdict

from common.program import Report
from common.table import markdown_table
from comparison.checks import Check
from comparison.figures import Figure, Measurements


def title(figure: Figure, measured: Measurements) -> str:
    return figure.title.format(**{name: job.grid for name, job in measured.jobs.items()})


def short(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def figure_table(figures: list[Figure], measured: Measurements) -> str:
    rows = []
    for figure in figures:
        value = figure.value(measured)
        unit = "%" if figure.unit == "%" else f" {figure.unit}"
        rows.append([title(figure, measured), f"{short(value.median)}{unit}",
                     f"{short(value.least)} to {short(value.most)}"])
    return markdown_table(["work", "measured", "range"], rows)


def time_table(measured: Measurements) -> str:
    rows = []
    for name, samples in measured.samples.items():
        job = measured.jobs[name]
        if "seconds" in samples[0]:
            time = measured.summary(name)
            steps = round(samples[0]["iterations"]) if "iterations" in samples[0] else None
            spread = f"{time.spread:.0%}" if time.count > 1 else None
            rows.append([name, job.title, job.grid, time.median, spread, time.count,
                         1e9 * time.median / job.nodes, steps,
                         " ".join(f"{key}={value}" for key, value in job.setting.items())])
    return markdown_table(["job", "program", "grid", "seconds", "spread", "runs", "ns a node",
                           "iterations", "setting"], rows)


def runs_text(checks: list[Check], measured: Measurements, provenance: Report) -> str:
    """The machine, the times and the checks. roofline.py draws its picture from this."""
    machine, build = provenance["machine"], provenance["build"]
    heading = (f"{machine.get('processor', 'This machine')}, {machine['threads']} cores, "
               f"{build['compiler']}, commit {build['commit']}.")
    if "limits" in measured.samples:
        triad = measured.summary("limits", "bytes_per_second")
        peak = measured.median("limits", "flops_per_second")
        heading += (f" The triad ran at {triad.median / 1e9:.1f} GB/s (spread {triad.spread:.0%}),"
                    f" and arithmetic in double at {short(peak / 1e9)} Gflop/s.")
    parts = [heading, time_table(measured)]
    if checks:
        parts.append(markdown_table(["check", "found", "limit", ""], [
            [check.title, check.value, float(check.limit), "passed" if check.passed else "FAILED"]
            for check in checks]))
    parts += [f"FAILED, so its rows are missing: {name}, {measured.jobs[name].title}: {message}"
              for name, message in measured.failures.items()]
    return "\n\n".join(parts)


def as_data(figures: list[Figure], checks: list[Check], measured: Measurements,
            provenance: Report) -> Report:
    jobs = measured.jobs
    return provenance | {
        "targets": [{"name": figure.name, "title": title(figure, measured), "unit": figure.unit,
                     **asdict(figure.value(measured))} for figure in figures],
        "checks": [asdict(check) | {"passed": check.passed} for check in checks],
        "failures": measured.failures,
        "jobs": {name: {"title": jobs[name].title, "cells": jobs[name].cells,
                        "setting": jobs[name].setting, "samples": samples}
                 for name, samples in measured.samples.items()},
    }
