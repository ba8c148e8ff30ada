"""Keeps the reference solver's answers between surveys."""

import hashlib
import os
from pathlib import Path

import numpy as np

from problem import Answer, Field, Problem
from reference import optimum

SOLVER_FILES = (
    "problem.py", "reaction.py", "equations.py", "interior_point.py", "certificates.py",
    "reference.py",
)
SOLVER_SOURCE = b"".join(Path(__file__).with_name(name).read_bytes() for name in SOLVER_FILES)


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:24]


def key_of(problem: Problem) -> str:
    def summary(_: str, values: Field) -> str:
        return digest(problem.nodal(values).tobytes())

    data = [*map(float, problem.cells + problem.size), problem.section(summary)]
    return f"{digest(SOLVER_SOURCE)}-{digest(repr(data).encode())}"


def cached_optimum(problem: Problem, folder: Path) -> Answer:
    path = folder / f"{key_of(problem)}.npz"
    if path.exists():
        with np.load(path) as stored:
            return Answer(float(stored["objective"]), stored["state"], stored["control"])
    answer = optimum(problem)
    folder.mkdir(parents=True, exist_ok=True)
    partial = path.with_suffix(f".{os.getpid()}.npz")  # Surveys may share the folder.
    np.savez(partial, **vars(answer))
    partial.replace(path)
    return answer
