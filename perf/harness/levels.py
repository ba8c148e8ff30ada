"""Draws where the time goes, level by level, which the tables of a study do not hold."""

from __future__ import annotations

from typing import Any

from common import plot
from harness.model import Prediction
from harness.results import Point


def _layout_style(number: int, point: Point) -> dict[str, Any]:
    return {"label": point.label, "color": plot.COLORS[number % len(plot.COLORS)],
            "marker": plot.MARKERS[number // len(plot.COLORS) % len(plot.MARKERS)],
            "linestyle": ":" if point.oversubscribed else "-"}


def _throughput(axes: Any, points: list[Point]) -> None:
    for number, point in enumerate(points):
        sizes = point.report["sizes"]
        axes.plot([size["unknowns"] / 1e6 for size in sizes],
                  [size["unknowns_per_second"] / 1e6 for size in sizes],
                  **_layout_style(number, point))
    axes.set(title="Throughput at 4h, 2h and h", xlabel="million unknowns",
             ylabel="million unknowns a second")
    axes.set_ylim(0, 1.1 * axes.get_ylim()[1])
    axes.set_xscale("log", base=4)
    axes.xaxis.set_major_formatter("{x:g}")
    axes.legend(title="ranks × threads", ncol=1 + len(points) // 4)


def _by_level(axes: Any, points: list[Point], part: str) -> None:
    for number, point in enumerate(points):
        if part == "communication" and point.ranks == 1:
            continue
        levels = [level for level in point.report["sizes"][0]["levels"] if level[part]["most"] > 0]
        axes.plot([level["level"] for level in levels],
                  [1e3 * level[part]["most"] for level in levels], **_layout_style(number, point))
    axes.set(title=f"{part.capitalize()} by level", xlabel="level (0 is the finest)",
             ylabel="ms a solve, slowest rank")
    if axes.lines:
        axes.set_yscale("log")
        axes.locator_params(axis="x", integer=True)
    else:
        axes.text(0.5, 0.5, "none on one rank", ha="center", transform=axes.transAxes)


def measured(points: list[Point]) -> Any:
    """A layout has the same colour in every panel."""
    figure, (throughput, computation, communication) = plot.new_figure(columns=3)
    _throughput(throughput, points)
    _by_level(computation, points, "computation")
    _by_level(communication, points, "communication")
    return figure


def modelled(prediction: Prediction) -> Any:
    figure, (axes,) = plot.new_figure(width=6)
    levels = prediction.levels
    below = [0.0] * len(levels)
    colors = {"computation": "0.6", "latency": plot.COLORS[2], "bandwidth": plot.COLORS[3]}
    for part, color in colors.items():  # The last two are those of pictures.modelled.
        heights = [1e3 * getattr(level, part) for level in levels]
        axes.bar(range(len(levels)), heights, bottom=below, color=color, label=part)
        below = [a + b for a, b in zip(below, heights)]
    axes.set_xticks(range(len(levels)), [f"{level.ranks:,}" for level in levels], rotation=90)
    axes.set(title=f"A model, not a measurement. Time by level on {prediction.ranks:,} ranks",
             xlabel="ranks of each level, finest first", ylabel="ms a solve",
             ylim=(0, 1.3 * max(below)))
    axes.legend()
    return figure
