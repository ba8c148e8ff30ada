"""Reads a study file and lists the runs that it asks for."""

from __future__ import annotations

import difflib
import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from common.program import INPUTS, Launch, read_report

KEYS = ["kind", "dimension", "cells", "seconds", "ranks", "threads", "layouts", "repeats", "set",
        "program", "launcher", "timeout", "slurm", "model"]
SLURM_KEYS = ["cores_per_node", "options", "setup"]
MODEL_KEYS = ["latency", "bandwidth", "ranks"]


class StudyError(Exception):
    """The study file or the command line is wrong."""


@dataclass(frozen=True)
class Case:
    """One run of a study."""

    ranks: int
    threads: int
    repeat: int = 1

    @property
    def name(self) -> str:
        return f"ranks{self.ranks}-threads{self.threads}-run{self.repeat}"


@dataclass(frozen=True)
class Network:
    latency: float  # Seconds for one message.
    bandwidth: float  # Bytes a second, for each rank.


@dataclass(frozen=True)
class Study:
    name: str
    kind: str
    dimension: int
    cells: int  # Along each axis: of the whole grid (strong), or of one core's share (weak).
    seconds: float
    layouts: list[tuple[int, int]]  # Ranks, and threads for each.
    repeats: int
    overrides: dict[str, object]
    program: str | None
    launcher: str | None
    timeout: float | None
    cores_per_node: int | None
    slurm_options: list[str]
    slurm_setup: list[str]
    network: Network | None
    model_ranks: list[int]

    @property
    def input_file(self) -> Path:
        return INPUTS / f"bench{self.dimension}d.yaml"

    def cases(self) -> list[Case]:
        """Repeats come round by round, so that a drift of the machine touches all layouts alike."""
        return [Case(ranks, threads, repeat) for repeat in range(1, self.repeats + 1)
                for ranks, threads in self.layouts]

    def launch(self, case: Case) -> Launch:
        return Launch(case.threads, case.ranks, self.launcher)

    def settings(self, case: Case) -> dict[str, object]:
        size: dict[str, object] = {"grid.cells": [self.cells] * self.dimension}
        if self.kind == "weak":
            share = round(self.cells * case.threads ** (1 / self.dimension))
            size = {"bench.cells_per_rank": share}
        return size | {"bench.seconds": self.seconds} | self.overrides


class _Section:
    """A mapping of a study file, whose errors name the file and the key."""

    def __init__(self, where: str, values: object, known: Sequence[str]) -> None:
        if not isinstance(values, dict):
            raise StudyError(f"{where.rstrip('.')}: expected a mapping of {', '.join(known)}")
        self.where = where
        self.values: dict[str, Any] = values
        for key in values:
            if key not in known:
                likely = difflib.get_close_matches(str(key), known, 1)
                hint = f"did you mean {likely[0]}?" if likely else f"known: {', '.join(known)}"
                raise self.error(key, f"unknown key; {hint}")

    def error(self, key: str, cause: str) -> StudyError:
        return StudyError(f"{self.where}{key}: {cause}")

    def section(self, key: str, known: Sequence[str]) -> _Section:
        return _Section(f"{self.where}{key}.", self.values.get(key, {}), known)

    def get(self, key: str, default: object = None) -> Any:
        value = self.values.get(key, default)
        if value is None:
            raise self.error(key, "is required")
        return value

    def number(self, key: str, default: float | None = None) -> float:
        value = self.get(key, default)
        try:
            number = float(value)  # YAML 1.1 reads 1e-6 as text.
        except (TypeError, ValueError):
            number = math.nan
        if isinstance(value, bool) or not 0 <= number < math.inf:
            raise self.error(key, f"expected a number from 0 up, not {value!r}")
        return number

    def counts(self, key: str, default: object = None) -> list[int]:
        value = self.get(key, default)
        counts = value if isinstance(value, list) else [value]
        if not counts or any(type(count) is not int or count < 1 for count in counts):
            raise self.error(key, f"expected whole numbers from 1 up, not {value!r}")
        return list(dict.fromkeys(counts))

    def count(self, key: str, default: int | None = None) -> int:
        if isinstance(self.values.get(key), list):
            raise self.error(key, "expected one number, not a list")
        return self.counts(key, default)[0]

    def choice(self, key: str, choices: Sequence[object], default: object = None) -> Any:
        value = self.get(key, default)
        if value not in choices:
            raise self.error(key, f"expected {' or '.join(map(str, choices))}, not {value!r}")
        return choices[choices.index(value)]

    def text(self, key: str) -> str | None:
        value = self.values.get(key)
        if value is not None and not isinstance(value, str):
            raise self.error(key, f"expected text, not {value!r}")
        return value

    def lines(self, key: str) -> list[str]:
        value = self.get(key, [])
        if not isinstance(value, list) or not all(isinstance(line, str) for line in value):
            raise self.error(key, "expected a list of lines")
        return value


def _layouts(top: _Section) -> list[tuple[int, int]]:
    if "layouts" not in top.values:
        return [(r, t) for r in top.counts("ranks", 1) for t in top.counts("threads", 1)]
    if "ranks" in top.values or "threads" in top.values:
        raise top.error("layouts", "give either this, or ranks and threads")
    entries = top.get("layouts")
    if not isinstance(entries, list) or not entries:
        raise top.error("layouts", "expected a list such as [{ranks: 2, threads: 1}]")
    sections = [_Section(f"{top.where}layouts.", entry, ["ranks", "threads"]) for entry in entries]
    return list(dict.fromkeys((s.count("ranks", 1), s.count("threads", 1)) for s in sections))


def _network(model: _Section) -> Network | None:
    if not model.values:
        return None
    if model.number("bandwidth") == 0:
        raise model.error("bandwidth", "must be above 0")
    return Network(model.number("latency"), model.number("bandwidth"))


def read_study(path: Path) -> Study:
    return study_of(read_report(path), path)


def study_of(keys: object, path: Path) -> Study:
    """The study that a file at `path` would describe with these keys."""
    top = _Section(f"{path}: ", keys, KEYS)
    slurm, model = top.section("slurm", SLURM_KEYS), top.section("model", MODEL_KEYS)
    layouts = _layouts(top)
    overrides = top.get("set", {})
    if not isinstance(overrides, dict):
        raise top.error("set", "expected a mapping such as {solver.cycle: V}")
    launcher = top.text("launcher")
    if launcher is not None and "{ranks}" not in launcher and any(r > 1 for r, _ in layouts):
        raise top.error("launcher", "must hold {ranks}, as in `srun -n {ranks} -c {threads}`")
    program = top.text("program")
    if program is not None and "/" in program:
        program = str(path.absolute().parent / Path(program).expanduser())
    return Study(
        name=path.stem, kind=top.choice("kind", ["strong", "weak"]),
        dimension=top.choice("dimension", [2, 3], 2), cells=top.count("cells"),
        seconds=top.number("seconds", 2), layouts=layouts, repeats=top.count("repeats", 1),
        overrides=overrides, program=program, launcher=launcher,
        cores_per_node=slurm.count("cores_per_node") if "cores_per_node" in slurm.values else None,
        timeout=top.number("timeout", 0) or None,
        slurm_options=slurm.lines("options"), slurm_setup=slurm.lines("setup"),
        network=_network(model), model_ranks=model.counts("ranks", [4 ** n for n in range(7)]))
