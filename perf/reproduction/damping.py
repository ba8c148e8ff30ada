"""What the choice of damping is worth: the paper's CJR against CJR-F, and `damping: tuned`."""

from __future__ import annotations

from common.plot import COLORS, MARKERS, REFERENCE, new_figure
from reproduction.study import TUNED, Study, paper_method, power


def compare_with_fixed(study: Study) -> None:
    cells = study.usual_grid(2)
    gammas_squared = [6 * 10.0**n for n in range(-3, 5)]
    figure, (factors, cycles) = new_figure(columns=2)
    for index, (label, damping) in enumerate({"CJR": "optimal", "CJR-F": 0.8}.items()):
        cases = [paper_method("CJR", 2, cells, cells**-4 / (16 * gamma_squared))
                 | {"solver.damping": damping} for gamma_squared in gammas_squared]
        runs = [study.rate(case) for case in cases]
        predicted = [study.analyze(case)["analysis.two_grid_factor"] for case in cases]
        color, marker = COLORS[index], MARKERS[index]
        factors.loglog(gammas_squared, predicted, color=color, label=f"{label}, two-grid")
        factors.loglog(gammas_squared, [run["rate.factor"] for run in runs], marker, color=color,
                       label=f"{label}, measured")
        cycles.semilogx(gammas_squared, [run["rate.cycles"] for run in runs], marker=marker,
                        color=color, label=label)
    for axes, label in ((factors, "convergence factor"), (cycles, "cycles to a drop of 1e-10")):
        axes.axvline(6, **REFERENCE)
        axes.set(xlabel="γ² = h⁴/(16α); dashed at 6", ylabel=label)
        axes.legend()
    cycles.set_ylim(bottom=0)
    figure.suptitle(f"Optimal damping against ω = 4/5: W(1,0), q = 2, N = {cells}")
    study.figure("fixed-damping", figure)


def tabulate_tuned(study: Study) -> None:
    rows = []
    for smoother in ("BSR", "IBSR", "IBSR, Chebyshev", "red-black"):
        for q, alpha in ((2, 1e-6), (2, 1e-12), (4, 1e-6), (4, 1e-12)):
            row: list[object] = [smoother, q, power(alpha)]
            optimal = paper_method(smoother, q, study.usual_grid(q), alpha)
            for case in (optimal, {**optimal, **TUNED}):
                analysis, run = study.analyze(case)["analysis"], study.rate(case)
                row += [f"{analysis['damping']:.3f}",
                        f"{run['rate.factor']:.3f} ({analysis['two_grid_factor']:.3f})",
                        run["rate.cycles"]]
            rows.append(row)
    study.table("tuned", ["smoother", "q", "α", "optimal ω", "factor", "cycles", "tuned ω",
                          "factor", "cycles"], rows)


def reproduce(study: Study) -> None:
    compare_with_fixed(study)
    tabulate_tuned(study)
