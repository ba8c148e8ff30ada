"""Draws the measured cycles under the machine's two limits, and every solver's speed.

It reads the text that record.py writes, so that a recorded comparison can be drawn again.
"""

from __future__ import annotations

import re
from typing import Any

from common.plot import COLORS, MARKERS, REFERENCE, new_figure
from common.table import Row, number, read_table
from comparison.figures import cycle_bytes

LIMITS = re.compile(r"triad ran at ([\d.]+) GB/s.* ([\d.,]+) Gflop/s")
# A panel for each problem, and a bar for each job.
PANELS = {
    "Example 1": {"coarse": "miniOC, to the\ndiscretisation error", "linear": "miniOC",
                  "fftw": "FFTW", "pfmg": "PFMG, scalar", "syspfmg": "SysPFMG"},
    "Example 1 in 3D": {"linear3d": "miniOC", "fftw3d": "FFTW", "pfmg3d": "PFMG, scalar",
                        "syspfmg3d": "SysPFMG"},
    "Example 1 with smooth diffusion": {"linear_smooth": "miniOC", "pfmg_smooth": "PFMG, scalar",
                                        "syspfmg_smooth": "SysPFMG"},
    "Example 2": {"sparse": "miniOC", "smooth": "miniOC, smooth", "disc": "miniOC, disc",
                  "sparse3d": "miniOC", "smooth3d": "miniOC, smooth", "lu": "Newton with LU"},
    "mittelmann1 on one core": {"mittelmann1_serial": "miniOC", "ipopt": "Ipopt",
                                "mittelmann1_serial_double": "miniOC", "ipopt_double": "Ipopt"},
}


def cycle_flops(dimension: int) -> float:
    """A plain V(1,1) cycle's count for a fine node: two sweeps and a residual, each of two
    stencils and a 2 x 2 block, and 12 for the transfers, summed over the levels."""
    return (3 * (4 * dimension + 8) + 12) / (1 - 0.5**dimension)


def million_nodes_a_second(job: Row) -> float:
    return 1e3 / number(job, "ns a node")


def draw_roof(axes: Any, jobs: dict[str, Row], bandwidth: float, peak: float) -> None:
    ridge = peak / bandwidth
    axes.loglog([1 / 16, ridge, 4 * ridge], [bandwidth / 16, peak, peak], **REFERENCE,
                label=f"limits: {bandwidth:.0f} GB/s, {peak:.0f} Gflop/s in double")
    axes.plot(2 / 24, bandwidth * 2 / 24, "x", color="0.3", label="triad")
    for marker, job, dimension in zip(MARKERS, ("cycle", "cycle3d"), (2, 3)):
        if job in jobs:
            intensity = cycle_flops(dimension) / cycle_bytes(dimension)
            rate = cycle_flops(dimension) * million_nodes_a_second(jobs[job]) / 1e3
            share = rate / intensity / bandwidth
            axes.plot(intensity, rate, marker, color=COLORS[0], markerfacecolor="none",
                      markersize=7, label=f"V(1,1) in {dimension}D: {share:.0%} of the limit")
    axes.set(xlabel="counted flops for a counted byte", ylabel="Gflop/s", title="Roofline",
             ylim=(bandwidth / 512, 1.5 * peak))  # The legend goes below the points.
    axes.xaxis.set_major_formatter("{x:g}")
    axes.yaxis.set_major_formatter("{x:g}")
    axes.legend(loc="lower right")


def draw_solvers(axes: Any, jobs: dict[str, Row], names: dict[str, str]) -> None:
    """Speeds, on a linear axis from zero: a solver three times as fast has three times the bar."""
    speeds = [million_nodes_a_second(jobs[job]) for job in names]
    labels = [f"{name}, {jobs[job]['grid']}" for job, name in names.items()]
    colors = [COLORS[0] if label.startswith("miniOC") else "0.6" for label in labels]
    axes.bar_label(axes.barh(labels, speeds, color=colors), fmt="%.3g", padding=3)
    spare = (max(map(len, PANELS.values())) - len(names)) / 2  # Bars are as thick in each panel.
    axes.set(xlabel="million nodes solved a second", xlim=(0, 1.2 * max(speeds)),
             ylim=(len(names) - 0.5 + spare, -0.5 - spare))
    axes.grid(axis="y", visible=False)


def picture(runs: str) -> Any:
    """A figure of what the jobs that ran allow, or None if that is nothing."""
    jobs = {row["job"]: row for row in read_table(runs, "job")}
    ran = {title: {job: name for job, name in names.items() if job in jobs}
           for title, names in PANELS.items()}
    ran = {title: names for title, names in ran.items() if names}
    limits = LIMITS.search(runs)
    count = len(ran) + bool(limits)
    if count == 0:
        return None
    figure, panels = new_figure(min(count, 2), (count + 1) // 2, width=5.4, height=3.1)
    for axes, (title, names) in zip(panels, ran.items()):
        draw_solvers(axes, jobs, names)
        axes.set_title(title)
    if limits:
        bandwidth, peak = (float(text.replace(",", "")) for text in limits.groups())
        draw_roof(panels[len(ran)], jobs, bandwidth, peak)
    for axes in panels[count:]:
        axes.remove()
    return figure
