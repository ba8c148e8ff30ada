"""Keeps the reference solver's answers between surveys, and the problems, which take solves."""

import hashlib
import os
import pickle
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from generator import generate
from problem import Answer, Field, Problem
from reference import optimum
from standard import STRICT, Standard

SOLVER_FILES = (
    "problem.py", "reaction.py", "equations.py", "interior_point.py", "certificates.py",
    "reference.py", "standard.py",
)
GENERATOR_FILES = (
    *SOLVER_FILES, "draw.py", "state_bounds.py", "wider.py", "extreme.py", "falling.py",
    "generator.py",
)
SOLVER_SOURCE, GENERATOR_SOURCE = (
    b"".join(Path(__file__).with_name(name).read_bytes() for name in names)
    for names in (SOLVER_FILES, GENERATOR_FILES)
)

Kept = TypeVar("Kept")


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:24]


def key_of(problem: Problem) -> str:
    def summary(_: str, values: Field) -> str:
        return digest(problem.nodal(values).tobytes())

    data = [*map(float, problem.cells + problem.size), problem.section(summary)]
    return f"{digest(SOLVER_SOURCE)}-{digest(repr(data).encode())}"


def kept(folder: Path | None, name: str, make: Callable[[], Kept]) -> Kept:
    if folder is None:
        return make()
    path = folder / name
    if path.exists():
        stored: Kept = pickle.loads(path.read_bytes())
        return stored
    made = make()
    folder.mkdir(parents=True, exist_ok=True)
    partial = path.with_suffix(f".{os.getpid()}")  # Surveys may share the folder.
    partial.write_bytes(pickle.dumps(made))
    partial.replace(path)
    return made


def cached_problem(number: int, seed: int, folder: Path | None) -> Problem:
    name = f"{digest(GENERATOR_SOURCE)}-{seed}-{number}.problem"
    return kept(folder, name, lambda: generate(number, seed))


def cached_optimum(problem: Problem, folder: Path | None, standard: Standard = STRICT) -> Answer:
    waived = "" if standard == STRICT else f"-{digest(repr(standard).encode())}"
    return kept(folder, f"{key_of(problem)}{waived}.answer", lambda: optimum(problem, standard))
