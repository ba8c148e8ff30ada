"""Solves He and Liu's Example 2 by nested semismooth Newton, with SciPy's sparse LU.

Usage: newton_lu.py cells=N alpha=A beta=B lower=L upper=U tolerance=T ordering=ORDERING
where ORDERING is dissection, or one of SuperLU's own: MMD_AT_PLUS_A, COLAMD.
"""

from __future__ import annotations

import sys
import time
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.linalg import splu

Field = NDArray[np.float64]
MAX_STEPS = 40
COARSE_TOLERANCE = 1e-3  # Interpolation leaves a larger residual than this anyway.


@dataclass(frozen=True)
class Problem:
    alpha: float
    beta: float
    lower: float
    upper: float

    def control(self, p: Field) -> Field:
        shrunk = np.sign(p) * np.maximum(np.abs(p) - self.beta, 0)
        return np.asarray(np.clip(shrunk / self.alpha, self.lower, self.upper))


def target(cells: int) -> Field:
    t = np.linspace(0, 1, cells + 1)
    wave = np.sin(2 * np.pi * t)
    return np.asarray(np.outer(wave, wave * np.exp(2 * t) / 6))


def dissect(block: NDArray[np.int_]) -> NDArray[np.int_]:
    """A rectangle's nodes in nested-dissection order: both halves, then the line between them."""
    if block.size <= 16:
        return block.ravel()
    if block.shape[0] < block.shape[1]:
        block = block.T
    middle = block.shape[0] // 2
    return np.concatenate([dissect(block[:middle]), dissect(block[middle + 1:]), block[middle]])


def newton(problem: Problem, cells: int, start: Field, tolerance: float,
           ordering: str) -> tuple[Field, int, float]:
    """Improves `start`, which holds (y, p) at each interior node. Also gives steps and residual."""
    n = cells - 1
    order = np.arange(n * n)
    if ordering == "dissection":
        order, ordering = dissect(order.reshape(n, n)), "NATURAL"
    second = sparse.diags([-1, 2, -1], [-1, 0, 1], (n, n)) * cells**2
    laplacian = sparse.kronsum(second, second, "csr")[order][:, order]
    g = target(cells)[1:-1, 1:-1].ravel()[order]
    y, p = start.reshape(-1, 2)[order].T
    root = np.sqrt(problem.alpha)

    # The unknowns are (y, p / root), node by node. So scaled, the matrix needs no pivoting.
    fixed = (sparse.kron(laplacian, sparse.identity(2), "coo")
             + sparse.kron(sparse.identity(n * n), [[0, 0], [1 / root, 0]], "coo"))
    factors: Any = None
    factored_mask = None
    for step in range(MAX_STEPS + 1):
        u = problem.control(p)
        r = np.stack([u - laplacian @ y, (g - y - laplacian @ p) / root], axis=1).ravel()
        residual = float(root * np.linalg.norm(r) / np.linalg.norm([root * u, g, y]))
        if residual <= tolerance or step == MAX_STEPS:
            break
        mask = (np.abs(p) >= problem.beta) & (u > problem.lower) & (u < problem.upper)
        if factored_mask is None or (mask != factored_mask).any():
            coupling = sparse.kron(sparse.diags(mask / root), [[0, -1], [0, 0]], "coo")
            factors = splu((fixed + coupling).tocsc(), ordering, diag_pivot_thresh=0,
                           options={"SymmetricMode": True})
            factored_mask = mask
        correction = factors.solve(r)
        y, p = y + correction[0::2], p + root * correction[1::2]

    solution = np.empty((n * n, 2))
    solution[order] = np.stack([y, p], axis=1)
    return solution.reshape(n, n, 2), step, residual


def with_boundary(interior: Field) -> Field:
    return np.pad(interior, [(1, 1), (1, 1), (0, 0)])


def interpolate(coarse: Field) -> Field:
    fine = with_boundary(coarse)
    for _ in range(2):
        doubled = np.repeat(fine, 2, axis=0)
        fine = ((doubled[1:] + doubled[:-1]) / 2).swapaxes(0, 1)
    return fine[1:-1, 1:-1]


def nested(problem: Problem, cells: int, tolerance: float,
           ordering: str) -> tuple[Field, int, float]:
    if cells > 8 and cells % 2 == 0:
        start = interpolate(nested(problem, cells // 2, COARSE_TOLERANCE, ordering)[0])
    else:
        start = np.zeros((cells - 1, cells - 1, 2))
    return newton(problem, cells, start, tolerance, ordering)


def objective(problem: Problem, cells: int, solution: Field) -> float:
    y, p = with_boundary(solution).transpose(2, 0, 1)
    u = problem.control(p)
    density = (y - target(cells))**2 / 2 + problem.alpha / 2 * u**2 + problem.beta * np.abs(u)
    weights = np.full(cells + 1, 1 / cells)
    weights[[0, -1]] /= 2
    return float(weights @ density @ weights)


def main() -> None:
    given = dict(word.split("=") for word in sys.argv[1:])
    problem = Problem(*(float(given[name]) for name in ("alpha", "beta", "lower", "upper")))
    cells = int(given["cells"])
    start = time.perf_counter()
    solution, steps, residual = nested(problem, cells, float(given["tolerance"]), given["ordering"])
    results = {"seconds": time.perf_counter() - start, "iterations": steps, "residual": residual,
               "objective": objective(problem, cells, solution)}
    for key, value in results.items():
        print(f"{key}: {value:.16e}")


if __name__ == "__main__":
    main()
