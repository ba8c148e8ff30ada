"""Draws a study, and what the model predicts from it."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from common import plot
from harness.model import Model
from harness.results import Point, gain
from harness.study import Study


def _count_axis(axes: Any, counts: Iterable[int], label: str) -> None:
    """A logarithmic x axis with plain numbers at about seven of `counts`."""
    ticks = sorted(set(counts))
    ticks = ticks[::1 + len(ticks) // 8]
    axes.set_xscale("log", base=2)
    axes.set_xticks(ticks, [f"{tick:,}" for tick in ticks])
    axes.set_xticks([], minor=True)
    axes.set_xlabel(label)


def _series(points: list[Point]) -> dict[str, list[Point]]:
    """A line over threads on one rank, and one over ranks for each thread count."""
    lines = {"threads on one rank": [point for point in points if point.ranks == 1]}
    for threads in sorted({point.threads for point in points if point.ranks > 1}):
        name = f"ranks of {threads} thread{'s' * (threads > 1)}"
        lines[name] = [point for point in points if point.threads == threads]
    alone = lines["threads on one rank"]
    if len(lines) > 1 and len(alone) <= 1 and all(
            any(point in line for line in list(lines.values())[1:]) for point in alone):
        del lines["threads on one rank"]
    return lines


def _against_cores(axes: Any, points: list[Point], title: str, value: Callable[[Point], float],
                   ideal: Callable[[int], float]) -> None:
    cores = sorted({point.cores for point in points})
    axes.plot(cores, [ideal(count) for count in cores], label="ideal", **plot.REFERENCE)
    for number, (name, line) in enumerate(_series(points).items()):
        axes.plot([point.cores for point in line], [value(point) for point in line], label=name,
                  marker=plot.MARKERS[number % len(plot.MARKERS)])
    if crowded := [point for point in points if point.oversubscribed]:
        axes.plot([point.cores for point in crowded], [value(point) for point in crowded], "kx",
                  markersize=11, label="oversubscribed")
    _count_axis(axes, cores, "ranks × threads")
    axes.set_title(title)
    if cores[-1] >= 16 * cores[0] and ideal(cores[0]) != ideal(cores[-1]):
        axes.set_yscale("log")
    else:
        axes.set_ylim(0, 1.1 * axes.get_ylim()[1])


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


def _title(study: Study) -> str:
    cells = " × ".join([str(study.cells)] * study.dimension)
    return f"{study.kind.capitalize()} scaling, {cells} cells{' a core' * (study.kind == 'weak')}"


def draw_study(study: Study, points: list[Point], path: Path) -> None:
    base = points[0]
    figure, axes = plot.new_figure(columns=3, rows=2)
    figure.suptitle(_title(study))
    weak = study.kind == "weak"

    def gains(point: Point) -> tuple[float, float]:
        return gain(point.throughput.median, point.cores, base)

    _against_cores(axes[0], points, "Seconds a solve", lambda point: point.seconds,
                   lambda cores: base.seconds * (1 if weak else base.cores / cores))
    _against_cores(axes[1], points, "Speed-up", lambda point: gains(point)[0],
                   lambda cores: cores / base.cores)
    _against_cores(axes[2], points, "Efficiency, %", lambda point: 100 * gains(point)[1],
                   lambda cores: 100)
    axes[0].legend()
    _throughput(axes[3], points)
    _by_level(axes[4], points, "computation")
    _by_level(axes[5], points, "communication")
    plot.save_figure(figure, path)


def draw_model(model: Model, points: list[Point], path: Path) -> None:
    figure, (efficiency, shares, by_level) = plot.new_figure(columns=3, height=3.7)
    figure.suptitle(f"A model, not a measurement. {_title(model.study)}")
    counts = sorted(model.study.model_ranks)

    for cycle in dict.fromkeys([model.cycle, "W"]):
        base = model.predict(model.base.ranks, cycle)
        efficiency.plot(counts, [100 * model.predict(n, cycle).efficiency(base) for n in counts],
                        label=f"model, {cycle}-cycles")
    real = [p for p in points if p.threads == model.base.threads and not p.oversubscribed]
    efficiency.plot([point.ranks for point in real],
                    [100 * gain(p.throughput.median, p.cores, model.base)[1] for p in real],
                    "ko", label="measured")
    efficiency.axhline(100, label="ideal", **plot.REFERENCE)
    efficiency.set(title="Efficiency, %", ylim=(0, 1.05 * efficiency.get_ylim()[1]))
    efficiency.legend()

    predictions = [model.predict(ranks) for ranks in counts]
    last = predictions[-1]
    parts = ["computation", "latency", "bandwidth"]
    shares.stackplot(counts, [[100 * p.share(part) for p in predictions] for part in parts])
    shares.set(title="Share of the time, %", ylim=(0, 100))
    for axes in efficiency, shares:
        _count_axis(axes, counts, "ranks")

    below = [0.0] * len(last.levels)
    for part in parts:
        heights = [1e3 * getattr(level, part) for level in last.levels]
        by_level.bar(range(len(heights)), heights, bottom=below, label=part)
        below = [a + b for a, b in zip(below, heights)]
    by_level.set_xticks(range(len(below)), [f"{level.ranks:,}" for level in last.levels],
                        rotation=90)
    by_level.set(title=f"Time by level on {last.ranks:,} ranks", ylabel="ms a solve",
                 xlabel="ranks of each level, finest first", ylim=(0, 1.3 * max(below)))
    by_level.legend()
    plot.save_figure(figure, path)
