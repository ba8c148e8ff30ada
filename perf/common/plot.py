"""One look for every picture. It needs no display."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.figure import Figure

# Okabe and Ito's palette, which colour-blind readers can tell apart.
COLORS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#F0E442"]
MARKERS = "osD^v<>p"
# For an ideal, a limit or a published value: axes.plot(x, y, **REFERENCE).
REFERENCE: dict[str, Any] = {"color": "0.45", "linestyle": "--", "linewidth": 1, "marker": ""}

matplotlib.rcParams.update({
    "axes.prop_cycle": matplotlib.rcsetup.cycler(color=COLORS),
    "axes.axisbelow": True,
    "axes.grid": True,
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlesize": 11,
    "font.size": 10,
    "grid.color": "0.9",
    "legend.fontsize": 9,
    "legend.frameon": False,
    "lines.markersize": 5,
})


def new_figure(columns: int = 1, rows: int = 1, width: float = 4.2,
               height: float = 3.4) -> tuple[Any, list[Any]]:
    """A figure and its axes, row by row. `width` and `height` are one panel's, in inches."""
    figure = Figure(figsize=(columns * width, rows * height), constrained_layout=True)
    return figure, list(figure.subplots(rows, columns, squeeze=False).flat)


def save_figure(figure: Any, path: Path) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(path, dpi=110)
