"""The timed parts: IBSR against CJR, and every smoother by its time to solution."""

from __future__ import annotations

import textwrap
from typing import Any

from common.plot import MARKERS, new_figure
from common.stats import summarize
from reproduction.study import RATIOS, SMOOTHERS, TUNED, Settings, Study, paper_method, power

ALPHAS = (1e-6, 1e-12)


def cycles_and_seconds(study: Study, settings: Settings) -> tuple[int, float]:
    rates = [study.rate(settings)["rate"] for _ in range(study.repeats)]
    return rates[0]["cycles"], summarize(r["cycles"] * r["seconds_per_cycle"] for r in rates).median


def label_grids(axes: Any, grids: list[int], title: str, quantity: str) -> None:
    axes.set(xscale="log", xlabel="N", ylabel=quantity, title=title)
    axes.set_xticks(grids, [str(cells) for cells in grids])
    axes.set_xticks([], minor=True)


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


def compare_with_jacobi(study: Study) -> None:
    figure, panels = new_figure(columns=2, rows=len(RATIOS), height=2.9)
    rows = []
    gains: dict[int, list[float]] = {q: [] for q in RATIOS}
    for q, cycle_axes, time_axes in zip(RATIOS, panels[::2], panels[1::2]):
        grids = study.grids(q)
        for alpha, line in zip(ALPHAS, ("-", ":")):
            largest = {}
            for index, smoother in enumerate(("CJR", "IBSR")):
                results = [cycles_and_seconds(study, paper_method(smoother, q, cells, alpha))
                           for cells in grids]
                for axes, values in zip((cycle_axes, time_axes), zip(*results)):
                    axes.plot(grids, values, line, color=f"C{index}", marker=MARKERS[index],
                              label=f"{smoother}, α = {power(alpha)}")
                largest[smoother] = results[-1]
            (cjr_cycles, cjr), (ibsr_cycles, ibsr) = largest["CJR"], largest["IBSR"]
            gains[q].append(cjr / ibsr)
            rows.append([q, grids[-1], power(alpha), cjr_cycles, ibsr_cycles, 1e3 * cjr, 1e3 * ibsr,
                         f"{cjr / ibsr:.2f}"])
        label_grids(cycle_axes, grids, f"q = {q}", "W(1,0) cycles")
        label_grids(time_axes, grids, f"q = {q}", "seconds")
        cycle_axes.set_ylim(bottom=0)
        time_axes.set_yscale("log")
    panels[1].legend(loc="lower right")
    study.figure("speed", figure)
    study.table("speed", ["q", "N", "α", "CJR cycles", "IBSR cycles", "CJR ms", "IBSR ms",
                          "CJR / IBSR"], rows)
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
