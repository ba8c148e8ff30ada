"""One measurement of the comparison."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, field

Sample = dict[str, float]
Setting = dict[str, object]


@dataclass
class Job:
    """`run` takes one sample. With a `tolerance`, each sample's residual is checked against it."""

    title: str
    cells: list[int]
    run: Callable[[], Sample]
    repeats: int
    setting: Setting = field(default_factory=dict)
    tolerance: float | None = None

    @property
    def nodes(self) -> int:
        return math.prod(cells + 1 for cells in self.cells)

    @property
    def grid(self) -> str:
        return f"{self.cells[0]}{' ¹²³'[len(self.cells)]}" if self.cells else ""
