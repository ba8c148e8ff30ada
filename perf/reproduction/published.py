"""The two tables of He and Liu, arXiv 2203.13066: Example 1 with alpha = 1e-6."""

from __future__ import annotations

from dataclasses import dataclass

ALPHA = 1e-6


@dataclass(frozen=True)
class Table:
    """Each row holds the factors for 1, 2, ... of `setting`, under a key (q, cycle or "mu")."""

    smoother: str
    setting: str
    column: str
    rows: dict[tuple[int, str], tuple[float, ...]]


TABLES = {
    "cjr": Table("CJR", "solver.pre", "ν = {}", {
        (2, "mu"): (0.600, 0.360, 0.216),
        (2, "W"): (0.610, 0.371, 0.227),
        (2, "V"): (0.612, 0.388, 0.271),
        (3, "mu"): (0.778, 0.605, 0.471),
        (3, "W"): (0.785, 0.617, 0.485),
        (3, "V"): (0.783, 0.617, 0.484),
        (4, "mu"): (0.864, 0.747, 0.645),
        (4, "W"): (0.870, 0.757, 0.658),
        (4, "V"): (0.870, 0.757, 0.658),
    }),
    "bsr": Table("BSR", "solver.pre", "ν = {}", {
        (2, "mu"): (0.333, 0.111, 0.037),
        (2, "W"): (0.258, 0.072, 0.035),
        (2, "V"): (0.258, 0.092, 0.050),
        (3, "mu"): (0.362, 0.131, 0.047),
        (3, "W"): (0.284, 0.127, 0.074),
        (3, "V"): (0.304, 0.158, 0.094),
        (4, "mu"): (0.542, 0.294, 0.159),
        (4, "W"): (0.462, 0.214, 0.106),
        (4, "V"): (0.462, 0.225, 0.105),
    }),
    "ibsr": Table("IBSR", "solver.schur_steps", "{} CG", {
        (2, "W"): (0.430, 0.267, 0.265, 0.263),
        (2, "V"): (0.433, 0.274, 0.266, 0.263),
        (3, "W"): (0.624, 0.345, 0.297, 0.285),
        (3, "V"): (0.628, 0.344, 0.318, 0.322),
        (4, "W"): (0.734, 0.502, 0.479, 0.470),
        (4, "V"): (0.735, 0.503, 0.481, 0.474),
    }),
}
