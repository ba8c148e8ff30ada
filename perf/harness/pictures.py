"""Draws a study and its model from their tables, so that recorded ones can be drawn again."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from common import plot
from common.table import Row, number, read_table
from harness.study import Case, Study

LAYOUT = "ranks × threads"


@dataclass(frozen=True)
class Layout:
    """A row of the table of what was measured."""

    ranks: int
    threads: int
    oversubscribed: bool
    row: Row

    @property
    def cores(self) -> int:
        return self.ranks * self.threads

    @property
    def efficiency(self) -> float:
        return number(self.row, "efficiency")

    @property
    def whisker(self) -> float:
        """The table holds the width of the range and not its ends, so each side gets half."""
        return self.efficiency * number(self.row, "spread") / 100 / 2


def _layouts(table: str) -> list[Layout]:
    layouts = []
    for row in read_table(table, LAYOUT):
        ranks, _, threads, *note = row[LAYOUT].split()
        layouts.append(Layout(int(ranks), int(threads), bool(note), row))
    return layouts


def _show_a_trend(layouts: list[Layout]) -> bool:
    """A line through two counts of cores shows only their noise."""
    return len({layout.cores for layout in layouts if not layout.oversubscribed}) > 2


def _count_axis(axes: Any, counts: Iterable[int], label: str) -> None:
    """A logarithmic x axis with plain numbers at about seven of `counts`."""
    ticks = sorted(set(counts))
    ticks = ticks[::1 + len(ticks) // 8]
    axes.set_xscale("log", base=2)
    axes.set_xticks(ticks, [f"{tick:,}" for tick in ticks])
    axes.set_xticks([], minor=True)
    axes.set_xlabel(label)


def _title(study: Study) -> str:
    cells = " × ".join([str(study.cells)] * study.dimension)
    return f"{study.kind.capitalize()} scaling, {cells} cells{' a core' * (study.kind == 'weak')}"


def _series(layouts: list[Layout]) -> dict[str, list[Layout]]:
    """A line over threads on one rank, and one over ranks for each thread count."""
    lines = {f"ranks of {threads} thread{'s' * (threads > 1)}":
             [layout for layout in layouts if layout.threads == threads]
             for threads in sorted({layout.threads for layout in layouts if layout.ranks > 1})}
    alone = [layout for layout in layouts if layout.ranks == 1]
    if len(alone) > 1 or any(all(layout not in line for line in lines.values())
                             for layout in alone):
        return {"threads on one rank": alone} | lines
    return lines


def _against_cores(axes: Any, layouts: list[Layout], title: str, column: str,
                   ideal: Callable[[int], float]) -> None:
    def draw(line: list[Layout], **style: Any) -> None:
        axes.plot([each.cores for each in line], [number(each.row, column) for each in line],
                  **style)

    cores = sorted({layout.cores for layout in layouts})
    axes.plot(cores, [ideal(count) for count in cores], label="ideal", **plot.REFERENCE)
    for index, (name, line) in enumerate(_series(layouts).items()):
        draw(line, label=name, marker=plot.MARKERS[index % len(plot.MARKERS)])
    if crowded := [layout for layout in layouts if layout.oversubscribed]:
        draw(crowded, label="oversubscribed", color="k", linestyle="", marker="x", markersize=11)
    _count_axis(axes, cores, LAYOUT)
    axes.set_title(title)
    if cores[-1] >= 16 * cores[0] and ideal(cores[0]) != ideal(cores[-1]):
        axes.set_yscale("log")
    else:
        axes.set_ylim(0, 1.1 * axes.get_ylim()[1])


def _curves(study: Study, layouts: list[Layout]) -> Any:
    figure, (seconds, speedup, efficiency) = plot.new_figure(columns=3)
    base, base_seconds = layouts[0].cores, number(layouts[0].row, "s a solve")
    _against_cores(seconds, layouts, "Seconds a solve", "s a solve",
                   lambda cores: base_seconds * (1 if study.kind == "weak" else base / cores))
    _against_cores(speedup, layouts, "Speed-up", "speed-up", lambda cores: cores / base)
    _against_cores(efficiency, layouts, "Efficiency, %", "efficiency", lambda cores: 100)
    seconds.legend()
    return figure


def _bars(layouts: list[Layout]) -> Any:
    figure, (axes,) = plot.new_figure(width=6.4, height=1 + 0.4 * len(layouts))
    axes.barh([layout.row[LAYOUT].replace(" (", "\n(") for layout in layouts],
              [layout.efficiency for layout in layouts], height=0.7,
              xerr=[layout.whisker for layout in layouts], capsize=3,
              color=["0.6" if each.oversubscribed else plot.COLORS[0] for each in layouts])
    for place, layout in enumerate(layouts):
        axes.text(1.01, place, layout.row["efficiency"], verticalalignment="center",
                  transform=axes.get_yaxis_transform())
    axes.axvline(100, **plot.REFERENCE)
    axes.set(xlabel="efficiency, %; a whisker is as wide as the spread", ylabel=LAYOUT)
    axes.invert_yaxis()
    axes.grid(axis="y", visible=False)
    return figure


def measured(study: Study, table: str) -> Any:
    layouts = _layouts(table)
    figure = _curves(study, layouts) if _show_a_trend(layouts) else _bars(layouts)
    figure.suptitle(_title(study))
    return figure


def modelled(study: Study, table: str, measured_table: str) -> Any:
    """Every line has a colour of its own. Real runs appear only if they show a trend."""
    figure, (efficiency, shares) = plot.new_figure(columns=2)
    figure.suptitle(f"A model, not a measurement. {_title(study)}")
    rows = sorted(read_table(table, "ranks"), key=lambda row: number(row, "ranks"))
    counts = [int(number(row, "ranks")) for row in rows]
    cycle = study.settings(Case(1, 1)).get("solver.cycle", "F")
    lines = [(efficiency, "efficiency", f"{cycle}-cycles"),
             (efficiency, "efficiency of W", "W-cycles"),
             *((shares, part, part) for part in ("latency", "bandwidth", "gathered levels"))]
    for (axes, column, label), color, marker in zip(lines, plot.COLORS, plot.MARKERS):
        if (column, cycle) != ("efficiency", "W"):  # That would be the next line twice.
            axes.plot(counts, [number(row, column) for row in rows], color=color, marker=marker,
                      label=label)

    layouts = _layouts(measured_table)
    real = [layout for layout in layouts
            if layout.threads == layouts[0].threads and not layout.oversubscribed]
    if _show_a_trend(real):
        efficiency.errorbar([layout.ranks for layout in real],
                            [layout.efficiency for layout in real],
                            [layout.whisker for layout in real], fmt="ko", label="measured")
    efficiency.set_title("Efficiency, %")
    shares.set_title(f"Share of the time with {cycle}-cycles, %")
    for axes in efficiency, shares:
        _count_axis(axes, counts, "ranks")
        axes.set_ylim(bottom=0)
        axes.legend()
    return figure
