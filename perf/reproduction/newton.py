"""Example 2: the control law, the optimal controls, and the cycles of each Newton step."""

from __future__ import annotations

import tempfile
from pathlib import Path
from typing import Any

from common.plot import COLORS, MARKERS, REFERENCE, new_figure
from reproduction.study import RATIOS, Study, paper_method, power

import numpy

BOUND = 30
PAPER_NEWTON = {"solver.start": "unconstrained", "solver.line_search": "backtracking",
                "solver.linear_tolerance": 1e-10}


def optimum(study: Study, alpha: float, beta: float) -> tuple[Any, Any, float]:
    """The adjoint, the control and its share of zeros at N = 128, by the default solver."""
    with tempfile.TemporaryDirectory() as folder:
        run = study.run("solve", "sparse", {
            "grid.cells": [128, 128], "problem.alpha": alpha, "problem.beta": beta,
            "output": {"npy": folder}})
        return (numpy.load(Path(folder) / "adjoint.npy"), numpy.load(Path(folder) / "control.npy"),
                run["result.sparsity"])


def draw_control_law(study: Study) -> None:
    alpha, beta = 1e-5, 1e-3
    adjoint, control, _ = optimum(study, alpha, beta)
    figure, (axes,) = new_figure(width=6.4)
    axes.plot(adjoint.ravel(), control.ravel(), ".", markersize=2)
    kinks = {"−β + αu₀": -beta - alpha * BOUND, "−β": -beta, "β": beta,
             "β + αu₁": beta + alpha * BOUND}
    for label, place in kinks.items():
        axes.axvline(place, **REFERENCE)
        side = "right" if label in ("−β + αu₀", "β") else "left"
        axes.text(place, 0.3 * BOUND, f" {label} ", horizontalalignment=side)
    axes.set(xlim=(-2 * beta, 2 * beta), xlabel="adjoint p", ylabel="control u = Φ(p)",
             title=f"The control law at the nodes of a solution: α = {power(alpha)}, "
             f"β = {power(beta)}")
    axes.locator_params(axis="x", nbins=5)
    study.figure("control-law", figure)


def draw_controls(study: Study) -> None:
    draw_control_law(study)
    cases = [(alpha, beta) for alpha in (1e-4, 1e-6) for beta in (0, 1e-3, 3e-3)]
    figure, panels = new_figure(columns=3, rows=2, width=3.1, height=2.9)
    for axes, (alpha, beta) in zip(panels, cases):
        _, control, sparsity = optimum(study, alpha, beta)
        image = axes.imshow(control, origin="lower", extent=(0, 1, 0, 1), cmap="RdBu_r",
                            vmin=-BOUND, vmax=BOUND)
        axes.set(title=f"α = {power(alpha)}, β = {power(beta)}: {sparsity:.0%} zero",
                 xticks=(0, 0.5, 1), yticks=(0, 0.5, 1))
        axes.grid(False)
    figure.colorbar(image, ax=panels, label="control u", shrink=0.8)
    study.figure("controls", figure)


def reproduce(study: Study) -> None:
    cases = [(alpha, beta) for alpha in (1e-4, 1e-6) for beta in (0, 1e-3)]
    figure, panels = new_figure(columns=len(cases), rows=len(RATIOS), width=2.9, height=2.5)
    for row, q in enumerate(RATIOS):
        grids = [cells for cells in study.grids(q) if cells <= study.usual_grid(q)]
        for axes, (alpha, beta) in zip(panels[row * len(cases):], cases):
            for smoother, color in zip(("CJR", "IBSR"), COLORS):
                for cells, marker in zip(grids, MARKERS):
                    settings = paper_method(smoother, q, cells, alpha) | {"problem.beta": beta}
                    run = study.run("solve", "example2", settings | PAPER_NEWTON, may_fail=True)
                    cycles = [step["cycles"] for step in run["work.history"]]
                    axes.plot(range(1, len(cycles) + 1), cycles, color=color, marker=marker,
                              markersize=4, markerfacecolor="none", linewidth=0.8,
                              label=f"{smoother}, N = {cells}")
                    if run.process.status:
                        axes.annotate(run["status"], (len(cycles), cycles[-1]), (5, 0),
                                      textcoords="offset points", color=color)
            axes.set(title=f"q = {q}, α = {power(alpha)}, β = {power(beta)}", ylim=(0, None))
            axes.xaxis.get_major_locator().set_params(integer=True)
        panels[(row + 1) * len(cases) - 1].legend(loc="center left", bbox_to_anchor=(1, 0.5))
    figure.supxlabel("Newton step")
    figure.supylabel("W(1,0) cycles")
    study.figure("newton", figure)
