"""The measured cycles under the machine's two limits, and every solver's time for a node."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from common.plot import COLORS, MARKERS, REFERENCE, new_figure, save_figure
from comparison.figures import Measurements, cycle_bytes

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


def draw_roof(axes: Any, measured: Measurements) -> None:
    bandwidth = measured.median("limits", "bytes_per_second") / 1e9
    peak = measured.median("limits", "flops_per_second") / 1e9
    ridge = peak / bandwidth
    axes.loglog([1 / 16, ridge, 4 * ridge], [bandwidth / 16, peak, peak], **REFERENCE,
                label=f"limits: {bandwidth:.0f} GB/s, {peak:.0f} Gflop/s in double")
    axes.plot(2 / 24, bandwidth * 2 / 24, "x", color="0.3", label="triad")
    for marker, job in zip(MARKERS, ("cycle", "cycle3d")):
        if job in measured.samples:
            dimension = len(measured.jobs[job].cells)
            intensity = cycle_flops(dimension) / cycle_bytes(dimension)
            rate = cycle_flops(dimension) * measured.jobs[job].nodes / measured.median(job) / 1e9
            share = rate / intensity / bandwidth
            axes.plot(intensity, rate, marker, markersize=7,
                      label=f"V(1,1) in {dimension}D: {share:.0%} of the limit")
    axes.set(xlabel="counted flops for a counted byte", ylabel="Gflop/s", title="Roofline",
             ylim=(bandwidth / 256, 1.5 * peak))  # The legend goes below the points.
    axes.xaxis.set_major_formatter("{x:g}")
    axes.yaxis.set_major_formatter("{x:g}")
    axes.legend(loc="lower right")


def nanoseconds_a_node(measured: Measurements, job: str) -> float:
    return 1e9 * measured.median(job) / measured.jobs[job].nodes


def draw_solvers(axes: Any, measured: Measurements, names: dict[str, str]) -> None:
    times = [nanoseconds_a_node(measured, job) for job in names]
    labels = [f"{name}, {measured.jobs[job].grid}" for job, name in names.items()]
    colors = [COLORS[0] if label.startswith("miniOC") else "0.6" for label in labels]
    bars = axes.barh(labels, times, color=colors, log=True)
    axes.bar_label(bars, [f"{time:,.0f}" if time >= 100 else f"{time:.1f}" for time in times],
                   padding=3)
    spare = (max(map(len, PANELS.values())) - len(names)) / 2  # Bars are as thick in each panel.
    axes.set(xlabel="nanoseconds a node", ylim=(len(names) - 0.5 + spare, -0.5 - spare))
    axes.grid(axis="y", visible=False)


def draw(measured: Measurements, path: Path) -> bool:
    """Draws what the jobs that ran allow, and tells whether there was anything."""
    ran = {title: {job: name for job, name in names.items() if job in measured.samples}
           for title, names in PANELS.items()}
    ran = {title: names for title, names in ran.items() if names}
    has_roof = "limits" in measured.samples
    count = has_roof + len(ran)
    if count == 0:
        return False
    figure, panels = new_figure(min(count, 2), (count + 1) // 2, width=5.4, height=3.1)
    if has_roof:
        draw_roof(panels[0], measured)
    times = [nanoseconds_a_node(measured, job) for names in ran.values() for job in names]
    for axes, (title, names) in zip(panels[has_roof:], ran.items()):
        draw_solvers(axes, measured, names)
        axes.set(title=title, xlim=(min(1, min(times) / 2), 30 * max(times)))
    for axes in panels[count:]:
        axes.remove()
    save_figure(figure, path)
    return True
