"""The paper's settings, and where results go."""

from __future__ import annotations

import shutil
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from common.plot import save_figure
from common.program import INPUTS, Launch, Run, run_minioc
from common.table import markdown_table, replace_block

Settings = Mapping[str, object]

RATIOS = (2, 3, 4)
# The grid of the paper's tables for each q.
TABLE_CELLS = {2: 256, 3: 243, 4: 256}

SMOOTHERS: dict[str, Settings] = {
    "red-black": {"solver.smoother": "red-black"},
    "CJR": {"solver.smoother": "cjr"},
    "BSR": {"solver.smoother": "bsr"},
    "IBSR": {"solver.smoother": "ibsr"},
    "IBSR, Chebyshev": {"solver.smoother": "ibsr", "solver.schur_solver": "chebyshev"},
}
TUNED: Settings = {"solver.damping": "tuned"}


def paper_method(smoother: str, q: int, cells: int, alpha: float) -> dict[str, object]:
    """The paper's W-cycle: one sweep before the coarse correction, none after, and no Krylov."""
    return {"grid.cells": [cells, cells], "problem.alpha": alpha, "solver.coarsening": q,
            "solver.cycle": "W", "solver.pre": 1, "solver.post": 0, "solver.krylov": "none",
            "solver.damping": "optimal", "solver.schur_steps": 2, **SMOOTHERS[smoother]}


def power(value: float) -> str:
    """1e-06 as 1e-6."""
    return f"{value:.0e}".replace("e-0", "e-") if value else "0"


@dataclass
class Study:
    program: Path
    launch: Launch
    output: Path
    tree: Path | None  # The source tree whose pages and pictures get the results too.
    repeats: int
    max_cells: int
    mismatches: list[str] = field(default_factory=list)

    def run(self, command: str, example: str, settings: Settings, may_fail: bool = False) -> Run:
        return run_minioc(self.program, command, INPUTS / f"{example}.yaml", settings, self.launch,
                          accept=(0, 1) if may_fail else (0,))

    def rate(self, settings: Settings) -> Run:
        return self.run("rate", "example1", settings)

    def analyze(self, settings: Settings) -> Run:
        return self.run("analyze", "example1", settings)

    def grids(self, q: int) -> list[int]:
        """The powers of q from 64 up to the largest grid."""
        return [q**n for n in range(3, 16) if 64 <= q**n <= self.max_cells]

    def usual_grid(self, q: int) -> int:
        """That of the paper's tables, unless the study is held to smaller ones."""
        return min(TABLE_CELLS[q], self.grids(q)[-1])

    def table(self, name: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
        self.text(name, markdown_table(header, rows))

    def text(self, name: str, text: str) -> None:
        print(f"\n{name}\n\n{text}\n", flush=True)
        (self.output / f"{name}.md").write_text(text + "\n", "utf-8")
        if self.tree:
            folder = "docs" if name == "verdict" else "perf/results"
            replace_block(self.tree / folder / "paper.md", name, text)

    def figure(self, name: str, figure: Any) -> None:
        save_figure(figure, self.output / f"{name}.png")
        if self.tree:
            shutil.copyfile(self.output / f"{name}.png",
                            self.tree / "docs" / "images" / f"paper-{name}.png")
