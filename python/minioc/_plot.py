"""Result.plot."""

from __future__ import annotations

from collections.abc import Sequence

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure

from ._nodes import Array, Nodes


def draw(nodes: Nodes, fields: Sequence[tuple[str, Array]], multiplier: Array, title: str,
         z: float | None) -> Figure:
    """A panel for each named field. That of the state marks where `multiplier` is not zero."""
    if 0 in nodes.shape:
        raise ValueError("this rank holds no nodes; gather the result first")
    plane: tuple[int, ...] = ()
    if len(nodes.cells) == 3:
        heights = nodes.axes[2]
        plane = (len(heights) // 2 if z is None else int(np.argmin(abs(heights - z))),)
        title += f", z = {heights[plane]:g}"
    elif z is not None:
        raise ValueError("z needs a grid in 3D")

    true_aspect = nodes.size[1] / nodes.size[0]
    aspect = min(max(true_aspect, 0.25), 1.5)  # A thin box is stretched.
    figure, panels = plt.subplots(1, len(fields), squeeze=False, layout="constrained",
                                  figsize=(5 * len(fields), 3.6 * aspect + 1.2))
    figure.suptitle(title)
    _show_only_once(figure)
    # Each node lies in the middle of its pixel.
    extent = [edge for axis, step in zip(nodes.axes[:2], nodes.spacing)
              for edge in (axis[0] - step / 2, axis[-1] + step / 2)]
    for panel, (name, field) in zip(panels[0], fields):
        values = field[plane]
        image = panel.imshow(values, origin="lower", extent=extent, aspect=aspect / true_aspect,
                             **_colours(name, values))
        panel.set(title=name, xlabel="x", ylabel="y")
        figure.colorbar(image, cax=panel.inset_axes((1.03, 0, 0.04, 1)))
        if name == "state":
            _mark_bounds(panel, nodes, multiplier)
    return figure


def _show_only_once(figure: Figure) -> None:
    """A notebook shows a cell's value, and then every open figure. So the first closes this one."""
    if "inline" in plt.get_backend():
        setattr(figure, "_repr_mimebundle_", lambda **_: plt.close(figure))


def _colours(name: str, values: Array) -> dict[str, object]:
    """The state may be far from zero. In the other fields, zero is a neutral grey."""
    if name == "state":
        return {"cmap": "inferno"}
    finite = values[np.isfinite(values)]
    largest = float(np.max(abs(finite), initial=0)) or 1.0
    low = -largest if np.any(finite < 0) else 0
    high = largest if np.any(finite > 0) or low == 0 else 0
    shades = plt.get_cmap("RdBu_r")((np.linspace(low, high, 257) / largest + 1) / 2)
    return {"cmap": ListedColormap(shades), "vmin": low, "vmax": high}


def _mark_bounds(panel: Axes, nodes: Nodes, multiplier: Array) -> None:
    """With dots, since an image of a fine grid could lose a single node."""
    x, y = nodes.axes[:2]
    for side, held, colour in (("upper", multiplier > 0, "deepskyblue"),
                               ("lower", multiplier < 0, "lime")):
        rows, columns = np.nonzero(held.any(axis=0) if held.ndim == 3 else held)
        if rows.size > 0:
            panel.plot(x[columns], y[rows], ".", color=colour, markersize=7, scalex=False,
                       scaley=False, label=f"at the {side} bound" + ", any z" * (held.ndim == 3))
            panel.legend(loc="upper right", fontsize="small")
