"""IBSR against CJR in cycles and in time, and every smoother by its time to solution."""

from __future__ import annotations

import textwrap
from typing import Any

from common.plot import COLORS, MARKERS, new_figure
from common.stats import summarize
from common.table import markdown_table, number, read_table
from reproduction.study import RATIOS, SMOOTHERS, TUNED, Settings, Study, paper_method, power

ALPHAS = (1e-6, 1e-12)
RIVALS = ("CJR", "IBSR")


def cycles_and_seconds(study: Study, settings: Settings) -> tuple[int, float]:
    rates = [study.rate(settings)["rate"] for _ in range(study.repeats)]
    return rates[0]["cycles"], summarize(r["cycles"] * r["seconds_per_cycle"] for r in rates).median


def span(values: list[float]) -> str:
    least, most = f"{min(values):.1f}", f"{max(values):.1f}"
    return least if least == most else f"{least} to {most}"


def verdict(gains: dict[int, list[float]]) -> str:
    """Holds the measured ratios of CJR's time to IBSR's against the paper's claim."""
    every = [gain for row in gains.values() for gain in row]
    reached = sum(gain >= 2 for gain in every)
    answer = "Yes" if reached == len(every) else "Only in part" if reached else "No"
    spans = ", ".join(f"{span(row)} for q = {q}" for q, row in gains.items())
    return textwrap.fill(f"**{answer}.** CJR's time over IBSR's is {spans}. It reaches 2 in "
                         f"{reached} of these {len(every)} cases.", 100)


def count_cycles(study: Study) -> None:
    figure, panels = new_figure(columns=len(RATIOS), width=3.4, height=3.2)
    for q, axes in zip(RATIOS, panels):
        grids = study.grids(q)
        for alpha, line in zip(ALPHAS, ("-", ":")):
            for smoother, color, marker in zip(RIVALS, COLORS, MARKERS):
                cycles = [study.rate(paper_method(smoother, q, cells, alpha))["rate.cycles"]
                          for cells in grids]
                axes.plot(grids, cycles, line, color=color, marker=marker,
                          label=f"{smoother}, α = {power(alpha)}")
        axes.set(xscale="log", xlabel="N", title=f"q = {q}", ylim=(0, None))
        axes.set_xticks(grids, [str(cells) for cells in grids])
        axes.set_xticks([], minor=True)
    panels[0].set_ylabel("W(1,0) cycles")
    panels[-1].legend(loc="center left", bbox_to_anchor=(1, 0.5))
    study.figure("cycles", figure)


def picture(table: str) -> Any:
    """The times of the table `speed`, on a linear axis from zero so that their ratios show."""
    rows = read_table(table, "q")
    figure, (axes,) = new_figure(width=7.6, height=3.2)
    for smoother, color, shift in zip(RIVALS, COLORS, (-0.2, 0.2)):
        axes.bar([place + shift for place in range(len(rows))],
                 [number(row, f"{smoother} ms") for row in rows], 0.4, color=color, label=smoother)
    axes.set_xticks(range(len(rows)),
                    [f"q = {row['q']}\nN = {row['N']}\nα = {row['α']}" for row in rows])
    axes.set_ylabel("ms to a drop of 1e-10")
    axes.grid(axis="x", visible=False)
    axes.legend()
    return figure


def compare_with_jacobi(study: Study) -> None:
    rows = []
    gains: dict[int, list[float]] = {q: [] for q in RATIOS}
    for q in RATIOS:
        cells = study.grids(q)[-1]
        for alpha in ALPHAS:
            (cjr_cycles, cjr), (ibsr_cycles, ibsr) = (
                cycles_and_seconds(study, paper_method(smoother, q, cells, alpha))
                for smoother in RIVALS)
            gains[q].append(cjr / ibsr)
            rows.append([q, cells, power(alpha), cjr_cycles, ibsr_cycles, 1e3 * cjr, 1e3 * ibsr,
                         f"{cjr / ibsr:.2f}"])
    table = markdown_table(["q", "N", "α", "CJR cycles", "IBSR cycles", "CJR ms", "IBSR ms",
                            "CJR / IBSR"], rows)
    study.figure("speed", picture(table))
    study.text("speed", table)
    study.text("verdict", verdict(gains))


def rank_smoothers(study: Study) -> None:
    """Each smoother inside the default solver, on Example 2."""
    methods: dict[str, Settings] = {
        **SMOOTHERS,
        "red-black, tuned": {**SMOOTHERS["red-black"], **TUNED},
        "CJR-F": {**SMOOTHERS["CJR"], "solver.damping": 0.8},
    }
    side = round(study.max_cells ** (2 / 3) / 32) * 32 or 16
    problems: dict[str, Settings] = {
        f"{study.max_cells}², α = 1e-4": {"grid.cells": [study.max_cells] * 2},
        f"{study.max_cells}², α = 1e-8": {"grid.cells": [study.max_cells] * 2,
                                          "problem.alpha": 1e-8},
        f"{side}³, α = 1e-4": {"grid.cells": [side] * 3},
    }
    results: dict[str, list[tuple[float, int]]] = {name: [] for name in methods}
    for name, method in methods.items():
        for problem in problems.values():
            # Exact BSR is so far behind that one run places it.
            runs = [study.run("solve", "sparse", {**problem, **method, "output": {}})
                    for _ in range(1 if name == "BSR" else study.repeats)]
            seconds = summarize(run["time.solve"] for run in runs).median
            results[name].append((seconds, runs[0]["work.cycles"]))
    default = results["red-black"]
    rows = [[name, *(f"{1e3 * seconds:,.0f} ms, {seconds / base:.1f}×, {cycles} cycles"
                     for (seconds, cycles), (base, _) in zip(row, default))]
            for name, row in sorted(results.items(), key=lambda item: item[1][0])]
    study.table("ranking", ["smoother", *problems], rows)
