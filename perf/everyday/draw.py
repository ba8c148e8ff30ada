"""Seeded random problems without bounds on the state, such as a user might bring first."""

from __future__ import annotations

import math
import random
from typing import Any

Input = dict[str, Any]


def short(value: float) -> float:
    return float(f"{value:.3g}")


class Draw:
    """One problem's grid, and formulas on it. Every fifth is in 3D."""

    def __init__(self, seed: int, number: int, nodes: int):
        self.random = random.Random(f"{seed} {number}")
        self.axes = "xyz" if number % 5 == 4 else "xy"
        shape = [self.magnitude(1, 3) for _ in self.axes]
        scale = (nodes / math.prod(shape)) ** (1 / len(shape))
        self.cells = [round(scale * side) for side in shape]
        if self.chance(0.6):  # The cells are no squares or cubes.
            shape = [side * self.magnitude(1, 3) for side in shape]
        self.size = [short(side / max(shape)) for side in shape]
        # The Laplacian's least eigenvalue between fixed walls, which sets the control's scale.
        self.stiffness = sum((math.pi / side) ** 2 for side in self.size)

    def chance(self, probability: float) -> bool:
        return self.random.random() < probability

    def magnitude(self, least: float, most: float) -> float:
        return short(math.exp(self.random.uniform(math.log(least), math.log(most))))

    def wave(self, least: float, most: float) -> str:
        """Of so many radians along each axis of the box."""
        return "*".join(
            f"sin({short(self.magnitude(least, most) / side)}*{axis}+{self.magnitude(0.1, 3)})"
            for axis, side in zip(self.axes, self.size))

    def region(self, least: float, most: float) -> str:
        """An ellipsoid or a box, which reaches so far from its centre, as a share of each side."""
        offsets = [f"({axis}-{short(self.random.uniform(0.2, 0.8) * side)})"
                   f"/{short(self.magnitude(least, most) * side)}"
                   for axis, side in zip(self.axes, self.size)]
        if self.chance(0.5):
            return "(" + "+".join(f"({offset})^2" for offset in offsets) + "<1)"
        return "(" + "&&".join(f"abs({offset})<1" for offset in offsets) + ")"


def smooth(draw: Draw) -> str:
    return f"10^({draw.magnitude(0.2, 2)}*{draw.wave(2, 9)})"


def inclusions(draw: Draw) -> str:
    """Conductors and insulators, from 3 to 1,000 times the rest's diffusion."""
    powers = (f"{draw.random.choice('+-')}{draw.magnitude(0.5, 3)}*{draw.region(0.05, 0.2)}"
              for _ in range(draw.random.randint(1, 3)))
    return f"10^(0{''.join(powers)})"


def rough(draw: Draw) -> str:
    """Waves down to some ten cells long."""
    most = 0.6 * min(draw.cells)
    waves = (draw.wave(most / 2 ** (n + 1), most / 2 ** n) for n in range(4))
    return f"10^({draw.magnitude(0.1, 0.5)}*({'+'.join(waves)}))"


def strata(draw: Draw) -> str:
    across = short(draw.magnitude(10, 40) / draw.size[-1])
    return f"10^({draw.magnitude(0.5, 2)}*sin({across}*{draw.axes[-1]}+{draw.magnitude(1, 5)}*x))"


def generate(seed: int, number: int, nodes: int) -> tuple[list[str], Input]:
    """What sets the problem apart from the README's, and its input."""
    draw = Draw(seed, number, nodes)
    traits = []

    def has(trait: str, probability: float) -> bool:
        if drawn := draw.chance(probability):
            traits.append(trait)
        return drawn

    alpha = 0 if has("α = 0", 0.1) else short(draw.magnitude(1e-5, 1e-1) / draw.stiffness ** 2)
    problem: Input = {"alpha": alpha, "target": draw.wave(3, 9)}
    if draw.chance(0.7):
        problem["beta"] = short(draw.magnitude(1e-3, 3e-2) / draw.stiffness)
    if alpha == 0 or draw.chance(0.85):
        most = f"{short(draw.magnitude(1, 10) * draw.stiffness)}"
        if has("controlled region", 0.2):
            most += "*" + draw.region(0.2, 0.5)
        problem |= {"lower": f"-{most}", "upper": most}
    if has("observed region", 0.25):
        problem["weight"] = draw.region(0.1, 0.4)
    if draw.chance(0.3):
        problem["source"] = f"{short(draw.magnitude(1, 10) * draw.stiffness)}*" + draw.region(
            0.05, 0.2)
    if draw.chance(0.65):
        material = draw.random.choice([smooth, inclusions, inclusions, rough, strata])
        traits.append(material.__name__)
        problem["diffusion"] = material(draw)
    if has("walls", 0.4):
        problem["walls"] = {"all": "insulated", "x_low": "fixed",
                            "y_high": {"transfer": draw.magnitude(1, 30), "ambient": 0.1}}
    if has("reaction", 0.25):
        term = draw.random.choice(["linear", "cubic"])
        problem["reaction"] = {term: short(draw.magnitude(0.3, 5) * draw.stiffness)}
    return traits, {"grid": {"cells": draw.cells, "size": draw.size}, "problem": problem}
